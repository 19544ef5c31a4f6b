"""Frequencies at which a limited number of points still holds a spectrum's energy."""

import math

import numpy as np

from optim.core.sea_state import SeaState
from optim.core.spectrum import Spectrum
from optim.core.units import Array

MODEL_POINTS = 300  # for spectral wave models, which interpolate to their own 30 to 50
_NEGLIGIBLE_DENSITY = 1e-30  # single precision ends near 1e-38, and a third exponent digit overruns a field
_HM0_TOLERANCE = 1e-3
_FINE_POINTS = 8_000
_EVENLY_SPREAD_SHARE = 0.15  # of the points, so that no straight stretch is left without any


def even_points(sea_state: SeaState) -> Spectrum:
    """About 1,000 even steps, unless they would step over a narrow peak."""
    return _unless_too_coarse(sea_state, sea_state.sample())


def geometric_points(sea_state: SeaState, count: int) -> Spectrum:
    """Steps in constant ratio, as spectral wave models take them, unless they would miss a narrow peak."""
    omega = np.geomspace(*_limits_rad_s(sea_state), count)
    # Readers give the last point a whole step of width. Where a band cuts the spectrum, that adds energy.
    omega[-2] += 0.8 * (omega[-1] - omega[-2])
    return _unless_too_coarse(sea_state, sea_state.sample(omega))


def crowded_points(sea_state: SeaState, count: int) -> Spectrum:
    """Points as dense as |S''|^(1/3), which minimises the area between the curve and its chords."""
    fine = sea_state.sample(np.geomspace(*_limits_rad_s(sea_state), _FINE_POINTS))
    omega = fine.omega_rad_s
    curvature = np.abs(np.gradient(np.gradient(fine.density_m2_s_rad, omega), omega))
    bends = _running_integral(np.cbrt(curvature), omega)
    rank = bends / (bends[-1] or 1) + _EVENLY_SPREAD_SHARE * np.linspace(0, 1, _FINE_POINTS)
    return sea_state.sample(np.interp(np.linspace(0, rank[-1], count), rank, omega))


def random_points(sea_state: SeaState, count: int, generator: np.random.Generator) -> Spectrum:
    """Uneven steps, closest where the energy is. Waves at even steps Δf would repeat after 1/Δf."""
    fine = sea_state.sample(np.geomspace(*_limits_rad_s(sea_state), _FINE_POINTS))
    # Points as dense as S would carry equal energy, but leave too few in the tail, where structures resonate.
    height = _running_integral(np.sqrt(fine.density_m2_s_rad), fine.omega_rad_s)
    rank = height / height[-1] + _EVENLY_SPREAD_SHARE * np.linspace(0, 1, _FINE_POINTS)
    steps = np.append(0, generator.uniform(0.25, 1.75, count - 1).cumsum())
    return sea_state.sample(np.interp(steps * (rank[-1] / steps[-1]), rank, fine.omega_rad_s))


def flushed(density: Array) -> Array:
    return np.where(density > _NEGLIGIBLE_DENSITY, density, 0.0)


def rounded_band(frequencies: Array) -> tuple[float, float]:
    """Two figures, just outside the first and the last."""

    def rounded(value: float, outwards: int) -> float:
        unit = 10.0 ** (math.floor(math.log10(value)) - 1)
        return float(f"{outwards * math.floor(outwards * value / unit + 1.01) * unit:.3g}")

    return rounded(frequencies[0], -1), rounded(frequencies[-1], 1)


def share_outside(whole: Spectrum, low_rad_s: float, high_rad_s: float) -> float:
    """The share of a spectrum's energy below `low_rad_s` and above `high_rad_s`."""
    energy = _running_integral(whole.density_m2_s_rad, whole.omega_rad_s)
    below, up_to_high = np.interp([low_rad_s, high_rad_s], whole.omega_rad_s, energy / energy[-1])
    return float(below + 1 - up_to_high)


def _running_integral(values: Array, over: Array) -> Array:
    return np.append(0.0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(over)))


def _limits_rad_s(sea_state: SeaState) -> tuple[float, float]:
    """A band may start at zero, where no geometric grid can."""
    low, high = sea_state.limits_rad_s()
    return low or float(sea_state.whole().omega_rad_s[0]), high


def _unless_too_coarse(sea_state: SeaState, sampled: Spectrum) -> Spectrum:
    if abs(sampled.hm0_m / sea_state.whole().hm0_m - 1) <= _HM0_TOLERANCE:
        return sampled
    return crowded_points(sea_state, len(sampled.omega_rad_s))
