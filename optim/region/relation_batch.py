"""A relation fitted to many sets of class means at once: the cells of an atlas, replicates, or folds.

Most forms are linear in some coefficients, as Tabain's is in a and b. Those are solved exactly for each trial
of the rest (variable projection). That removes the long curved valley along which a few noisy classes would
otherwise keep the solver for thousands of steps.
"""

import numpy as np

from optim.core.classes import Classes
from optim.core.units import Array
from optim.region.relation_fit import RelationFit
from optim.solvers.batched import solve_batch

_TOLERANCE = 1e-7
_MOST_STEPS = 1000
_MOST_LINEAR = 2


def fit_relations(pooled: RelationFit, hs_m: Array, omega_rad_s: Array, used: Array) -> tuple[Array, Array]:
    """The free coefficients for each row of class means, and whether they converged."""
    space, span = pooled.space, used.any(axis=0)
    # A set is a column here, since NumPy is quickest along the long axis.
    hs_m, omega_rad_s, weight = (
        np.ascontiguousarray(np.where(used, values, unused)[:, span].T)
        for values, unused in ((hs_m, 1.0), (omega_rad_s, 0.0), (1.0, 0.0))
    )
    start, lower, upper, linear = space.start, space.lower, space.upper, _linear_coordinates(pooled)
    rest, units = [index for index in range(len(start)) if index not in linear], np.eye(len(start))[linear]

    def curves(heights_m: Array, x: Array) -> Array:
        return pooled.relation.omega_peak(heights_m, **{k: np.ravel(v) for k, v in space.columns(x).items()})

    def projected(points: Array, rows: Array) -> tuple[Array, Array]:
        """The best linear coefficients at these values of the rest, and the residuals there."""
        heights_m, measured, weights = (
            values if len(rows) == len(used) else values.take(rows, axis=1)
            for values in (hs_m, omega_rad_s, weight)
        )
        x = np.zeros((len(rows), len(start)))
        x[:, rest] = points
        base = curves(heights_m, x)
        residuals = (base - measured) * weights
        slopes = [(curves(heights_m, x + unit) - base) * weights for unit in units]
        if slopes:
            x[:, linear] = _bounded_least_squares(slopes, residuals, lower[linear], upper[linear])
        for index, slope in zip(linear, slopes, strict=True):
            slope *= x[:, index].copy()
            residuals += slope
        return x, residuals.T

    points, converged = np.tile(start[rest], (len(used), 1)), np.ones(len(used), dtype=bool)
    if rest:
        fit = solve_batch(
            lambda points, rows: projected(points, rows)[1],
            points,
            lower[rest],
            upper[rest],
            tolerance=_TOLERANCE,
            max_steps=_MOST_STEPS,
        )
        points, converged = fit.x, fit.converged
    with np.errstate(all="ignore"):
        x, residuals = projected(points, np.arange(len(used)))
    return x, converged & np.isfinite(residuals).all(axis=1)


def refitted(pooled: RelationFit, sets: list[Classes], min_count: int) -> Array:
    """The free coefficients for each of these reweightings of the same classes."""
    if not len(pooled.x):
        return np.empty((len(sets), 0))
    hs_m, omega_rad_s = np.array([c.hs_m for c in sets]), np.array([c.omega_peak_rad_s for c in sets])
    with np.errstate(all="ignore"):
        x, _ = fit_relations(pooled, hs_m, omega_rad_s, np.array([c.count >= min_count for c in sets]))
    return np.where(np.isfinite(x).all(axis=1, keepdims=True), x, pooled.x)  # one that lost all its classes


def _linear_coordinates(pooled: RelationFit) -> list[int]:
    """Those in which the curve is linear together, from 0 to 1 and on to their pooled values."""
    assert pooled.classes is not None
    hs_m, units = pooled.classes.hs_m, np.eye(len(pooled.x))

    def curve(x: Array) -> Array:
        return np.asarray(pooled.relation.omega_peak(hs_m, **pooled.space.columns(x[None])))

    def is_linear(indices: list[int], at: Array) -> bool:
        origin = np.where(units[indices].any(axis=0), 0.0, at)
        summed = curve(origin) + sum(at[i] * (curve(origin + units[i]) - curve(origin)) for i in indices)
        return bool(np.isfinite(summed).all() and np.allclose(summed, curve(at), rtol=1e-9, atol=0))

    trials = pooled.x, pooled.space.start + 0.37  # a pooled value of 0 or 1 would pass any form
    linear: list[int] = []
    for index in range(len(units)):
        try:
            with np.errstate(all="ignore"):
                if len(linear) < _MOST_LINEAR and all(is_linear([*linear, index], at) for at in trials):
                    linear.append(index)
        except Exception:  # a plug-in need not take values beyond its limits
            continue
    return linear


def _bounded_least_squares(slopes: list[Array], offset: Array, lower: Array, upper: Array) -> Array:
    """For each column, the one or two weights within bounds that make `offset` + Σ weight·slope least."""

    def dot(one: Array, other: Array) -> Array:
        return np.asarray(np.einsum("kp,kp->p", one, other))

    square, pull = [dot(slope, slope) for slope in slopes], [-dot(slope, offset) for slope in slopes]
    if len(slopes) == 1:
        return np.asarray(np.clip(pull[0] / square[0], lower, upper)[:, None])
    cross = dot(*slopes)
    best = np.column_stack([square[1] * pull[0] - cross * pull[1], square[0] * pull[1] - cross * pull[0]])
    best /= (square[0] * square[1] - cross**2)[:, None]
    rows = np.flatnonzero(~((best >= lower) & (best <= upper)).all(axis=1))
    if len(rows):
        best[rows] = _best_on_edge(
            np.array(square)[:, rows], cross[rows], np.array(pull)[:, rows], lower, upper
        )
    return best


def _best_on_edge(square: Array, cross: Array, pull: Array, lower: Array, upper: Array) -> Array:
    """Hold each weight on each of its bounds in turn, solve for the other, and keep the least."""
    tried = np.empty((4, 2, len(cross)))
    for trial, held, bound in zip(tried, (0, 0, 1, 1), (lower[0], upper[0], lower[1], upper[1]), strict=True):
        free = 1 - held
        trial[held] = bound
        trial[free] = np.clip((pull[free] - cross * bound) / square[free], lower[free], upper[free])
    cost = (tried * (square * tried - 2 * pull)).sum(axis=1) + 2 * cross * tried.prod(axis=1)
    least = np.where(np.isfinite(cost), cost, np.inf).argmin(axis=0)
    return tried[least, :, np.arange(len(cross))]
