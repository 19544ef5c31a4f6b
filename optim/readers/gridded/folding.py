"""What a worker does with a piece of a tile: read it, judge it as every reader does, and fold it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from optim.core.blocks import fold_of
from optim.core.records import Records
from optim.core.summary import month_block, summarise
from optim.core.units import Array
from optim.readers.gridded.plan import Read
from optim.readers.gridded.sums import Accumulator, CellSums
from optim.readers.gridded.survey import ONE_READER, opened
from optim.readers.gridded.tally import Tally, added_cells
from optim.readers.netcdf import naming_damage
from optim.readers.options import ReadOptions
from optim.readers.records import quality
from optim.readers.records.grid import block_rows

_SLAB_VALUES = 200_000  # few enough to stay in the processor's cache
_REASONS = (*quality.REASONS, "land_or_ice", "repeated", "")
_LAND, _REPEATED, _UNUSED = range(len(quality.REASONS), len(_REASONS))


@dataclass(frozen=True, eq=False)
class Folded:
    """Over the cells of one tile. `wet` marks those that ever held an Hs, usable or not."""

    sums: CellSums
    wet: Array
    tally: Tally


@dataclass(frozen=True, eq=False)
class _Slab:
    """`verdict` is [time, cell]. `records` are flat, in the same order."""

    records: Records
    verdict: Array
    time: Array
    cells: Array


def fold_piece(reads: list[Read], used: Array, options: ReadOptions, width_m: float) -> Folded:
    """`used` marks the tile's cells that are wanted."""
    accumulator, tally, wet = Accumulator(width_m), Tally(), np.zeros(used.size, dtype=bool)
    for slab in _slabs(reads, used, options):
        records, usable = slab.records, slab.verdict == quality.USABLE
        rows = np.flatnonzero(usable)
        place = (2 * slab.cells + fold_of(month_block(slab.time), shift_each_year=True)[:, None]).take(rows)
        period_s = None if records.mean_period_s is None else records.mean_period_s.take(rows)
        accumulator.add(place, records.hs_m.take(rows), records.tp_s.take(rows), period_s)
        wet[slab.cells] |= ~np.isnan(records.hs_m).reshape(usable.shape).all(axis=0)
        tally.note(slab.time, np.diff(np.searchsorted(rows, len(slab.cells) * np.arange(len(slab.time) + 1))))
        for code, reason in enumerate(_REASONS):
            if reason:
                tally.dropped[reason] += int(np.count_nonzero(slab.verdict == code))
    return Folded(accumulator.finish(), wet, tally)


def summarise_piece(reads: list[Read], strata: Array, options: ReadOptions) -> pd.DataFrame:
    """The cells of a summary, with each of the tile's cells in its stratum. A negative one is left out."""
    parts = [summarise([]).cells]
    for slab in _slabs(reads, strata >= 0, options):
        records, of_cell = slab.records, strata.ravel()[slab.cells]
        time = np.repeat(slab.time, len(slab.cells))
        for stratum in np.unique(of_cell[of_cell >= 0]):
            rows = np.flatnonzero((slab.verdict == quality.USABLE) & (of_cell == stratum))
            period_s = None if records.mean_period_s is None else records.mean_period_s[rows]
            chosen = Records(records.hs_m[rows], records.tp_s[rows], time[rows], period_s)
            parts.append(summarise([chosen]).cells.assign(stratum=int(stratum)))
        if len(parts) > 200:
            parts = [added_cells(parts)]
    return added_cells(parts)


def _slabs(reads: list[Read], used: Array, options: ReadOptions) -> Iterator[_Slab]:
    for _, of_file in itertools.groupby(reads, key=lambda read: id(read.source)):
        together = list(of_file)
        with opened(together[0].source, together[0].where) as dataset:
            for read in together:
                yield from _slabs_of(_load(dataset, read), read, used, options)


def _load(dataset: xr.Dataset, read: Read) -> xr.Dataset:
    names = [pick.name for pick in read.variables.picks.values()]
    names += itertools.chain(*read.variables.flags.values())
    with ONE_READER, naming_damage(read.where):
        bare = xr.Dataset({name: dataset.variables[name] for name in names})
        loaded = bare.isel(read.window).compute(scheduler="synchronous")
    return loaded.transpose(*read.window, ...).isel({next(iter(read.window)): slice(None, None, read.stride)})


def _slabs_of(loaded: xr.Dataset, read: Read, used: Array, options: ReadOptions) -> Iterator[_Slab]:
    time_axis, row_axis, *_ = read.window
    numbers = np.arange(used.size).reshape(used.shape)
    steps = max(_SLAB_VALUES // used.size, 1)
    rows = max(_SLAB_VALUES // numbers[0].size, 1)
    for step, row in itertools.product(range(0, len(read.time), steps), range(0, len(used), rows)):
        when, band = slice(step, step + steps), slice(row, row + rows)
        found = block_rows(loaded, read.variables, {time_axis: when, row_axis: band}, options, read.where)
        records, cells = found.records, numbers[band].ravel()
        verdict = quality.verdicts(records.hs_m, records.tp_s, found.flagged)
        np.putmask(verdict, np.isnan(records.hs_m) & np.isnan(records.tp_s), _LAND)
        verdict = verdict.reshape(-1, len(cells))
        for again, where in read.repeats:
            verdict[again[when, None] & where[band].ravel() & (verdict == quality.USABLE)] = _REPEATED
        verdict[:, ~used[band].ravel()] = _UNUSED
        yield _Slab(records, verdict, read.time[when], cells)
