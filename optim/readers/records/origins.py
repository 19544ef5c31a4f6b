"""What made a chunk's periods: a wave model, or a buoy and on which bins. One file may hold several eras."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from optim.core.bins import BUOY_BINS, BinsName
from optim.core.records import PeriodSource, Records
from optim.core.summary import UNDATED, month_block
from optim.core.units import Array

NDBC = "NOAA NDBC"
# Waveriders that NDBC serves for Scripps, by NDBC's station table; 46233 and 46270 are other buoys.
# More are known by their bins, unless their periods were rounded.
_SCRIPPS_STATION = re.compile(r"(?!46233)462[1-6]\d|5[12]2[01]\d|44097")
_OLD_NDBC_UNTIL = (
    2000 * 12
)  # the month before which a file with rounded periods is taken as of the older bins
_ROUNDING_S = 0.0051
_ON_BINS = 0.97
_FEWEST_RECORDS = 50
_MOST_SITES = 100
# Scatter from one record to the next, as a standard deviation of the logarithm. In a buoy's 20 minutes,
# sampling alone gives a mean period about 2.5 %, and its ratio to the peak period 5 % or more.
_SMOOTH = 0.006
_NOISY = (0.012, 0.08)
_NOISY_RATIO = 0.025


def by_source(records: Records, provider: str | None) -> Iterator[Records]:
    """The records in chunks of one source each, which starts as the provider's and is checked against them."""
    if records.mean_period_s is None or records.source.origin == "model":
        yield records
        return
    sites = np.zeros(len(records.hs_m), dtype=int) if records.site is None else records.site
    codes = pd.unique(sites)
    if provider != NDBC or len(codes) > _MOST_SITES:
        yield replace(records, source=_checked(records.select(sites == codes[0]), records.source))
        return
    rows: dict[PeriodSource, Array] = {}
    for code in codes:
        site = records.select(sites == code)
        eras = _ndbc_bins(site, site.site_names[code] if site.site_names else "")
        smooth = _is_smooth(site) or not (_is_rounded(site.tp_s) or _on_any_bins(site.tp_s))
        for name in pd.unique(eras):
            band_hz = BUOY_BINS[name].band_hz
            source = PeriodSource("model", band_hz) if smooth else PeriodSource("buoy", band_hz, name)
            kind = "tm01" if name == "datawell_64" else records.source.kind
            marked = rows.setdefault(replace(source, kind=kind), np.zeros(len(sites), dtype=bool))
            marked[np.flatnonzero(sites == code)[eras == name]] = True
    for source, marked in rows.items():
        yield replace(records.select(marked), source=source)


def _checked(site: Records, known: PeriodSource) -> PeriodSource:
    """A provider's word stands. Without one, the bins of the peak periods tell, or else the scatter."""
    if known.origin:
        return known
    if _is_smooth(site):
        return replace(known, origin="model")
    if len(site.tp_s) >= _FEWEST_RECORDS and len(np.unique(site.tp_s)) >= 8:
        shares = {name: _on_bins(site.tp_s, name).mean() for name in BUOY_BINS}
        best = [name for name, share in shares.items() if share == max(shares.values())]
        if shares[best[0]] >= _ON_BINS:  # between 3 and 10 s, all have the same bins
            return replace(known, origin="buoy", bins=best[0] if len(best) == 1 else None)
    scatter, of_ratio = _scatter(site)
    noisy = _NOISY[0] < scatter < _NOISY[1] and of_ratio > _NOISY_RATIO
    return replace(known, origin="buoy") if noisy else known


def _ndbc_bins(site: Records, station: str) -> Array:
    """The bins of each record, by the peak periods that only one system can give, month by month."""
    new, old, datawell = (_on_bins(site.tp_s, name) for name in ("ndbc_47", "ndbc_38", "datawell_64"))
    exact = _on_any_bins(site.tp_s)
    if _SCRIPPS_STATION.fullmatch(station) or (exact and (datawell & ~new & ~old).mean() > 0.01):
        return np.full(len(new), "datawell_64", dtype=object)
    block = np.full(len(new), UNDATED) if site.time is None else month_block(site.time)
    months, position = np.unique(block, return_inverse=True)
    votes = np.bincount(position, old.astype(int) - new) * exact
    if votes.any():
        decided = np.flatnonzero(votes)
        is_old = votes[decided[np.abs(months[:, None] - months[decided]).argmin(axis=1)]] > 0
    else:
        is_old = (months != UNDATED) & (months < _OLD_NDBC_UNTIL)
    return np.where(is_old[position], "ndbc_38", "ndbc_47").astype(object)


def _on_bins(tp_s: Array, name: BinsName) -> Array:
    position, distinct = pd.factorize(tp_s)
    periods_s = 1 / BUOY_BINS[name].freq_hz[::-1]
    above = np.searchsorted(periods_s, distinct - _ROUNDING_S).clip(max=len(periods_s) - 1)
    return np.asarray((np.abs(periods_s[above] - distinct) <= _ROUNDING_S)[position])


def _on_any_bins(tp_s: Array) -> bool:
    return bool(np.logical_or.reduce([_on_bins(tp_s, name) for name in BUOY_BINS]).mean() >= _ON_BINS)


def _is_rounded(period_s: Array) -> bool:
    """To tenths of a second or coarser, as in realtime files and the oldest ones, which hides the bins."""
    return bool(np.mean(np.abs(period_s * 10 - np.round(period_s * 10)) < 1e-3) > 0.5)


def _is_smooth(site: Records) -> bool:
    assert site.mean_period_s is not None
    return min(_scatter(site)) < _SMOOTH and not _is_rounded(site.mean_period_s)


def _scatter(site: Records) -> tuple[float, float]:
    """Of the mean period, and of its ratio to Tp, from second differences an hour or less apart; or NaN."""
    if site.time is None or site.mean_period_s is None:
        return np.nan, np.nan
    step = np.abs(np.diff(site.time))
    close = (step <= np.timedelta64(65, "m")) & (step > np.timedelta64(0, "m"))
    period, peak = np.diff(np.log(site.mean_period_s), 2), np.diff(np.log(site.tp_s), 2)
    used = close[1:] & close[:-1] & np.isfinite(period)
    if used.sum() < _FEWEST_RECORDS:
        return np.nan, np.nan
    to_deviation = 1.4826 / np.sqrt(6)  # from the median size of a second difference of white noise
    scatter, of_ratio = (np.median(np.abs(values[used])) * to_deviation for values in (period, period - peak))
    return float(scatter), float(of_ratio)
