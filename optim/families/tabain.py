"""Tabain's Adriatic spectrum: S = 0.862·0.0135·g²·ω⁻⁵·exp(−5.186/(ω⁴·Hs²))·1.63^r."""

import numpy as np

from optim.core.units import GRAVITY_M_S2, Array
from optim.families.shapes import peak_factor
from optim.plugins.contracts import Family


def tabain(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
    """ωm moves only the enhancement, not the base, so the curve is sound only with Tabain's own relation."""
    base = 0.862 * 0.0135 * GRAVITY_M_S2**2 * omega_rad_s**-5 * np.exp(-5.186 / (omega_rad_s**4 * hs_m**2))
    return np.asarray(base * peak_factor(omega_rad_s / omega_peak_rad_s, 1.63, 0.08, 0.10))


TABAIN = Family(
    "tabain",
    tabain,
    source="Tabain (1997), as written in Katalinić, Ćorak & Parunov (2020)",
    description="The one-parameter Adriatic spectrum",
    formula=(
        r"S(\omega) = 0.862\,\dfrac{0.0135\,g^2}{\omega^5}\,"
        r"\exp\left(-\dfrac{5.186}{\omega^4 H_s^2}\right)1.63^{\,r}",
        r"r = \exp\left(-\dfrac{(\omega-\omega_m)^2}{2\sigma^2\omega_m^2}\right),\quad"
        r"\sigma = 0.08\ \mathrm{up\ to}\ \omega_m,\ 0.10\ \mathrm{above}",
    ),
    relation=("tabain", {"a": 0.32, "b": 1.8, "c": 0.6}),
)
