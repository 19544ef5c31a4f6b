"""Torsethaugen's simplified two-peak spectrum: Hs and Tp alone divide the sea into wind sea and swell."""

import numpy as np

from optim.core.units import Array, omega_of_period, period_of_omega, steepness
from optim.families.shapes import enhanced_energy, log_area, peak_factor, power_exponential, scaled
from optim.plugins.contracts import Family

_PRINTED_LEVEL = 3.26 * float(np.exp(log_area(4.0, 4.0)))  # 3.26 is a rounded 1/area
_SIGMAS = (0.07, 0.09)


def _partition(hs_m: Array, tp_s: Array) -> tuple[Array, Array, Array]:
    """R = H1/Hs and γ of the primary part, and the period of the secondary."""
    developed_s = 6.6 * np.cbrt(hs_m)
    wind_sea = tp_s <= developed_s
    span_s = np.where(wind_sea, developed_s - 2 * np.sqrt(hs_m), 25 - developed_s)
    e = np.minimum(np.abs(tp_s - developed_s) / np.maximum(span_s, 1e-9), 1.0)
    ratio = np.where(
        wind_sea, 0.7 + 0.3 * np.exp(-np.square(e / 0.5)), 0.6 + 0.4 * np.exp(-np.square(e / 0.3))
    )
    gamma = 35 * np.where(
        wind_sea,
        steepness(ratio * hs_m, tp_s) ** (6 / 7),
        steepness(hs_m, developed_s) ** (6 / 7) * (1 + 6 * e),
    )
    # R is 1 at Tp = Tf, where the secondary has no energy but still needs a period.
    second_hs_m = np.maximum(np.sqrt(np.maximum(1 - ratio**2, 0.0)) * hs_m, 1e-9)
    return ratio, np.maximum(gamma, 1.0), np.where(wind_sea, developed_s + 2, 6.6 * np.cbrt(second_hs_m))


def torsethaugen(
    omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array, *, normalization: str = "exact"
) -> Array:
    """ωm is the primary part's peak. As `printed`, Hs comes back to within about 2 %."""
    ratio, gamma, second_period_s = _partition(hs_m, period_of_omega(omega_peak_rad_s))
    first_level, second_level = ratio**2 * (1 + 1.1 * np.log(gamma) ** 1.19) / gamma, 1 - ratio**2
    x, second_x = omega_rad_s / omega_peak_rad_s, omega_of_period(second_period_s) / omega_peak_rad_s
    shape = first_level * power_exponential(x, 4.0, 4.0) * peak_factor(x, gamma, *_SIGMAS)
    shape = shape + second_level / second_x * power_exponential(x / second_x, 4.0, 4.0)
    if normalization == "printed":
        return scaled(_PRINTED_LEVEL * shape, hs_m, omega_peak_rad_s)
    area = first_level * enhanced_energy(gamma, *_SIGMAS, 4.0, 4.0) + second_level
    return scaled(shape / area, hs_m, omega_peak_rad_s)


TORSETHAUGEN = Family(
    "torsethaugen",
    torsethaugen,
    source="Torsethaugen & Haver (2004), as open implementations give it; not checked against the paper",
    description="Wind sea and swell from Hs and Tp alone, tuned to Norwegian waters",
    formula=(
        r"S(f) = \sum_{j=1}^{2} 3.26\,A_j\,\dfrac{H_j^2\,T_j}{16}\,x_j^{-4}\exp\left(-x_j^{-4}\right)"
        r"\gamma_j^{\,r},\quad x_j = f\,T_j,\quad \sigma = 0.07,\ 0.09",
        r"H_1 = R\,H_s,\quad H_2 = \sqrt{1-R^2}\,H_s,\quad T_1 = T_p,\quad T_f = 6.6\,H_s^{1/3},\quad"
        r"A_1 = \dfrac{1 + 1.1\,(\ln\gamma_1)^{1.19}}{\gamma_1},\quad A_2 = \gamma_2 = 1",
        r"T_p \leq T_f:\ e = \dfrac{T_f - T_p}{T_f - 2\sqrt{H_s}},\quad"
        r"R = 0.7 + 0.3\exp\left(-(e/0.5)^2\right),\quad"
        r"\gamma_1 = 35\left(\dfrac{2\pi H_1}{g\,T_p^2}\right)^{6/7},\quad T_2 = T_f + 2",
        r"T_p > T_f:\ e = \dfrac{T_p - T_f}{25 - T_f},\quad R = 0.6 + 0.4\exp\left(-(e/0.3)^2\right),\quad"
        r"\gamma_1 = 35\left(\dfrac{2\pi H_s}{g\,T_f^2}\right)^{6/7}(1 + 6e),\quad T_2 = 6.6\,H_2^{1/3}",
        r"e \leq 1,\quad \gamma_1 \geq 1;\quad \mathrm{if\ exact,\ the\ sum\ is\ scaled\ to}\ m_0 = H_s^2/16",
    ),
    normalizations=("exact", "printed"),
)
