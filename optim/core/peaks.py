"""Where a spectrum's peak lies, read so that the spectrum's own noise does not choose it.

A noisy spectrum's highest bin is high partly by chance. Centring records on it stacks those errors into a
needle that the sea does not have.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np
from scipy.special import ndtri

from optim.core.measured import SpectraChunk
from optim.core.units import Array

Noise = Literal["auto", "noisy", "smooth"]

NEAR_S = 2 * 3600 + 600  # ten minutes' allowance for clocks
FAR_S = 3 * 3600 + 600
_OVERLAP_S = 15 * 60  # records closer than this may come from the same waves, and so share their noise
_SMOOTH_FREEDOM = 1000.0  # buoys give 20 to 400 by this measure, and wave models thousands
_SMOOTH_IF_MODELLED = 60.0
_USUAL_FREEDOM = 22.0
_SMOOTHING = 0.06  # in ln f
_SEARCH_STEP = 0.02  # in ln f
_SAME_SYSTEM = 0.1  # in ln f; peaks further apart belong to different wave systems
_CLEAR_OF_ROUNDING = 0.005  # of the highest density
_FEWEST_DIFFERENCES = 5


class PeakSource(IntEnum):
    """Where a record's peak was read. The numbers are stored in summaries."""

    NEIGHBOURS = 0  # the records within two hours
    FAR_NEIGHBOURS = 1  # those within three, if there are none nearer and the two sides agree
    SMOOTH = 2  # its own spectrum, which has no noise
    HALVES = 3  # no neighbour will do, so it counts as two halves, each with the peak of the other
    HIGHEST_BIN = 4
    RECONSTRUCTED = 5  # made from a record's periods, and not measured


@dataclass(frozen=True, eq=False)
class Peaked:
    """Some of a series' `rows`, with their densities and peaks.

    `error` and `squared_error` estimate those of ln `peak_hz`. They are very noisy: only means of many are of use.
    """

    source: PeakSource
    rows: Array
    density_m2_hz: Array
    peak_hz: Array
    error: Array | float = 0.0
    squared_error: Array | float = 0.0


def read_peaks(series: SpectraChunk, wanted: slice, noise: Noise = "auto", seed: int = 0) -> Iterator[Peaked]:
    """The peaks of the `wanted` rows of one site's spectra, in order of time. The others serve as neighbours."""
    rows, own = np.arange(len(series))[wanted], series.select(wanted)
    density = own.density_m2_hz
    if noise == "smooth" or (noise == "auto" and is_smooth(own)):
        yield Peaked(PeakSource.SMOOTH, rows, density, smoothed_peak_hz(own, density))
        return
    halves = _halves(own, seed)
    log_peaks = np.log([smoothed_peak_hz(own, half) for half in halves])
    left = np.ones(len(rows), dtype=bool)
    for source, reach_s in ((PeakSource.NEIGHBOURS, NEAR_S), (PeakSource.FAR_NEIGHBOURS, FAR_S)):
        if left.any() and not np.isnat(series.time).any():
            before, after = (side[wanted] for side in neighbours_density(series, reach_s))
            found = left & ((before + after) @ own.band_width_hz > 0.5)
            if source is PeakSource.FAR_NEIGHBOURS:
                found &= _agree(own, before, after)
            peak_hz = smoothed_peak_hz(own, (before + after)[found])
            # The halves' errors are independent, so the mean of their product is the neighbours' error alone.
            errors = (np.log(peak_hz) - log_peaks[:, found]).clip(-_SAME_SYSTEM, _SAME_SYSTEM)
            yield Peaked(
                source, rows[found], density[found], peak_hz, errors.mean(axis=0), errors.prod(axis=0)
            )
            left &= ~found
    for half, (own_peak, other_peak) in zip(halves, (log_peaks, log_peaks[::-1]), strict=True):
        error = (other_peak - own_peak)[left].clip(-(2**0.5) * _SAME_SYSTEM, 2**0.5 * _SAME_SYSTEM)
        yield Peaked(PeakSource.HALVES, rows[left], half[left], np.exp(other_peak[left]), error, error**2 / 2)


def _agree(chunk: SpectraChunk, before: Array, after: Array) -> Array:
    """Whether the peak was much the same on both sides. If not, they cannot say where it was between."""
    both = np.minimum(before @ chunk.band_width_hz, after @ chunk.band_width_hz) > 0.5
    moved = np.log(smoothed_peak_hz(chunk, before) / smoothed_peak_hz(chunk, after))
    return np.asarray(~both | (abs(moved) < _SAME_SYSTEM))


def _halves(chunk: SpectraChunk, seed: int) -> tuple[Array, Array]:
    """Two spectra with independent noise, whose mean is the measured one.

    A χ²(n) variable times B and times 1 − B, with B from Beta(n/4, n/4), gives two independent χ²(n/2).
    """
    freedom = np.clip(np.nan_to_num(degrees_of_freedom(chunk, 2), nan=_USUAL_FREEDOM), 2, _SMOOTH_FREEDOM)
    # Rounded, so that no machine's last digit can change the draws.
    shape = float(f"{freedom / 4:.2g}")
    part = np.random.default_rng(seed).beta(shape, shape, chunk.density_m2_hz.shape)
    return 2 * part * chunk.density_m2_hz, 2 * (1 - part) * chunk.density_m2_hz


def smoothed_peak_hz(chunk: SpectraChunk, density: Array) -> Array:
    """The maximum of each row of `density`, on the chunk's bins, after smoothing by a Gaussian in ln f."""
    log_f = np.log(chunk.freq_hz)
    search = np.linspace(log_f[0], log_f[-1], int(np.ptp(log_f) / _SEARCH_STEP) + 3)
    distance = np.square((log_f[:, None] - search) / _SMOOTHING)
    kernel = np.exp(-0.5 * np.minimum(distance - distance.min(axis=0), 100)) * chunk.band_width_hz[:, None]
    return np.exp(_vertex(search, density @ (kernel / kernel.sum(axis=0))))


def _vertex(position: Array, values: Array) -> Array:
    """The top of a parabola through each row's highest value and the two beside it, at even steps."""
    highest = values.argmax(axis=1)
    middle = highest.clip(1, len(position) - 2)
    before, at, after = np.take_along_axis(values, middle[:, None] + np.arange(-1, 2), axis=1).T
    bend = 2 * at - before - after
    steps = np.divide(after - before, 2 * bend, out=np.zeros(len(at)), where=(highest == middle) & (bend > 0))
    return np.asarray(position[highest] + steps * (position[1] - position[0]))


def neighbours_density(chunk: SpectraChunk, reach_s: int) -> tuple[Array, Array]:
    """For each record, the sums of those before it and after it, each of unit energy. Times must be in order."""
    seconds = chunk.time.astype("M8[s]").view(np.int64)
    running = np.zeros((len(chunk) + 1, len(chunk.freq_hz)))
    np.cumsum(chunk.density_m2_hz / chunk.moment(0)[:, None], axis=0, out=running[1:])

    def between(first_s: int, last_s: int) -> Array:
        first, last = np.searchsorted(seconds, [seconds + first_s, seconds + last_s + 1])
        return np.asarray(running[last] - running[first])

    return between(-reach_s, -_OVERLAP_S), between(_OVERLAP_S, reach_s)


def degrees_of_freedom(chunk: SpectraChunk, bin_step: int = 1) -> float:
    """The χ² noise that would make the tails of these spectra as rough as they are; NaN if none shows.

    A step of 2 bins sees past the window that makes adjacent bins alike.
    """
    return _freedom(np.diff(_log_tail(chunk)[:, ::bin_step], 3, axis=1))


def is_smooth(chunk: SpectraChunk) -> bool:
    """Whether the spectra, in order of time, lack an instrument's noise from bin to bin or from hour to hour."""
    in_time = _freedom(np.diff(_log_tail(chunk), 3, axis=0))
    # A wave model's bins are so wide that a second peak passes for a little noise.
    least = _SMOOTH_IF_MODELLED if chunk.modelled else _SMOOTH_FREEDOM
    return bool(np.fmax(degrees_of_freedom(chunk), in_time) > least)


def _log_tail(chunk: SpectraChunk) -> Array:
    density = chunk.density_m2_hz
    clear = density > _CLEAR_OF_ROUNDING * density.max(axis=1, keepdims=True)
    return np.log(np.where(clear & (chunk.freq_hz * chunk.tp_s[:, None] > 1.2), density, np.nan))


def _freedom(third_differences: Array) -> float:
    """ln χ²(n) has a variance near 2/(n − 1), and a third difference has 20 times the variance."""
    sizes = np.abs(third_differences[np.isfinite(third_differences)])
    if len(sizes) < _FEWEST_DIFFERENCES:
        return np.nan
    return float(1 + 40 / max(np.median(sizes) / ndtri(0.75), 1e-6) ** 2)
