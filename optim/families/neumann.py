"""Neumann's spectrum, by Hs and peak: S ∝ ω⁻⁶·exp(−3·(ωm/ω)²)."""

from optim.core.units import Array
from optim.families.shapes import power_exponential, scaled
from optim.plugins.contracts import Family


def neumann(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
    return scaled(power_exponential(omega_rad_s / omega_peak_rad_s, 6.0, 2.0), hs_m, omega_peak_rad_s)


NEUMANN = Family(
    "neumann",
    neumann,
    source="Neumann (1953), as tabled in Strekalov, Tsyploukhin & Massel (1972)",
    description="The earliest wind-sea form: broad, with an ω⁻⁶ tail",
    formula=(
        r"S(\omega) = A\,H_s^2\,\dfrac{\omega_m^5}{\omega^6}\,"
        r"\exp\left(-3\,\dfrac{\omega_m^2}{\omega^2}\right),\quad A\ \mathrm{makes}\ m_0 = H_s^2/16",
    ),
)
