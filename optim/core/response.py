"""The statistics of a linear response to waves, for any number of spectra at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from optim.core.units import RAD_PER_CYCLE, Array, to_hz, to_omega

_POINTS_IN_A_BIN = 32


@dataclass(frozen=True, eq=False)
class ResponseStatistics:
    """The moments of response spectra, m0 = ∫|H|²·S dω and m2 = ∫ω²·|H|²·S dω, in arrays of any one shape."""

    m0: Array
    m2: Array

    @classmethod
    def of(cls, energy_m2: Array, freq_hz: Array, gain: Array) -> "ResponseStatistics":
        """From S·Δf, with frequency last, and |H|² in each bin: (bins,), or (bins, responses) for several."""
        omega_squared = to_omega(freq_hz) ** 2
        return cls(energy_m2 @ gain, energy_m2 @ (gain.T * omega_squared).T)

    @property
    def std(self) -> Array:
        """The standard deviation σ."""
        return np.asarray(np.sqrt(self.m0))

    @property
    def zero_crossing_rate_hz(self) -> Array:
        """ν, the number of up-crossings in a second. It is 0 where nothing moves."""
        ratio = np.divide(self.m2, self.m0, out=np.zeros(np.shape(self.m0)), where=self.m0 != 0)
        return to_hz(np.asarray(np.sqrt(ratio)))

    @property
    def zero_crossing_period_s(self) -> Array:
        """1/ν. It is NaN where nothing moves."""
        rate_hz = self.zero_crossing_rate_hz
        return np.asarray(np.divide(1.0, rate_hz, out=np.full(rate_hz.shape, np.nan), where=rate_hz > 0))

    def most_probable_maximum(self, duration_s: float) -> Array:
        """σ·√(2·ln N) over N = ν·T cycles: an amplitude from the mean. It is NaN for less than one cycle."""
        cycles = self.zero_crossing_rate_hz * duration_s
        maximum = self.std * np.sqrt(2 * np.log(np.where(cycles >= 1, cycles, np.nan)))
        return np.where(self.m0 == 0, 0.0, maximum)

    def damage_rate(self, slope: float = 3.0) -> Array:
        """ν·σ^m, to which narrow-band fatigue damage is proportional for an S–N curve of slope m."""
        return np.asarray(self.zero_crossing_rate_hz * self.std**slope)


def oscillator_gain(omega_rad_s: Array, natural_period_s: ArrayLike, damping_ratio: float) -> Array:
    """|H|² = 1/((1 − r²)² + (2ζr)²) with r = f·Tn. Several natural periods add a last axis."""
    ratio = np.multiply.outer(omega_rad_s, np.asarray(natural_period_s, dtype=float)) / RAD_PER_CYCLE
    return np.asarray(1 / ((1 - ratio**2) ** 2 + (2 * damping_ratio * ratio) ** 2))


def bin_means(gain: Callable[[Array], Array], freq_hz: Array, band_width_hz: Array) -> Array:
    """The mean of `gain(ω)` over each bin. A resonance can be narrower than a buoy's bin."""
    offsets = (np.arange(_POINTS_IN_A_BIN) + 0.5) / _POINTS_IN_A_BIN - 0.5
    inside_hz = np.abs(freq_hz[:, None] + band_width_hz[:, None] * offsets)
    values = gain(to_omega(inside_hz.ravel()))
    return np.asarray(values.reshape(*inside_hz.shape, *values.shape[1:]).mean(axis=1))


def oscillator_bin_gain(
    freq_hz: Array, band_width_hz: Array, natural_period_s: ArrayLike, damping_ratio: float
) -> Array:
    """An oscillator's |H|², averaged over each bin: (bins,), or (bins, oscillators) for several."""
    return bin_means(
        lambda omega: oscillator_gain(omega, natural_period_s, damping_ratio), freq_hz, band_width_hz
    )
