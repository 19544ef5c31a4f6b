"""Donelan–Hamilton–Hui: S = α·g²·ω⁻⁴·ωm⁻¹·exp(−(ωm/ω)⁴)·γ^r, with α, γ and σ set by W = U/cp."""

import numpy as np

from optim.core.units import GRAVITY_M_S2, Array, Value, omega_of_period
from optim.families.jonswap_free import jonswap_free
from optim.families.shapes import enhanced_energy, log_area
from optim.plugins.contracts import Family, Parameter


def _shape(inverse_wave_age: Value) -> dict[str, Value]:
    sigma = 0.08 * (1 + 4 / inverse_wave_age**3)
    gamma = 1.7 + 6 * np.log10(np.maximum(inverse_wave_age, 1.0))
    return {"gamma": gamma, "sigma_a": sigma, "sigma_b": sigma, "n": 4.0, "m": 4.0}


def donelan(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array, *, inverse_wave_age: Value) -> Array:
    """Hs sets the level in place of α. With the Hs of `wind_sea_hs_m`, this is the published curve."""
    return jonswap_free(omega_rad_s, hs_m, omega_peak_rad_s, **_shape(inverse_wave_age))


def wind_sea_hs_m(tp_s: Value, inverse_wave_age: Value) -> Array:
    """The Hs that follows from the published α = 0.006·W^0.55."""
    area = np.exp(log_area(4.0, 4.0)) * enhanced_energy(**_shape(inverse_wave_age))
    alpha = 0.006 * inverse_wave_age**0.55
    return np.asarray(4 * GRAVITY_M_S2 * np.sqrt(alpha * area) / omega_of_period(np.asarray(tp_s)) ** 2)


DONELAN = Family(
    "donelan",
    donelan,
    (
        Parameter(
            "inverse_wave_age",
            1.0,
            0.83,
            5.0,
            description="W, the wind speed over the phase speed at the peak",
            fit_range=(0.83, 5.0),
        ),
    ),
    source="Donelan, Hamilton & Hui (1985), as open implementations give it; not checked against the paper",
    description="A wind sea with an ω⁻⁴ tail, whose peak sharpens as the sea gets younger",
    formula=(
        r"S(\omega) = \dfrac{\alpha\,g^2}{\omega^4\,\omega_m}\exp\left(-\dfrac{\omega_m^4}{\omega^4}\right)"
        r"\gamma^{\,r},\quad \alpha\ \mathrm{makes}\ m_0 = H_s^2/16",
        r"r = \exp\left(-\dfrac{(\omega-\omega_m)^2}{2\sigma^2\omega_m^2}\right),\quad"
        r"\sigma = 0.08\left(1 + 4/W^3\right),\quad \gamma = 1.7 + 6\,\log_{10}\max(W, 1)",
    ),
)
