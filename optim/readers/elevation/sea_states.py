"""Elevation records as sea states: a Welch spectrum for about every half hour."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.records import Account
from optim.core.units import Array
from optim.readers.options import ReadOptions
from optim.readers.times import time_limits
from optim.wave_analysis.elevation import Elevation
from optim.wave_analysis.usable import LEAST_WAVES, usable
from optim.wave_analysis.welch import (
    Welch,
    nearest_power_of_two,
    segment_samples_for,
    typical_frequency_hz,
    welch,
)

SEA_STATE_S = 1800.0
_LEAST_SHARE_PRESENT = 0.5
_LEAST_SHARE_IN_BAND = 0.95
# Records from the sea share one grid for each rate, whatever their waves, so that they pool.
_SEA_SEGMENT_S, _SEA_BAND_HZ, _SHARE_OF_NYQUIST = 256.0, (0.025, 2.0), 0.91
# Model-scale waves get a grid that scales with them: about 0.25 to 5 times their typical frequency.
_MODEL_SCALE_HZ, _MODEL_RATE_HZ, _MODEL_BAND_BINS = 0.4, 8.0, (8, 160)


Grid = tuple[float, int, int]
"""The frequency step, and the first and last bins."""


class SeaStates:
    """Gathers the spectra of records, which need not stay in memory. `account` counts sea states."""

    def __init__(self, options: ReadOptions) -> None:
        self.account = Account(kind="elevation", mean_period_kind="tm02")
        self.samples = 0
        self.faults: Counter[str] = Counter()
        self.rates_hz: set[float] = set()
        self._limits = options.time_range and time_limits(options.time_range)
        self._rows: dict[tuple[Grid, str], list[tuple[Array, np.datetime64, str]]] = defaultdict(list)
        self._seen: set[tuple[str, bytes]] = set()
        self._refusals: list[InputError] = []

    def add(self, raw: Elevation) -> None:
        try:
            cleaned = usable(raw)
        except InputError as error:  # one dead half hour must not cost a year of files
            self._refusals.append(error)
            self.account.drop("no_waves", 1)
            self.account.warn("no_waves", str(error))
            return
        self.samples += cleaned.samples_used
        self.faults += cleaned.faults
        self.rates_hz.add(raw.rate_hz)
        self.account.notices.extend(cleaned.notices)
        if self._limits and np.isnat(raw.start):
            raise InputError(
                f"{raw.name}: it has no dates, so time_range (--time-range) cannot choose from it."
            )
        for grid, density, time, defect in _spectra_of(cleaned.record, self.account):
            key = (str(time), density.tobytes())
            if self._limits and not self._limits[0] <= time < self._limits[1]:
                self.account.drop("outside_time_range", 1)
            elif not defect and key in self._seen:
                self.account.drop("repeated", 1)
            else:
                self._seen.add(key)
                # Without a date, only its name tells one record's sea states from another's.
                self._rows[grid, raw.name if np.isnat(time) else ""].append((density, time, defect))
                self.account.count += not defect
                self.account.drop(defect, bool(defect))

    def spectra(self) -> Spectra:
        if self._refusals and not self._rows:
            raise self._refusals[0]
        chunks = tuple(_chunk(*grid, site, rows) for (grid, site), rows in self._rows.items())
        if chunks:
            lows, highs = zip(*(chunk.band_hz for chunk in chunks), strict=True)
            self.account.band_hz = min(lows), max(highs)
        return Spectra(chunks, self.account)


def _spectra_of(record: Elevation, account: Account) -> Iterator[tuple[Grid, Array, np.datetime64, str]]:
    typical_hz = typical_frequency_hz(record.elevation_m, record.rate_hz)
    segment, first, last = _grid(record, typical_hz)
    kept = whole = 0.0
    for span in _spans(record):
        samples = record.elevation_m[span]
        estimate = welch(samples, record.rate_hz, segment)
        defect = _defect(samples, estimate, segment, LEAST_WAVES * record.rate_hz / typical_hz)
        density = np.full(last + 1 - first, np.nan)
        if estimate and not defect:
            density = estimate.density_m2_hz[first : last + 1]
            kept, whole = kept + density.sum(), whole + estimate.density_m2_hz.sum()
        offset = np.timedelta64(round(1000 * float(record.time_s(np.array([span.start]))[0])), "ms")
        yield (record.rate_hz / segment, first, last), density, record.start + offset, defect
    if kept < _LEAST_SHARE_IN_BAND * whole:
        low, high = np.array([first, last]) * record.rate_hz / segment
        account.warn(
            "energy_outside_band",
            f"{record.name}: {1 - kept / whole:.0%} of the variance lies outside {low:.3g}–{high:.3g} Hz, "
            "and is left out of its spectra and their Hs.",
        )


def _grid(record: Elevation, typical_hz: float) -> tuple[int, int, int]:
    """The samples in a segment, and the first and last bins that are kept."""
    model_scale = typical_hz > _MODEL_SCALE_HZ and record.rate_hz >= _MODEL_RATE_HZ
    segment = nearest_power_of_two(_SEA_SEGMENT_S * record.rate_hz)
    if model_scale:
        segment = segment_samples_for(typical_hz, record.rate_hz)
    while segment > 16 and 2 * segment > len(record.elevation_m):
        segment //= 2
    low, high = (round(edge * segment / record.rate_hz) for edge in _SEA_BAND_HZ)
    if model_scale:
        low, high = (
            min(_MODEL_BAND_BINS[0], round(typical_hz / 3 * segment / record.rate_hz)),
            _MODEL_BAND_BINS[1],
        )
    top = int(_SHARE_OF_NYQUIST * segment / 2)
    return segment, min(max(low, 1), top - 3), min(max(high, low + 4), top)


def _spans(record: Elevation) -> Iterator[slice]:
    for burst in record.bursts():
        count = max(1, round((burst.stop - burst.start) / (SEA_STATE_S * record.rate_hz)))
        edges = np.linspace(burst.start, burst.stop, count + 1).round().astype(int)
        yield from (slice(start, stop) for start, stop in pairwise(edges))


def _defect(samples: Array, estimate: Welch | None, segment: int, least_samples: float) -> str:
    if len(samples) < max(segment, least_samples):
        return "too_short"
    return "too_many_gaps" if estimate is None or np.isnan(samples).mean() > 1 - _LEAST_SHARE_PRESENT else ""


def _chunk(
    step_hz: float, first: int, last: int, site: str, rows: list[tuple[Array, np.datetime64, str]]
) -> SpectraChunk:
    density, time, defect = zip(*rows, strict=True)
    freq_hz = step_hz * np.arange(first, last + 1)
    times = np.array(time, dtype="datetime64[s]")
    widths_hz, defects = np.full(len(freq_hz), step_hz), np.array(defect, dtype=object)
    return SpectraChunk(freq_hz, widths_hz, np.array(density), times, defects, site)
