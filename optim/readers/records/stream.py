"""Every source of a reading, told apart by content, as one stream of usable records."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from optim.core.errors import Notice
from optim.core.records import Account, Choice, Records
from optim.readers.containers import loaded
from optim.readers.options import ReadOptions
from optim.readers.records.layout import find_layout, names_waves
from optim.readers.records.rows import Rows
from optim.readers.records.scatter import holds_scatter
from optim.readers.records.screen import Screen
from optim.readers.records.tables import Tables
from optim.readers.source import Source, container_of, is_dataset, name_of, names_of, text_blocks


def read_records(sources: Sequence[Source], options: ReadOptions, account: Account) -> Iterator[Records]:
    screen = Screen(options, account)
    for rows in _rows(sources, options, account):
        yield from screen.admit(rows)
    screen.finish(names_of(sources))
    account.notices[:] = [_with_bare_name(notice, sources) for notice in account.notices]


def _with_bare_name(notice: Notice, sources: Sequence[Source]) -> Notice:
    """Warnings are stored with results, which hold no paths. One about a file starts with its name."""
    for path in (source for source in sources if isinstance(source, Path)):
        if notice.message.startswith((f"{path}:", f"{path},", f"{path} ")):
            return Notice(notice.code, path.name + notice.message.removeprefix(str(path)))
    return notice


def _rows(sources: Sequence[Source], options: ReadOptions, account: Account) -> Iterator[Rows]:
    tables = Tables(options, account)
    if len(sources) > 1 and any(map(is_dataset, sources)):
        from optim.readers.records.pairing import paired

        sources = paired(sources, options, account)
    for given in sources:
        where, source = name_of(given), loaded(given)
        if isinstance(source, pd.DataFrame):
            yield from tables.of_frame(source, where)
        elif not isinstance(source, Path) or is_dataset(source):
            from optim.readers.records.grid import dataset_rows

            yield from dataset_rows(source, where, options, account)
        elif container_of(source) == "workbook":
            yield from _workbook_rows(source, tables, options, account)
        else:
            yield from tables.of_text(text_blocks(source), where)
    yield from tables.paired()


def _workbook_rows(path: Path, tables: Tables, options: ReadOptions, account: Account) -> Iterator[Rows]:
    """Of the sheet that was named, or the only one with wave data."""
    from optim.readers.workbook import check_one_sheet, open_sheets

    with open_sheets(path, options) as sheets:
        heads = {name: sheet.head() for name, sheet in sheets.items()}
        layouts = {name: find_layout(lines, options, str(path)) for name, lines in heads.items()}
        found = [name for name, layout in layouts.items() if layout and names_waves(layout, options)]
        found = found or [name for name, lines in heads.items() if holds_scatter(lines)]
        check_one_sheet(found, "wave data", path, options)
        reason = "named by --sheet" if options.sheet else "the only sheet with wave data"
        # With none, reading the likeliest sheet gives the message that says what it lacks.
        for name in found or [max(sheets, key=lambda name: layouts[name] is not None)]:
            account.choose(Choice("sheet", name, "", reason))
            yield from tables.of_text(sheets[name].blocks(), f"{path}, sheet {name!r}")
