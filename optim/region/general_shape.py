"""The result from which reconstructions start: the shipped one, or a user's own."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from optim.core.errors import InputError
from optim.plugins.inputs import Basis
from optim.problem.model import SpectrumModel
from optim.region.files import find_result, shipped_folder
from optim.results.documents import RunDocument
from optim.results.kinds import RUN

GENERAL_SHAPE = "general-shape"


@dataclass(frozen=True, eq=False)
class StartingShape:
    model: SpectrumModel
    title: str
    sha256: str

    @classmethod
    def of(cls, document: RunDocument) -> "StartingShape":
        if document["spectrum"].get("basis") not in (Basis.SPECTRA, Basis.MIXED):
            raise InputError(
                f"The shape of {document['name']!r} was not fitted to spectra, so it adds nothing to the "
                f"periods. Name a result that was fitted to spectra, or use {GENERAL_SHAPE}."
            )
        sha256 = document.get("provenance", {}).get("content_sha256", "")
        return cls(SpectrumModel.from_document(document), document["title"], sha256)


def starting_shape(result: str | Path, folder: Path = Path()) -> StartingShape:
    """A path starts from `folder`."""
    if result == GENERAL_SHAPE:
        return _general_shape()
    beside = folder / Path(str(result).replace("\\", "/")).expanduser()
    return StartingShape.of(RUN.read(find_result(beside if beside.exists() else result)))


@cache
def _general_shape() -> StartingShape:
    return StartingShape.of(RUN.read(shipped_folder() / GENERAL_SHAPE))
