"""Lines into cells, and cells into numbers, as providers, spreadsheets and people write them."""

import csv
import math
import re
import unicodedata

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.units import Array

MAX_COLUMNS = 10_000
SPACES = " "
DELIMITERS = (";", "\t", "|", ",", SPACES)  # a comma may be a decimal mark, so it comes after the others
MISSING_WORDS = frozenset(
    {"", "mm", "nan", "-nan", "na", "n/a", "n.a.", "#n/a", "<na>", "nat", "null", "none", "nil", "missing"}
    | {"nd", "n/d", "n.d.", "nodata", "no data", "-", "--", "---", ".", "?", "_"}
)
_PLAIN = str.maketrans({"−": "-", "–": "-", "—": "-", "\u200b": None, "\ufeff": None, "\x1a": None})
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_QUOTED_OR_BARE = re.compile(r'"[^"]*"|\S+')


def tidy(cell: str) -> str:
    """The cell without padding, quotes, or the look-alike characters that word processors put in."""
    if not cell.isascii() or "\x1a" in cell:
        cell = unicodedata.normalize("NFKC", cell).translate(_PLAIN)
    return cell.strip().removeprefix('="').strip("\"'").strip()


def text_of(cell: object) -> str:
    """Any cell as tidy text. NetCDF keeps its text as padded bytes."""
    text = tidy(cell.decode(errors="replace").rstrip("\0") if isinstance(cell, bytes) else str(cell))
    return "" if text == "nan" else text


def split_cells(line: str, delimiter: str) -> list[str]:
    """One line's cells. With `SPACES`, any run of white space parts them."""
    if '"' not in line:
        cells = line.split() if delimiter == SPACES else line.split(delimiter)
        if line.isascii() and "'" not in line and "\x1a" not in line:
            return cells if delimiter == SPACES else list(map(str.strip, cells))
    elif delimiter == SPACES:
        cells = _QUOTED_OR_BARE.findall(line)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = line.split(delimiter)
    return [tidy(cell) for cell in cells]


def check_width(columns: int, where: str) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"{where}: it has more than {MAX_COLUMNS:,} columns. Export only the wave columns.")


def number_in(cell: str, *, grouped: bool = False) -> float | None:
    """The number in a tidy cell, with a decimal point or comma; None if it holds anything else.

    A lone separator marks decimals, so 1,234 is 1.234, unless `grouped` says that thousands are expected.
    """
    if not grouped and _NUMBER.fullmatch(cell):
        return float(cell.replace(",", ".").lower().replace("d", "e"))
    if match := _GROUPED.fullmatch(cell):
        return float(cell.replace(match[1], "").replace(",", "."))
    return number_in(cell) if grouped else None


def is_value(cell: str) -> bool:
    """Whether a tidy cell can stand in a column of numbers."""
    return cell.lower() in MISSING_WORDS or number_in(cell) is not None


def to_numbers(column: pd.Series, unit: str = "") -> tuple[Array, Array | None]:
    """A column as floats, NaN where it has none, and which cells hold other text (None if none do).

    A cell may repeat its column's `unit` after the number.
    """
    if column.dtype.kind == "m":
        column = column.dt.total_seconds()
    if column.dtype.kind in "fiu":
        return column.to_numpy(dtype=float, na_value=np.nan), None
    codes, distinct = pd.factorize(column)
    cells = [text_of(cell) for cell in distinct] + [""]  # factorize gives -1 to an absent cell
    numbers = [number_in(cell.removesuffix(unit).rstrip()) for cell in cells]
    text = np.array([n is None and not is_value(cell) for n, cell in zip(numbers, cells, strict=True)])
    values = np.array([math.nan if number is None else number for number in numbers])
    return values[codes], text[codes] if text.any() else None
