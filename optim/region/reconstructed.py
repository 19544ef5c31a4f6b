"""A region's records as reconstructed spectra, where `data.reconstruct` asks for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from optim.core.errors import InputError, Notice
from optim.core.spectra_summary import SpectraSummary
from optim.core.summary import Summary
from optim.reconstruction.folding import ReconstructionFolder
from optim.reconstruction.outcome import sharpness_notice
from optim.reconstruction.records import Stated
from optim.reconstruction.spectra import Method
from optim.region.general_shape import GENERAL_SHAPE, StartingShape, starting_shape
from optim.region.schema import Region
from optim.results.documents import RunDocument
from optim.storage.text import plain

_MENTIONED_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Reconstructing:
    """What a region's reconstructions depend on, beside its records."""

    stated: Stated
    own_shape: RunDocument | None = None

    @classmethod
    def of(cls, region: Region, earlier_result: RunDocument | None) -> "Reconstructing | None":
        data = region.data
        if data.reconstruct is None:
            return None
        if data.reconstruct == "reference" and earlier_result is None:
            raise InputError(
                'data.reconstruct = "reference" starts from a result of your own. Give its folder as reference.family.'
            )
        stated = Stated(data.band_hz, data.mean_period_kind)
        return cls(stated, earlier_result if data.reconstruct == "reference" else None)

    @property
    def shape(self) -> StartingShape:
        return StartingShape.of(self.own_shape) if self.own_shape else starting_shape(GENERAL_SHAPE)

    @property
    def settings(self) -> dict[str, Any]:
        """The general shape goes by its name, so that a stored reconstruction outlives a later fit of it."""
        return dict(plain({"shape": self.shape.sha256 if self.own_shape else GENERAL_SHAPE, **vars(self.stated)}))

    def folder(self) -> ReconstructionFolder:
        return ReconstructionFolder(self.shape.model, self.stated)

    def finished(self, folder: ReconstructionFolder, summary: Summary) -> tuple[SpectraSummary, dict[str, Any]]:
        """The summary of the reconstructions, and the facts about them."""
        spectra, outcome, shape = folder.summary(summary.strata), folder.outcome, self.shape
        if spectra is None:
            raise InputError(
                "data.reconstruct needs records with a mean period, and none here has a usable one. "
                "See `seafit inspect`, or remove the key."
            )
        notices: list[Notice] = [*outcome.notices(_MENTIONED_SHARE)]
        if outcome.method[[Method.TWO_PERIODS, Method.TE_ALONE]].sum() > _MENTIONED_SHARE * summary.count:
            notices.append(sharpness_notice(shape.model, shape.title))
        for number, source in enumerate(summary.sources):
            if summary.column("mean_period_count")[summary.column("source") == number].any():
                notices += self.stated.assumptions(source, "data.band_hz", "data.mean_period_kind")
        facts = {"settings": self.settings, "starting_shape": shape.title, "warnings": [*dict.fromkeys(notices)]}
        return spectra, plain(outcome.document | facts)


def used_partitions(facts: Mapping[str, Any]) -> bool:
    return Method.PARTITIONS.name.lower() in facts.get("reconstruction", {}).get("method", {})
