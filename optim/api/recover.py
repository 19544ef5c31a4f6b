"""Checking that a region gives back a known sea."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from optim.api.jobs import open_job
from optim.api.load import load_result
from optim.api.reported import Reported
from optim.api.result import Result
from optim.core.progress import Progress, silent
from optim.report.page import Page
from optim.report.recovery import recovery_page
from optim.results.documents import RecoveryDocument
from optim.results.kinds import RECOVERY
from optim.solvers.pool import open_pool
from optim.studies.recovery.study import Settings, study_recovery


@dataclass(frozen=True, eq=False, repr=False)
class Recovery(Reported[RecoveryDocument]):
    """`tables["recovery"]` has the bias and coverage of each quantity, and `tables["trials"]` every estimate."""

    kind = RECOVERY

    @property
    def finding(self) -> str:
        """What the study found, in words."""
        return " ".join(self.document["finding"])

    def _page(self) -> Page:
        return recovery_page(self)

    def __repr__(self) -> str:
        return f"<Recovery {self.document['name']!r}, {self.document['trials']} trials: {self.document['finding'][0]}>"


def recover(
    result: str | Path | Result,
    overrides: Mapping[str, Any] | None = None,
    *,
    trials: int | None = None,
    seed: int = 0,
    noise: Literal["buoy", "none"] | None = None,
    degrees_of_freedom: float | None = None,
    workers: int = 1,
    out: str | Path | None = None,
    progress: Progress = silent,
) -> Recovery:
    """Simulate seas from a result, run its region on them, and give the bias and coverage of what comes back.

    Parameters
    ----------
    result
        What `optim.run` returned, or its folder. Its model is the truth.
    overrides
        Dotted keys that change the region which is run, and not the truth.
    trials
        The number of simulated seas. By default 10 to 100, fewer where a run costs more.
    seed
        Of the weather and the noise. The answer does not depend on `workers`.
    noise
        "buoy" or "none", in place of what is known of the result's data.
    degrees_of_freedom
        Of each bin of a buoy's spectrum; 22 by default.
    workers
        The number of processes.
    out
        A folder to write. Without it, nothing is written.
    progress
        A function that is called with a stage's name, the steps done and the steps in all.
    """
    settings = Settings(trials, seed, noise, degrees_of_freedom)
    truth = load_result(result)
    with (
        open_job(Recovery, out, False, progress) as job,
        open_pool(1 if workers is None else workers, None, progress) as pool,
    ):
        return job.finish(study_recovery(truth, overrides, settings, pool))
