"""What a study leaves: its document, its tables and its journal. Both studies begin the same way."""

from typing import Any

import numpy as np

from optim.core.errors import Notice
from optim.region.solve import Problem
from optim.results.kinds import Kind
from optim.solvers.diagnosis import diagnose
from optim.storage.text import plain
from optim.studies.run.findings import Findings
from optim.studies.run.periods import period_findings
from optim.studies.sensitivity.runs import Runs
from optim.studies.stored import S, StoredStudy, provenance, standalone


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
    """The warnings about the region's own solution apply to the study too."""
    observations = runs.base.case.observations
    return [
        *(observations.notices if observations else []),
        *period_findings(runs.base).notices,
        *diagnose(runs.base.objective, runs.base.optimum),
    ]


def stored_study(
    kind: Kind[S], runs: Runs, findings: Findings, finding: list[str], converged: bool
) -> StoredStudy[S]:
    case = runs.base.case
    region = standalone(case)
    keys = {
        "status": "converged" if converged else "not_converged",
        **{key: getattr(case.region, key) for key in ("name", "title", "notes")},
        "finding": finding,
        **findings.document,
    }
    document = kind.finished(keys, findings.notices, findings.tables, provenance(case, region))
    return StoredStudy(
        document, findings.tables, region, runs.journal.path.read_bytes() if runs.journal else None
    )
