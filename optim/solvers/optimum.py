"""The one solver path: polish the start and the best distinct trials of the search, and keep the best."""

from dataclasses import dataclass

import numpy as np

from optim.core.errors import InputError
from optim.core.progress import Progress, silent
from optim.core.units import Array
from optim.problem.objective import Objective
from optim.problem.space import ParameterSpace
from optim.solvers.least_squares import TIGHT, Minimum, polish
from optim.solvers.search import Trials

# A robust loss over thousands of noisy spectra converges slowly, long after the fit has stopped changing.
_TOLERANCE_OVER_RECORDS = 1e-6
_DISTINCT = 0.15  # of a coordinate's range
_SAME_POINT = 2e-3
_SAME_TOTAL = 1e3  # times the tolerance


@dataclass(frozen=True, eq=False)
class Optimum:
    """`minima[i]` was reached from `starts[i]`. `rivals` are the other local minima found, the lowest first."""

    best: Minimum
    starts: tuple[Array, ...]
    minima: tuple[Minimum, ...]
    agreed: int
    rivals: tuple[Minimum, ...]
    trials: Trials


def find_optimum(
    objective: Objective, start: Array, trials: Trials, starts: int, progress: Progress = silent
) -> Optimum:
    space = objective.space
    tolerance = _TOLERANCE_OVER_RECORDS if objective.over_records else TIGHT
    points = [start, *_distinct(trials, space, starts - 1)]
    minima: list[Minimum] = []
    for point in points:
        progress("Polishing", len(minima), len(points))
        minima.append(polish(objective.residuals, space, point, tolerance))
    ranked = sorted((minimum for minimum in minima if np.isfinite(minimum.total)), key=lambda m: m.total)
    if not ranked:
        broken = [name for name, r in objective.term_residuals(start).items() if not np.isfinite(r).all()]
        raise InputError(
            f"The objective is not finite at any start (terms: {', '.join(broken) or 'their sum'}). "
            "Check the starts and bounds in [spectrum], the weights, and that the grid holds the spectrum."
        )

    def same(one: Minimum, other: Minimum) -> bool:
        near = same_point(space, one.x, other.x)
        level = abs(one.total - other.total) <= _SAME_TOTAL * tolerance * one.total + 1e-18
        return bool(near or (level and objective.total((one.x + other.x) / 2) <= 1.001 * one.total + 1e-18))

    distinct: list[Minimum] = []
    for minimum in ranked:
        if not any(same(minimum, other) for other in distinct):
            distinct.append(minimum)
    agreeing = [minimum for minimum in minima if np.isfinite(minimum.total) and same(minimum, ranked[0])]
    # Of the starts that tie, the earliest wins, so that rounding cannot change the answer between machines.
    ties = [m for m in agreeing if m.total <= ranked[0].total * (1 + 100 * tolerance) + 1e-18]
    best = next((minimum for minimum in ties if minimum.converged), ranked[0])
    return Optimum(best, tuple(points), tuple(minima), len(agreeing), tuple(distinct[1:]), trials)


def same_point(space: ParameterSpace, one: Array, other: Array) -> bool:
    return bool((abs(one - other) <= _SAME_POINT * space.scale).all())


def _distinct(trials: Trials, space: ParameterSpace, count: int) -> list[Array]:
    chosen: list[Array] = []
    apart = _DISTINCT * (space.upper - space.lower)
    for index in np.argsort(trials.totals, kind="stable"):
        if len(chosen) == count or not np.isfinite(trials.totals[index]):
            break
        if all((abs(trials.x[index] - point) > apart).any() for point in chosen):
            chosen.append(trials.x[index])
    return chosen
