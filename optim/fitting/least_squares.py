"""The curve of least Σ(S_model − S)² for each record of a block."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from optim.core.units import Array
from optim.fitting.curves import Curves
from optim.fitting.plan import HS, TP
from optim.fitting.starts import Starts
from optim.solvers.batched import Model, descend, linearised

_TOLERANCE = 1e-7
_MAX_STEPS = 500
_HEAT_STEPS, _FINALISTS = 5, 2
_CACHED_DENSITIES = 2**14  # a dozen temporaries of this size stay in the processor's cache
# Records have unit length. This keeps the solver's relative test meaningful when the fit is perfect.
_COST_FLOOR = 1e-6


@dataclass(frozen=True, eq=False)
class Fitted:
    values: dict[str, Array]
    curves_m2_hz: Array
    converged: Array
    at_bound: dict[str, Array]


def fit_block(starts: Starts, density_m2_hz: Array, hm0_m: Array) -> Fitted:
    curves, space = starts.curves, starts.curves.space
    present = ~np.isnan(density_m2_hz)
    density = np.where(present, density_m2_hz, 0.0)
    length = np.sqrt(np.einsum("pk,pk->p", density, density))
    unit = density / length[:, None]
    if curves.projected:
        model = _projected_model(curves, unit, None if present.all() else present)
    else:
        model = _plain_model(curves, unit, present / length[:, None])
    x, converged = _best_of_starts(curves, model, *starts.of(unit, present, length, hm0_m))
    values, fitted = curves.values(x), curves.density_m2_hz(x)
    if curves.projected:
        level = np.einsum("pk,pk->p", fitted, density) / np.einsum("pk,pk->p", fitted, fitted * present)
        values, fitted = values | {HS: np.sqrt(level)}, fitted * level[:, None]
    return Fitted(values, fitted, converged, dict(zip(space.names, space.on_bound(x).T, strict=True)))


def _best_of_starts(curves: Curves, model: Model, records: Array, x: Array) -> tuple[Array, Array]:
    """Each record's best x, and whether it converged. Of many starts, only the early leaders finish."""
    if not curves.space.names:
        return x, np.ones(len(x), dtype=bool)
    heats = [(_HEAT_STEPS, _FINALISTS)] if np.bincount(records).max() > _FINALISTS else []
    for steps, kept in (*heats, (_MAX_STEPS, 1)):
        fit = descend(
            _in_slices(model, records, len(curves.freq_hz)),
            x,
            curves.space.lower,
            curves.space.upper,
            tolerance=_TOLERANCE,
            max_steps=steps,
            large_residuals=True,
        )
        order = np.lexsort((fit.sum_of_squares, records))
        place = np.arange(len(order)) - np.searchsorted(records[order], records[order])
        leaders = order[place < kept]
        records, x = records[leaders], fit.x[leaders]
    return x, fit.converged[leaders]


def _in_slices(model: Model, records: Array, bins: int) -> Model:
    """The model by start rather than by record, evaluated a few hundred at a time."""
    step = max(1, _CACHED_DENSITIES // bins)

    def sliced(x: Array, rows: Array) -> tuple[Array, Array, Array]:
        parts = [
            model(x[first : first + step], records[rows[first : first + step]])
            for first in range(0, len(x), step)
        ]
        cost, gradient, normal = map(np.concatenate, zip(*parts, strict=True))
        return cost + _COST_FLOOR, gradient, normal

    return sliced


def _plain_model(curves: Curves, unit: Array, weight: Array) -> Model:
    def residuals(x: Array, rows: Array) -> Array:
        return np.asarray(curves.density_m2_hz(x) * weight[rows] - unit[rows])

    return linearised(residuals, curves.space.upper)


def _projected_model(curves: Curves, unit: Array, present: Array | None) -> Model:
    """Variable projection: the level is solved exactly at each step, so the shape is never normalised.

    Arrays are [bins, records], so that NumPy's inner loops are long.
    """
    space, plan = curves.space, curves.plan
    slopes, parameters = plan.family.slopes, tuple(space.names[1:])
    assert slopes is not None
    assert space.names[0] == TP
    log_freq, count = np.log(curves.freq_hz)[:, None], len(space.names)
    by_bin, others = np.ascontiguousarray(unit.T), space.coordinates[1:]

    def model(x: Array, rows: Array) -> tuple[Array, Array, Array]:
        values, measured = space.arrays(x), by_bin.take(rows, axis=1)
        shape, log_slopes = slopes(
            log_freq + x[:, 0], parameters, **plan.fixed, **{n: values[n] for n in parameters}
        )
        if present is not None:
            shape = shape * present[rows].T
        columns = [shape * slope for slope in log_slopes]
        square = _dot(shape, shape)
        overlap = _dot(shape, measured)
        level = overlap / square
        along = np.array([_dot(column, shape) for column in columns])
        toward = np.array([_dot(column, measured) for column in columns])
        normal = np.empty((count, count, len(x)))
        for i, j in combinations_with_replacement(range(count), 2):
            normal[i, j] = normal[j, i] = _dot(columns[i], columns[j]) - along[i] * along[j] / square
        chain = np.array([level, *(level * values[c.name] if c.logarithmic else level for c in others)])
        return 1 - level * overlap, (chain * (level * along - toward)).T, (normal * chain * chain[:, None]).T

    return model


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("kp,kp->p", a, b))
