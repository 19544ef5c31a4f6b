"""Which layout a table has: a record a row, a quantity a row, or a scatter table."""

import itertools
import re
from collections.abc import Iterator, Sequence

import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Account
from optim.readers.columns import Column
from optim.readers.lines import unwrapped
from optim.readers.options import ReadOptions
from optim.readers.records.layout import Layout, find_layout
from optim.readers.records.long_table import LongTable, Quantities, is_long
from optim.readers.records.rows import Rows
from optim.readers.records.scatter import scatter_rows, weighted
from optim.readers.records.table import Table
from optim.readers.records.text import TextRows

HEAD_CHARACTERS = 2**18
_FRAME_ROWS = 200_000
_MAX_HEADER_TRIES = 20


def head_of(text: str) -> list[str]:
    end = text.find("\n", HEAD_CHARACTERS)
    return (text if end < 0 else text[:end]).split("\n")


class Tables:
    """Reads the tables of one reading. Those with a quantity a row are paired at the end, across files."""

    def __init__(self, options: ReadOptions, account: Account) -> None:
        self._options, self._account = options, account
        self._quantities = Quantities(options, account)

    def paired(self) -> Iterator[Rows]:
        return self._quantities.rows()

    def of_frame(self, frame: pd.DataFrame, where: str) -> Iterator[Rows]:
        frame = frame.reset_index(drop=isinstance(frame.index, pd.RangeIndex), allow_duplicates=True)
        columns = [
            Column(*map(str, name[:2])) if isinstance(name, tuple) else Column(str(name)) for name in frame
        ]
        if len(frame) < 200 and len(columns) < 200:
            lines = frame.to_csv(index=False, sep="\t").splitlines()
            if scatter := scatter_rows(lines, self._options, where, self._account):
                yield scatter
                return
        frame = frame.set_axis(range(len(columns)), axis=1)
        first_row = [str(cell) for cell in frame.iloc[0]] if len(frame) else []
        table = self._table(columns, first_row, "", where)
        starts = range(0, len(frame), _FRAME_ROWS)
        yield from self._converted(table, (frame.iloc[start : start + _FRAME_ROWS] for start in starts))

    def of_text(self, blocks: Iterator[str], where: str) -> Iterator[Rows]:
        """`blocks` hold whole lines. Files that were joined end to end may each bring their own header."""
        text, line = unwrapped(next(blocks, "")), 0
        if len(text) < HEAD_CHARACTERS and (
            scatter := scatter_rows(text.split("\n"), self._options, where, self._account)
        ):
            yield scatter
            return
        while True:
            lines = head_of(text)
            layout = find_layout(lines, self._options, where)
            if layout is None:
                raise InputError(
                    f"{where}: found no header with rows of numbers below it. Put a line of names, such as "
                    "time,Hs,Tp, above the rows, or number the columns: --hs-column 2 --tp-column 3. "
                    "A scatter table needs Hs/Tp in its corner, and its classes in one row and one column."
                )
            titles = "\n".join(lines[: layout.header_line] + lines[layout.header_line + 1 : layout.first_row])
            table = self._table(layout.columns, layout.cells(lines[layout.first_row]) or (), titles, where)
            reader = TextRows(layout, where, line + layout.first_row, self._account)
            body = itertools.chain([text.split("\n", layout.first_row)[-1]], blocks)
            section = _Section(layout, lines, self._options, where)
            yield from self._converted(table, reader.frames(section.blocks(body), table.kinds))
            reader.finish()
            if not section.rest:
                return
            text, line = section.rest, reader.line

    def _table(
        self, columns: Sequence[Column], first_row: Sequence[str], titles: str, where: str
    ) -> Table | LongTable:
        if is_long(columns, self._options):
            return LongTable(columns, first_row, self._quantities, where)
        return Table(columns, first_row, titles, self._options, where, self._account)

    def _converted(self, table: Table | LongTable, frames: Iterator[pd.DataFrame]) -> Iterator[Rows]:
        filled = (frame for frame in frames if len(frame))
        if isinstance(table, LongTable):
            for frame in filled:
                table.collect(frame)
        elif table.weighted:  # shares and counts are told apart by their sum, so all rows are needed
            if parts := list(filled):
                yield weighted(table.rows(pd.concat(parts)), False, self._account)
        else:
            yield from map(table.rows, filled)
        table.finish()


class _Section:
    """The blocks below one header, up to a different header. `rest` then holds the text from there on."""

    def __init__(self, layout: Layout, lines: list[str], options: ReadOptions, where: str) -> None:
        self._options, self._where, self.rest = options, where, ""
        self._headings = [line for line in lines[layout.header_line : layout.first_row] if line.strip()]
        names = (
            column.name for column in layout.columns if column.meaning and column.meaning.quantity == "hs"
        )
        self._name = next(names, None)

    def blocks(self, body: Iterator[str]) -> Iterator[tuple[str, bool]]:
        """Each block, and whether it is the last."""
        block: str | None = next(body)
        while block is not None:
            following = next(body, None)
            # Single letters are found far faster than words.
            if self._name and all(part in block for part in (*self._name, self._name)):
                start = self._other_header(block, following or "")
                block, self.rest = block[:start], block[start:] and block[start:] + (following or "")
                for heading in self._headings:
                    block = re.sub(f"^\ufeff?{re.escape(heading)}$", "", block, flags=re.MULTILINE)
            yield block, following is None or bool(self.rest)
            block = None if self.rest else following

    def _other_header(self, block: str, following: str) -> int:
        lines = re.finditer(
            rf"^.*(?<![A-Za-z]){re.escape(self._name or '')}(?![A-Za-z]).*$", block, re.MULTILINE
        )
        others = (line for line in lines if line[0].lstrip("\ufeff") not in self._headings)
        for line in itertools.islice(others, _MAX_HEADER_TRIES):
            ahead = (block[line.start() : line.start() + 2**14] + following[: 2**14]).split("\n")[:50]
            layout = find_layout(ahead, self._options, self._where)
            quantities = {c.meaning.quantity for c in layout.columns if c.meaning} if layout else set()
            if (
                layout
                and layout.header_line == 0
                and "hs" in quantities
                and quantities & {"tp", "mean_period"}
            ):
                return line.start()
        return len(block)
