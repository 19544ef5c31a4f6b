"""Checking a stored result of any kind."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

from optim.core.arguments import check_arguments
from optim.core.progress import Progress, silent
from optim.readers.reading import Data
from optim.region.files import find_stored
from optim.results.stored import Stored, write_files
from optim.studies.verification.rerun import Verification, verify_folder


def verify(
    result: str | Path | Stored[Any], data: "Data | None" = None, *, progress: Progress = silent
) -> Verification:
    """Run a result, a study or an atlas again from what it recorded, and compare. It is left unchanged.

    Parameters
    ----------
    result
        Its folder, or what a function returned.
    data
        The records. Without them it runs from the stored class summary. The outcome's `checked` and
        `not_checked` say what that allowed.
    progress
        A function that is called with a stage's name, the steps done and the steps in all.
    """
    check_arguments(progress=progress)
    data = [*cast("Iterator[Any]", data)] if isinstance(data, Iterator) else data  # it is read twice
    if not isinstance(result, Stored):
        return verify_folder(*find_stored(result), data, progress)
    with TemporaryDirectory() as scratch:
        write_files(Path(scratch), result.data_files())
        return verify_folder(Path(scratch), result.kind, data, progress, was_saved=False)
