"""What a fit may vary: the family's declarations, with the user's bounds and fixed values checked."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from optim.core.errors import InputError, unknown_name
from optim.core.units import Array
from optim.plugins.contracts import Family, Parameter, Relation
from optim.plugins.registry import find

HS, TP = "hs_m", "tp_s"
NORMALIZATION = "normalization"
LEADING_COLUMNS = ("time", "status", HS, TP)
CLOSING_COLUMNS = ("deviation_index", "sum_of_squares", "measured_hs_m")
_SEA_STATE = (Parameter(HS, 1.0, 1e-6, 50.0), Parameter(TP, 8.0, 1e-3, 1e4))


@dataclass(frozen=True)
class Plan:
    """`bounds` holds every free quantity, `hs_m` and `tp_s` among them, and `fixed` all the others.

    `columns` are the parameters that the table shows. `direct` means that the family's estimator is used.
    `omega_peak_of_hs` is set when the peak follows the family's own relation.
    """

    family: Family
    bounds: Mapping[str, tuple[float, float]]
    fixed: Mapping[str, Any]
    columns: tuple[str, ...]
    direct: bool
    any_hs: bool
    omega_peak_of_hs: Callable[[Array], Array] | None


def make_plan(family: Family, bounds: Mapping[str, Any], fixed: Mapping[str, Any]) -> Plan:
    """A bound frees a parameter and a value fixes it. A direct solution could honour neither."""
    if taken := {p.name for p in family.parameters} & {*LEADING_COLUMNS, *CLOSING_COLUMNS, "site"}:
        raise InputError(f"The parameter {min(taken)!r} of {family.name!r} has a column's name. Rename it.")
    known = {parameter.name: parameter for parameter in (*_SEA_STATE, *family.parameters)}
    given = {name: value for name, value in fixed.items() if name != NORMALIZATION}
    for name in (*bounds, *given):
        if name not in known:
            raise unknown_name(f"{family.name} parameter", str(name), known)
        if name in bounds and name in given:
            raise InputError(f"{name} is both bounded and fixed. Give it only one of the two.")
    usual = {p.name: (p.min, p.max) for p in _SEA_STATE} | {
        p.name: p.fit_range for p in family.parameters if p.fit_range
    }
    omega_peak_of_hs = None
    if family.relation and TP not in (*bounds, *given):
        omega_peak_of_hs = partial(find(Relation, family.relation[0]).omega_peak, **family.relation[1])
        del usual[TP]
    ranges = usual | dict(bounds)
    free = {
        name: _checked_range(p, ranges[name])
        for name, p in known.items()
        if name in ranges and name not in given
    }
    values = family.keywords(_checked_normalization(family, fixed.get(NORMALIZATION)))
    values |= {name: _checked_value(known[name], value) for name, value in given.items()}
    return Plan(
        family,
        free,
        {name: value for name, value in values.items() if name not in free},
        tuple(p.name for p in family.parameters if p.name in ranges or p.name in given),
        direct=family.estimator is not None and not bounds and not given.keys() & usual.keys(),
        any_hs=HS not in bounds and HS not in given,
        omega_peak_of_hs=omega_peak_of_hs,
    )


def _checked_normalization(family: Family, name: Any) -> str | None:
    if name is not None and name not in family.normalizations:
        raise unknown_name(f"{family.name} normalization", str(name), family.normalizations)
    return None if name is None else str(name)


def _checked_range(parameter: Parameter, limits: Any) -> tuple[float, float]:
    try:
        low, high = [limits] if isinstance(limits, str) else limits
    except (TypeError, ValueError):
        raise InputError(
            f"The bounds of {parameter.name} must be a pair (low, high), not {limits!r}."
        ) from None
    low, high = _checked_value(parameter, low), _checked_value(parameter, high)
    if low >= high:
        raise InputError(
            f"The bounds of {parameter.name}, {low:g} and {high:g}, must be in rising order. For a single "
            "value, fix the parameter."
        )
    return low, high


def _checked_value(parameter: Parameter, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{parameter.name} needs a finite number, not {value!r}.")
    if not parameter.min <= number <= parameter.max:
        raise InputError(
            f"{parameter.name} cannot be {number:g}. Keep it within {parameter.min:g} to {parameter.max:g}."
        )
    return number
