"""Readers of measured spectra. A source's format is told by its content."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.records import Account
from optim.readers.containers import loaded
from optim.readers.options import ReadOptions
from optim.readers.source import Source, container_of, head_lines, is_dataset, name_of, names_of
from optim.readers.spectra.block import Block, check_size
from optim.readers.spectra.collect import Collector
from optim.readers.spectra.headings import arrangement_of
from optim.readers.spectra.instruments import instrument_blocks, instrument_of
from optim.readers.spectra.swan import is_swan, swan_blocks
from optim.readers.spectra.table import SpectraTable
from optim.readers.spectra.ww3 import is_ww3, ww3_blocks
from optim.readers.table.tables import first_tables, read_tables


def holds_spectra(source: Source, options: ReadOptions) -> bool:
    """Judged from the start of a file, or from a dataset's variables."""
    source = loaded(source)
    if isinstance(source, pd.DataFrame):
        return _holds_table(source, options)
    if not isinstance(source, Path) or is_dataset(source):
        from optim.readers.netcdf import open_dataset
        from optim.readers.spectra.density import density_name

        with open_dataset(source) as dataset:
            return density_name(dataset) is not None
    lines = head_lines(source) if container_of(source) == "text" else []
    return bool(is_swan(lines) or is_ww3(lines) or instrument_of(lines) or _holds_table(source, options))


def _holds_table(source: Path | pd.DataFrame, options: ReadOptions) -> bool:
    return any(arrangement_of(table, options) for table in first_tables(source, options))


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
        "records do not have. Name a table's columns freq_hz and density_m2_hz. For a table without those "
        "headings, give --frequency-unit. For records, use seafit init."
    )


def _blocks(source: Source, options: ReadOptions, account: Account) -> Iterator[Block]:
    name, source = name_of(source), loaded(source)
    if isinstance(source, pd.DataFrame):
        yield from _tables(source, name, options, account)
    elif not isinstance(source, Path) or is_dataset(source):
        from optim.readers.netcdf import naming_damage, open_dataset
        from optim.readers.spectra.dataset import dataset_blocks
        from optim.readers.spectra.density import density_name

        with open_dataset(source) as dataset, naming_damage(name):
            if (key := density_name(dataset)) is None:
                raise no_spectra_in(name)
            yield from dataset_blocks(name, dataset, key, options, account)
    elif container_of(source) == "workbook":
        yield from _tables(source, name, options, account)
    elif is_swan(lines := head_lines(source)):
        yield from swan_blocks(source, account)
    elif is_ww3(lines):
        yield from ww3_blocks(source, account)
    elif instrument := instrument_of(lines):
        yield from instrument_blocks(source, instrument, account)
    else:
        yield from _tables(source, name, options, account)


def _tables(
    source: Path | pd.DataFrame, name: str, options: ReadOptions, account: Account
) -> Iterator[Block]:
    for table in read_tables(
        source, name, options, account, lambda t: bool(arrangement_of(t, options)), "spectra"
    ):
        table.check_is_text()
        if (found := arrangement_of(table, options)) is None:
            raise no_spectra_in(table.where)
        yield from SpectraTable(table, found, options).blocks()
