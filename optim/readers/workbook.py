"""The sheets of an .xlsx workbook as tab-separated text, so that the readers of text serve for both."""

import datetime
import itertools
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl

from optim.core.errors import InputError, unknown_name
from optim.readers.cells import check_width
from optim.readers.containers import check_container
from optim.readers.options import ReadOptions

_EVERY_SHEET = "*"
_MAX_ROWS = 2**20  # a sheet holds no more
_HEAD_ROWS, _BLOCK_ROWS = 300, 50_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    SyntaxError,
    TypeError,
    ValueError,
    OSError,
    RuntimeError,
)


@dataclass(frozen=True)
class Sheet:
    """With `whole_seconds`, times are rounded: a sheet keeps fractions of a day, a hair off the second."""

    path: Path
    worksheet: Any
    whole_seconds: bool

    def head(self, rows: int = _HEAD_ROWS) -> list[str]:
        return next(self.blocks(rows), "").splitlines()

    def blocks(self, rows: int = _BLOCK_ROWS) -> Iterator[str]:
        """The text, so many lines at a time."""
        self.worksheet.reset_dimensions()  # some programs state the wrong size
        cells, width = self.worksheet.iter_rows(values_only=True), 0
        for start in itertools.count(0, rows):
            with _naming_damage(self.path):
                lines = [self._line(row) for row in itertools.islice(cells, rows)]
            if not lines:
                return
            if start > _MAX_ROWS:
                raise InputError(f"{self.path}: a sheet has over {_MAX_ROWS:,} rows, so it is corrupt.")
            width = max(width, *(line.count("\t") for line in lines[:_HEAD_ROWS]))
            yield "".join((line and line + "\t" * (width - line.count("\t"))) + "\n" for line in lines)

    def _line(self, row: tuple[object, ...]) -> str:
        line = "\t".join(map(self._text, row)).rstrip("\t")
        check_width(line.count("\t") + 1, str(self.path))
        return line

    def _text(self, cell: object) -> str:
        if isinstance(cell, str):
            return " ".join(cell.replace('"', "").split())
        if self.whole_seconds and isinstance(cell, datetime.datetime):
            return (cell + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
        if self.whole_seconds and isinstance(cell, datetime.timedelta):
            return repr(cell / datetime.timedelta(days=1))
        return "" if cell is None else str(cell)


@contextmanager
def open_sheets(
    path: Path, options: ReadOptions, *, whole_seconds: bool = True
) -> Iterator[dict[str, Sheet]]:
    """The sheet that the options name, or else every visible one, by name."""
    check_container(path)
    with path.open("rb") as file:
        with _naming_damage(path):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        names = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
        if options.sheet is not None and options.sheet != _EVERY_SHEET:
            wanted = options.sheet.strip().casefold()
            names = [name for name in sheets if name.strip().casefold() == wanted][:1]
            if not names:
                raise InputError(f"{path}: --sheet: {unknown_name('sheet', options.sheet, sheets)}")
        if not names:
            raise InputError(f"{path}: the workbook has no visible sheet of cells. Name one with --sheet.")
        yield {name: Sheet(path, sheets[name], whole_seconds) for name in names}


def check_one_sheet(names: Sequence[str], holding: str, path: Path, options: ReadOptions) -> None:
    """Several sheets are pooled only if the user says so."""
    if len(names) > 1 and options.sheet is None:
        raise InputError(
            f"{path}: the sheets {', '.join(map(repr, names[:12]))} all hold {holding}. "
            f"Choose one with --sheet, or pool them with --sheet '{_EVERY_SHEET}'."
        )


@contextmanager
def _naming_damage(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, which hold no data
            yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{path}: the workbook is truncated or corrupt. Save or download it again."
        ) from None
