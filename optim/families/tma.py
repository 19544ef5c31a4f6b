"""TMA: JONSWAP times Kitaigorodskii's depth factor, tanh²(kd)/(1 + 2kd/sinh 2kd)."""

import numpy as np

from optim.core.units import Array, Value
from optim.families.jonswap import GAMMA, PEAK_FACTOR_FORMULA, SIGMA_A, SIGMA_B
from optim.families.shapes import added_energy, enhanced_energy, peak_factor, power_exponential, scaled
from optim.plugins.contracts import Family, Parameter
from optim.wave_analysis.dispersion import wavenumber_rad_m

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
# In 1/x the whole tail fits in a short interval, and the base is 0 beyond 2.2.
_X = 1 / (1.1 * (_NODES + 1))
_BASE_WEIGHTS = 1.1 * _WEIGHTS * _X**2 * power_exponential(_X, 5.0, 4.0)


def depth_factor(omega_rad_s: Value, depth_m: Value) -> Array:
    kd = wavenumber_rad_m(omega_rad_s, depth_m) * depth_m
    tanh = np.tanh(kd)
    return np.asarray(tanh**3 / (tanh + kd * (1 - tanh**2)))  # the same, but free of sinh, which overflows


def tma(
    omega_rad_s: Array,
    hs_m: Array,
    omega_peak_rad_s: Array,
    *,
    depth_m: Value,
    gamma: Value,
    sigma_a: Value,
    sigma_b: Value,
    normalization: str = "exact",
) -> Array:
    """Hs is that at this depth for `exact`, and that of the JONSWAP before the factor for `deep_water`.

    ωm is always the JONSWAP's. The factor rises with ω, so in shallow water the maximum lies a little higher.
    """
    if normalization == "exact":
        peak, depth = np.asarray(omega_peak_rad_s)[..., None], np.asarray(depth_m)[..., None]
        area = depth_factor(peak * _X, depth) @ _BASE_WEIGHTS + added_energy(
            lambda x: power_exponential(x, 5.0, 4.0) * depth_factor(peak * x, depth), gamma, sigma_a, sigma_b
        )
    else:
        area = enhanced_energy(gamma, sigma_a, sigma_b, 5.0, 4.0)
    x = omega_rad_s / omega_peak_rad_s
    shape = power_exponential(x, 5.0, 4.0) * peak_factor(x, gamma, sigma_a, sigma_b)
    return scaled(shape * depth_factor(omega_rad_s, depth_m) / area, hs_m, omega_peak_rad_s)


TMA = Family(
    "tma",
    tma,
    (
        Parameter(
            "depth_m", 20.0, 0.01, 11000.0, "m", "water depth: set it to the site's", fit_range=(1.0, 500.0)
        ),
        GAMMA,
        SIGMA_A,
        SIGMA_B,
    ),
    source="Bouws et al. (1985), as open implementations give it; not checked against the paper",
    description="JONSWAP in water of finite depth",
    formula=(
        r"S(\omega) = A\,\dfrac{5}{16}\,H_s^2\,\dfrac{\omega_m^4}{\omega^5}\,"
        r"\exp\left(-1.25\,\dfrac{\omega_m^4}{\omega^4}\right)\gamma^{\,r}\,"
        r"\dfrac{\tanh^2 kd}{1 + 2kd/\sinh 2kd},\quad \omega^2 = g\,k\tanh kd",
        PEAK_FACTOR_FORMULA,
    ),
    normalizations=("exact", "deep_water"),
)
