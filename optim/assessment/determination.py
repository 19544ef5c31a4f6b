"""Which parameters the data determine. An interval for any other would make an assumption look like an estimate."""

from enum import StrEnum

import numpy as np

from optim.core.units import Array
from optim.plugins.inputs import Basis
from optim.plugins.registry import is_shipped
from optim.problem.objective import Objective
from optim.problem.space import Free, ParameterSpace, Tied
from optim.solvers.diagnosis import is_inert, term_jacobians

_LEAST_SHARE_OF_DATA = 0.1
_WIDEST_SHARE_OF_BOUNDS = 0.8
# By how many times the other parameters may multiply one's variance. A mean period is one number for a class, so
# what tells two parameters apart there is less than the model's own error. Spectra hold far more.
_MOST_INFLATION_BY_PERIODS, _MOST_INFLATION = 30.0, 1e7


class Undetermined(StrEnum):
    REFERENCE = "reference"
    UNSEEN = "unseen"
    TRADES_OFF = "trades_off"
    SPANS_BOUNDS = "spans_bounds"


def undetermined(objective: Objective, x: Array) -> dict[str, Undetermined]:
    """The free parameters that the data do not set at this optimum, and those tied to them."""
    if not len(x):
        return {}
    jacobians, space = term_jacobians(objective, x), objective.space
    normals: dict[Basis | None, Array] = {}
    for name in (name for name in objective.active if not is_inert(jacobians[name])):
        basis = objective.prepared(name)[0].basis or (
            None if is_shipped(objective.terms[name]) else Basis.PLUGIN_TERMS
        )
        normals[basis] = (
            normals.get(basis, 0.0) + objective.weights[name] * jacobians[name] @ jacobians[name].T
        )
    whole = sum(normals.values(), np.zeros((len(x), len(x))))
    length = np.sqrt(np.diag(whole))
    seen = length > 1e-7 * length.max()
    scale = np.outer(*[np.where(seen, 1 / np.maximum(length, 1e-300), 0.0)] * 2)
    inverse = np.linalg.inv(whole * scale + 1e-12 * np.eye(len(x)))
    of_data = sum(
        (part for basis, part in normals.items() if basis not in (None, Basis.REFERENCE)), 0 * whole
    )
    by_reference = (np.diag(inverse @ (of_data * scale)) < _LEAST_SHARE_OF_DATA) & (
        Basis.REFERENCE in normals
    )
    # A term that keeps Hs ties a normalising constant to γ, which is no trade-off, so it is not counted.
    by_periods = normals.keys() - {None} == {Basis.MEAN_PERIOD}
    inflated = np.diag(inverse) > _MOST_INFLATION
    if by_periods:
        inflated |= _inflation(normals[Basis.MEAN_PERIOD]) > _MOST_INFLATION_BY_PERIODS
    reasons = np.select(
        [~seen, by_reference, inflated],
        [Undetermined.UNSEEN, Undetermined.REFERENCE, Undetermined.TRADES_OFF],
        "",
    )
    found = {
        coordinate.parameter: Undetermined(reason)
        for coordinate, reason in zip(space.coordinates, reasons, strict=True)
        if reason and coordinate.name in (coordinate.parameter, f"{coordinate.parameter}.intercept")
    }
    ties = {name: entry.to for name, entry in space.entries.items() if isinstance(entry, Tied)}
    return found | {name: found[to] for name, to in ties.items() if to in found}


def bounds_of(space: ParameterSpace, name: str) -> tuple[float, float]:
    entry = space.entries.get(name)
    return (entry.min, entry.max) if isinstance(entry, Free) else (-np.inf, np.inf)


def spans_bounds(ends: Array, bounds: tuple[float, float]) -> bool:
    return bool(ends[1] - ends[0] > _WIDEST_SHARE_OF_BOUNDS * (bounds[1] - bounds[0]))


def _inflation(normal: Array) -> Array:
    length = np.sqrt(np.diag(normal))
    unit = np.where(length > 1e-7 * length.max(), 1 / np.maximum(length, 1e-300), 0.0)
    return np.where(
        unit > 0, np.diag(np.linalg.inv(normal * np.outer(unit, unit) + 1e-12 * np.eye(len(unit)))), 1.0
    )
