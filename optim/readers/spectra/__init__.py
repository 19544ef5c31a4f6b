"""Readers of measured spectra. A source's format is told by its content."""

import io
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.records import Account, Choice
from optim.readers.containers import loaded
from optim.readers.options import ReadOptions
from optim.readers.source import Source, container_of, head_lines, is_dataset, name_of, names_of, open_text
from optim.readers.spectra.block import Block, check_size
from optim.readers.spectra.collect import Collector
from optim.readers.spectra.header import MAX_PREAMBLE_LINES, header_in_lines
from optim.readers.spectra.instruments import instrument_blocks, instrument_of
from optim.readers.spectra.rows import batches_of
from optim.readers.spectra.swan import is_swan, swan_blocks
from optim.readers.spectra.table import table_blocks
from optim.readers.spectra.ww3 import is_ww3, ww3_blocks

_HEAD_LINES = 10 * MAX_PREAMBLE_LINES
_FRAME_ROWS = 1000


def holds_spectra(source: Source, options: ReadOptions) -> bool:
    """Judged from the start of a file, or from a dataset's variables."""
    source = loaded(source)
    if isinstance(source, pd.DataFrame):
        return header_in_lines(list(_frame_lines(source.head(100))), options) is not None
    if not isinstance(source, Path) or is_dataset(source):
        from optim.readers.netcdf import open_dataset
        from optim.readers.spectra.density import density_name

        with open_dataset(source) as dataset:
            return density_name(dataset) is not None
    if container_of(source) == "workbook":
        from optim.readers.workbook import open_sheets

        with open_sheets(source, options) as sheets:
            return any(header_in_lines(sheet.head(), options) for sheet in sheets.values())
    lines = head_lines(source)
    return bool(is_swan(lines) or is_ww3(lines) or instrument_of(lines) or header_in_lines(lines, options))


def stream_spectra(
    sources: Sequence[Source], options: ReadOptions, account: Account
) -> Iterator[SpectraChunk]:
    """Every selected spectrum, good or bad, in file order and site by site. Exact repeats are given once.

    `account` is complete once the chunks are exhausted.
    """
    collector = Collector(options, account)
    for number, source in enumerate(sources):
        account.provider = None
        for block in _blocks(source, options, account):
            yield from (replace(chunk, file=number) for chunk in collector.chunks(name_of(source), block))
    collector.finish(names_of(sources))


def read_spectra(sources: Sequence[Source], options: ReadOptions) -> Spectra:
    """The whole stream, held in memory."""
    account, chunks, densities = Account(), [], 0
    for chunk in stream_spectra(sources, options, account):
        chunks.append(chunk)
        densities += chunk.density_m2_hz.size
        check_size(names_of(sources), densities)
    return Spectra(tuple(chunks), account)


def no_spectra_in(name: str) -> InputError:
    return InputError(
        f"{name}: no spectra were found in it. They need a density for each frequency, which (Hs, Tp) "
        "records do not have. Head a table's columns freq_hz and density_m2_hz, or for one without those "
        "headings, give --frequency-unit. For records, use seafit init."
    )


def _blocks(source: Source, options: ReadOptions, account: Account) -> Iterator[Block]:
    name, source = name_of(source), loaded(source)
    if isinstance(source, pd.DataFrame):
        yield from _table(name, _frame_lines(source), options, account)
    elif not isinstance(source, Path) or is_dataset(source):
        from optim.readers.netcdf import naming_damage, open_dataset
        from optim.readers.spectra.dataset import dataset_blocks
        from optim.readers.spectra.density import density_name

        with open_dataset(source) as dataset, naming_damage(name):
            if (key := density_name(dataset)) is None:
                raise no_spectra_in(name)
            yield from dataset_blocks(name, dataset, key, options, account)
    elif container_of(source) == "workbook":
        yield from _workbook(source, options, account)
    elif is_swan(lines := head_lines(source)):
        yield from swan_blocks(source, account)
    elif is_ww3(lines):
        yield from ww3_blocks(source, account)
    elif instrument := instrument_of(lines):
        yield from instrument_blocks(source, instrument, account)
    else:
        with open_text(source) as text:
            yield from _table(name, text, options, account)


def _workbook(path: Path, options: ReadOptions, account: Account) -> Iterator[Block]:
    from optim.readers.workbook import check_one_sheet, open_sheets

    with open_sheets(path, options) as sheets:
        found = [name for name, sheet in sheets.items() if header_in_lines(sheet.head(), options)]
        if not found:
            raise no_spectra_in(str(path))
        check_one_sheet(found, "spectra", path, options)
        for name in found:
            account.choose(Choice("sheet", name, "", "it holds spectra"))
            lines = itertools.chain.from_iterable(map(io.StringIO, sheets[name].blocks()))
            yield from _table(f"{path}, sheet {name!r}", lines, options, account)


def _table(name: str, text: Iterable[str], options: ReadOptions, account: Account) -> Iterator[Block]:
    lines = iter(text)
    head = list(itertools.islice(lines, _HEAD_LINES))
    header = header_in_lines([line.rstrip("\n") for line in head], options)
    if header is None:
        raise no_spectra_in(name)
    batches = batches_of(name, itertools.chain(head, lines), header, options, account)
    yield from table_blocks(name, batches, options, account)


def _frame_lines(frame: pd.DataFrame) -> Iterator[str]:
    index = frame.index
    indexed = index.dtype.kind not in "iu" or index.name is not None
    for start in range(0, len(frame), _FRAME_ROWS):
        headed = start == 0 and not isinstance(frame.columns, pd.RangeIndex)
        rows = frame.iloc[start : start + _FRAME_ROWS]
        yield from io.StringIO(rows.to_csv(sep="\t", index=indexed, header=headed, lineterminator="\n"))
