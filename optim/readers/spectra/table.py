"""Tables of spectra: a spectrum in each row, as NDBC and Spotter write them, or a frequency in each row."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.core.units import Array
from optim.readers.cells import to_numbers
from optim.readers.date_order import DateOrder
from optim.readers.options import ReadOptions
from optim.readers.sites import ndbc_station
from optim.readers.spectra.block import Block, bare, check_size
from optim.readers.spectra.header import Header
from optim.readers.spectra.headings import NDBC
from optim.readers.spectra.labels import LabelReader, Labels
from optim.readers.spectra.rows import Batch
from optim.readers.spectra.units import units_of
from optim.readers.stamps import looks_like_date
from optim.readers.times import to_times

# 99 is a density.
_MISSING_CODES = (999, 9999, 99999, -99, -99.9, -99.99, -999, -999.9, -9999, -9999.9, -99999)


def table_blocks(
    name: str, batches: Iterable[Batch], options: ReadOptions, account: Account
) -> Iterator[Block]:
    for header, under_it in itertools.groupby(batches, key=lambda batch: batch.header):
        first = next(under_it)
        table = _Table(name, first, options, account)
        every = itertools.chain([first], under_it)  # noqa: B031
        if header.layout.by_row:
            for batch in every:
                yield from table.spectrum_in_each_row(batch)
        else:
            yield from table.frequency_in_each_row(every)
        table.finish()


class _Table:
    def __init__(self, name: str, first: Batch, options: ReadOptions, account: Account) -> None:
        self._name, self._options, self._account = name, options, account
        self._header, self._layout = first.header, first.header.layout
        layout = self._layout
        _refuse_damaged_headings(name, first.header)
        self._units = units_of(name, layout.frequency_unit, layout.density_unit, options.frequency_unit)
        self._labels = LabelReader(name, first, options, account)
        self._malformed_lines: list[int] = []
        self._station = ndbc_station(bare(name)) if layout.provider == NDBC else ""
        account.provider = layout.provider
        frequency, density = _column_names(first.header)
        for quantity, column, unit, stated in (
            ("frequency", frequency, self._units.frequency_label, layout.frequency_unit),
            ("density", density, self._units.density_label, layout.density_unit),
        ):
            reason = (
                "unit from the file" if stated else "unit implied by the other column, or by --frequency-unit"
            )
            account.choose(
                Choice(quantity, column, unit, f"{layout.provider}'s layout" if layout.provider else reason)
            )

    def spectrum_in_each_row(self, batch: Batch) -> Iterator[Block]:
        layout = self._layout
        density, unreadable = self._densities(batch.cells)
        malformed = batch.misfit | unreadable.any(axis=1)
        if layout.frequencies:
            grids = np.array([layout.frequencies])
            grid_of_row = np.zeros(len(density), dtype=int)
        else:
            grids, grid_of_row, malformed = self._own_grids(batch, malformed)
        self._refuse_directional_file(density[~malformed])
        density[malformed] = np.nan
        self._malformed_lines += batch.lines[malformed].tolist()
        labels = self._labels.read(batch.cells)
        for rows in _groups(pd.DataFrame({"site": labels.site, "grid": grid_of_row})):
            frequency, width = np.split(grids[grid_of_row[rows[0]]], [density.shape[1]])
            yield self._block(frequency, density[rows], width, labels, rows, malformed[rows])

    def frequency_in_each_row(self, batches: Iterable[Batch]) -> Iterator[Block]:
        batch = self._joined(batches)
        (frequency,), widths = (
            _numbers(batch.cells, c)[0].T
            for c in (self._layout.frequency_columns, self._layout.width_columns)
        )
        density, unreadable = self._densities(batch.cells)
        faults = np.isnan(frequency) | unreadable.any(axis=1) | batch.misfit
        if faults.any():
            raise InputError(
                f"{self._name}, line {batch.lines[faults.argmax()]:,}: it needs a number for the frequency "
                "and one for the density, and a cell for each column. Mend the row, or get the file again if "
                "it is cut short."
            )
        if density.shape[1] > 1:
            yield self._spectrum_in_each_column(frequency, density)
            return
        labels = self._labels.read(batch.cells)
        keys = batch.cells[[key for key in self._labels.key_columns if not batch.cells[key].is_unique]]

        def grid_and_site(rows: Array) -> tuple[bytes, bytes, str]:
            return frequency[rows].tobytes(), widths[:, rows].tobytes(), labels.site[rows[0]]

        for _, alike in itertools.groupby(_groups(keys), key=grid_and_site):
            bins = np.array(list(alike))
            yield self._block(frequency[bins[0]], density[bins, 0], widths[:, bins[0]].ravel(), labels, bins)

    def finish(self) -> None:
        self._labels.finish()
        if self._malformed_lines:
            self._account.warn(
                "malformed_rows",
                f"{bare(self._name)}: {len(self._malformed_lines):,} rows do not hold one number for each "
                f"frequency, first line {self._malformed_lines[0]:,}. They were left out; the file may be "
                "truncated or corrupt.",
            )

    def _block(
        self,
        frequency: Array,
        density: Array,
        width: Array,
        labels: Labels,
        rows: Array,
        malformed: Array | None = None,
    ) -> Block:
        """`rows` has, for each spectrum, its row or the rows of its bins."""
        bins = rows.reshape(len(rows), -1)
        time, latitude, longitude = (
            None if values is None else values[bins[:, 0]]
            for values in (labels.time, labels.latitude_deg, labels.longitude_deg)
        )
        freq_hz, width_hz = self._units.freq_hz(frequency), self._units.freq_hz(width) if len(width) else None
        site, flagged = labels.site[bins[0, 0]] or self._station, np.asarray(labels.flagged[bins].any(axis=1))
        return Block(freq_hz, density, time, width_hz, site, latitude, longitude, flagged, malformed)

    def _densities(self, cells: pd.DataFrame) -> tuple[Array, Array]:
        values, unreadable = _numbers(cells, self._layout.density_columns)
        return self._units.density_m2_hz(
            np.where(np.isin(values, _MISSING_CODES), np.nan, values)
        ), unreadable

    def _own_grids(self, batch: Batch, malformed: Array) -> tuple[Array, Array, Array]:
        """The distinct grids (frequencies, then widths), each row's grid, and the rows without one."""
        columns = [*self._layout.frequency_columns, *self._layout.width_columns]
        cells = batch.cells[columns]
        codes = cells.groupby(columns, sort=False, dropna=False).ngroup().to_numpy()
        distinct = cells.drop_duplicates().map(lambda cell: str(cell).strip("() "))
        # A spreadsheet takes NDBC's "(0.033)" for an accountant's negative number.
        grids = np.abs(_numbers(distinct, columns)[0])
        malformed = malformed | np.isnan(grids.sum(axis=1))[codes]
        return grids, np.where(malformed, codes[malformed.argmin()], codes), malformed

    def _spectrum_in_each_column(self, frequency: Array, density: Array) -> Block:
        names = [self._header.names[index] for index in self._layout.density_columns]
        if not all(map(looks_like_date, names)):
            raise InputError(
                f"{self._name}: {' and '.join(map(repr, names[:6]))} are equally likely to be the density. "
                "Keep one of them, or head each with its date and time to read them all."
            )
        time, _ = to_times(pd.Series(names, dtype=object), DateOrder(self._options.date_order))
        return Block(self._units.freq_hz(frequency), density.T, time)

    def _joined(self, batches: Iterable[Batch]) -> Batch:
        parts: list[Batch] = []
        for batch in batches:
            parts.append(batch)
            # A cell held as text takes about eight times the memory of a density.
            check_size(self._name, 8 * sum(part.cells.size for part in parts))
        lines, misfit = (
            np.concatenate([getattr(part, key) for part in parts]) for key in ("lines", "misfit")
        )
        return Batch(
            self._header, pd.concat([part.cells for part in parts], ignore_index=True), lines, misfit
        )

    def _refuse_directional_file(self, density: Array) -> None:
        """NDBC's direction and moment files have the header of its density files, but hold whole numbers."""
        known = density[np.isfinite(density)]
        if self._layout.provider == NDBC and (known == np.rint(known)).all() and len(np.unique(known)) > 15:
            raise InputError(
                f"{self._name}: it holds only whole numbers, as NDBC's swdir, swdir2, swr1 and swr2 files "
                "do. Use the spectral wave density file (swden), which has a w after the station in its name."
            )


def _refuse_damaged_headings(name: str, header: Header) -> None:
    """A few headings that are almost frequencies would otherwise lose their bins in silence."""
    taken = set(header.layout.density_columns)
    odd = [
        text for index, text in enumerate(header.names) if index not in taken and re.search(r"[.,]\d\d", text)
    ]
    if 0 < len(odd) < len(header.layout.frequencies) / 2:
        raise InputError(
            f"{name}: the heading {odd[0][:40]!r} is not a frequency like the others. Mend or rename it."
        )


def _column_names(header: Header) -> tuple[str, str]:
    layout = header.layout
    if layout.by_row:
        return (
            "each row's own" if layout.frequency_columns else "the headings",
            f"{len(layout.density_columns)} columns",
        )
    return header.names[layout.frequency_columns[0]], header.names[layout.density_columns[0]]


def _numbers(cells: pd.DataFrame, columns: Sequence[int]) -> tuple[Array, Array]:
    """These columns as floats, and which cells hold text that is neither a number nor a missing code."""
    table = cells[list(columns)]
    try:
        return table.to_numpy(dtype=float, copy=True), np.zeros(table.shape, dtype=bool)
    except (ValueError, TypeError):
        values, text = to_numbers(pd.Series(table.to_numpy(dtype=object).ravel(), dtype=object))
        unreadable = np.zeros(table.shape, dtype=bool) if text is None else text.reshape(table.shape)
        return values.reshape(table.shape), unreadable


def _groups(keys: pd.DataFrame) -> list[Array]:
    """The rows of each distinct key, in order of first appearance."""
    if keys.columns.empty:
        return [np.arange(len(keys))]
    codes = keys.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
