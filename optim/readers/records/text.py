"""The rows of a text table, a block at a time. Regular blocks go to pandas; the rest are read by line."""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Account
from optim.readers.cells import split_cells
from optim.readers.lines import SUMMARY, is_comment, is_cut_number, not_text, warn_of_cut
from optim.readers.records.layout import Layout
from optim.readers.records.regular import joined, regular_frame

_TAIL_LINES = 20


class TextRows:
    """Turns the blocks below one header into frames whose columns are labelled by their index."""

    def __init__(self, layout: Layout, where: str, line: int, account: Account) -> None:
        self._layout, self._where, self._account = layout, where, account
        self.line = line
        self._rows = self._misfits = self._first_misfit = 0

    def frames(self, blocks: Iterator[tuple[str, bool]], kinds: dict[int, str]) -> Iterator[pd.DataFrame]:
        """A frame for each block, given with whether it is the last.

        `kinds` says which columns to read, and whether each is a `number`, a `date` or `text`.
        A thread parses one block ahead of the caller; it changes nothing, so results do not depend on it.
        """
        with ThreadPoolExecutor(1) as pool:
            queue = []
            for whole, last in blocks:
                block, tail = _without_tail(whole) if last else (whole, [])
                queue.append((pool.submit(regular_frame, block, self._layout, kinds), block, tail))
                while len(queue) > (0 if last else 1):
                    parsing, block, tail = queue.pop(0)
                    yield self._completed(*parsing.result(), block, tail, kinds)

    def _completed(
        self, frame: pd.DataFrame | None, lines: int, block: str, tail: list[str], kinds: dict[int, str]
    ) -> pd.DataFrame:
        ending = "\n".join(self._without_cut_line(tail, kinds))
        if "\0" in block or any("\0" in line for line in tail):
            line = self.line + (block + "\n".join(tail)).partition("\0")[0].count("\n") + 1
            raise not_text(self._where, line)
        self.line += lines
        if frame is None:
            frame = self._by_line([*_logical_lines(block), *_logical_lines(ending)], kinds)
        elif ending:
            frame = joined(frame, self._by_line(list(_logical_lines(ending)), kinds), kinds)
        self._rows += len(frame)
        if self._misfits > max(1000, self._rows):
            self.finish()  # no need to read on
        return frame

    def finish(self) -> None:
        if not self._misfits:
            return
        message = (
            f"{self._where}: {self._misfits:,} lines do not fit the header's {len(self._layout.columns)} "
            f"columns, first line {self._first_misfit:,}."
        )
        if self._misfits > max(5, self._rows / 10):
            raise InputError(
                f"{message} Give each row one cell a column, and quote cells that hold the separator."
            )
        self._account.warn("malformed_rows", f"{message} They were left out.")

    def _by_line(self, lines: Sequence[str], kinds: dict[int, str]) -> pd.DataFrame:
        rows = []
        for line in lines:
            self.line += 1 + line.count("\n")
            if is_comment(line):
                continue
            cells = self._layout.cells(line)
            first = next(filter(None, cells or split_cells(line, self._layout.delimiter)), "")
            if SUMMARY.fullmatch(first) or not re.search(r"\d|MM|NaN|nan", line):
                self._account.drop("not_a_record", 1)
            elif cells is None:
                self._misfits += 1
                self._first_misfit = self._first_misfit or self.line
                self._account.drop("malformed", 1)
            elif sum(map(bool, cells)) == 1 and first == cells[0] and re.search(r"[A-Za-z]{4}", first):
                self._account.drop("not_a_record", 1)
            else:
                rows.append([cells[index] for index in kinds])
        return pd.DataFrame(rows, columns=list(kinds), dtype=object)

    def _without_cut_line(self, lines: list[str], kinds: dict[int, str]) -> list[str]:
        """A last line with no line end is cut if it has fewer cells, or fewer decimals, than those above."""
        rows = [split_cells(line, self._layout.delimiter) for line in lines if not is_comment(line)]
        if len(rows) < 3 or is_comment(lines[-1]):
            return lines
        *above, last = rows
        if re.match(r"\W*[A-Za-z]{3}", last[0]) and not above[-1][0].startswith(last[0]):
            return lines  # a remark
        rounded = len(last) - 1 in kinds and is_cut_number(last[-1], [row[-1] for row in above])
        if len(last) >= min(map(len, above)) and not rounded:
            return lines
        self._account.drop("truncated", 1)
        warn_of_cut(self._where, self._account)
        return lines[:-1]


def _logical_lines(block: str) -> Iterator[str]:
    """Lines, with those that a quoted cell spans joined. A stray quote joins nothing."""
    lines = block.removesuffix("\n").split("\n") if block else []
    number = 0
    while number < len(lines):
        length = 1
        if lines[number].count('"') % 2 and re.search(r'(^|[,;\t|])\s*"[^"]*(""[^"]*)*$', lines[number]):
            ahead = enumerate(lines[number + 1 : number + 10], 2)
            length = next((n for n, line in ahead if re.match(r'[^"]*(""[^"]*)*"([,;\t|]|$)', line)), 1)
        yield "\n".join(lines[number : number + length])
        number += length


def _without_tail(block: str) -> tuple[str, list[str]]:
    """A file's last lines apart from the rest: footers, totals and a cut line are among them."""
    lines = block.rsplit("\n", _TAIL_LINES)
    return (lines[0] + "\n", lines[1:]) if len(lines) > _TAIL_LINES else ("", lines)
