"""Frequencies at which a limited number of points still holds a spectrum's energy."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from optim.core.sea_state import SeaState
from optim.core.spectrum import Spectrum

_HM0_TOLERANCE = 1e-3
_FINE_POINTS = 20_000
_EVENLY_SPREAD_SHARE = 0.15  # of the points, so that no straight stretch is left without any


def even_points(sea_state: SeaState) -> Spectrum:
    """About 1,000 even steps, unless they would step over a narrow peak."""
    return _unless_too_coarse(sea_state, sea_state.sample())


def geometric_points(sea_state: SeaState, count: int) -> Spectrum:
    """Steps in constant ratio, as spectral wave models take them, unless they would miss a narrow peak."""
    return _unless_too_coarse(sea_state, sea_state.sample(np.geomspace(*_limits_rad_s(sea_state), count)))


def crowded_points(sea_state: SeaState, count: int) -> Spectrum:
    """Points as dense as |S''|^(1/3), which minimises the area between the curve and its chords."""
    fine = sea_state.sample(np.geomspace(*_limits_rad_s(sea_state), _FINE_POINTS))
    omega = fine.omega_rad_s
    curvature = np.abs(np.gradient(np.gradient(fine.density_m2_s_rad, omega), omega))
    bends = cumulative_trapezoid(np.cbrt(curvature), omega, initial=0)
    rank = bends / (bends[-1] or 1) + _EVENLY_SPREAD_SHARE * np.linspace(0, 1, _FINE_POINTS)
    return sea_state.sample(np.interp(np.linspace(0, rank[-1], count), rank, omega))


def share_outside(whole: Spectrum, low_rad_s: float, high_rad_s: float) -> float:
    """The share of a spectrum's energy below `low_rad_s` and above `high_rad_s`."""
    energy = cumulative_trapezoid(whole.density_m2_s_rad, whole.omega_rad_s, initial=0)
    below, up_to_high = np.interp([low_rad_s, high_rad_s], whole.omega_rad_s, energy / energy[-1])
    return float(below + 1 - up_to_high)


def _limits_rad_s(sea_state: SeaState) -> tuple[float, float]:
    """A band may start at zero, where no geometric grid can."""
    low, high = sea_state.limits_rad_s()
    return low or float(sea_state.whole().omega_rad_s[0]), high


def _unless_too_coarse(sea_state: SeaState, sampled: Spectrum) -> Spectrum:
    if abs(sampled.hm0_m / sea_state.whole().hm0_m - 1) <= _HM0_TOLERANCE:
        return sampled
    return crowded_points(sea_state, len(sampled.omega_rad_s))
