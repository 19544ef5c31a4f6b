"""Refusing, before any reader tries it, a file of a format that seafit does not read or that is too large."""

import re
import zipfile
from pathlib import Path

from optim.core.errors import InputError
from optim.readers.source import (
    EXPANSION_ALLOWANCE_BYTES,
    MAX_TEXT_BYTES,
    WORKBOOK_MEMBER,
    container_of,
    is_packed,
    open_bytes,
)

MAX_WORKBOOK_BYTES = 2**30
MAX_WORKBOOK_EXPANSION = 50  # sheets of numbers compress 5 to 15 times
_ALLOWANCE_BYTES = 16 * 2**20
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as .xlsx or CSV",
    b"GRIB": "GRIB, which seafit does not read. Download it as NetCDF, or convert it with grib_to_netcdf",
    b"\x1f\x8b": "packed twice. Unpack it once",
    b"PAR1": "Parquet. Save it as CSV, or pass a DataFrame from Python",
    b"MATLAB": "a MATLAB file. Save it as CSV",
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
            start = stream.read(64).lstrip()
            if is_packed(path):  # unpacking is far quicker than parsing, so meet the limits here
                for _ in range(2 * EXPANSION_ALLOWANCE_BYTES // 2**20):
                    stream.read(2**20)
            elif path.stat().st_size > MAX_TEXT_BYTES:
                raise InputError(f"{path}: it is larger than {MAX_TEXT_BYTES >> 30} GB. Split it.")
        if re.match(rb'\[\s*\{\s*"', start):
            raise InputError(f"{path}: this is JSON. Save it as CSV, or pass a DataFrame from Python.")
        for magic, what in _OTHER_FORMATS.items():
            if start.startswith(magic):
                raise InputError(f"{path}: this is {what}.")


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
