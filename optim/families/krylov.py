"""Krylov's spectrum, by Hs and peak: S ∝ ω⁻⁷·exp(−1.75·(ωm/ω)⁴)."""

from optim.core.units import Array
from optim.families.shapes import power_exponential, scaled
from optim.plugins.contracts import Family


def krylov(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
    return scaled(power_exponential(omega_rad_s / omega_peak_rad_s, 7.0, 4.0), hs_m, omega_peak_rad_s)


KRYLOV = Family(
    "krylov",
    krylov,
    source="Krylov (1966), as tabled in Strekalov, Tsyploukhin & Massel (1972)",
    description="A narrow form with an ω⁻⁷ tail",
    formula=(
        r"S(\omega) = A\,H_s^2\,\dfrac{\omega_m^6}{\omega^7}\,"
        r"\exp\left(-1.75\,\dfrac{\omega_m^4}{\omega^4}\right),\quad A\ \mathrm{makes}\ m_0 = H_s^2/16",
    ),
)
