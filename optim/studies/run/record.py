"""Runs a case in full, and gathers everything that its result folder holds."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from optim.core.errors import Notice
from optim.core.progress import Progress, silent
from optim.region.case import Case
from optim.region.files import RESULT_FORMAT
from optim.region.observations import SUMMARY_FILE, Observations
from optim.region.solve import Solution, make_problem, solve
from optim.region.stored import sealed
from optim.region.validation import naming, with_overrides
from optim.solvers.journal import Journal
from optim.storage.text import plain
from optim.studies.run.findings import Findings
from optim.studies.run.leaderboard import leaderboard_findings
from optim.studies.run.periods import period_findings, periods_missed
from optim.studies.run.relation_findings import relation_findings
from optim.studies.run.shape_findings import shape_findings
from optim.studies.run.statements import rests_on, shape_basis
from optim.studies.run.strata import split, strata_findings
from optim.studies.run.uncertainty import replicates_of, uncertainty_findings

REFERENCE_FOLDER = "reference"
_FIRST_WARNINGS = ("not_converged", "other_data", "relation_not_physical", "mixed_sea", "shape_assumed")


@dataclass(frozen=True, eq=False, repr=False)
class RunRecord:
    """`document` is `result.json`, and `region` is the resolved region file. Reports need nothing more."""

    document: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    region: dict[str, Any]
    observations: Observations | None = None
    earlier_result: dict[str, Any] | None = None
    journal: bytes | None = None


def run_case(case: Case, journal: Journal | None = None, progress: Progress = silent) -> RunRecord:
    problem, by = make_problem(case), case.region.strata.by
    with naming(case.label):
        strata = split(case.observations, by) if by else None
    solution = solve(problem, journal=journal, progress=progress)
    periods = period_findings(solution)
    basis = shape_basis(solution, periods_missed(periods))
    replicates = replicates_of(solution, progress)
    if replicates and basis == "assumed":
        replicates = replace(replicates, shape_x=replicates.shape_x * 0 + solution.x)
    fitted_terms = solution.objective.active if len(solution.x) else []
    findings = (
        _heading(solution, basis)
        + relation_findings(solution, replicates)
        + periods
        + shape_findings(solution, replicates)
        + uncertainty_findings(solution, replicates, shape_is_fitted=basis != "assumed")
        + (leaderboard_findings(solution, progress) if "spectral_misfit" in fitted_terms else Findings())
        + (strata_findings(solution, strata, progress) if strata else Findings())
    )
    region = _standalone_region(case)
    document = findings.document | {
        "rests_on": rests_on(solution, findings.document),
        "warnings": sorted(dict.fromkeys(findings.notices), key=lambda n: n.code not in _FIRST_WARNINGS),
        "tables": list(findings.tables),
        "provenance": case.provenance | {"region_sha256": region_sha256(region)},
    }
    observations = case.observations and replace(case.observations, spectra=None)
    kept_journal = journal.path.read_bytes() if journal and len(solution.optimum.trials.x) else None
    return RunRecord(
        sealed(plain(document)), findings.tables, region, observations, case.earlier_result, kept_journal
    )


def region_sha256(region: dict[str, Any]) -> str:
    """Of the settings, not of the file, so that comments and line endings do not matter."""
    return hashlib.sha256(json.dumps(region, sort_keys=True, default=str).encode()).hexdigest()


def _heading(solution: Solution, basis: str) -> Findings:
    region, observations = solution.case.region, solution.case.observations
    document = {
        "format": RESULT_FORMAT,
        "status": "converged" if solution.converged else "not_converged",
        **{key: getattr(region, key) for key in ("name", "title", "source", "notes")},
        "valid_hs_m": solution.valid_hs_m,
        **solution.model.to_document(),
        "data": observations
        and {k: v for k, v in observations.facts.items() if k not in ("files", "warnings")},
    }
    fitted_hs_m = None if basis == "assumed" else solution.shape_hs_m
    notices = observations.notices if observations else []
    if basis == "assumed":
        message = (
            "The shape of the spectrum is assumed, not a finding. To find γ or σ takes a free parameter, fitted "
            "to mean periods that it can match or to measured spectra. Hs and Tp alone say nothing of them."
        )
        notices.append(Notice("shape_assumed", message))
    return Findings(document, notices=notices) + Findings(
        {"spectrum": {"basis": basis, "fitted_hs_m": fitted_hs_m}}
    )


def _standalone_region(case: Case) -> dict[str, Any]:
    """The region with its paths pointing into the result folder."""
    changes: dict[str, Any] = {
        "data.files": None,
        "data.summary": SUMMARY_FILE if case.observations else None,
    }
    if case.earlier_result:
        changes["reference.family"] = f"./{REFERENCE_FOLDER}"
    return with_overrides(case.region.to_document(), changes)
