"""JONSWAP with free exponents, plus a broad second part whose peak moves in proportion to the first.

It is the plain sum of the two, so nothing forces its maximum to lie at ωm. A fit to measured spectra puts it
there, and the run warns where it did not.
"""

import numpy as np

from optim.core.units import Array, Value
from optim.families.jonswap import PEAK_FACTOR_FORMULA
from optim.families.jonswap_two_peak import JONSWAP_TWO_PEAK, SECOND_TAIL
from optim.families.shapes import enhanced_energy, floored_exp, log_peak_factor, log_power_exponential, scaled
from optim.plugins.contracts import Family, Parameter

FIRST_PEAK_HZ = 0.1  # `second_peak_hz` is stated for a first peak here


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
    first = floored_exp(log_power_exponential(log_x, n, m) + log_peak_factor(x, gamma, sigma_a, sigma_b))
    second = floored_exp(log_power_exponential(log_x - np.log(ratio), SECOND_TAIL, second_m))
    first_level = (1 - second_share) / enhanced_energy(gamma, sigma_a, sigma_b, n, m)
    return scaled(first * first_level + second * (second_share / ratio), hs_m, omega_peak_rad_s)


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
