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
from optim.region.evidence import period_classes
from optim.region.observations import Observations
from optim.region.relation_fit import fitted_classes
from optim.region.schema import GridSection, extras
from optim.region.solve import Solution, make_problem, solve
from optim.region.validation import validate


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
    case, notices = _with_evidence_only(case)
    try:
        return solved(case), notices
    except InputError as error:
        if case.region.grid == GridSection():
            raise
        solution = solved(replace(case, region=validate(case.region.to_document() | {"grid": {}})))
        message = f"The region's grid does not suit these records, so one was made that does. {error}"
        return solution, [*notices, Notice("grid_replaced", message.replace(f"{case.label}: ", ""))]


def _with_evidence_only(case: Case) -> tuple[Case, list[Notice]]:
    """The case without the terms that its records cannot serve. If none is left, DNV's shape is assumed."""
    assert case.observations
    region = case.region
    has_periods = len(period_classes(case, fitted_classes(case.observations.summary, region.classes))) > 0
    lacking = {"spectra": "measured spectra, which an atlas does not keep"}
    if not has_periods:
        lacking["mean_period"] = (
            f"a mean period in classes from {region.data.min_hs_m:g} m up, and the data have none"
        )
    needs = {name: set(find(Term, name).needs) for name, weight in extras(region.objective).items() if weight}
    unserved = {
        name: lacking[min(own & lacking.keys())] for name, own in needs.items() if own & lacking.keys()
    }
    if not unserved:
        return case, []
    document = region.to_document()
    document["objective"] |= dict.fromkeys(unserved, 0)
    mend = "It was left out."
    if all(own <= {"grid"} for name, own in needs.items() if name not in unserved):
        document |= {"spectrum": {}, "objective": {}}
        mend = "The region's shape was replaced by JONSWAP with DNV's γ."
    notices = [
        Notice("term_unused", f"objective.{name} needs {what}. {mend}") for name, what in unserved.items()
    ]
    return replace(case, region=validate(document)), notices
