"""Plain names for the columns of tables, and for a family's parameters."""

from optim.families.jonswap import JONSWAP, PARAMETER_SYMBOLS
from optim.families.jonswap_two_part import JONSWAP_TWO_PART
from optim.families.jonswap_two_peak import JONSWAP_TWO_PEAK

# A page shows these in place of a column's name. Its CSV file keeps the name.
HEADINGS = {
    "hs_m": "Hs (m)",
    "tp_s": "Tp (s)",
    "hm0_m": "Hm0 (m)",
    "tm02_s": "Tm02 (s)",
    "kappa": "κ",
    "count": "Records",
    "omega_peak_rad_s": "Mean ωm (rad/s)",
    "curve_rad_s": "ωm of the curve (rad/s)",
    "tp_5_s": "Tp, 5 % (s)",
    "tp_50_s": "Tp, 50 % (s)",
    "tp_95_s": "Tp, 95 % (s)",
    "mean_period_s": "Mean period (s)",
    "class_rmse_rad_s": "Error in the classes (rad/s)",
    "held_out_rmse_rad_s": "Error in months left out (rad/s)",
    "record_r2": "R² of single records",
    "band_to_hz": "Band ends at (Hz)",
    **{
        name: name.capitalize()
        for name in ("form", "coefficients", "verdict", "quantity", "column", "unit", "reason")
    },
}
_TWO_PARTS = (JONSWAP_TWO_PEAK.name, JONSWAP_TWO_PART.name)
_SYMBOLS = PARAMETER_SYMBOLS | {"normalization": "A"}
_OF_TWO_PARTS = {
    "gamma": ("γ₁", "first part only"),
    "second_share": ("s", "second part's share"),
    "second_peak_hz": ("f₂", "second part's peak, Hz"),
    "second_m": ("m₂", "second part's low side"),
    "n": ("n", "slope of the tail"),
    "m": ("m", "first part's low side"),
}


def is_other_gamma(family: str, name: str) -> bool:
    """Whether this is a γ that would give a wrong spectrum in a program that takes JONSWAP's."""
    return name == "gamma" and family != JONSWAP.name


def symbol(family: str, name: str) -> str:
    """As the family's formula writes the parameter."""
    if family in _TWO_PARTS and name in _OF_TWO_PARTS:
        return _OF_TWO_PARTS[name][0]
    return _SYMBOLS.get(name, name)


def label(family: str, name: str) -> str:
    """For an axis or a heading, where no table explains the symbol."""
    about = [_OF_TWO_PARTS[name][1]] if family in _TWO_PARTS and name in _OF_TWO_PARTS else []
    about += ["not a JONSWAP γ"] * is_other_gamma(family, name)
    return symbol(family, name) + (f" ({'; '.join(about)})" if about else "")
