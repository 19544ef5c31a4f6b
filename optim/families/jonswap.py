"""JONSWAP: S = A·(5/16)·Hs²·ωm⁴·ω⁻⁵·exp(−1.25·(ωm/ω)⁴)·γ^r."""

import numpy as np

from optim.core.units import Array, Value
from optim.families.shapes import enhanced_energy, enhanced_slopes, peak_factor, power_exponential
from optim.plugins.contracts import Family, Parameter

GAMMA = Parameter("gamma", 3.3, 0.1, 30.0, description="peak enhancement", fit_range=(1.0, 20.0))
SIGMA_A = Parameter("sigma_a", 0.07, 0.005, 1.0, description="relative width of the peak's low side")
SIGMA_B = Parameter("sigma_b", 0.09, 0.005, 1.0, description="relative width of the peak's high side")
PARAMETER_SYMBOLS = {"gamma": "γ", "sigma_a": "σa", "sigma_b": "σb"}
PEAK_FACTOR_FORMULA = (
    r"r = \exp\left(-\dfrac{(\omega-\omega_m)^2}{2\sigma^2\omega_m^2}\right),\quad"
    r"\sigma = \sigma_a\ \mathrm{up\ to}\ \omega_m,\ \sigma_b\ \mathrm{above}"
)


def normalizing_factor(gamma: Value, e0: Value, sigma_a: Value, sigma_b: Value, normalization: str) -> Array:
    """A: 1 − e0·ln γ for `log`; for `exact`, whatever makes the integral over 0..∞ equal Hs²/16."""
    if normalization == "log":
        # The rule turns negative for large γ, which a search may try; a spectrum cannot.
        return np.asarray(np.maximum(1 - e0 * np.log(gamma), 1e-6))
    return 1 / enhanced_energy(gamma, sigma_a, sigma_b, 5.0, 4.0)


def jonswap(
    omega_rad_s: Array,
    hs_m: Array,
    omega_peak_rad_s: Array,
    *,
    gamma: Value,
    e0: Value = 0.287,
    sigma_a: Value = 0.07,
    sigma_b: Value = 0.09,
    normalization: str = "exact",
) -> Array:
    x = omega_rad_s / omega_peak_rad_s
    factor = normalizing_factor(gamma, e0, sigma_a, sigma_b, normalization)
    level = factor * hs_m**2 / (16 * omega_peak_rad_s)
    return np.asarray(level * power_exponential(x, 5.0, 4.0) * peak_factor(x, gamma, sigma_a, sigma_b))


def _derived(gamma: float, e0: float, sigma_a: float, sigma_b: float, normalization: str) -> dict[str, float]:
    return {"normalization": float(normalizing_factor(gamma, e0, sigma_a, sigma_b, normalization))}


JONSWAP = Family(
    "jonswap",
    jonswap,
    (
        GAMMA,
        Parameter("e0", 0.287, 0.0, 1.0, description="slope of A = 1 − e0·ln γ; only `log` uses it"),
        SIGMA_A,
        SIGMA_B,
    ),
    source="Hasselmann et al. (1973), as written in Katalinić, Ćorak & Parunov (2020)",
    description="Pierson–Moskowitz with an enhanced peak",
    formula=(
        r"S(\omega) = A\,\dfrac{5}{16}\,H_s^2\,\dfrac{\omega_m^4}{\omega^5}\,"
        r"\exp\left(-1.25\,\dfrac{\omega_m^4}{\omega^4}\right)\gamma^{\,r}",
        PEAK_FACTOR_FORMULA,
    ),
    normalizations=("exact", "log"),
    derived=_derived,
    slopes=enhanced_slopes,
)
