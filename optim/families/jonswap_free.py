"""JONSWAP with free exponents: S ∝ x⁻ⁿ·exp(−(n/m)·x⁻ᵐ)·γ^r, with x = ω/ωm, exactly normalised."""

from dataclasses import replace

from optim.core.units import Array, Value
from optim.families.jonswap import GAMMA, PEAK_FACTOR_FORMULA, SIGMA_A, SIGMA_B
from optim.families.shapes import enhanced_energy, enhanced_slopes, peak_factor, power_exponential, scaled
from optim.plugins.contracts import Family, Parameter


def jonswap_free(
    omega_rad_s: Array,
    hs_m: Array,
    omega_peak_rad_s: Array,
    *,
    gamma: Value,
    sigma_a: Value,
    sigma_b: Value,
    n: Value,
    m: Value,
) -> Array:
    x = omega_rad_s / omega_peak_rad_s
    shape = power_exponential(x, n, m) * peak_factor(x, gamma, sigma_a, sigma_b)
    return scaled(shape / enhanced_energy(gamma, sigma_a, sigma_b, n, m), hs_m, omega_peak_rad_s)


JONSWAP_FREE = Family(
    "jonswap_free",
    jonswap_free,
    (
        replace(GAMMA, min=1.0),  # below 1 the maximum leaves ωm
        SIGMA_A,
        SIGMA_B,
        # Left free, n falls towards 1 to mimic a second peak, and the moments diverge.
        Parameter("n", 5.0, 4.0, 20.0, description="the tail falls as ω⁻ⁿ", fit_range=(4.0, 10.0)),
        Parameter("m", 4.0, 1.0, 20.0, description="steepness of the low side", fit_range=(1.0, 12.0)),
    ),
    source="JONSWAP's peak factor on the general form in Strekalov, Tsyploukhin & Massel (1972), Table 1",
    description="JONSWAP with free exponents for the tail and the low side",
    formula=(
        r"S(\omega) = A\,\dfrac{H_s^2}{16\,\omega_m}\,x^{-n}\exp\left(-\dfrac{n}{m}\,x^{-m}\right)"
        r"\gamma^{\,r},\quad x = \omega/\omega_m,\quad A\ \mathrm{makes}\ m_0 = H_s^2/16",
        PEAK_FACTOR_FORMULA,
    ),
    slopes=enhanced_slopes,
)
