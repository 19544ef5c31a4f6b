"""Everything that is computed from one elevation record."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError, Notice
from optim.core.spectrum import Spectrum
from optim.core.units import Array
from optim.wave_analysis.agreement import Agreement, agreement
from optim.wave_analysis.breaking import relative_depth
from optim.wave_analysis.crossings import CountedWaves, Crossing, count_waves
from optim.wave_analysis.elevation import Elevation
from optim.wave_analysis.joint_density import JointDensity, joint_density_of, within_band
from optim.wave_analysis.usable import require_count, usable
from optim.wave_analysis.welch import (
    SHORTEST_SEGMENT,
    Welch,
    segment_samples_for,
    typical_frequency_hz,
    welch,
)

_LEAST_DEGREES_OF_FREEDOM = 5.0
_EXCERPT_WAVES, _EXCERPT_SAMPLES = 8, 2000
HALF_HOUR_S = 1800.0
_PARTS, _WAVES_IN_PART = 8, 30


@dataclass(frozen=True, eq=False)
class Measured:
    """What a record shows before any model: its waves, spectrum and faults, and Hm0 part by part."""

    name: str
    rate_hz: float
    start: np.datetime64
    duration_s: float
    counted: CountedWaves
    welch: Welch
    faults: Counter[str]
    level_range_m: float
    part_s: float
    part_hm0_m: Array
    excerpt: pd.DataFrame
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False, repr=False)
class WaveRecord:
    """One record beside the joint density. `tp_s` sets the band of the moments, and d/L."""

    measured: Measured
    density: JointDensity
    agreement: Agreement
    band: Spectrum
    depth_m: float | None
    tp_s: float
    h13_m: float
    t13_s: float

    def __repr__(self) -> str:
        return (
            f"<WaveRecord {self.name!r}: {self.count:,} waves; H1/3 {self.h13_m:.3g} m, Tp {self.tp_s:.3g} s>"
        )

    @property
    def name(self) -> str:
        return self.measured.name

    @property
    def count(self) -> int:
        return len(self.measured.counted)

    @property
    def hmax_m(self) -> float:
        return float(self.measured.counted.height_m.max())

    @property
    def mean_period_s(self) -> float:
        return float(self.measured.counted.period_s.mean())

    @property
    def nu(self) -> float:
        return self.density.nu

    @property
    def hm0_m(self) -> float:
        return 4 * math.sqrt(self.measured.welch.density_m2_hz.sum() * self.measured.welch.step_hz)

    @property
    def depth_over_length(self) -> float | None:
        return relative_depth(self.tp_s, self.depth_m)

    @property
    def waves(self) -> pd.DataFrame:
        """A row for each wave."""
        names = ("start_s", "height_m", "period_s", "crest_m", "trough_m")
        return pd.DataFrame({name: getattr(self.measured.counted, name) for name in names})

    @property
    def spectrum(self) -> pd.DataFrame:
        """Welch's spectrum above 0 Hz, with its 95 % confidence band."""
        estimate = self.measured.welch
        columns = (estimate.freq_hz, estimate.density_m2_hz, *estimate.confidence_band())
        names = ("freq_hz", "density_m2_hz", "low_95_m2_hz", "high_95_m2_hz")
        return pd.DataFrame({name: values[1:] for name, values in zip(names, columns, strict=True)})

    @property
    def document(self) -> dict[str, Any]:
        own = ("name", "count", "h13_m", "hmax_m", "mean_period_s", "nu", "hm0_m", "tp_s", "t13_s")
        measured = self.measured
        return {
            **{name: getattr(self, name) for name in (*own, "depth_m", "depth_over_length")},
            **vars(self.agreement),
            "rate_hz": measured.rate_hz,
            "duration_s": measured.duration_s,
            "degrees_of_freedom": measured.welch.degrees_of_freedom,
            "level_range_m": measured.level_range_m,
            "dropped_samples": dict(measured.faults),
        }


def measure(raw: Elevation, crossing: Crossing) -> Measured:
    cleaned = usable(raw)
    record = cleaned.record
    counted = count_waves(record, crossing)
    require_count(raw.name, len(counted), cleaned)
    estimate, duration_s = _spectrum_of(record), cleaned.samples_used / raw.rate_hz
    part_s = min(HALF_HOUR_S, max(duration_s / _PARTS, _WAVES_IN_PART * estimate.tp_s))
    return Measured(
        name=raw.name,
        rate_hz=raw.rate_hz,
        start=raw.start,
        duration_s=duration_s,
        counted=counted,
        welch=estimate,
        faults=cleaned.faults,
        level_range_m=cleaned.level_range_m,
        part_s=part_s,
        part_hm0_m=_part_hm0_m(record, part_s),
        excerpt=_around_highest(record, counted),
        notices=cleaned.notices,
    )


def compare(measured: Measured, tp_s: float, depth_m: float | None, period_shift: bool) -> WaveRecord:
    band = within_band(measured.welch.spectrum, tp_s)
    if len(band.omega_rad_s) < 5 or band.moment(0) < 0.01 * measured.welch.spectrum.moment(0):
        raise InputError(
            f"{measured.name}: its spectrum holds almost no energy between 0.5 and 3 times the frequency "
            f"of Tp = {tp_s:.4g} s; its own peak is at {measured.welch.tp_s:.4g} s. Check --tp-s and "
            "--rate-hz."
        )
    model = joint_density_of(band, period_shift=period_shift)
    agreed = agreement(measured.counted, model, depth_m)
    return WaveRecord(measured, model, agreed, band, depth_m, tp_s, *measured.counted.highest_third())


def _spectrum_of(record: Elevation) -> Welch:
    """Shorter segments are taken when a short or broken record holds too few of the usual length."""
    samples, rate_hz = record.elevation_m, record.rate_hz
    usual = segment_samples_for(typical_frequency_hz(samples, rate_hz), rate_hz)
    best, segment = None, usual
    while segment >= SHORTEST_SEGMENT and (best is None or segment >= usual // 4):
        best = welch(samples, rate_hz, segment)
        if best and best.degrees_of_freedom >= _LEAST_DEGREES_OF_FREEDOM:
            break
        segment //= 2
    if best is None:
        raise InputError(
            f"{record.name}: every stretch between its gaps is too short for a spectrum. Give a longer one."
        )
    return best


def _part_hm0_m(record: Elevation, part_s: float) -> Array:
    length = max(1, int(part_s * record.rate_hz))
    rows = record.elevation_m[: len(record.elevation_m) // length * length].reshape(-1, length)
    variance = np.einsum("ij,ij->i", rows, rows) / length
    for row in np.flatnonzero(np.isnan(variance)):
        present = rows[row][~np.isnan(rows[row])]
        variance[row] = present @ present / len(present) if 2 * len(present) > length else np.nan
    return np.asarray(4 * np.sqrt(variance[~np.isnan(variance)]))


def _around_highest(record: Elevation, counted: CountedWaves) -> pd.DataFrame:
    start_s = counted.start_s[counted.height_m.argmax()]
    burst = np.searchsorted(record.burst_start_s, start_s, "right") - 1
    centre = record.burst_index[burst] + int((start_s - record.burst_start_s[burst]) * record.rate_hz)
    reach = int(_EXCERPT_WAVES * counted.period_s.mean() * record.rate_hz)
    span = list(record.bursts())[burst]
    step = 1 + 2 * reach // _EXCERPT_SAMPLES
    at = np.arange(max(span.start, centre - reach), min(span.stop, centre + reach), step)
    return pd.DataFrame({"time_s": record.time_s(at), "elevation_m": record.elevation_m[at]})
