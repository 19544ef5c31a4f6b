"""Tables, and any other data that are not a plain grid: read as one stream, and folded by site."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from optim.core.blocks import fold_of
from optim.core.errors import Notice
from optim.core.progress import Progress
from optim.core.records import Account, Records
from optim.core.summary import month_block, summarise
from optim.core.units import Array
from optim.readers.gridded.sums import Accumulator
from optim.readers.gridded.tally import Sites, Tally
from optim.readers.reading import fingerprints, kind_of, read_data
from optim.readers.records.rows import named_by_position
from optim.readers.source import Source
from optim.region.observations import observe
from optim.region.schema import Region

Chunks = Callable[[], Iterator[Records]]
_UNNAMED = "unnamed"


def read_stations(sources: Sequence[Source], region: Region, progress: Progress) -> Sites:
    chunks, account = _open(sources, region)
    numbers: dict[str, int] = {}
    accumulator, tally, positions = Accumulator(region.classes.width_m), Tally(), []
    for records, cell in _numbered(chunks, numbers):
        time = np.full(len(cell), np.datetime64("NaT", "s")) if records.time is None else records.time
        place, hs_m, tp_s = (
            2 * cell + fold_of(month_block(time), shift_each_year=True),
            records.hs_m,
            records.tp_s,
        )
        accumulator.add(place, hs_m.astype(float), tp_s.astype(float), records.mean_period_s, records.weight)
        tally.note(time, np.ones(len(cell)) if records.weight is None else records.weight)
        positions.append(_positions(records, cell))
        progress("Reading", round(sum(tally.months.values())), None)
    notices = [_bare(notice, sources) for notice in account.notices]
    account = replace(account, count=round(sum(tally.months.values())), notices=notices)
    places, again = _places(list(numbers), positions), partial(_summarise, chunks, numbers)
    return Sites(places, accumulator.finish(), tally, account, fingerprints(sources), again)


def _open(sources: Sequence[Source], region: Region) -> tuple[Chunks, Account]:
    """Spectra become records as in a run: over the region's band, with its kind of mean period."""
    options = region.data.reading
    if kind_of(sources, options) == "records":
        reading = read_data(sources, options)
        return reading.records, reading.account
    spectra = observe(tuple(sources), region).spectra
    assert spectra is not None
    kind = spectra.account.mean_period_kind or "tm02"
    return lambda: (chunk.as_records(kind) for chunk in spectra.chunks), spectra.account


def _numbered(chunks: Chunks, numbers: dict[str, int]) -> Iterator[tuple[Records, Array]]:
    """Each chunk with the number of each record's site. Where no column names the site, its position does."""
    for chunk in chunks():
        records = named_by_position(chunk) if chunk.site is None else chunk
        if records.site is None:
            yield records, np.full(len(records.hs_m), numbers.setdefault(_UNNAMED, len(numbers)))
        else:
            position, codes = pd.factorize(records.site)
            known = [numbers.setdefault(records.site_names[code], len(numbers)) for code in codes]
            yield records, np.array(known, dtype=np.int64)[position]


def _positions(records: Records, cell: Array) -> pd.DataFrame:
    """The last position that each site gives in this chunk."""
    unknown = np.full(len(cell), np.nan)
    given = {"latitude": records.latitude_deg, "longitude": records.longitude_deg}
    table = pd.DataFrame(
        {name: unknown if values is None else values for name, values in given.items()}, cell
    )
    return table.dropna().groupby(level=0).last()


def _places(names: list[str], positions: list[pd.DataFrame]) -> pd.DataFrame:
    last = pd.concat(positions).groupby(level=0).last().reindex(range(len(names))).astype(float).round(5)
    return pd.concat([pd.Series(names, name="site", dtype=object), last], axis=1).assign(land=False)


def _summarise(chunks: Chunks, numbers: dict[str, int], strata: Array) -> pd.DataFrame:
    names = tuple(map(str, range(strata.max() + 1)))
    grouped = (replace(r, site=strata[cell], site_names=names) for r, cell in _numbered(chunks, numbers))
    summary = summarise(grouped, "site")
    return summary.cells.assign(stratum=np.array(summary.strata, dtype=int)[summary.cells["stratum"]])


def _bare(notice: Notice, sources: Sequence[Source]) -> Notice:
    """A stored warning names a file, but not where it lay on this machine."""
    for path in (source for source in sources if isinstance(source, Path)):
        notice = Notice(notice.code, notice.message.replace(str(path), path.name))
    return notice
