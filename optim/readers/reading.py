"""From what a user passes as data to a stream of (Hs, Tp) records, whatever the files hold."""

import glob
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from optim.core.errors import InputError
from optim.core.measured import Spectra
from optim.core.records import Account, Records
from optim.readers.elevation import elevation_spectra
from optim.readers.kinds import kind_of
from optim.readers.options import ReadOptions
from optim.readers.records.stream import read_records
from optim.readers.source import CLUTTER, Source, is_zarr, names_of
from optim.readers.spectra import read_spectra

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["Data", "Reading", "Source", "as_sources", "fingerprints", "kind_of", "read_data"]

_One: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | xr.Dataset"
Data: TypeAlias = "_One | Iterable[_One]"


class Reading:
    """`account` is complete once `records()` is exhausted. `spectra` is set unless the data are records."""

    def __init__(self, sources: Sequence[Source], options: ReadOptions, spectra: Spectra | None) -> None:
        self._sources, self._options, self.spectra = tuple(sources), options, spectra
        self.account = Account() if spectra is None else spectra.account

    def records(self) -> Iterator[Records]:
        """The usable records, in chunks that are never empty. Each call reads the sources afresh."""
        if self.spectra is None:
            vars(self.account).update(vars(Account()))
            yield from read_records(self._sources, self._options, self.account)
            return
        chunks = self.spectra.complete().chunks
        if not chunks:
            reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in self.account.dropped.most_common())
            mend = "--ignore-flags keeps flagged rows" if "flagged" in reasons else "Check the file"
            raise InputError(
                f"{names_of(self._sources)}: no usable spectra. Dropped: {reasons or 0}. {mend}."
            )
        for chunk in chunks:
            yield chunk.as_records(self.account.mean_period_kind or "tm02")


def read_data(sources: Sequence[Source], options: ReadOptions) -> Reading:
    kind = kind_of(sources, options)
    if kind == "records":
        return Reading(sources, options, None)
    return Reading(
        sources, options, (read_spectra if kind == "spectra" else elevation_spectra)(sources, options)
    )


def as_sources(data: Data, base: Path | None = None) -> tuple[Source, ...]:
    """Each file once, with patterns and folders expanded. Relative paths start at `base`."""
    one = isinstance(data, str | bytes | os.PathLike) or _in_memory(data) or not isinstance(data, Iterable)
    items: Any = [data] if one else data
    sources: dict[object, Source] = {}
    for item in items:
        if _in_memory(item):
            sources[id(item)] = item
        elif isinstance(item, str | os.PathLike):
            for path in _expand(os.fspath(item), base):
                sources.setdefault(path.resolve(), path)
        else:
            raise InputError(
                f"Data cannot be of type {type(item).__name__}. Pass paths, a DataFrame or an xarray Dataset."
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


def _in_memory(data: object) -> bool:
    xarray = sys.modules.get("xarray")  # whoever made a Dataset has imported it
    return isinstance(data, pd.DataFrame) or (xarray is not None and isinstance(data, xarray.Dataset))


def _expand(pattern: str, base: Path | None) -> list[Path]:
    if "://" in pattern or not pattern or "\0" in pattern:
        raise InputError(f"{pattern!r} is not the path of a file. Download the data, and name the file.")
    typed = Path(os.path.expanduser(pattern))  # noqa: PTH111 (Path's raises for an unknown user)
    path = (base or Path()) / typed
    matches = [path]
    if not path.exists():
        found = glob.glob(str(typed), root_dir=base, recursive=True)  # noqa: PTH207 (it may be absolute)
        matches = [(base or Path()) / match for match in sorted(found)]
    files = [file for match in matches for file in _files_in(match)]
    if not files:
        fault = "the folder holds no files" if matches else "no such file"
        raise InputError(f"{path}: {fault}. Check the path.")
    return files


def _files_in(path: Path) -> list[Path]:
    if path.is_dir() and not is_zarr(path):
        inside = (file for file in sorted(path.iterdir()) if not file.name.lower().startswith(CLUTTER))
        return [file for file in inside if file.is_file() or is_zarr(file)]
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
