"""Files that are not text tables: loaded through their own libraries, or refused before any reader tries."""

import zipfile
from collections.abc import Callable
from pathlib import Path

from optim.core.errors import InputError
from optim.readers.containers.columnar import read_dfs0, read_parquet
from optim.readers.containers.json_file import read_json
from optim.readers.containers.matlab import read_mat
from optim.readers.source import (
    EXPANSION_ALLOWANCE_BYTES,
    MAX_TEXT_BYTES,
    WORKBOOK_MEMBER,
    Container,
    Source,
    container_of,
    encoding_of,
    is_packed,
    open_bytes,
)

MAX_WORKBOOK_BYTES = 2**30
MAX_WORKBOOK_EXPANSION = 50  # sheets of numbers compress 5 to 15 times
_ALLOWANCE_BYTES = 16 * 2**20
_MOST_UNPRINTABLE = 0.05
_LOADERS: dict[Container, Callable[[Path], "Source | None"]] = {
    "parquet": read_parquet,
    "dfs0": read_dfs0,
    "json": read_json,
    "mat": read_mat,
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed twice. Unpack it once",
    b"ARROW1": "an Arrow or Feather file. Save it as Parquet",
    b"SQLite format": "a SQLite database. Export the table as CSV",
    b"\x93NUMPY": "a NumPy array. Load it, and pass it from Python",
    b"\x0e\x03\x13\x01": "HDF4. Convert it to NetCDF",
    b"<?xml": "XML. Export the table as CSV",
    b"%PDF": "a PDF. Export the table as CSV",
    b"BZh9": "packed with bzip2. Unpack it",
    b"\xfd7zXZ": "packed with xz. Unpack it",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it",
    b"<!DOCTYPE": "a web page, not data. Download it again",
    b"<!doctype": "a web page, not data. Download it again",
    b"<html": "a web page, not data. Download it again",
    b"version https://git-lfs": "a Git LFS pointer. Fetch the file with git lfs pull",
}


def check_container(path: Path) -> None:
    container = container_of(path)
    if container == "workbook":
        _check_workbook(path)
    elif container == "text":
        with open_bytes(path) as stream:
            start = stream.read(2**14)
            if is_packed(path):  # unpacking is far quicker than parsing, so meet the limits here
                for _ in range(2 * EXPANSION_ALLOWANCE_BYTES // 2**20):
                    stream.read(2**20)
            elif path.stat().st_size > MAX_TEXT_BYTES:
                raise InputError(f"{path}: it is larger than {MAX_TEXT_BYTES >> 30} GB. Split it.")
        for magic, what in _OTHER_FORMATS.items():
            if start.lstrip().startswith(magic):
                raise InputError(f"{path}: this is {what}.")
        text = "".join(start.decode(encoding_of(start), "replace").replace("\0", "").split())
        odd = sum(not letter.isprintable() or letter == "\ufffd" for letter in text)
        if odd > 2 + len(text) * _MOST_UNPRINTABLE or not start.strip(b"\0"):
            raise InputError(
                f"{path}: this is a binary file of a format that seafit does not read. Export it as CSV or "
                "NetCDF from the program that wrote it."
            )


def loaded(source: Source) -> Source:
    """A Parquet, dfs0, JSON or MAT file as a DataFrame or a Dataset. Anything else is left as it is."""
    if not isinstance(source, Path) or (container := container_of(source)) not in _LOADERS:
        return source
    try:
        found = _LOADERS[container](source)
    except (InputError, MemoryError):
        raise
    except RecursionError:
        raise InputError(f"{source}: it is nested too deeply to be wave data.") from None
    except Exception as error:  # each library fails in its own ways
        cause = (
            "its layout is not one that seafit knows" if container == "json" else "it is truncated or corrupt"
        )
        raise InputError(f"{source}: {cause} ({error!a:.120}). Get it again, or save it as CSV.") from None
    if found is None:
        raise InputError(
            f"{source}: no table was found in it. It needs a list of records, or lists of one length with "
            "names such as time, Hs and Tp."
        )
    return found


def _check_workbook(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(
            f"{path}: the workbook is truncated or corrupt, or is gzipped. Save or download it again."
        ) from None
    if not any(member.filename == WORKBOOK_MEMBER for member in members):
        raise InputError(f"{path}: it holds a workbook or another archive. Unpack it.")
    limit = min(MAX_WORKBOOK_BYTES, _ALLOWANCE_BYTES + MAX_WORKBOOK_EXPANSION * path.stat().st_size)
    if sum(member.file_size for member in members) > limit:
        raise InputError(
            f"{path}: the workbook expands more than {MAX_WORKBOOK_EXPANSION} times, or past "
            f"{MAX_WORKBOOK_BYTES >> 30} GB. Save its wave data as CSV."
        )
