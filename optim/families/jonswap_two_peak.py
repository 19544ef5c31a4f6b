"""JONSWAP with free exponents, plus a second, broad part at a frequency of its own.

The maximum stays at ωm whatever the parameters. Where the second part rises above its own value at ωm,
that rise is limited smoothly to 90 % of what the first part has fallen there. Elsewhere the spectrum is
the plain sum. What the limit takes away is made up by scaling the whole, so Hs stays exact.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optim.core.units import Array, Value, to_omega
from optim.families.jonswap import PEAK_FACTOR_FORMULA
from optim.families.jonswap_free import JONSWAP_FREE
from optim.families.shapes import enhanced_energy, peak_factor, power_exponential, scaled
from optim.plugins.contracts import Family, Parameter

SECOND_TAIL = 4.5
_USABLE_FALL = 0.9
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
# The limit bends most sharply beside the first peak, so the nodes crowd there: t = u² for u in 0..1.
_STEPS, _STEP_WEIGHTS = np.square((_NODES + 1) / 2), _WEIGHTS * (_NODES + 1) / 2


def jonswap_two_peak(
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
    first_level = (1 - second_share) / enhanced_energy(gamma, sigma_a, sigma_b, n, m)
    second_x = to_omega(np.asarray(second_peak_hz)) / omega_peak_rad_s
    values = (first_level, gamma, sigma_a, sigma_b, n, m, second_share, second_x, second_m)
    plain_sum, excess = _sum_and_excess(*values)(omega_rad_s / omega_peak_rad_s)
    lost = _excess_area(_sum_and_excess(*(np.asarray(v)[..., None] for v in values)), second_x, second_m)
    return scaled((plain_sum - excess) / (1 - lost), hs_m, omega_peak_rad_s)


def _sum_and_excess(*values: Value) -> Callable[[Array], tuple[Array, Array]]:
    """A function of x that gives the sum of the two parts, and how much of it the limit takes away."""
    first_level, gamma, sigma_a, sigma_b, n, m, share, second_x, second_m = values

    def parts(x: Array) -> tuple[Array, Array]:
        first = first_level * power_exponential(x, n, m) * peak_factor(x, gamma, sigma_a, sigma_b)
        return first, share / second_x * power_exponential(x / second_x, SECOND_TAIL, second_m)

    first_at_peak, second_at_peak = parts(np.asarray(1.0))

    def evaluate(x: Array) -> tuple[Array, Array]:
        first, second = parts(x)
        rise = np.maximum(second - second_at_peak, 0.0)
        room = np.maximum(_USABLE_FALL * (first_at_peak - first), 1e-30)
        allowed = rise / np.sqrt(np.sqrt(1 + np.square(np.square(rise / room))))
        return first + second, rise - allowed

    return evaluate


def _excess_area(evaluate: Callable[[Array], tuple[Array, Array]], second_x: Array, second_m: Value) -> Array:
    """The excess lies between the first peak and the far flank of the second; integrate there in ln x."""
    distance = np.log(second_x)
    far_flank = np.where(distance < 0, np.maximum(distance, -1.6 * second_m**-0.7), 0.9 + 1.1 / second_m)
    span = distance + far_flank
    x = np.exp(span[..., None] * _STEPS)
    return np.asarray((evaluate(x)[1] * x) @ _STEP_WEIGHTS * np.abs(span))


JONSWAP_TWO_PEAK = Family(
    "jonswap_two_peak",
    jonswap_two_peak,
    (
        # One noisy record cannot settle the exponents as well as a second peak.
        *(p if p.name == "gamma" else replace(p, fit_range=None) for p in JONSWAP_FREE.parameters),
        Parameter(
            "second_share",
            0.2,
            0.0,
            0.8,
            description="the second part's share of the energy",
            fit_range=(0.0, 0.8),
        ),
        Parameter(
            "second_peak_hz", 0.15, 0.02, 2.0, "Hz", "the second part's peak frequency", fit_range=(0.03, 0.5)
        ),
        Parameter("second_m", 4.0, 1.0, 12.0, description="steepness of the second part's low side"),
    ),
    source="seafit's own, from the general form in Strekalov, Tsyploukhin & Massel (1972), Table 1",
    description="JONSWAP with free exponents and a second peak that never outgrows the first",
    formula=(
        r"S(\omega) = A\,\dfrac{H_s^2}{16}\left[S_1(\omega) + S_2(\omega) - e"
        r" + \dfrac{e}{\left(1 + (e/d)^4\right)^{1/4}}\right],\quad A\ \mathrm{makes}\ m_0 = H_s^2/16",
        r"S_1 \propto x^{-n}\exp\left(-\dfrac{n}{m}\,x^{-m}\right)\gamma_1^{\,r},\quad"
        r"x = \omega/\omega_m,\quad \mathrm{with\ area}\ 1 - s",
        r"S_2 \propto y^{-4.5}\exp\left(-\dfrac{4.5}{m_2}\,y^{-m_2}\right),\quad"
        r"y = \omega/(2\pi f_2),\quad \mathrm{with\ area}\ s",
        r"e = \max\left(S_2(\omega) - S_2(\omega_m),\ 0\right),\quad"
        r"d = 0.9\left(S_1(\omega_m) - S_1(\omega)\right)",
        PEAK_FACTOR_FORMULA,
    ),
)
