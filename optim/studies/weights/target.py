"""A target: values for some of the free parameters, each as exact as its printed digits."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

import numpy as np
from scipy.special import logit

from optim.core.errors import InputError, unknown_name
from optim.core.units import Array
from optim.problem.space import Free, ParameterSpace, Tied

Given = Mapping[str, float | str]


@dataclass(frozen=True, eq=False)
class Target:
    """`values` and `rounding` are by parameter. The arrays are over the `named` coordinates of the space."""

    values: Mapping[str, float]
    rounding: Mapping[str, float]
    named: Array
    x: Array
    low: Array
    high: Array

    def holds(self, x: Array, slack: Array) -> bool:
        """Whether this point of the space prints as the target. `slack` allows for the solver."""
        inside = (x[self.named] >= self.low - slack[self.named]) & (
            x[self.named] <= self.high + slack[self.named]
        )
        return bool(inside.all())

    def placed_in(self, x: Array) -> Array:
        point = x.copy()
        point[self.named] = self.x
        return point


def make_target(given: Given, space: ParameterSpace) -> Target:
    """A tied parameter stands for the one that it follows, and one with a law for its median value."""
    if not given or not isinstance(given, Mapping):
        raise InputError("Give a target, such as --target gamma=1.78 sigma_a=0.06.")
    printed = {name: _printed(name, text) for name, text in given.items()}
    spans: dict[int, Array] = {}
    for name, (value, rounding) in printed.items():
        index, span = _on_axis(space, name, value + rounding * np.array([0, -1, 1]))
        if index in spans:
            if abs(spans[index][0] - span[0]) > 1e-9 * space.scale[index]:
                other = space.coordinates[index].parameter
                raise InputError(
                    f"--target {name}: the region ties these values to one {other}. Give one of them."
                )
            span = min(span, spans[index], key=np.ptp)
        spans[index] = span
    values, roundings = ({name: pair[i] for name, pair in printed.items()} for i in (0, 1))
    return Target(values, roundings, np.array(list(spans)), *np.array(list(spans.values())).T)


def _printed(name: str, given: float | str) -> tuple[float, float]:
    """The value, and half a unit of its last digit. A whole number counts as printed to one decimal."""
    try:
        number = Decimal(str(given))
    except InvalidOperation:
        number = Decimal("nan")
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int) or not np.isfinite(float(number)):
        raise InputError(f"--target {name}={given}: give a finite number, with a point for decimals.")
    return float(number), 0.5 * 10.0 ** min(exponent, -1)


def _on_axis(space: ParameterSpace, name: str, values: Array) -> tuple[int, Array]:
    if name not in space.entries:
        raise unknown_name("parameter in --target:", name, space.entries)
    entry = space.entries[name]
    tie = entry if isinstance(entry, Tied) else Tied(name)
    free = space.entries[tie.to]
    if not isinstance(free, Free):
        raise InputError(
            f"--target {name}: the region fixes it, so no weight can move it. "
            f"Free it with --set spectrum.{tie.to}.start={free}, or leave it out."
        )
    low, high = (tie.factor * end + tie.offset for end in (free.min, free.max))
    if not low - 1e-12 <= values[0] <= high + 1e-12:
        raise InputError(
            f"--target {name}={values[0]:g} lies outside the region's bounds, {low:g} to {high:g}. "
            f"Widen them with --set spectrum.{tie.to}.{'min' if values[0] < low else 'max'}=VALUE."
        )
    index = [coordinate.parameter for coordinate in space.coordinates].index(tie.to)
    own = (values - tie.offset) / tie.factor
    if free.predictors:
        own = logit(((own - free.min) / (free.max - free.min)).clip(0, 1))
    return index, own.clip(space.lower[index], space.upper[index])
