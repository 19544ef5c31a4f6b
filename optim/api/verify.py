"""Checking a result folder."""

from pathlib import Path

from optim.core.progress import Progress, silent
from optim.readers.reading import Data
from optim.region.files import find_result
from optim.studies.verification.rerun import Verification, verify_folder


def verify(result: str | Path, data: "Data | None" = None, *, progress: Progress = silent) -> Verification:
    """Run a result again from what its folder recorded, and compare. Nothing is written.

    Without `data` it runs from the stored class summary, which is enough unless the shape came from spectra.
    """
    return verify_folder(find_result(result), data, progress)
