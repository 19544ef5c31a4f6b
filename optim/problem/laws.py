"""A parameter that varies with the sea state: a logistic function of log predictors, within limits."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit, logit

from optim.core.classes import weighted_quantiles
from optim.core.errors import InputError
from optim.core.sea_states import SeaStates
from optim.core.units import Array
from optim.problem.predictors import find_predictor

PredictorName = str


@dataclass(frozen=True)
class Predictor:
    """One of `PREDICTORS`, with its median and the range over which it was fitted."""

    name: PredictorName
    median: float
    min: float
    max: float

    @classmethod
    def of(cls, name: PredictorName, sea: SeaStates, counts: Array) -> "Predictor":
        values = find_predictor(name).of(sea)
        if np.isnan(values).any():
            raise InputError(
                f"A parameter can vary with {name} only in a fit to class-mean spectra. Remove it."
            )
        return cls(name, float(weighted_quantiles(values, counts, (0.5,))[0]), values.min(), values.max())

    def values(self, sea: SeaStates) -> Array:
        return find_predictor(self.name).of(sea)

    def log_ratio(self, values: Array) -> Array:
        """ln(value/median), held to the fitted range so that a law is never extrapolated. NaN gives 0."""
        return np.where(np.isnan(values), 0.0, np.log(np.clip(values, self.min, self.max) / self.median))


@dataclass(frozen=True)
class Law:
    """value = min + (max − min)·logistic(intercept + Σ slope·ln(predictor/median))."""

    min: float
    max: float
    intercept: float
    slopes: tuple[tuple[Predictor, float], ...]

    def __call__(self, sea: SeaStates) -> Array:
        return self.at({p.name: p.values(sea) for p, _ in self.slopes})

    def at(self, predictors: Mapping[PredictorName, Array]) -> Array:
        """The value at these predictors. One that is left out stays at its median."""
        given = [slope * p.log_ratio(predictors[p.name]) for p, slope in self.slopes if p.name in predictors]
        return np.asarray(self.min + (self.max - self.min) * expit(self.intercept + sum(given)))

    @property
    def at_median(self) -> float:
        return float(self.at({}))

    def through(self, at_median: float) -> "Law":
        """With the same slopes, and this value at the median sea state."""
        return replace(self, intercept=float(logit((at_median - self.min) / (self.max - self.min))))

    def to_document(self) -> dict[str, Any]:
        predictors = {
            p.name: {"slope": slope, "median": p.median, "min": p.min, "max": p.max}
            for p, slope in self.slopes
        }
        return {"min": self.min, "max": self.max, "intercept": self.intercept, "predictors": predictors}

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "Law":
        slopes = tuple(
            (Predictor(name, float(p["median"]), float(p["min"]), float(p["max"])), float(p["slope"]))
            for name, p in document["predictors"].items()
        )
        return cls(float(document["min"]), float(document["max"]), float(document["intercept"]), slopes)


def follows_periods(laws: Iterable[Law]) -> bool:
    """Whether any of them varies with a sea state's mean periods."""
    return any(find_predictor(p.name).of_periods for law in laws for p, _ in law.slopes)
