"""Whether one term's weight leaves the other terms no say."""

from dataclasses import dataclass, replace

import numpy as np

from optim.core.units import Array
from optim.problem.objective import Objective
from optim.solvers.least_squares import polish

_LOSS = 0.08  # in a relative residual. Where terms have a fair say, they cost each other about 0.03
_DISPARITY = 100.0
_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Swamping:
    """`errors` holds, for each term that loses, its relative error now and without `term`."""

    term: str
    errors: dict[str, tuple[float, float]]


def find_swamping(objective: Objective, x: Array) -> Swamping | None:
    """Solves again without each term in turn.

    A term's share of the total would not tell: one that no parameters can satisfy has nearly all of it, and does
    no harm. A term swamps if another is clearly worse for it, and it has far more to lose than they have to gain.
    """
    if len(objective.active) < 2:
        return None
    errors, total = _relative_errors(objective, x), objective.total(x)
    for term in objective.active:
        # Above 1, a residual is not a ratio to any target.
        if not any(_LOSS < error < 1 for name, error in errors.items() if name != term):
            continue
        others = replace(objective, weights={**objective.weights, term: 0.0})
        without = polish(others.residuals, objective.space, x, _TOLERANCE)
        gain = others.total(x) - without.total
        if objective.total(without.x) - total + gain > _DISPARITY * gain > 0:
            better = _relative_errors(others, without.x)
            losers = {n: (errors[n], e) for n, e in better.items() if e + _LOSS < errors[n] < 1}
            if losers:
                return Swamping(term, losers)
    return None


def _relative_errors(objective: Objective, x: Array) -> dict[str, float]:
    """The root mean square over each active term's rows, on the relative scale."""
    evidence = {name: replace(own, scale="relative") for name, own in objective.term_evidence.items()}
    residuals = replace(objective, term_evidence=evidence).term_residuals(x, objective.active)
    averaged = objective.over_records
    return {n: float(np.sqrt(np.vdot(r, r) / (1 if n in averaged else len(r)))) for n, r in residuals.items()}
