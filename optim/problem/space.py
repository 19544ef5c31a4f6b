"""The one parameter space: named values that are free, fixed or tied, and the box that solvers move in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import logit

from optim.core.units import Array
from optim.problem.laws import Law, Predictor

_INTERCEPT_LIMIT = 7.0  # within 0.1 % of the parameter's own bounds
_SLOPE_LIMIT = 8.0  # from one bound to the other as the predictor trebles
_ON_BOUND = 1e-5


@dataclass(frozen=True)
class Free:
    start: float
    min: float
    max: float
    predictors: tuple[Predictor, ...] = ()


@dataclass(frozen=True)
class Tied:
    """factor·other + offset, where the other is free or fixed."""

    to: str
    offset: float = 0.0
    factor: float = 1.0


@dataclass(frozen=True)
class Coordinate:
    """One axis of the box: a free parameter, or the intercept or a slope of its law."""

    name: str
    parameter: str
    start: float
    min: float
    max: float


@dataclass(frozen=True, eq=False)
class ParameterSpace:
    entries: Mapping[str, float | Free | Tied]

    @cached_property
    def coordinates(self) -> tuple[Coordinate, ...]:
        free = ((name, entry) for name, entry in self.entries.items() if isinstance(entry, Free))
        return tuple(coordinate for name, entry in free for coordinate in _coordinates(name, entry))

    @property
    def names(self) -> list[str]:
        return [coordinate.name for coordinate in self.coordinates]

    @property
    def start(self) -> Array:
        return np.array([coordinate.start for coordinate in self.coordinates])

    @property
    def lower(self) -> Array:
        return np.array([coordinate.min for coordinate in self.coordinates])

    @property
    def upper(self) -> Array:
        return np.array([coordinate.max for coordinate in self.coordinates])

    @property
    def scale(self) -> Array:
        """A typical distance along each axis: its range, unless that dwarfs the start."""
        return np.asarray(np.minimum(self.upper - self.lower, 20 * np.maximum(abs(self.start), 0.05)))

    def on_bound(self, x: Array) -> Array:
        return np.asarray(np.minimum(x - self.lower, self.upper - x) <= _ON_BOUND * self.scale)

    def values(self, x: Array) -> dict[str, float | Law]:
        """Every parameter at this point of the box."""
        position = iter(x.tolist())
        values: dict[str, float | Law] = {}
        for name, entry in self.entries.items():
            if isinstance(entry, Free) and entry.predictors:
                intercept = next(position)
                slopes = tuple((predictor, next(position)) for predictor in entry.predictors)
                values[name] = Law(entry.min, entry.max, intercept, slopes)
            elif not isinstance(entry, Tied):
                values[name] = next(position) if isinstance(entry, Free) else entry
        return {
            name: _tie(entry, values[entry.to]) if isinstance(entry, Tied) else values[name]
            for name, entry in self.entries.items()
        }

    def columns(self, points: Array) -> dict[str, float | Array]:
        """The same for a row of `points` each, as columns that broadcast. There must be no laws."""
        free: dict[str, float | Array] = {name: points[:, [i]] for i, name in enumerate(self.names)}
        known = free | {name: entry for name, entry in self.entries.items() if isinstance(entry, int | float)}
        ties = {name: entry for name, entry in self.entries.items() if isinstance(entry, Tied)}
        return known | {name: tie.factor * known[tie.to] + tie.offset for name, tie in ties.items()}


def _coordinates(name: str, entry: Free) -> list[Coordinate]:
    if not entry.predictors:
        return [Coordinate(name, name, entry.start, entry.min, entry.max)]
    # A start on a bound would saturate the logistic, and the solver would never leave it.
    intercept = float(logit(np.clip((entry.start - entry.min) / (entry.max - entry.min), 0.02, 0.98)))
    slopes = [
        Coordinate(f"{name}.{p.name}", name, 0.0, -_SLOPE_LIMIT, _SLOPE_LIMIT) for p in entry.predictors
    ]
    return [Coordinate(f"{name}.intercept", name, intercept, -_INTERCEPT_LIMIT, _INTERCEPT_LIMIT), *slopes]


def _tie(tie: Tied, other: float | Law) -> float | Law:
    if isinstance(other, Law):
        return replace(
            other, min=tie.factor * other.min + tie.offset, max=tie.factor * other.max + tie.offset
        )
    return tie.factor * other + tie.offset
