"""Running a region, and opening a result."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from optim.api.journals import claim_if_given, open_journal
from optim.api.result import Result
from optim.core.progress import Progress, silent
from optim.readers.reading import Data
from optim.region.case import open_case, open_region
from optim.region.files import find_result
from optim.report.run.folder import KIND, read_run, write_run
from optim.storage.text import file_stem
from optim.studies.run.record import run_case


def run(
    region: str | Path,
    data: "Data | None" = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    out: str | Path | None = None,
    resume: bool = False,
    progress: Progress = silent,
) -> Result:
    """Refit the relation and optimise the shape of a region: a shipped name, or the path of a region file.

    `data` is paths, a DataFrame or an xarray Dataset. `overrides` sets dotted region keys. Nothing is written
    unless `out` is given; then the search keeps a journal, from which `resume` finishes an interrupted run.
    """
    with claim_if_given(out, KIND, resume) as folder:
        progress("Reading", 0, None)
        case = open_case(region, data, overrides)
        with open_journal(folder, case.identity, resume) as journal:
            result = Result(**vars(run_case(case, journal, progress)))
        if folder:
            progress("Writing the report", 0, None)
            folder.publish(partial(write_run, result))
    return result


def load(result: str | Path) -> Result:
    """Open a result folder, or the result that ships with a region fitted to spectra."""
    return Result(**vars(read_run(find_result(result))))


def default_folder(region: str | Path, overrides: Mapping[str, Any] | None = None, suffix: str = "") -> Path:
    """Where the command line writes: `results/<name>`."""
    return Path("results") / (file_stem(open_region(region, overrides)[0].region.name) + suffix)
