"""The weights under which a point is stationary: Σ weight·∇term = 0, but for a push against a bound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog, nnls

from optim.core.units import Array
from optim.problem.objective import Objective
from optim.solvers.diagnosis import term_jacobians

_AT_REST = 1e-6  # of a coordinate's range: a solve gets no nearer to a term's own minimum
_NOISE = 1e-5  # of a term's value: what differencing makes of a gradient of zero
_BALANCED = 1e-4  # of the length of a term's gradient


@dataclass(frozen=True, eq=False)
class Slopes:
    """Half of each term's gradient, as a column, and its Gauss–Newton matrix: per unit of `space.scale`."""

    gradients: Array
    curvatures: Array
    sums: Array

    @classmethod
    def at(cls, objective: Objective, x: Array, terms: Sequence[str]) -> "Slopes":
        residuals, rows = objective.term_residuals(x), term_jacobians(objective, x)
        gradients = np.column_stack([rows[name] @ residuals[name].ravel() for name in terms])
        sums = np.array([np.vdot(residuals[name], residuals[name]) for name in terms])
        return cls(gradients, np.array([rows[name] @ rows[name].T for name in terms]), sums)

    def unit_gradients(self) -> tuple[Array, Array]:
        """The columns at unit length, or zero for a term at rest, and the length of each."""
        lengths = np.linalg.norm(self.gradients, axis=0)
        floor = (_AT_REST * np.trace(self.curvatures, axis1=1, axis2=2) + _NOISE * self.sums).clip(1e-100)
        return np.where(lengths > floor, self.gradients / lengths.clip(floor), 0.0), lengths.clip(floor)


def balancing_weights(objective: Objective, x: Array, terms: Sequence[str]) -> tuple[Array, bool]:
    """The non-negative weights that come closest to cancelling the gradients at `x`, and whether they do.

    Where many do, this is their centre, so that no term is left out without need.
    """
    unit, lengths = Slopes.at(objective, x, terms).unit_gradients()
    if not np.isfinite(unit).all():
        return np.ones(len(terms)), False
    low, high = objective.space.on_bounds(x)
    system = np.hstack([unit, np.diag(np.where(low, -1.0, 1.0))[:, low | high]])
    is_weight = (np.arange(system.shape[1]) < len(terms)).astype(float)
    shares, miss = nnls(np.vstack([system, is_weight]), np.append(np.zeros(len(x)), 1.0))
    if miss < _BALANCED:
        shares = np.mean(extreme_shares(system, shares, len(terms)), axis=0)
    return shares[: len(terms)] / lengths, bool(miss < _BALANCED)


def extreme_shares(system: Array, shares: Array, count: int) -> list[Array]:
    """The non-negative vectors that `system` cannot tell from `shares`, in which each of the first `count`
    entries is largest. Those entries keep their sum. If `shares` is the only one, all are equal to it.
    """
    system = system - np.outer(system @ shares, shares) / (shares @ shares)
    _, strengths, directions = np.linalg.svd(system, full_matrices=False)
    rows = np.vstack([directions[strengths > _BALANCED], np.arange(len(shares)) < count])
    found = (linprog(-goal, A_eq=rows, b_eq=rows @ shares) for goal in np.eye(len(shares))[:count])
    return [np.asarray(best.x).clip(0) if best.success else shares for best in found]


def anchor_of(objective: Objective, terms: Sequence[str], weights: Array) -> int:
    """Only ratios matter, so one term keeps the region's weight: one whose weight is 1, if there is any."""
    own = [objective.weights[name] for name in terms]
    return min(range(len(terms)), key=lambda i: (weights[i] <= 0, own[i] == 0, own[i] != 1))


def anchored(objective: Objective, terms: Sequence[str], weights: Array) -> dict[str, float]:
    anchor = anchor_of(objective, terms, weights)
    scaled = weights / weights[anchor] * (objective.weights[terms[anchor]] or 1.0)
    return dict(zip(terms, scaled.tolist(), strict=True))


def usual_weights(objective: Objective, x: Array, terms: Sequence[str]) -> Array:
    """The region's weights, with a zero raised until its term pulls a tenth as hard as the strongest."""
    own = np.array([objective.weights[name] for name in terms])
    lengths = Slopes.at(objective, x, terms).unit_gradients()[1]
    return np.where(own > 0, own, 0.1 * ((own * lengths).max() or 1.0) / lengths)
