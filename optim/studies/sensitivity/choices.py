"""The choices of method that a paper would leave unsaid, each changed in turn."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from optim.assessment.rules import bases
from optim.core.spectrum import PERIOD_NAMES
from optim.core.summary import HS_STEP_M
from optim.plugins.inputs import Basis
from optim.plugins.registry import is_shipped
from optim.region.schema import extras
from optim.region.solve import Problem
from optim.region.validation import validate, with_overrides
from optim.studies.run.findings import Findings
from optim.studies.sensitivity.keys import own_values, settings_for
from optim.studies.sensitivity.runs import Runs, setting_text
from optim.studies.sensitivity.solves import Task

Alternatives = list[dict[str, Any]] | str
"""The overrides to try, or the reason that this choice does not arise."""

_REFERENCES = ("tabain", "pierson_moskowitz", "jonswap")
_NO_RECORDS = "The region has no records, so it has no classes."
_NO_GRID = "No weighted term that sets a free parameter uses the grid."


def choice_findings(runs: Runs) -> Findings:
    offered = {choice: alternatives(runs.base) for choice, alternatives in _CHOICES.items()}
    tried = [(choice, one) for choice, some in offered.items() if not isinstance(some, str) for one in some]
    tasks = [Task(one, runs.own.x, start="both" if runs.effort.checks_basin else "warm") for _, one in tried]
    outcomes = runs.solve("choices", tasks, "Method choices")
    rows, effects = [], []
    for (choice, settings), outcome in zip(tried, outcomes, strict=True):
        heading = {"choice": choice, "setting": _label(runs.base, settings)}
        rows.append(heading | outcome.row(runs.own.outputs))
        outputs = {name: outcome.outputs[name] for name in runs.watched if name in outcome.outputs}
        effects.append(heading | {"status": rows[-1]["status"], "outputs": outputs})
    absent = {choice: why for choice, why in offered.items() if isinstance(why, str)}
    document = {"choices": {"tried": effects, "not_applicable": absent}}
    return Findings(document, {"choices": pd.DataFrame(rows)} if rows else {})


def _label(problem: Problem, settings: dict[str, Any]) -> str:
    own = own_values(problem)
    return setting_text({key: value for key, value in settings.items() if own.get(key) != value})


def _uses_grid(problem: Problem) -> bool:
    return any("grid" in problem.objective.terms[name].needs for name in problem.objective.fitting)


def _uses_data(problem: Problem) -> bool:
    return bool(set(bases(problem.objective)) - {Basis.REFERENCE, Basis.PLUGIN_TERMS})


def _scaled(problem: Problem, key: str, *factors: float) -> list[dict[str, Any]]:
    own = own_values(problem)[key]
    return [settings_for(problem, {key: float(f"{own * factor:.3g}")}) for factor in factors]


def _class_width(problem: Problem) -> Alternatives:
    if problem.relation.classes is None:
        return _NO_RECORDS
    own = problem.case.region.classes.width_m
    widths = (round(max(round(own * factor / HS_STEP_M), 1) * HS_STEP_M, 6) for factor in (0.5, 2))
    return [{"classes.width_m": width} for width in widths if width != own and width <= 10]


def _class_statistic(problem: Problem) -> Alternatives:
    other = "median" if problem.case.region.classes.statistic == "mean" else "mean"
    return _NO_RECORDS if problem.relation.classes is None else [{"classes.statistic": other}]


def _grid_step(problem: Problem) -> Alternatives:
    if not _uses_grid(problem):
        return _NO_GRID
    return _scaled(problem, "grid.omega_rad_s.step", 0.5, 2) + _scaled(problem, "grid.hs_m.step", 0.5, 2)


def _grid_range(problem: Problem) -> Alternatives:
    if not _uses_grid(problem):
        return _NO_GRID
    heights = problem.objective.evidence.grid.hs_m
    factors = [factor for factor in (0.7, 1.4) if heights[-1] * factor > heights[0]]
    return _scaled(problem, "grid.omega_rad_s.stop", 0.7, 2) + _scaled(problem, "grid.hs_m.stop", *factors)


def _normalization(problem: Problem) -> Alternatives:
    """A parameter that the other normalisation does not read, as `exact` does not read e0, is removed."""
    region, family = problem.case.region, problem.objective.template.family
    alternatives = []
    for other in (name for name in family.normalizations if name != region.spectrum.normalization):
        bare = with_overrides(
            region.to_document(), {"spectrum": {"family": family.name, "normalization": other}}
        )
        unread = sorted(extras(region.spectrum).keys() - extras(validate(bare).spectrum).keys())
        alternatives.append({"spectrum.normalization": other} | {f"spectrum.{name}": None for name in unread})
    return alternatives or f"The family {family.name} offers no other."


def _kappa_lag(problem: Problem) -> Alternatives:
    objective, own = problem.objective, own_values(problem)
    if all(name != "width" and is_shipped(objective.terms[name]) for name in objective.fitting):
        return "No weighted term that sets a free parameter uses κ."
    key = "objective.width.kappa_lag" if "objective.width.kappa_lag" in own else "objective.kappa_lag"
    return [{key: lag} for lag in PERIOD_NAMES if lag != own[key]]


def _reference(problem: Problem) -> Alternatives:
    own = problem.case.region.reference
    if own is None or Basis.REFERENCE not in bases(problem.objective):
        return "No weighted term that sets a free parameter uses a reference."
    return [{"reference.family": name} for name in _REFERENCES if name != own.family]


def _band(problem: Problem) -> Alternatives:
    """A mean period may have come from a wider band than stated. Measured spectra can only be cut."""
    case = problem.case
    if not (case.observations and _uses_data(problem)):
        return "No weighted term that sets a free parameter uses mean periods or measured spectra."
    if case.observations.facts["kind"] == "records":
        return _scaled(problem, "data.band_hz.high", 0.8, 1.2, 2)
    if not case.sources:
        return "The mean periods came from spectra, so another band needs the files. Give them with --data."
    return _scaled(problem, "data.band_hz.high", 0.8)


def _lowest_sea(problem: Problem) -> Alternatives:
    if not _uses_data(problem) or not problem.case.region.data.min_hs_m:
        return "No seas are left out of the shape's fit for being low."
    return _scaled(problem, "data.min_hs_m", 0.5, 1.5)


_CHOICES: dict[str, Callable[[Problem], Alternatives]] = {
    "class_width": _class_width,
    "class_statistic": _class_statistic,
    "grid_step": _grid_step,
    "grid_range": _grid_range,
    "normalization": _normalization,
    "kappa_lag": _kappa_lag,
    "reference": _reference,
    "band": _band,
    "lowest_sea": _lowest_sea,
}
