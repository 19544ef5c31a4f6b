"""The rows under a header, in batches of cells."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from optim.core.records import Account
from optim.core.units import Array
from optim.readers.lines import SUMMARY, is_comment, is_cut_number, not_text, warn_of_cut
from optim.readers.options import ReadOptions
from optim.readers.spectra.block import bare
from optim.readers.spectra.header import Header, header_in_lines

_BATCH_CELLS = 500_000
_FIRST_WORDS = re.compile(r"\W*([A-Za-z][A-Za-z .:]*?)\s*(?:[^\w .:]| [\d.]|$)")
_NDBC_HEADER = re.compile(r"\W*YY")


@dataclass(frozen=True, eq=False)
class Batch:
    """Columns are labelled by their index. `lines` count from 1; `misfit` rows had too few or many cells."""

    header: Header
    cells: pd.DataFrame
    lines: Array
    misfit: Array


def is_remark(line: str) -> bool:
    """Blank lines, comments, footers, and the totals that people add under a table."""
    words = _FIRST_WORDS.match(line)
    return is_comment(line) or not re.search(r"\d", line) or bool(words and SUMMARY.fullmatch(words[1]))


def batches_of(
    name: str, text: Iterable[str], header: Header, options: ReadOptions, account: Account
) -> Iterator[Batch]:
    numbered = enumerate(text, start=1)
    above = [line.rstrip("\n") for _, line in itertools.islice(numbered, header.first_row)]
    rows: list[tuple[int, list[str]]] = []
    line = ""
    for number, line in numbered:
        if "\0" in line:
            raise not_text(name, number)
        if _NDBC_HEADER.match(line):
            # Yearly files joined into one may change their grid and their time columns.
            yield from _batch(header, rows)
            header, rows = _next_header(line, header, options), []
        elif not (is_remark(line) or line.rstrip("\n") in above[-3:]):
            if len(rows) * len(header.names) >= _BATCH_CELLS:
                yield from _batch(header, rows)
                rows = []
            rows.append((number, header.cells(line.rstrip("\n"))))
    if rows and not line.endswith("\n") and not is_remark(line) and _is_cut(header, rows):
        rows[-1] = (rows[-1][0], rows[-1][1][:-1])
        warn_of_cut(bare(name), account)
    yield from _batch(header, rows)


def _next_header(line: str, header: Header, options: ReadOptions) -> Header:
    numbers = re.sub(r"[A-Za-z#]+", "0", line)
    following = None if "Sep_Freq" in line else header_in_lines([line.rstrip("\n"), numbers], options)
    return replace(following, first_row=0) if following else header


def _is_cut(header: Header, rows: list[tuple[int, list[str]]]) -> bool:
    """A last line with no line end is cut if it has fewer cells, or a shorter last one, than the others."""
    *others, last = (cells for _, cells in rows[-20:])
    above = [cells[-1] for cells in others if cells]
    return len(last) < _width(header) or is_cut_number(last[-1], above, padded=True)


def _width(header: Header) -> int:
    return max(header.layout.number_columns, default=0) + 1


def _batch(header: Header, rows: list[tuple[int, list[str]]]) -> Iterator[Batch]:
    if not rows:
        return
    needed, width = _width(header), len(header.names)
    misfit = [len(cells) < needed or _has_extra(cells[width:]) for _, cells in rows]
    padded = [cells if len(cells) == width else (cells + [""] * width)[:width] for _, cells in rows]
    table = pd.DataFrame(np.array(padded, dtype=object), dtype=object)
    yield Batch(header, table, np.array([number for number, _ in rows]), np.array(misfit))


def _has_extra(cells: list[str]) -> bool:
    extra = "".join(cells).strip()
    return bool(extra) and not extra.startswith("#")
