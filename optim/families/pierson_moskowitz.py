"""Pierson–Moskowitz, by Hs and peak: S = (5/16)·Hs²·ωm⁴·ω⁻⁵·exp(−1.25·(ωm/ω)⁴)."""

from optim.core.units import Array
from optim.families.shapes import power_exponential, scaled
from optim.plugins.contracts import Family


def pierson_moskowitz(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
    return scaled(power_exponential(omega_rad_s / omega_peak_rad_s, 5.0, 4.0), hs_m, omega_peak_rad_s)


PIERSON_MOSKOWITZ = Family(
    "pierson_moskowitz",
    pierson_moskowitz,
    source="Pierson & Moskowitz (1964), as tabled in Strekalov, Tsyploukhin & Massel (1972)",
    description="The fully developed sea, scaled to Hs and Tp (Bretschneider's form)",
    formula=(
        r"S(\omega) = \dfrac{5}{16}\,H_s^2\,\dfrac{\omega_m^4}{\omega^5}\,"
        r"\exp\left(-1.25\,\dfrac{\omega_m^4}{\omega^4}\right)",
    ),
)
