"""Levenberg–Marquardt for many small problems at once, each within bounds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optim.core.units import Array

Residuals = Callable[[Array, Array], Array]
"""Takes x [problems, parameters] and the indices of those problems; returns [problems, points]."""
Jacobian = Callable[[Array, Array], Array]
"""Takes the same, and returns [problems, parameters, points]."""
Model = Callable[[Array, Array], tuple[Array, Array, Array]]
"""Takes the same, and returns each problem's sum of squares rᵀr, its Jᵀr and its JᵀJ."""

_DIFFERENCE_STEP = 1e-7
_MAX_DAMPING = 1e10
_FAST_GAIN = 0.2  # a step that removes this share of the cost shows that JᵀJ alone is serving well


@dataclass(frozen=True, eq=False)
class BatchFit:
    x: Array
    sum_of_squares: Array
    converged: Array


def solve_batch(
    residuals: Residuals,
    start: Array,
    lower: Array,
    upper: Array,
    *,
    jacobian: Jacobian | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> BatchFit:
    """Minimise each problem's sum of squares. Each stops on its own, so none depends on the rest."""
    model = linearised(residuals, upper, jacobian)
    return descend(model, start, lower, upper, tolerance=tolerance, max_steps=max_steps)


def linearised(residuals: Residuals, upper: Array, jacobian: Jacobian | None = None) -> Model:
    """The model of these residuals; without a Jacobian, by forward differences that stay below `upper`."""

    def model(x: Array, rows: Array) -> tuple[Array, Array, Array]:
        r = residuals(x, rows)
        slopes = jacobian(x, rows) if jacobian else _differences(residuals, x, rows, r, upper)
        if not np.isfinite(slopes).all():
            slopes = np.nan_to_num(slopes, posinf=0.0, neginf=0.0)
        return (
            np.einsum("pk,pk->p", r, r),
            (slopes @ r[..., None])[..., 0],
            slopes @ slopes.transpose(0, 2, 1),
        )

    return model


def descend(
    model: Model,
    start: Array,
    lower: Array,
    upper: Array,
    *,
    tolerance: float = 1e-10,
    max_steps: int = 200,
    large_residuals: bool = False,
) -> BatchFit:
    """`solve_batch` for a caller that can form the normal equations faster than from its residuals.

    Where the model fits badly, JᵀJ misjudges the curvature and the last steps crawl. `large_residuals`
    corrects it by the change in gradient over each step.
    """
    x = np.clip(start, lower, upper).astype(float)
    with np.errstate(all="ignore"):
        cost, gradient, normal = model(x, np.arange(len(x)))
        converged = np.zeros(len(x), dtype=bool)
        # From here on, gradient, normal and damping hold only the problems that are still running.
        rows = np.flatnonzero(np.isfinite(cost))
        gradient, normal, damping = gradient[rows], normal[rows], np.full(len(rows), 1e-3)
        for _ in range(max_steps):
            if not len(rows):
                break
            here, cost_here = x.take(rows, axis=0), cost[rows]
            trial = np.clip(here + _step(gradient, normal, here, lower, upper, damping), lower, upper)
            trial_cost, trial_gradient, trial_normal = model(trial, rows)
            gain = cost_here - trial_cost
            better = gain >= 0
            done = (better & (gain <= tolerance * cost_here)) | (damping > _MAX_DAMPING)
            if large_residuals:
                slow = gain < _FAST_GAIN * cost_here
                trial_normal = _secant_update(trial_normal, trial - here, trial_gradient - gradient, slow)
            moved = rows[better]
            x[moved], cost[moved] = trial[better], trial_cost[better]
            converged[rows[done]] = True
            running = np.flatnonzero(~done)
            gradient = np.where(better[:, None], trial_gradient, gradient).take(running, axis=0)
            normal = np.where(better[:, None, None], trial_normal, normal).take(running, axis=0)
            damping = np.maximum(damping * np.where(better, 0.2, 8.0), 1e-12)[running]
            rows = rows[running]
    return BatchFit(x, cost, converged)


def _secant_update(normal: Array, step: Array, change: Array, wanted: Array) -> Array:
    """One BFGS update. Powell's blend keeps the matrix positive definite where the cost curves downward."""
    pushed = np.einsum("pij,pj->pi", normal, step)
    assumed, seen = np.einsum("pi,pi->p", step, pushed), np.einsum("pi,pi->p", step, change)
    blend = np.where(seen < 0.2 * assumed, 0.8 * assumed / (assumed - seen), 1.0)
    change = pushed + blend[:, None] * (change - pushed)
    seen = np.maximum(seen, 0.2 * assumed)
    added = np.einsum("pi,pj->pij", change, change / seen[:, None])
    removed = np.einsum("pi,pj->pij", pushed, pushed / assumed[:, None])
    return np.where((wanted & (assumed > 0))[:, None, None], normal + added - removed, normal)


def _step(gradient: Array, normal: Array, x: Array, lower: Array, upper: Array, damping: Array) -> Array:
    # A parameter that presses on its bound is held, so that the others still take a full step.
    free = ~(((x <= lower) & (gradient > 0)) | ((x >= upper) & (gradient < 0)))
    normal = normal * (free[:, :, None] & free[:, None, :])
    diagonal = np.arange(x.shape[1])
    curvature = normal[:, diagonal, diagonal]
    normal[:, diagonal, diagonal] = np.where(curvature > 1e-300, curvature * (1 + damping[:, None]), 1.0)
    return np.asarray(-np.linalg.solve(normal, (gradient * free)[..., None])[..., 0])


def _differences(residuals: Residuals, x: Array, rows: Array, r: Array, upper: Array) -> Array:
    steps = _DIFFERENCE_STEP * np.maximum(np.abs(x), 0.1)
    steps = np.where(x + steps > upper, -steps, steps)
    columns = [
        (residuals(x + steps * unit, rows) - r) / steps[:, index, None]
        for index, unit in enumerate(np.eye(x.shape[1]))
    ]
    return np.stack(columns, axis=1)
