"""Reading the files of a stored result. The folder may be a stranger's, so nothing outside it is opened."""

import os
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

import pandas as pd

from optim.core.errors import InputError
from optim.readers.source import EXPANSION_ALLOWANCE_BYTES, MAX_EXPANSION

RESTORE = "Restore the file, or make the result again."
MAX_BYTES = 2**30
_TEXT_COLUMNS = dict.fromkeys(("stratum", "site", "reason", "shape", "laws", "name", "record"), str)


def inside(folder: Path, name: str, max_bytes: int = MAX_BYTES, prefix: str = "") -> Path:
    """The path of a file of this folder. It need not exist; if it does, it is safe to read whole.

    `name` starts from the subfolder `prefix`.
    """
    path, as_typed = folder / prefix / name.replace("\\", "/"), PureWindowsPath(name)
    if not name.isprintable() or as_typed.anchor or ".." in as_typed.parts or len(name.encode()) > 255:
        raise InputError(
            f"{folder}: it names {name!r:.200}, which is not inside it. seafit wrote no such path, and will "
            "not open it. Make the result again."
        )
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder)):
        raise InputError(
            f"{path}: a link leads from here to outside the result's folder, and seafit will not follow it. "
            "If you trust the link, put a copy of the file in its place."
        )
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this is not an ordinary file. {RESTORE}")
    if path.exists() and path.stat().st_size > max_bytes:
        raise InputError(f"{path}: over {max_bytes >> 20:,} MB, which is too large for this file. {RESTORE}")
    return path


def all_inside(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Their sizes count together, since one file can go by many names."""
    paths = {name: inside(folder, name) for name in names}
    if sum(path.stat().st_size for path in paths.values() if path.exists()) > MAX_BYTES:
        raise InputError(f"{folder}: its files hold over {MAX_BYTES >> 20:,} MB, which is too much to open.")
    return paths


def check_unpacked_size(path: Path, size: int) -> None:
    if size > min(MAX_BYTES, EXPANSION_ALLOWANCE_BYTES + MAX_EXPANSION * path.stat().st_size):
        raise InputError(f"{path}: it unpacks to {size >> 20:,} MB or more, which is too large. {RESTORE}")


def read_tables(folder: Path, names: Iterable[str]) -> dict[str, pd.DataFrame]:
    tables = {}
    for file, path in all_inside(folder, (f"{name}.csv" for name in names)).items():
        try:
            table = pd.read_csv(path, dtype=_TEXT_COLUMNS, keep_default_na=False, na_values=[""])
        except pd.errors.EmptyDataError:
            table = pd.DataFrame()
        except (OSError, ValueError):
            raise InputError(f"{path}: missing or damaged. {RESTORE}") from None
        tables[file.removesuffix(".csv")] = table.replace(r"^'(?=[-=+@\t\r])", "", regex=True)
    return tables
