"""Rows as a file gives them, before quality control, and the names of their sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from optim.core.records import PeriodSource, Records
from optim.core.units import Array
from optim.readers.columns import Picks
from optim.readers.options import ReadOptions
from optim.readers.records import quality
from optim.readers.records.columns import FURTHER
from optim.readers.records.providers import Provider
from optim.readers.sites import position_name


@dataclass(frozen=True, eq=False)
class Rows:
    """`records` may hold NaN and impossible values. `faults` marks rows that the reader found unusable.

    `stamp` stands in for a doubtful time when looking for repeats. With `sites_by_position`, each
    position is a site.
    """

    where: str
    records: Records
    provider: Provider
    flagged: Array | None = None
    faults: Mapping[str, Array] = field(default_factory=dict)
    stamp: Array | None = None
    sites_by_position: bool = False


def convert(
    values: Mapping[str, Array],
    bad: Mapping[str, Array],
    picks: Picks,
    options: ReadOptions,
    source: PeriodSource | None = None,
) -> tuple[Records, Array | None]:
    """Each quantity's numbers as records in SI units, and which of them are flagged.

    A bad flag on Hs or Tp costs the record. On a mean period or a direction it costs that value only.
    """
    optional = {}
    for quantity in values.keys() & {"mean_period", *FURTHER}:
        to_si = quality.part_heights_m if quantity.endswith("_hs") else quality.mean_periods_s
        optional[quantity] = to_si(values[quantity], picks[quantity].unit)
    if "direction" in values:
        optional["direction"] = quality.directions_deg(values["direction"], picks["direction"].unit)
    for quantity in optional.keys() & bad.keys():
        optional[quantity][bad[quantity]] = np.nan
    for quantity, limit in (("latitude", 90), ("longitude", 360)):
        if quantity in values:
            optional[quantity] = np.where(np.abs(values[quantity]) <= limit, values[quantity], np.nan)
    records = Records(
        quality.heights_m(values["hs"], picks["hs"].unit),
        quality.periods_s(values["tp"], picks["tp"].unit, options.tp_over_mean_period),
        mean_period_s=optional.get("mean_period"),
        direction_deg=optional.get("direction"),
        latitude_deg=optional.get("latitude"),
        longitude_deg=optional.get("longitude"),
        further={f"{q}_{'m' if q.endswith('_hs') else 's'}": optional[q] for q in FURTHER if q in optional},
        source=source or PeriodSource(),
    )
    if len(periods := list(records.periods_s.values())) > 1:
        impossible = quality.out_of_order(periods)
        for period_s in periods:
            period_s[impossible] = np.nan
        records = replace(records, impossible_periods=impossible)
    flags = [bad[quantity] for quantity in ("hs", "tp") if quantity in bad]
    return records, np.logical_or.reduce(flags) if flags else None


def named_by_position(records: Records) -> Records:
    if records.latitude_deg is None or records.longitude_deg is None:
        return records
    places = np.stack([records.latitude_deg, records.longitude_deg], axis=1, dtype=np.float32)
    codes, distinct = pd.factorize(places.view(np.uint64).ravel())
    names = [position_name(*place) for place in distinct.view(np.float32).reshape(-1, 2).tolist()]
    return with_sites(records, codes, names)


def with_sites(records: Records, codes: Array, names: list[str]) -> Records:
    """The records at the sites `names[codes]`, where names may repeat or be blank."""
    merged, distinct = pd.factorize(np.array([name or "unnamed" for name in names], dtype=object))
    return replace(records, site=merged[codes], site_names=tuple(distinct))
