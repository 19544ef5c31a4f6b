"""From what a user passes as data to a stream of (Hs, Tp) records, whatever the files hold."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.records import Account, DataKind, Records
from optim.readers.elevation import elevation_spectra
from optim.readers.in_memory import as_table, is_in_memory
from optim.readers.kinds import kind_of
from optim.readers.options import ReadOptions
from optim.readers.records.stream import read_records
from optim.readers.source import Paired, Source, data_among, is_zarr, names_of
from optim.readers.spectra import read_spectra, stream_spectra
from optim.storage.folders import read_manifest

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["Data", "Reading", "Source", "as_sources", "fingerprints", "kind_of", "read_data"]

_One: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | xr.Dataset | xr.DataArray | Mapping[str, Any]"
Data: TypeAlias = "_One | Iterable[_One]"
_ADVICE = {
    "flagged": "--ignore-flags keeps flagged rows",
    "all_missing": "In a wave model, a cell without values is land or ice: choose a place at sea",
}


class Reading:
    """Each call of `records` or `chunks` reads the sources afresh, in flat memory, and completes `account`."""

    def __init__(self, sources: Sequence[Source], options: ReadOptions, kind: DataKind) -> None:
        self._sources, self._options, self.kind = tuple(sources), options, kind
        self.account = Account(kind=kind)

    @cached_property
    def spectra(self) -> Spectra | None:
        """All the spectra, held in memory. None if the data are records."""
        if self.kind == "records":
            return None
        spectra = (read_spectra if self.kind == "spectra" else elevation_spectra)(
            self._sources, self._options
        )
        vars(self.account).update(vars(spectra.account))
        return replace(spectra, account=self.account)

    def chunks(self) -> Iterator[SpectraChunk]:
        """The complete spectra, in chunks that are never empty. The data must not be records."""
        if self.kind == "spectra" and "spectra" not in vars(self):
            vars(self.account).update(vars(Account()))
            every: Iterable[SpectraChunk] = stream_spectra(self._sources, self._options, self.account)
        else:
            assert self.spectra is not None
            every = self.spectra.chunks
        yield from filter(len, (chunk.select(chunk.defect == "") for chunk in every))
        if not self.account.count:
            dropped = self.account.dropped
            reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in dropped.most_common())
            advice = next((text for reason, text in _ADVICE.items() if reason in dropped), "Check the file")
            raise InputError(
                f"{names_of(self._sources)}: no usable spectra. Dropped: {reasons or 0}. {advice}."
            )

    def records(self) -> Iterator[Records]:
        """The usable records, in chunks that are never empty."""
        if self.kind == "records":
            vars(self.account).update(vars(Account()))
            yield from read_records(self._sources, self._options, self.account)
        else:
            yield from (chunk.as_records(self.account.mean_period_kind or "tm02") for chunk in self.chunks())


def read_data(sources: Sequence[Source], options: ReadOptions) -> Reading:
    return Reading(sources, options, kind_of(sources, options))


def as_sources(data: Data, base: Path | None = None) -> tuple[Source, ...]:
    """Each file once, with patterns and folders expanded. Relative paths start at `base`."""
    data = as_table(data)
    one = isinstance(data, str | bytes | os.PathLike | np.ndarray) or not isinstance(data, Iterable)
    listed = isinstance(data, np.ndarray) and data.dtype.kind in "UO"
    items: Any = [data] if (one and not listed) or is_in_memory(data) else data
    sources: dict[object, Source] = {}
    for item in map(as_table, items):
        if is_in_memory(item):
            sources[id(item)] = item
        elif isinstance(item, str | os.PathLike):
            for path in _expand(os.fspath(item), base):
                sources.setdefault(path.resolve(), path)
        else:
            raise InputError(
                f"Data cannot be of type {type(item).__name__}. Pass paths, a DataFrame, an xarray Dataset, "
                'or a dict of named columns such as {"hs_m": [...], "tp_s": [...]}.'
            )
    if not sources:
        raise InputError("No data were given. Name at least one file.")
    return tuple(sources.values())


def fingerprints(sources: Sequence[Source]) -> list[dict[str, str]]:
    """The bare name and the SHA-256 of each source. A plain file's is that of its bytes."""
    prints = []
    for source in sources:
        digest = hashlib.sha256()
        for part in _content(source):
            digest.update(part)
        name = source.absolute().name if isinstance(source, Path) else type(source).__name__
        prints.append({"name": name, "sha256": digest.hexdigest()})
    return prints


def _expand(pattern: str, base: Path | None) -> list[Path]:
    if "://" in pattern or not pattern or "\0" in pattern:
        raise InputError(f"{pattern!r} is not the path of a file. Download the data, and name the file.")
    typed = Path(os.path.expanduser(pattern))  # noqa: PTH111 (Path's raises for an unknown user)
    path = (base or Path()) / typed
    matches = [path]
    if not path.exists():
        found = glob.glob(str(typed), root_dir=base, recursive=True)  # noqa: PTH207 (it may be absolute)
        # In "data [2020]/*.nc", the brackets are part of a name.
        found = found or glob.glob(str(typed).replace("[", "[[]"), root_dir=base, recursive=True)  # noqa: PTH207
        matches = [(base or Path()) / match for match in sorted(found)]
    files = [file for match in matches for file in _files_in(match)]
    if not files:
        fault = "the folder holds no files" if matches else "no such file"
        raise InputError(f"{path}: {fault}. Check the path.")
    return files


def _files_in(path: Path, above: tuple[Path, ...] = ()) -> list[Path]:
    """With those of its subfolders, except results that seafit wrote there and links back to a folder above."""
    if path.is_dir() and not is_zarr(path):
        if above and (path.resolve() in above or path.suffix == ".partial" or read_manifest(path)):
            return []
        inside = (path / name for name in data_among(sorted(entry.name for entry in path.iterdir())))
        entries = (entry for entry in inside if entry.is_file() or entry.is_dir())
        return [file for entry in entries for file in _files_in(entry, (*above, path.resolve()))]
    if not (path.is_file() or path.is_dir()):
        raise InputError(f"{path}: this is not a regular file. Save the data to a file, and name that.")
    return [path]


def _content(source: Source) -> Iterator[bytes]:
    if isinstance(source, Path):
        for file in sorted(source.rglob("*")) if source.is_dir() else [source]:
            if source.is_dir():
                yield file.relative_to(source).as_posix().encode()
            if not file.is_dir():
                with file.open("rb") as stream:
                    while block := stream.read(2**20):
                        yield block
    elif isinstance(source, pd.DataFrame):
        for name, column in source.reset_index(
            drop=isinstance(source.index, pd.RangeIndex), allow_duplicates=True
        ).items():
            yield str(name).encode() + _hashed(column.to_numpy())
    else:
        assert not isinstance(source, Paired)
        for name, variable in sorted(source.variables.items(), key=lambda item: str(item[0])):
            yield f"{name}{variable.sizes}{variable.attrs.get('units', '')}".encode()
            step = max(2**22 * variable.shape[0] // max(variable.size, 1), 1) if variable.ndim else 1
            for start in range(0, variable.shape[0] if variable.ndim else 1, step):
                yield _hashed((variable[start : start + step] if variable.ndim else variable).to_numpy())


def _hashed(values: Any) -> bytes:
    """The same bytes whatever resolution of time, or type of text, this version of pandas prefers."""
    flat = values.ravel()
    if flat.dtype.kind in "Mm":
        flat = flat.astype(f"{flat.dtype.kind}8[us]")
    elif flat.dtype.kind not in "fiub":
        flat = pd.util.hash_array(flat.astype(str).astype(object))
    return bytes(flat.tobytes())
