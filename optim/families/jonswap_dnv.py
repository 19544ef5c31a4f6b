"""JONSWAP with γ from DNV's rule, σ = 0.07/0.09, exactly normalised."""

import numpy as np

from optim.core.units import Array, Value, period_of_omega
from optim.families.jonswap import JONSWAP, jonswap
from optim.plugins.contracts import Family


def dnv_gamma(hs_m: Value, tp_s: Value) -> Array:
    """With q = Tp/√Hs: 5 up to q = 3.6, 1 from q = 5, and exp(5.75 − 1.15·q) between.

    The exponential reaches 5.003 at q = 3.6. It is capped at 5, so the rule has no step.
    """
    return np.asarray(np.clip(np.exp(5.75 - 1.15 * tp_s / np.sqrt(hs_m)), 1.0, 5.0))


def jonswap_dnv(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
    gamma = dnv_gamma(hs_m, period_of_omega(omega_peak_rad_s))
    return jonswap(omega_rad_s, hs_m, omega_peak_rad_s, gamma=gamma)


JONSWAP_DNV = Family(
    "jonswap_dnv",
    jonswap_dnv,
    source="The γ rule of DNV-RP-C205, as open implementations give it; not checked against the standard",
    description="JONSWAP with γ from Hs and Tp by DNV's rule",
    formula=(
        *JONSWAP.formula,
        r"\gamma = \exp\left(5.75 - 1.15\,T_p/\sqrt{H_s}\right)\ \mathrm{held\ within\ 1\ to\ 5},\quad"
        r"\sigma_a = 0.07,\quad \sigma_b = 0.09,\quad A\ \mathrm{makes}\ m_0 = H_s^2/16",
    ),
)
