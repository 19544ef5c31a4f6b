"""How far the weights may move while their optimum still rounds to the target."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize

from optim.core.units import Array
from optim.studies.sensitivity.stationary import Slopes, anchor_of
from optim.studies.weights.nearest import Inverse

FURTHEST = 100  # times the weight found, or that fraction of it
_STRIDE, _SHORTEST_STRIDE, _NO_GAIN = np.log(5), 0.1, 0.01  # in ln weight
_MOST_SOLVES, _CORRECTIONS = 10, 2
_STEP = 1e-4  # of a coordinate's range
_OVERSHOOT = 0.01  # of the rounding: an extreme lies on its edge
_TRACE = 0.02  # of the strongest term's pull, from which a zero weight starts


def rounding_ranges(inverse: Inverse, x: Array, weights: Array) -> dict[str, tuple[float, float]]:
    """Each weight's least and greatest value among solves that printed as the target, with one weight held.

    Every end was reached by a solve, so the true range is at least this wide.
    """
    anchor = anchor_of(inverse.runs.base.objective, inverse.terms, weights)
    here, reached = _Local.at(inverse, x), [weights]
    lengths = np.linalg.norm(here.gradients, axis=0).clip(1e-100)
    first = np.log(np.where(weights > 0, weights, _TRACE * (weights * lengths).max() / lengths).clip(1e-100))
    room = np.where(np.arange(len(weights)) == anchor, 0.0, np.log(FURTHEST))
    goals = [sign * goal for goal in np.eye(len(weights))[room > 0] for sign in (-1, 1)]
    for done, goal in enumerate(goals):
        inverse.runs.progress("Rounding", done, len(goals))
        reached += map(np.exp, _walk(here, first, goal, (first - room, first + room)))
    ends = zip(np.min(reached, axis=0).tolist(), np.max(reached, axis=0).tolist(), strict=True)
    return dict(zip(inverse.terms, ends, strict=True))


def _walk(here: "_Local", logs: Array, goal: Array, limits: tuple[Array, Array]) -> Iterator[Array]:
    """Stride towards the goal as the local model allows, solve there, and correct if the solve misses."""
    inverse, stride, misses = here.inverse, _STRIDE, 0
    local, slack = here, 5 * inverse.slack
    slack[inverse.target.named] += _OVERSHOOT * (inverse.target.high - inverse.target.low)
    for _ in range(_MOST_SOLVES):
        ahead = local.furthest(logs, goal, (logs - stride).clip(*limits), (logs + stride).clip(*limits))
        if stride < _SHORTEST_STRIDE or abs(goal @ (ahead - logs)) < _NO_GAIN:
            return
        x = inverse.forward(np.exp(ahead), local.x)
        if x is not None and inverse.target.holds(x, slack):
            yield ahead
            logs, misses = ahead, 0
            here = local = _Local.at(inverse, x)
        elif x is not None and misses < _CORRECTIONS:
            local, misses = _Local.at(inverse, x), misses + 1
        else:
            local, stride, misses = here, stride / 3, 0


@dataclass(frozen=True, eq=False)
class _Local:
    """Each term as a quadratic around `x`, over the coordinates that are off their bounds."""

    inverse: Inverse
    x: Array
    inside: Array
    gradients: Array
    hessians: Array

    @classmethod
    def at(cls, inverse: Inverse, x: Array) -> "_Local":
        objective = inverse.runs.base.objective
        space, inside = objective.space, ~objective.space.on_bound(x)
        steps = np.diag(np.where(x + _STEP * space.scale > space.upper, -_STEP, _STEP))[inside]
        points = [x, *(x + steps * space.scale)]
        here, *near = (Slopes.at(objective, point, inverse.terms).gradients[inside] for point in points)
        hessians = np.array([(there - here) / step.sum() for there, step in zip(near, steps, strict=True)])
        return cls(inverse, x, inside, here, hessians.reshape(len(steps), *here.shape))

    def optimum(self, logs: Array) -> Array:
        weights, x = np.exp(logs), self.x.copy()
        step = np.linalg.lstsq(self.hessians @ weights, -self.gradients @ weights)[0]
        x[self.inside] += step * self.inverse.runs.base.objective.space.scale[self.inside]
        return x

    def furthest(self, start: Array, goal: Array, low: Array, high: Array) -> Array:
        target = self.inverse.target
        width = np.maximum(target.high - target.low, self.inverse.slack[target.named])

        def margins(logs: Array) -> Array:
            named = self.optimum(logs)[target.named]
            return np.append((named - target.low) / width, (target.high - named) / width)

        best = minimize(  # type: ignore[call-overload]
            lambda logs: -goal @ logs,
            start,
            method="SLSQP",
            bounds=list(zip(low, high, strict=True)),
            constraints=NonlinearConstraint(margins, 0, np.inf),
            options={"maxiter": 30, "ftol": 1e-4},
        )
        return np.asarray(np.nan_to_num(best.x).clip(low, high))
