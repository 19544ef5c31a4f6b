"""What depth does to a linear wave: its length, its surface velocity and its greatest height."""

import numpy as np

from optim.core.units import GRAVITY_M_S2, RAD_PER_CYCLE, Array, Value, omega_of_period
from optim.wave_analysis.dispersion import wavenumber_rad_m

MICHE_STEEPNESS = 0.142
SHALLOWEST_DEPTH_OVER_LENGTH = 0.1  # Doering & Donelan recommend the joint density only above it


def wavelength_m(period_s: Value, depth_m: float | None) -> Array:
    """In deep water if no depth is given."""
    omega = omega_of_period(np.asarray(period_s))
    return RAD_PER_CYCLE / (omega**2 / GRAVITY_M_S2 if depth_m is None else wavenumber_rad_m(omega, depth_m))


def relative_depth(period_s: float, depth_m: float | None) -> float | None:
    """d/L, if a depth is given."""
    return None if depth_m is None else depth_m / float(wavelength_m(period_s, depth_m))


def miche_height_m(period_s: Value, length_m: Array) -> Array:
    """Miche's (1944) breaking limit, H = 0.142·L·tanh(2πd/L), for a wave of this period and local length."""
    return MICHE_STEEPNESS * length_m * _depth_factor(period_s, length_m)


def breaking_share(hs_m: Array, tp_s: Array, depth_m: Array) -> tuple[Array, Array]:
    """The share of a sea's Rayleigh heights that lie above Miche's limit at the peak period, and that limit."""
    limit_m = miche_height_m(tp_s, RAD_PER_CYCLE / wavenumber_rad_m(omega_of_period(tp_s), depth_m))
    return np.exp(-2 * (limit_m / hs_m) ** 2), limit_m


def surface_velocity_m2_s2(height_m: Value, period_s: Value, length_m: Array) -> Array:
    """The mean over one period of the squared horizontal velocity at the surface, ½(πH/T)²·coth²(kd)."""
    return np.asarray(np.square(np.pi * height_m / (period_s * _depth_factor(period_s, length_m))) / 2)


def _depth_factor(period_s: Value, length_m: Array) -> Array:
    """tanh(kd), which the dispersion relation makes the wavelength over that in deep water."""
    return np.asarray(length_m * RAD_PER_CYCLE / (GRAVITY_M_S2 * np.square(period_s)))
