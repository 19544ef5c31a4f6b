"""The weights that make given parameters a region's optimum."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optim.api.jobs import open_job
from optim.api.reported import Reported
from optim.core.arguments import check_arguments
from optim.core.progress import Progress, silent
from optim.readers.reading import Data
from optim.region.case import RegionLike, open_case
from optim.region.solve import make_problem, solve
from optim.report.page import Page
from optim.report.weights import weights_page
from optim.results.documents import WeightsDocument
from optim.results.kinds import WEIGHTS
from optim.studies.sensitivity.document import study_identity
from optim.studies.sensitivity.runs import Runs
from optim.studies.stored import StoredStudy
from optim.studies.weights.study import study_weights
from optim.studies.weights.target import make_target


@dataclass(frozen=True, eq=False, repr=False)
class Weights(StoredStudy[WeightsDocument], Reported[WeightsDocument]):
    """`document` is `weights.json`, and `tables` are the study's CSV files as DataFrames."""

    kind = WEIGHTS

    @property
    def feasible(self) -> bool:
        return bool(self.document["feasible"])

    @property
    def weights(self) -> dict[str, float | None] | None:
        """None for an inert term, and None altogether if the target is not feasible."""
        return dict(self.document["weights"] or {}) if self.feasible else None

    def _page(self) -> Page:
        return weights_page(self)

    def __repr__(self) -> str:
        return f"<Weights {self.document['name']!r}: {self.weights or 'not feasible'}>"


def weights(
    region: RegionLike,
    target: Mapping[str, float | str],
    data: "Data | None" = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    out: str | Path | None = None,
    resume: bool = False,
    progress: Progress = silent,
) -> Weights:
    """Find non-negative weights under which `target` is the optimum, or else the nearest point that can be.

    Parameters
    ----------
    region, data, overrides
        As in `optim.run`.
    target
        Maps parameters to values; the rest stay free. A value is as exact as its digits, so give "0.060" as
        text to keep a last zero.
    out
        A folder to write. Without it, nothing is written.
    resume
        Finish an interrupted job from what it left in `out`.
    progress
        A function that is called with a stage's name, the steps done and the steps in all.
    """
    check_arguments(target=target)
    with open_job(Weights, out, resume, progress) as job:
        problem = make_problem(open_case(region, data, overrides))
        wanted = make_target(target, problem.objective.space)
        identity = study_identity(problem) | {
            f"--target {name}": str(value) for name, value in target.items()
        }
        with job.journal(identity) as journal:
            runs = Runs(
                solve(problem, journal=journal, progress=progress), journal=journal, progress=progress
            )
            made = study_weights(runs, wanted)
        return job.finish(made)
