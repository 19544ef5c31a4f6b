"""Trust-region-reflective least squares from one start, in a parameter space."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from optim.core.units import Array
from optim.problem.space import ParameterSpace

Residuals = Callable[[Array], Array]

TIGHT = 1e-12
_DIFFERENCE_STEP = 1e-7
_EVALUATIONS_PER_PARAMETER = 400


@dataclass(frozen=True, eq=False)
class Minimum:
    """`total` is infinite when the objective was not finite at the start."""

    x: Array
    total: float
    converged: bool


def jacobian(residuals: Residuals, space: ParameterSpace, x: Array, at_x: Array | None = None) -> Array:
    """Forward differences that stay in the box: a row for each coordinate, per unit of `space.scale`."""
    at_x = residuals(x) if at_x is None else at_x
    steps = _DIFFERENCE_STEP * space.scale
    signs = np.where(x + steps > space.upper, -1.0, 1.0)
    rows = np.empty((len(x), len(at_x)))
    for row, sign, step in zip(rows, signs, np.diag(signs * steps), strict=True):
        np.subtract(residuals(x + step), at_x, out=row)
        row *= sign / _DIFFERENCE_STEP
    return rows if np.isfinite(rows.sum()) else np.nan_to_num(rows, posinf=0.0, neginf=0.0)


def polish(residuals: Residuals, space: ParameterSpace, start: Array, tolerance: float = TIGHT) -> Minimum:
    """Descend from `start` until a step gains less than `tolerance` of the total."""
    start = np.clip(start, space.lower, space.upper)
    problem = _Compressed(residuals, space, start)
    if not np.isfinite(problem.initial_norm):
        return Minimum(start, np.inf, False)
    if not len(start) or problem.initial_norm == 0:
        return Minimum(start, problem.initial_norm**2, True)
    fit = least_squares(
        problem.residuals,
        np.ones(len(start)),
        problem.jacobian,
        bounds=(problem.to_solver(space.lower), problem.to_solver(space.upper)),
        method="trf",
        ftol=tolerance,
        xtol=1e-10,
        gtol=1e-13,
        max_nfev=_EVALUATIONS_PER_PARAMETER * len(start),
    )
    # The method only ever approaches a bound. Step onto it, unless the objective's own minimum is just inside.
    x, curvatures = problem.from_solver(fit.x), (np.asarray(fit.jac) ** 2).sum(axis=0)
    for bound, near in zip((space.lower, space.upper), space.on_bounds(x), strict=True):
        step = (bound - x) / space.scale
        x = np.where(near & (step * (fit.grad + curvatures * step / 2) <= 0), bound, x)
    return Minimum(x, float(2 * fit.cost * problem.initial_norm**2), bool(fit.status > 0))


class _Compressed:
    """The problem as SciPy sees it: n + 1 residuals with the same cost, gradient and Gauss–Newton matrix.

    The steps are those of the full problem, without factorising a matrix that has a row for every bin of
    every spectrum. Coordinates are scaled and start at 1, which also sets the first trust radius.
    """

    def __init__(self, residuals: Residuals, space: ParameterSpace, start: Array) -> None:
        self._residuals, self._space, self._start, self._scale = residuals, space, start, space.scale
        self._last = np.ones(len(start)), residuals(start)
        self.initial_norm = float(np.linalg.norm(self._last[1]))

    def to_solver(self, x: Array) -> Array:
        return np.asarray(1 + (x - self._start) / self._scale)

    def from_solver(self, u: Array) -> Array:
        return np.asarray(self._start + (u - 1) * self._scale)

    def residuals(self, u: Array) -> Array:
        return np.append(np.zeros(len(u)), np.linalg.norm(self._full(u)) / self.initial_norm)

    def jacobian(self, u: Array) -> Array:
        full = self._full(u)
        rows = jacobian(self._residuals, self._space, self.from_solver(u), full)
        along = rows @ full / (np.linalg.norm(full) or 1.0)
        curvatures, axes = np.linalg.eigh(rows @ rows.T - np.outer(along, along))
        compressed: Array = np.vstack([np.sqrt(curvatures.clip(0))[:, None] * axes.T, along])
        return compressed / self.initial_norm

    def _full(self, u: Array) -> Array:
        if not np.array_equal(u, self._last[0]):
            self._last = u.copy(), self._residuals(self.from_solver(u))
        return self._last[1]
