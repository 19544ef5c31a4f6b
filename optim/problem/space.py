"""The one parameter space: named values that are free, fixed or tied, and the box that solvers move in."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from scipy.special import logit

from optim.core.units import Array
from optim.problem.laws import Law, Predictor
from optim.problem.predictors import find_predictor

_INTERCEPT_LIMIT = 7.0  # within 0.1 % of the parameter's own bounds
_ON_BOUND = 1e-5  # of a coordinate's scale


@dataclass(frozen=True)
class Free:
    """With `logarithmic`, the solver moves the logarithm. That needs a positive `min`, and no law."""

    start: float
    min: float
    max: float
    predictors: tuple[Predictor, ...] = ()
    logarithmic: bool = False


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
    logarithmic: bool = False


@dataclass(frozen=True, eq=False)
class ParameterSpace:
    """`held` takes coordinates out of the box. An entry can fix a parameter, but not one part of its law."""

    entries: Mapping[str, float | Free | Tied]
    held: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def coordinates(self) -> tuple[Coordinate, ...]:
        free = ((name, entry) for name, entry in self.entries.items() if isinstance(entry, Free))
        return tuple(c for name, entry in free for c in _coordinates(name, entry) if c.name not in self.held)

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

    def on_bounds(self, x: Array) -> tuple[Array, Array]:
        """Whether each coordinate is on its lower bound, and on its upper. The last axis runs over them."""
        return x - self.lower <= _ON_BOUND * self.scale, self.upper - x <= _ON_BOUND * self.scale

    def on_bound(self, x: Array) -> Array:
        return np.asarray(np.logical_or(*self.on_bounds(x)))

    def names_on_bound(self, x: Array) -> list[str]:
        return list(compress(self.names, self.on_bound(x)))

    def named(self, x: Array) -> dict[str, float]:
        return dict(zip(self.names, x.tolist(), strict=True))

    def values(self, x: Array) -> dict[str, float | Law]:
        """Every parameter at this point of the box."""
        return self._values(x.tolist())

    def arrays(self, points: Array) -> dict[str, Any]:
        """The same for many points, whose last axis runs over the coordinates. There must be no laws."""
        return self._values([points[..., index] for index in range(points.shape[-1])])

    def columns(self, points: Array) -> dict[str, float | Array]:
        """The same for a row of `points` each, as columns that broadcast."""
        return self.arrays(points[:, None])

    def _values(self, position: list[Any]) -> dict[str, Any]:
        at = {
            c.name: np.exp(x) if c.logarithmic else x for c, x in zip(self.coordinates, position, strict=True)
        }
        at |= self.held
        values: dict[str, Any] = {}
        for name, entry in self.entries.items():
            if isinstance(entry, Free) and entry.predictors:
                slopes = tuple((predictor, at[f"{name}.{predictor.name}"]) for predictor in entry.predictors)
                values[name] = Law(entry.min, entry.max, at[f"{name}.intercept"], slopes)
            else:
                values[name] = at.get(name, entry)
        return {name: _tie(v, values[v.to]) if isinstance(v, Tied) else v for name, v in values.items()}


def _coordinates(name: str, entry: Free) -> list[Coordinate]:
    if entry.logarithmic:
        start, low, high = np.log([entry.start, entry.min, entry.max]).tolist()
        return [Coordinate(name, name, start, low, high, logarithmic=True)]
    if not entry.predictors:
        return [Coordinate(name, name, entry.start, entry.min, entry.max)]
    # A start on a bound would saturate the logistic, and the solver would never leave it.
    intercept = float(logit(np.clip((entry.start - entry.min) / (entry.max - entry.min), 0.02, 0.98)))
    limits = {p.name: find_predictor(p.name).slope_limit for p in entry.predictors}
    slopes = [Coordinate(f"{name}.{by}", name, 0.0, -limit, limit) for by, limit in limits.items()]
    return [Coordinate(f"{name}.intercept", name, intercept, -_INTERCEPT_LIMIT, _INTERCEPT_LIMIT), *slopes]


def _tie(tie: Tied, other: float | Law) -> float | Law:
    if isinstance(other, Law):
        return replace(
            other, min=tie.factor * other.min + tie.offset, max=tie.factor * other.max + tie.offset
        )
    return tie.factor * other + tie.offset
