"""The weights whose optimum lies nearest a target, found by solving forward again and again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import qmc

from optim.core.units import Array
from optim.studies.sensitivity.runs import Runs
from optim.studies.sensitivity.solves import Start, Task
from optim.studies.sensitivity.stationary import anchored, balancing_weights, usual_weights
from optim.studies.weights.target import Target

DECADES = 4  # each way from the region's weights; further out, the weaker terms are lost in rounding
_LIMIT = DECADES * np.log(10)
_STEP = 0.03  # in ln weight: well above what a solve's stopping rule does to its answer
_DESCENTS, _MOST_STEPS = 3, 25
_FAR = 1e3
_NEAR_ROUNDING = 0.05  # of a coordinate's range


@dataclass(frozen=True, eq=False)
class Inverse:
    """The question: `terms` are those that may be weighted, and the rest are inert and left out."""

    runs: Runs
    target: Target
    terms: Sequence[str]

    @property
    def slack(self) -> Array:
        """How closely a solve finds each coordinate."""
        objective = self.runs.base.objective
        return objective.space.scale * (1e-4 if objective.over_records else 2e-6)

    def is_exact(self, x: Array) -> bool:
        named = self.target.named
        return bool((abs(x[named] - self.target.x) <= 5 * self.slack[named]).all())

    def is_reached(self, x: Array) -> bool:
        return self.is_exact(x) or self.target.holds(x, self.slack)

    def distance(self, x: Array) -> float:
        """Euclidean, with each named coordinate in units of its range."""
        named, scale = self.target.named, self.runs.base.objective.space.scale
        return float(np.linalg.norm((x[named] - self.target.x) / scale[named]))

    def task(self, weights: Array, start: Start = "warm", near: Array | None = None) -> Task:
        objective = self.runs.base.objective
        every = dict.fromkeys(objective.terms, 0.0) | anchored(objective, self.terms, weights)
        return Task.weighted(every, self.runs.own.x if near is None else objective.space.named(near), start)

    def forward(self, weights: Array, near: Array | None = None) -> Array | None:
        """The optimum under these weights, from `near` or else from the region's own. None if it fails."""
        return self.runs.solve("weights", [self.task(weights, near=near)])[0].point


def search_weights(inverse: Inverse) -> Array:
    """Descend from the most promising weights until the target is met, or no start is left."""
    runs, target, count = inverse.runs, inverse.target, len(inverse.terms)
    objective, scale = runs.base.objective, runs.base.objective.space.scale[target.named]
    usual = usual_weights(objective, runs.base.x, inverse.terms)
    if count == 1:
        return usual

    def distance(logs: Array) -> float:
        x = inverse.forward(usual * np.exp(logs))
        return np.inf if x is None else inverse.distance(x)

    def met(logs: Array, test: Callable[[Array], bool]) -> bool:
        x = inverse.forward(usual * np.exp(logs))
        return x is not None and test(x)

    runs.progress("Searching the weights", 0, None)
    found = [_descend(inverse, usual, np.zeros(count), scale)]
    if not met(found[0], inverse.is_exact):
        ratios = balancing_weights(objective, target.placed_in(runs.base.x), inverse.terms)[0] / usual
        balanced = np.log((ratios / ratios.max()).clip(np.exp(-_LIMIT))) + _LIMIT / 2
        shares = qmc.Sobol(count, rng=runs.base.case.region.search.seed).random(runs.effort.pareto_seeds)
        starts = sorted([balanced, *(0.9 * _LIMIT * (2 * shares - 1))], key=distance)
        for start in starts[: _DESCENTS if runs.effort.checks_other_minima else 1]:
            if not met(found[-1], inverse.is_exact):
                found.append(_descend(inverse, usual, start, scale))
    best = min(found, key=distance)
    if not met(best, inverse.is_reached) and distance(best) < _NEAR_ROUNDING:
        # The values are printed to different precisions, so a point further off may still round to them.
        rounding = np.maximum((target.high - target.low) / 2, inverse.slack[target.named])
        rounded = _descend(inverse, usual, best, rounding)
        best = rounded if met(rounded, inverse.is_reached) else best
    return _without_traces(inverse, usual * np.exp(best), best < best.max() - _LIMIT / 2)


def _without_traces(inverse: Inverse, weights: Array, faint: Array) -> Array:
    """A logarithm can only approach zero weight. Faint weights become zero where that moves nothing."""
    x = inverse.forward(weights)
    for index in np.flatnonzero(faint):
        fewer = np.where(np.arange(len(weights)) == index, 0.0, weights)
        moved = inverse.forward(fewer)
        if x is not None and moved is not None and (abs(moved - x) <= inverse.slack).all():
            weights = fewer
    return weights


def _descend(inverse: Inverse, usual: Array, start: Array, units: Array) -> Array:
    """Least squares over the logarithms of the weights, relative to the usual ones."""
    target, here = inverse.target, inverse.forward(usual * np.exp(start))

    def misses(logs: Array) -> Array:
        x = inverse.forward(usual * np.exp(logs), here)
        if x is None:
            return np.asarray(_FAR * inverse.runs.base.objective.space.scale[target.named] / units)
        return (
            np.zeros(len(units)) if inverse.is_exact(x) else np.asarray((x[target.named] - target.x) / units)
        )

    def slopes(logs: Array) -> Array:
        nonlocal here
        here = inverse.forward(usual * np.exp(logs))
        steps = (inverse.forward(usual * np.exp(logs + step), here) for step in _STEP * np.eye(len(logs))[1:])
        moves = [
            np.zeros(len(units)) if x is None or here is None else (x - here)[target.named] for x in steps
        ]
        # Raising every weight alike changes nothing, which gives the first column without a solve.
        return np.asarray(np.column_stack([-np.sum(moves, axis=0), *moves]) / (_STEP * units[:, None]))

    with np.errstate(all="ignore"):
        fit = least_squares(
            misses, start, slopes, method="dogbox", bounds=(-_LIMIT, _LIMIT), ftol=1e-3, max_nfev=_MOST_STEPS
        )
    return np.asarray(fit.x)
