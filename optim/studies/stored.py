"""What the studies of a region store beside their documents and tables."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from optim.region.case import Case
from optim.region.observations import SUMMARY_FILE, Observations
from optim.region.standalone import REFERENCE, StandaloneRegion
from optim.region.term_files import kept_paths
from optim.region.validation import with_overrides
from optim.results.documents import AtlasDocument, RegionDocument, RunDocument, StudyDocument
from optim.results.files import inside
from optim.results.kinds import RUN
from optim.results.provenance import region_sha256
from optim.results.stored import Files, Stored
from optim.solvers.journal import JOURNAL_FILE

R = TypeVar("R", bound=RegionDocument)
S = TypeVar("S", bound=StudyDocument)
EARLIER_RESULT = "an earlier result"


@dataclass(frozen=True, eq=False, repr=False)
class StoredWithRegion(Stored[R]):
    """`region` is the resolved region, which runs as it is. The studies of release 1.0 did not keep it."""

    region: StandaloneRegion | None
    journal: bytes | None = None

    @property
    def status(self) -> str:
        """`converged` or `not_converged`; or `failed`, for a spectrum that is far from holding its own Hs."""
        return self.document["status"]

    def data_files(self) -> Files:
        files = super().data_files() | (self.region.files() if self.region else {})
        return files | ({JOURNAL_FILE: self.journal} if self.journal else {})

    @classmethod
    def read_fields(cls, folder: Path, document: R) -> dict[str, Any]:
        kept, journal = cls.kind is RUN or kept_its_region(document), inside(folder, JOURNAL_FILE)
        return {
            "region": StandaloneRegion.read(folder) if kept else None,
            "journal": journal.read_bytes() if journal.exists() else None,
        }


@dataclass(frozen=True, eq=False, repr=False)
class StoredRun(StoredWithRegion[RunDocument]):
    region: StandaloneRegion

    @property
    def observations(self) -> Observations | None:
        return self.region.observations

    @property
    def earlier_result(self) -> RunDocument | None:
        return self.region.earlier_result


@dataclass(frozen=True, eq=False, repr=False)
class StoredStudy(StoredWithRegion[S]):
    @property
    def finding(self) -> str:
        """What the study found, in words."""
        return " ".join(self.document["finding"])


@dataclass(frozen=True, eq=False, repr=False)
class StoredAtlas(Stored[AtlasDocument]):
    """Of `tables`, `atlas` has a row for each cell. Each of `sub_regions` runs as it is."""

    sub_regions: tuple[StandaloneRegion, ...] = ()

    def data_files(self) -> Files:
        files = super().data_files()
        for region, described in zip(self.sub_regions, self.document["sub_regions"], strict=True):
            files |= region.files(described["file"])
        return files

    @classmethod
    def read_fields(cls, folder: Path, document: AtlasDocument) -> dict[str, Any]:
        return {
            "sub_regions": tuple(StandaloneRegion.read(folder, p["file"]) for p in document["sub_regions"])
        }


def kept_its_region(document: RegionDocument) -> bool:
    """A `region.toml` beside a study of release 1.0 is the user's own."""
    return "region_sha256" in document.get("provenance", {})


def standalone(case: Case, summary_file: str = SUMMARY_FILE, **changes: Any) -> StandaloneRegion:
    """The case's region, with its paths pointing into the folder where it will be stored."""
    keys = _with_paths(case, summary_file if case.observations else None, REFERENCE)
    observations = case.observations and replace(case.observations, spectra=None)
    return StandaloneRegion(
        with_overrides(keys, changes), observations, case.earlier_result, term_files=case.term_files
    )


def provenance(case: Case, region: StandaloneRegion | None, with_settings: bool = True) -> dict[str, Any]:
    """`region` is that which the folder keeps, if any. The settings are the same without any path."""
    settings = _with_paths(case, None, EARLIER_RESULT)
    own = {"region": settings} if with_settings else {}
    return case.provenance | own | {"region_sha256": region_sha256(region or settings)}


def _with_paths(case: Case, summary: str | None, reference: str) -> dict[str, Any]:
    paths = {"data.files": None, "data.summary": summary, **kept_paths(case.term_files)}
    paths |= {"reference.family": reference} if case.earlier_result else {}
    return with_overrides(case.region.to_document(), paths)
