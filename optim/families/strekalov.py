"""Strekalov's two-part spectrum. With x = ω/ω̄, ω̄ = 2π/T̄ and the variance D:

S = D·T̄·[p1/(√(2π)·σ)·exp(−(x − 0.8)²/(2σ²)) + 0.22·x⁻⁵·exp(−1.34·x⁻⁸)], p1 = 0.11, σ = 0.12.
"""

import math

import numpy as np

from optim.core.units import GRAVITY_M_S2, RAD_PER_CYCLE, Array, Value
from optim.families.shapes import scaled
from optim.plugins.contracts import Family

P1, SIGMA, LOW_PEAK_X, TAIL_LEVEL, FRONT = 0.11, 0.12, 0.8, 0.22, 1.34
MAXIMUM_X = 0.80069  # of the sum, which has one maximum and a shoulder
PRINTED_ENERGY = RAD_PER_CYCLE * (P1 + TAIL_LEVEL / 8 * math.sqrt(math.pi / FRONT))  # as a share of D


def low_part(x: Value) -> Array:
    return np.asarray(
        P1 / (math.sqrt(2 * math.pi) * SIGMA) * np.exp(-0.5 * np.square((x - LOW_PEAK_X) / SIGMA))
    )


def high_part(x: Value) -> Array:
    x = np.maximum(x, 0.1)  # it is 0 long before, and the powers would overflow
    return np.asarray(TAIL_LEVEL * x**-5 * np.exp(-FRONT * x**-8))


def phillips_alpha(mean_height_m: Value, mean_period_s: Value) -> Array:
    """α = 0.22·(2π)²·δ² of the tail α·g²·ω⁻⁵, with δ the mean height over the mean wavelength."""
    steepness = mean_height_m / (GRAVITY_M_S2 * np.square(mean_period_s) / RAD_PER_CYCLE)
    return np.asarray(TAIL_LEVEL * np.square(RAD_PER_CYCLE * steepness))


def strekalov(
    omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array, *, normalization: str = "exact"
) -> Array:
    """ω̄ is chosen to put the maximum at ωm."""
    omega_mean = omega_peak_rad_s / MAXIMUM_X
    x = omega_rad_s / omega_mean
    level = RAD_PER_CYCLE / PRINTED_ENERGY if normalization == "exact" else RAD_PER_CYCLE
    return scaled(level * (low_part(x) + high_part(x)), hs_m, omega_mean)


STREKALOV = Family(
    "strekalov",
    strekalov,
    source='Strekalov, Tsyploukhin & Massel (1972), "Structure of sea wave frequency spectrum"',
    description="A Gaussian peak and an ω⁻⁵ shoulder; as printed it holds 95.6 % of the variance",
    formula=(
        r"S(\omega) = A\,\dfrac{H_s^2}{16}\,\dfrac{2\pi}{\bar{\omega}}\left[\dfrac{0.11}{0.12\sqrt{2\pi}}"
        r"\exp\left(-\dfrac{(x-0.8)^2}{2\cdot 0.12^2}\right) + \dfrac{0.22}{x^5}"
        r"\exp\left(-\dfrac{1.34}{x^8}\right)\right]",
        r"x = \omega/\bar{\omega},\quad \bar{\omega} = \omega_m/0.8007,\quad"
        r"A = 1\ \mathrm{as\ printed},\ 1/0.9557\ \mathrm{if\ exact}",
    ),
    normalizations=("exact", "printed"),
)
