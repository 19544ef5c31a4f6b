"""What a study leaves: its document, its tables and its journal. Both studies begin the same way."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optim.core.errors import Notice
from optim.region.solve import Problem
from optim.region.validation import with_overrides
from optim.solvers.diagnosis import diagnose
from optim.storage.text import plain
from optim.studies.run.findings import Findings
from optim.studies.run.periods import period_findings
from optim.studies.sensitivity.runs import Runs

STUDY_FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class StudyRecord:
    """`document` is the study's JSON, and `tables` are its CSV files as DataFrames."""

    document: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    journal: bytes | None = None

    @property
    def status(self) -> str:
        """`converged` or `not_converged`."""
        return str(self.document["status"])

    @property
    def finding(self) -> str:
        """What the study found, in words."""
        return " ".join(self.document["finding"])

    @property
    def warnings(self) -> list[Notice]:
        return [Notice(**warning) for warning in self.document["warnings"]]


def study_identity(problem: Problem) -> dict[str, Any]:
    """What a study's solves depend on. Trying the objective notices a changed plug-in or spectrum."""
    search, objective = problem.case.region.search, problem.objective
    space = objective.space
    identity = problem.case.identity | {"search.trials": search.trials, "search.starts": search.starts}
    tried = [objective.sums_of_squares(x) for x in (space.start, 0.7 * space.start + 0.3 * space.upper)]
    probes = {
        f"the value of the term {name} at test points": sum(sums[name] for sums in tried)
        for name in objective.terms
    }
    grid = objective.evidence.grid
    with np.errstate(all="ignore"):
        density = objective.model(space.start).on(grid).on_grid.density_m2_s_rad
    probes["the value of the family and relation at test points"] = float(np.sum(density * grid.omega_rad_s))
    return dict(plain(identity | probes))


def own_notices(runs: Runs) -> list[Notice]:
    """What is doubtful about the region's own solution is doubtful about the study too."""
    observations = runs.base.case.observations
    return [
        *(observations.notices if observations else []),
        *period_findings(runs.base).notices,
        *diagnose(runs.base.objective, runs.base.optimum),
    ]


def record_of(runs: Runs, findings: Findings, finding: list[str], converged: bool) -> StudyRecord:
    region = runs.base.case.region
    document = {
        "format": STUDY_FORMAT,
        "status": "converged" if converged else "not_converged",
        **{key: getattr(region, key) for key in ("name", "title", "notes")},
        "finding": finding,
        **findings.document,
        "warnings": list(dict.fromkeys(findings.notices)),
        "tables": list(findings.tables),
        "provenance": _provenance(runs.base),
    }
    return StudyRecord(
        plain(document), findings.tables, runs.journal.path.read_bytes() if runs.journal else None
    )


def _provenance(problem: Problem) -> dict[str, Any]:
    case = problem.case
    paths: dict[str, Any] = {"data.files": None, "data.summary": None}
    paths |= {"reference.family": "an earlier result"} if case.earlier_result else {}
    return case.provenance | {"region": with_overrides(case.region.to_document(), paths)}
