"""Many cells as one sea: a case that `solve` can take, made from class sums or from a full summary."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from optim.core.classes import class_index
from optim.core.errors import InputError, Notice
from optim.core.summary import HS_STEP_M, KEYS, SUMS, TP_STEP, UNDATED, Summary, tp_bin_edge_s
from optim.core.units import Array, period_of_omega
from optim.plugins.contracts import Term
from optim.plugins.registry import find
from optim.region.case import Case
from optim.region.observations import Observations
from optim.region.schema import GridSection
from optim.region.solve import Solution, UnservedTerm, make_problem, solve
from optim.region.validation import validate, with_overrides


def class_summary(sums: Array, width_m: float) -> Summary:
    """A summary with one undated row for each class of these [quantity, class] sums. It has no scatter."""
    index = np.flatnonzero(sums[0] > 0)
    bins = np.arange(round((sums.shape[1] + 1) * width_m / HS_STEP_M))
    class_of_bin = class_index(Summary(pd.DataFrame({"hs_bin": bins})), width_m)
    first, last = np.searchsorted(class_of_bin, index), np.searchsorted(class_of_bin, index, "right") - 1
    count, hs_m, omega_rad_s = sums[:3, index]
    hs_bin = np.clip(hs_m / count / HS_STEP_M, first, last)
    tp_bin = np.log(period_of_omega(omega_rad_s / count) / tp_bin_edge_s(np.zeros(1))) / TP_STEP
    keys = dict(zip(KEYS, (0, UNDATED, hs_bin.astype(np.int64), tp_bin.astype(np.int64)), strict=True))
    return Summary(pd.DataFrame(keys | dict(zip(SUMS, sums[:, index], strict=True))))


def calibrated(sample: Summary, sums: Array, width_m: float) -> Summary:
    """A summary of some of the records, weighted so that every class has the sums of them all.

    A class that the sample missed is added as one row.
    """
    index, values = class_index(sample, width_m), sample.cells[list(SUMS)].to_numpy().T
    sampled = np.array([np.bincount(index, row, sums.shape[1]) for row in values])
    missed = ((sampled == 0) & (sums > 0)).any(axis=0)
    weights = np.divide(sums, sampled, out=np.zeros_like(sums), where=sampled > 0)
    weighted = sample.cells.assign(**dict(zip(SUMS, values * weights[:, index], strict=True)))
    cells = pd.concat([class_summary(sums * missed, width_m).cells, weighted[~missed[index]]])
    return Summary(cells.round(6).sort_values(list(KEYS), ignore_index=True))


def case_of(case: Case, summary: Summary, facts: dict[str, Any]) -> Case:
    return replace(case, observations=Observations(summary, facts))


def solved(case: Case) -> Solution:
    """Least squares from the region's start, with no search."""
    problem = make_problem(case)
    return solve(problem, start=problem.objective.space.start)


def solved_as_far_as_possible(case: Case) -> tuple[Solution, list[Notice]]:
    """A region written for another sea may ask for evidence that these records lack, or an unfit grid."""
    try:
        return solved(case), []
    except UnservedTerm as error:
        case, notice = _without_term(case, error)
        solution, notices = solved_as_far_as_possible(case)
        return solution, [notice, *notices]
    except InputError as error:
        if case.region.grid == GridSection():
            raise
        own_grid = replace(case, region=validate(case.region.to_document() | {"grid": {}}))
        solution, notices = solved_as_far_as_possible(own_grid)
        message = f"The region's grid does not suit these records, so one was made that does. {error}"
        return solution, [*notices, Notice("grid_replaced", message.replace(f"{case.label}: ", ""))]


def _without_term(case: Case, unserved: UnservedTerm) -> tuple[Case, Notice]:
    """If no evidence is left to set the shape, DNV's is assumed."""
    weights = case.region.objective.weights | {unserved.term: 0}
    left = [find(Term, name) for name, weight in weights.items() if weight]
    changes: dict[str, Any] = {f"objective.{unserved.term}": 0}
    outcome = "It was left out."
    if all(set(term.needs) <= {"grid"} and not term.prepare for term in left):
        changes = {"spectrum": {}, "objective": {}}
        outcome = "The region's shape was replaced by JONSWAP with DNV's γ."
    message = (
        f"objective.{unserved.term} needs evidence that the class sums of these data do not hold. {outcome}"
    )
    region = validate(with_overrides(case.region.to_document(), changes))
    return replace(case, region=region), Notice("term_unused", message)
