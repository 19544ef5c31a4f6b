"""Intervals for the coefficients and the shape, or the reason that there are none."""

from typing import Any

import pandas as pd

from optim.assessment.blocks import LEVEL, why_too_few_blocks
from optim.assessment.bootstrap import Replicates, bootstrap
from optim.core.errors import Notice
from optim.core.progress import Progress, silent
from optim.region.solve import Solution
from optim.studies.run.findings import Findings


def why_no_intervals(solution: Solution) -> str | None:
    observations = solution.case.observations
    if observations is None:
        return "there are no records to resample"
    if not solution.case.region.uncertainty.replicates:
        return "uncertainty.replicates is 0"
    if not (solution.relation.fitted or len(solution.x)):
        return "nothing was fitted"
    return why_too_few_blocks(observations.summary)


def replicates_of(solution: Solution, progress: Progress = silent) -> Replicates | None:
    observations = solution.case.observations
    if observations is None or why_no_intervals(solution):
        return None
    return bootstrap(solution, observations.summary, progress)


def uncertainty_findings(
    solution: Solution, replicates: Replicates | None, shape_is_fitted: bool
) -> Findings:
    """An assumed shape gets no interval, which would pass it off as a finding."""
    if replicates is None:
        reason, case = why_no_intervals(solution), solution.case
        wanted = case.observations is not None and case.region.uncertainty.replicates > 0
        notices = [Notice("no_intervals", f"There are no intervals, because {reason}.")] if wanted else []
        none: dict[str, Any] = {"replicates": 0, "reason": reason, "coefficients": {}, "parameters": {}}
        return Findings({"uncertainty": none}, notices=notices)
    coefficients = pd.DataFrame([dict(model.curve.coefficients) for model in replicates.models])
    parameters = pd.DataFrame([model.parameters for model in replicates.models] if shape_is_fitted else [])

    def intervals(draws: pd.DataFrame) -> dict[str, list[float]]:
        """What is fixed, or pressed against its bound in every replicate, has none."""
        ends = {str(name): replicates.interval(draws[name].tolist()).tolist() for name in draws}
        return {name: [low, high] for name, (low, high) in ends.items() if high - low > 1e-9 * abs(high)}

    document = {
        "replicates": len(replicates.models),
        "blocks": replicates.blocks,
        "level": LEVEL,
        "coefficients": intervals(coefficients),
        "parameters": intervals(parameters),
    }
    draws = pd.concat([coefficients.add_prefix("relation."), parameters.add_prefix("spectrum.")], axis=1)
    return Findings({"uncertainty": document}, {"replicates": draws})
