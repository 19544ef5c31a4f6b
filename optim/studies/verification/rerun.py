"""The checks of `seafit verify`: the folder's files, its inputs, and the numbers of a fresh run."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from optim.core.errors import InputError, Notice
from optim.core.progress import Progress
from optim.core.version import library_versions
from optim.plugins.contracts import Family, Relation, Term
from optim.plugins.registry import available
from optim.readers.reading import Data, as_sources, fingerprints
from optim.region.case import open_case
from optim.region.files import REGION_FILE, read_region_file
from optim.region.observations import SUMMARY_FILE
from optim.results.files import read_tables
from optim.results.kinds import RUN
from optim.results.provenance import region_sha256, was_edited
from optim.storage.folders import read_manifest
from optim.storage.text import file_stem, plain
from optim.studies.run.study import run_case
from optim.studies.stored import StoredRun
from optim.studies.verification.compare import Tolerance, document_differences, table_differences

_USUAL = Tolerance(1e-3, 1e-7)
_SPECTRA = Tolerance(1e-2, 1e-3)  # that fit stops earlier, at a point that rounding can shift
# The path of a search depends on Optuna's version. Only where it ends must agree.
_PATH_KEYS, _PATH_TABLES = ("provenance", "search", "warnings", "tables"), ("search", "starts")
_PATH_WARNINGS = {"rival_optimum"}
_DIFFERENCES_SHOWN = 8
_KINDS: dict[str, Any] = {"family": Family, "relation": Relation, "term": Term}


@dataclass(frozen=True)
class Verification:
    """`failures` name each cause. `ran_from` is `data`, `summary`, `region`, or None if it could not run.

    `versions` holds the libraries that differ, as name → [stored, present].
    """

    failures: tuple[Notice, ...]
    ran_from: str | None
    tolerance: Tolerance
    versions: dict[str, list[str]]
    warnings: tuple[Notice, ...] = ()

    @property
    def verified(self) -> bool:
        return not self.failures

    @property
    def document(self) -> dict[str, Any]:
        return {"format": 1, "verified": self.verified, **plain(self)}


def verify_folder(folder: Path, data: "Data | None", progress: Progress) -> Verification:
    stored: Any = RUN.read(folder)
    provenance = stored["provenance"]
    tolerance = _SPECTRA if "plain_jonswap" in stored else _USUAL
    then, now = provenance["versions"], library_versions()
    versions = {name: [then[name], now[name]] for name in now if then.get(name, now[name]) != now[name]}
    damage, notes = _damage(folder, stored)
    failures = [*_missing_plugins(provenance), *_edited_region(folder, provenance)]
    if failures:
        return Verification((*failures, *damage), None, tolerance, versions, notes)
    failures += [] if data is None else _changed_data(provenance["data"], data)
    try:
        fresh = run_case(open_case(folder / REGION_FILE, data), progress=progress)
    except InputError as error:
        if not (failures or damage):
            raise
        cause = Notice("cannot_run", str(error))
        return Verification((*failures, *damage, cause), None, tolerance, versions, notes)

    if data is None and fresh.document["provenance"]["summary_sha256"] != provenance.get("summary_sha256"):
        failures.append(
            Notice("changed_data", "The class summary is not the one that this result was made from.")
        )
    differences = islice(_differences(folder, stored, fresh, tolerance), _DIFFERENCES_SHOWN)
    failures += [Notice("differs", f"{difference}.") for difference in differences]
    ran_from = "data" if data is not None else "summary" if fresh.observations else "region"
    return Verification((*failures, *damage), ran_from, tolerance, versions, notes)


def _damage(folder: Path, stored: dict[str, Any]) -> tuple[list[Notice], tuple[Notice, ...]]:
    """Files that were edited or are needed and missing; and a warning about those that cannot be checked."""
    _, digests = read_manifest(folder) or ("", {})
    needed = {f"{file_stem(name)}.csv" for name in stored["tables"]} | (
        {SUMMARY_FILE} if stored.get("data") else set()
    )
    needed |= {name for name in digests if name.startswith("reference/")}
    missing = {name for name in {*digests, *needed} if not _is_inside(folder, name)}
    # These two may be saved again with other spacing, and have hashes of their content.
    by_bytes = sorted(digests.keys() - missing - {RUN.file, REGION_FILE})
    edited = [name for name in by_bytes if digests[name] not in _digests((folder / name).read_bytes())]
    failures = [
        *(
            Notice("edited", f"{name} was changed after seafit wrote it.")
            for name in [RUN.file] * was_edited(stored) + edited
        ),
        *(Notice("missing_file", f"{name} is missing.") for name in sorted(missing & needed)),
    ]
    if not digests:
        message = "manifest.json is missing or damaged, so the report and figures were not checked for edits."
        return failures, (Notice("no_manifest", message),)
    absent = ", ".join(sorted(missing - needed))
    return failures, (
        Notice("missing_file", f"Not in the folder, so not checked: {absent}."),
    ) if absent else ()


def _is_inside(folder: Path, name: str) -> bool:
    return (folder / name).is_file() and (folder / name).resolve().is_relative_to(folder.resolve())


def _digests(content: bytes) -> set[str]:
    """Git on Windows changes line endings, which changes no number."""
    return {hashlib.sha256(form).hexdigest() for form in (content, content.replace(b"\r\n", b"\n"))}


def _missing_plugins(provenance: dict[str, Any]) -> list[Notice]:
    return [
        Notice(
            "missing_plugin",
            f"The plug-in {p['kind']} {p['name']!r} is missing. Install it, or use --plugin.",
        )
        for p in provenance["plugins"]
        if p["name"] not in available(_KINDS[p["kind"]])
    ]


def _edited_region(folder: Path, provenance: dict[str, Any]) -> list[Notice]:
    try:
        same = region_sha256(read_region_file(folder / REGION_FILE)) == provenance.get("region_sha256")
    except InputError as error:
        return [Notice("cannot_run", str(error))]
    return [] if same else [Notice("edited", f"The settings in {REGION_FILE} are not those that were run.")]


def _changed_data(recorded: list[dict[str, str]], data: "Data") -> list[Notice]:
    """Files are matched by content, so they may have been renamed."""
    given = fingerprints(as_sources(data))
    new = [file["name"] for file in given if file["sha256"] not in {f["sha256"] for f in recorded}]
    absent = [file["name"] for file in recorded if file["sha256"] not in {f["sha256"] for f in given}]
    messages = [
        *(
            f"{name} has changed since the run." if name in absent else f"{name} was not part of the run."
            for name in new
        ),
        *(f"{name} was part of the run, and was not given." for name in absent if name not in new),
    ]
    return [Notice("changed_data", f"The data file {message}") for message in messages[:_DIFFERENCES_SHOWN]]


def _differences(
    folder: Path, stored: dict[str, Any], fresh: StoredRun, tolerance: Tolerance
) -> Iterator[str]:
    """Once a document is known to be edited, it is compared in full, to say where."""
    edited = was_edited(stored)
    skipped = ("provenance",) if edited else _PATH_KEYS
    then, now = (
        {k: v for k, v in document.items() if k not in skipped} for document in (stored, fresh.document)
    )
    yield from document_differences(then, now, Tolerance(1e-7, 1e-12) if edited else tolerance, edited)
    codes = [{warning["code"] for warning in document["warnings"]} for document in (stored, fresh.document)]
    # A later seafit may well warn of more, but a stored warning should still hold.
    for code in sorted(codes[0] - codes[1] - _PATH_WARNINGS):
        yield f"the warning {code} is stored, but not raised"
    for name in (name for name in stored["tables"] if name in fresh.tables and name not in _PATH_TABLES):
        path = folder / f"{file_stem(name)}.csv"
        try:
            faults = (
                list(
                    table_differences(
                        read_tables(folder, [path.stem])[path.stem], fresh.tables[name], tolerance.of(name)
                    )
                )
                if path.is_file()
                else []
            )
        except InputError:
            faults = ["it cannot be read"]
        yield from (f"{path.name}: {fault}" for fault in faults)
