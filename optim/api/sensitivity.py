"""The sensitivity study of a region."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from optim.api.journals import claim_if_given, open_journal
from optim.core.errors import InputError
from optim.core.progress import Progress, silent
from optim.readers.reading import Data
from optim.region.case import open_case
from optim.region.solve import make_problem, solve
from optim.report.sensitivity.page import KIND, write_sensitivity
from optim.solvers.pool import open_pool
from optim.storage.folders import write_folder
from optim.studies.sensitivity.keys import Vary, checked, parse_ranges
from optim.studies.sensitivity.record import StudyRecord, study_identity
from optim.studies.sensitivity.runs import Runs, effort_for
from optim.studies.sensitivity.study import study_sensitivity
from optim.studies.sensitivity.variance import FEWEST_SAMPLES

_MOST_SAMPLES = 2**16


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(StudyRecord):
    """`document` is `sensitivity.json`, and `tables` are the study's CSV files as DataFrames."""

    def save(self, folder: str | Path) -> Path:
        """Write the tables, JSON and report, replacing an earlier sensitivity study but nothing else."""
        return write_folder(folder, KIND, partial(write_sensitivity, self))

    def __repr__(self) -> str:
        return "<Sensitivity {name!r}: {solves[count]} solves, {solves[failed]} failed>".format(
            **self.document
        )


def sensitivity(
    region: str | Path,
    data: "Data | None" = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    vary: Vary | None = None,
    samples: int | None = None,
    workers: int = 1,
    out: str | Path | None = None,
    resume: bool = False,
    progress: Progress = silent,
) -> Sensitivity:
    """Find which choices made a region's spectrum. The first three arguments are those of `run`.

    `vary` maps numeric region keys to `(low, high)` or `(low, high, "log")`; without it, each weight
    goes from half to double. `samples` is Sobol's n, a power of two or 0 for none: by default 256, or 16 for
    a region fitted to spectra. Nothing is written unless `out` is given; then the study keeps a journal,
    from which `resume` finishes it after an interruption.
    """
    ranges = parse_ranges(vary or {})
    _check_samples(samples)
    with claim_if_given(out, KIND, resume) as folder, open_pool(1 if workers is None else workers) as pool:
        progress("Reading", 0, None)
        problem = make_problem(open_case(region, data, overrides))
        varied = checked(problem, ranges)
        samples = effort_for(problem).samples if samples is None else int(samples)
        identity = study_identity(problem) | {"--samples": samples}
        identity |= {f"--vary {one.key}": f"{one.low!r}:{one.high!r}{':log' * one.log}" for one in varied}
        with open_journal(folder, identity, resume) as journal:
            runs = Runs(solve(problem, journal=journal, progress=progress), pool, journal, progress)
            study = Sensitivity(**vars(study_sensitivity(runs, varied, samples)))
        if folder:
            progress("Writing the report", 0, None)
            folder.publish(partial(write_sensitivity, study))
    return study


def _check_samples(samples: int | None) -> None:
    powers = [2**k for k in range(FEWEST_SAMPLES.bit_length() - 1, _MOST_SAMPLES.bit_length())]
    if samples not in (None, 0, *powers):
        raise InputError(
            f"--samples {samples}: Sobol's points need a power of two from {powers[0]} to {powers[-1]}, "
            "such as 256 or 1024. Give 0 to leave the indices out."
        )
