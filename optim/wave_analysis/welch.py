"""Welch's spectrum of a record that may have gaps, with its confidence band.

`scipy.signal.welch` cannot leave out the segments that touch a gap, so the averaging is done here.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft, rfftfreq
from scipy.special import chdtri

from optim.core.spectrum import Spectrum
from optim.core.units import Array, density_per_rad, to_omega
from optim.wave_analysis.elevation import positions_in, runs_of, variance_m2

CONFIDENCE = 0.95
SHORTEST_SEGMENT = 16
_WAVES_IN_SEGMENT = 30
_BRIDGED_SAMPLES = 2
_PEAK_REACH = 1.5
_OVERLAP_CORRELATION = 1 / 36  # between the periodograms of Hann segments that overlap by half
_BLOCK_SAMPLES = 2**16
_PILOT_SECONDS, _PILOT_SEGMENTS = 600.0, 24


@dataclass(frozen=True, eq=False)
class Welch:
    """Density from 0 Hz to the Nyquist frequency, scaled so that Σ S·Δf is the record's variance."""

    freq_hz: Array
    density_m2_hz: Array
    degrees_of_freedom: float

    @property
    def step_hz(self) -> float:
        return float(self.freq_hz[1])

    @property
    def segment_samples(self) -> int:
        return 2 * (len(self.freq_hz) - 1)

    @property
    def spectrum(self) -> Spectrum:
        return Spectrum(to_omega(self.freq_hz), density_per_rad(self.density_m2_hz))

    def confidence_band(self) -> tuple[Array, Array]:
        """The χ² limits within which the true density lies, at each frequency, 95 times in 100."""
        tail, dof = (1 - CONFIDENCE) / 2, self.degrees_of_freedom
        low, high = dof / chdtri(dof, tail), dof / chdtri(dof, 1 - tail)
        return self.density_m2_hz * low, self.density_m2_hz * high

    @property
    def tp_s(self) -> float:
        """From the mean frequency around the highest bin, weighted by S⁴; the bin itself jumps about.

        Surf beat, far below the median frequency, is passed over.
        """
        freq_hz, density = self.freq_hz, self.density_m2_hz
        highest = np.where(freq_hz > _median_hz(freq_hz, density) / 4, density, 0).argmax()
        near = (freq_hz > freq_hz[highest] / _PEAK_REACH) & (freq_hz < freq_hz[highest] * _PEAK_REACH)
        return float(1 / np.average(freq_hz[near], weights=(density[near] / density[highest]) ** 4))


def welch(elevation_m: Array, rate_hz: float, segment_samples: int) -> Welch | None:
    """Hann segments that overlap by half, each within one unbroken stretch; None if none fits.

    A gap of one or two samples is bridged by a straight line, or scattered spikes would leave no segment.
    """
    samples, starts, stops = _stretches(elevation_m)
    hop = segment_samples // 2
    counts = np.maximum((stops - starts) // hop - 1, 0)
    if not counts.any():
        return None
    firsts = np.repeat(starts, counts) + hop * positions_in(np.zeros_like(counts), counts)
    power = _summed_power(samples, firsts, segment_samples)
    if not power.any():
        return None
    freq_hz = rfftfreq(segment_samples, 1 / rate_hz)
    overlaps = len(firsts) - np.count_nonzero(counts)
    dof = 2 * len(firsts) / (1 + 2 * _OVERLAP_CORRELATION * overlaps / len(firsts))
    return Welch(freq_hz, power * variance_m2(elevation_m) / (power.sum() * freq_hz[1]), float(dof))


def typical_frequency_hz(elevation_m: Array, rate_hz: float) -> float:
    """The frequency that halves the variance, roughly. Unlike a count of crossings, noise barely moves it."""
    length = max(4, min(len(elevation_m), int(_PILOT_SECONDS * rate_hz)))
    count = min(_PILOT_SEGMENTS, 2 * len(elevation_m) // length - 1)
    firsts = np.linspace(0, len(elevation_m) - length, count).astype(int)
    pilot = np.nan_to_num(sliding_window_view(elevation_m, length)[firsts]).ravel()
    power = _summed_power(pilot, length * np.arange(count), length)
    return _median_hz(rfftfreq(length, 1 / rate_hz), power)


def segment_samples_for(typical_hz: float, rate_hz: float) -> int:
    """The power of two that holds about 30 waves, which resolves a JONSWAP peak."""
    return nearest_power_of_two(_WAVES_IN_SEGMENT * rate_hz / typical_hz)


def nearest_power_of_two(samples: float) -> int:
    return max(SHORTEST_SEGMENT, 1 << max(0, round(math.log2(samples))))


def _median_hz(freq_hz: Array, power: Array) -> float:
    energy = np.cumsum(power[1:])
    return float(freq_hz[1 + np.searchsorted(energy, energy[-1] / 2)])


def _stretches(samples: Array) -> tuple[Array, Array, Array]:
    """The samples with short gaps bridged, and the start and stop of each unbroken stretch."""
    starts, stops = runs_of(np.isnan(samples))
    short = (stops - starts <= _BRIDGED_SAMPLES) & (starts > 0) & (stops < len(samples))
    if short.any():
        samples = samples.copy()
        holes, rims = positions_in(starts[short], stops[short]), np.union1d(starts[short] - 1, stops[short])
        samples[holes] = np.interp(holes, rims, samples[rims])
    return samples, np.append(0, stops[~short]), np.append(starts[~short], len(samples))


def _summed_power(samples: Array, firsts: Array, length: int) -> Array:
    """The one-sided periodograms of the segments that begin at `firsts`, added up and not yet scaled."""
    hann, segments = np.hanning(length + 1)[:-1], sliding_window_view(samples, length)
    power = np.zeros(length // 2 + 1)
    step = max(1, _BLOCK_SAMPLES // length)
    for block in range(0, len(firsts), step):
        parts = rfft(segments[firsts[block : block + step]] * hann).view(float)
        power += np.einsum("ij,ij->j", parts, parts).reshape(-1, 2).sum(axis=1)
    power[1:-1] *= 2
    return power
