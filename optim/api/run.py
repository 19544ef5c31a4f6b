"""Running a region."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optim.api.jobs import open_job
from optim.api.result import Result
from optim.core.progress import Progress, silent
from optim.readers.reading import Data
from optim.region.case import RegionLike, open_case, open_region
from optim.storage.text import file_stem
from optim.studies.run.study import run_case


def run(
    region: RegionLike,
    data: "Data | None" = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    out: str | Path | None = None,
    resume: bool = False,
    progress: Progress = silent,
) -> Result:
    """Refit the relation and optimise the shape of a region.

    Parameters
    ----------
    region
        A shipped name, the path of a region file, its keys as a dict, a draft from `init`, or an earlier
        result.
    data
        Paths, a DataFrame, a dict of columns or an xarray object. By default, the region's own data.
    overrides
        Dotted region keys with their values, such as {"objective.width": 3600}. None removes a key.
    out
        A folder to write. Without it, nothing is written.
    resume
        Finish an interrupted job from what it left in `out`.
    progress
        A function that is called with a stage's name, the steps done and the steps in all.

    Examples
    --------
    >>> result = optim.run("adriatic", overrides={"search.trials": 0})
    >>> result.status
    'converged'
    """
    with open_job(Result, out, resume, progress) as job:
        case = open_case(region, data, overrides)
        with job.journal(case.identity) as journal:
            made = run_case(case, journal, progress)
        return job.finish(made)


def default_folder(region: str | Path, overrides: Mapping[str, Any] | None = None, suffix: str = "") -> Path:
    """Where the command line writes: `results/<name>`."""
    return Path("results") / (file_stem(open_region(region, overrides)[0].region.name) + suffix)
