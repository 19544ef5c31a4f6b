"""JONSWAP with free exponents, plus a broad second part whose peak moves in proportion to the first.

It is the plain sum of the two, so nothing forces its maximum to lie at ωm. A fit to measured spectra puts it
there, and the run warns where it did not.
"""

import numpy as np

from optim.core.units import Array, Value
from optim.families.jonswap import PEAK_FACTOR_FORMULA
from optim.families.jonswap_two_peak import JONSWAP_TWO_PEAK
from optim.families.shapes import enhanced_energy, log_area, scaled
from optim.plugins.contracts import Family, Parameter

FIRST_PEAK_HZ = 0.1  # `second_peak_hz` is stated for a first peak here
_SECOND_TAIL = 4.5
_NEGLIGIBLE_EXPONENT = -100.0  # exp is a hundred times slower on subnormal numbers


def jonswap_two_part(
    omega_rad_s: Array,
    hs_m: Array,
    omega_peak_rad_s: Array,
    *,
    gamma: Value,
    sigma_a: Value,
    sigma_b: Value,
    n: Value,
    m: Value,
    second_share: Value,
    second_peak_hz: Value,
    second_m: Value,
) -> Array:
    x, log_x = omega_rad_s / omega_peak_rad_s, np.log(omega_rad_s) - np.log(omega_peak_rad_s)
    ratio = second_peak_hz / FIRST_PEAK_HZ
    r = _exp(-0.5 * np.square((x - 1) / np.where(x <= 1, sigma_a, sigma_b)))
    first = _exp(_log_shape(log_x, n, m) + np.log(gamma) * r)
    second = _exp(_log_shape(log_x - np.log(ratio), _SECOND_TAIL, second_m))
    first_level = (1 - second_share) / enhanced_energy(gamma, sigma_a, sigma_b, n, m)
    return scaled(first * first_level + second * (second_share / ratio), hs_m, omega_peak_rad_s)


def _log_shape(log_x: Array, n: Value, m: Value) -> Array:
    """The logarithm of `shapes.power_exponential`."""
    return np.asarray(-n * log_x - n / m * np.exp(np.minimum(-m * log_x, 600.0)) - log_area(n, m))


def _exp(exponent: Array) -> Array:
    return np.asarray(np.exp(np.maximum(exponent, _NEGLIGIBLE_EXPONENT)))


_SECOND_PEAK = Parameter(
    "second_peak_hz",
    0.15,
    0.02,
    0.6,
    "Hz",
    "the second part's peak frequency when Tp is 10 s; it is in proportion to 1/Tp",
    fit_range=(0.03, 0.45),
)

JONSWAP_TWO_PART = Family(
    "jonswap_two_part",
    jonswap_two_part,
    tuple(_SECOND_PEAK if p.name == _SECOND_PEAK.name else p for p in JONSWAP_TWO_PEAK.parameters),
    source=JONSWAP_TWO_PEAK.source,
    description="JONSWAP with free exponents, plus a broad second part at a ratio to its peak",
    formula=(
        r"S(\omega) = \dfrac{H_s^2}{16}\left[S_1(\omega) + S_2(\omega)\right]",
        JONSWAP_TWO_PEAK.formula[1],
        r"S_2 \propto y^{-4.5}\exp\left(-\dfrac{4.5}{m_2}\,y^{-m_2}\right),\quad"
        r"y = x\cdot 0.1\,\mathrm{Hz}/f_2,\quad \mathrm{with\ area}\ s",
        PEAK_FACTOR_FORMULA,
    ),
)
