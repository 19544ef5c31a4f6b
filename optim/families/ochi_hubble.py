"""Ochi–Hubble: two parts, each ¼·(c·ωj⁴)^λ·Hj²·ω^−(4λ+1)·exp(−c·(ωj/ω)⁴)/Γ(λ), with c = λ + ¼."""

from optim.core.units import Array, Value
from optim.families.shapes import power_exponential, scaled
from optim.plugins.contracts import Family, Parameter


def ochi_hubble(
    omega_rad_s: Array,
    hs_m: Array,
    omega_peak_rad_s: Array,
    *,
    lambda_1: Value,
    lambda_2: Value,
    second_share: Value,
    second_peak_ratio: Value,
) -> Array:
    """ωm is the first part's peak. It is the spectrum's maximum only while that part is the higher."""
    x = omega_rad_s / omega_peak_rad_s
    first = power_exponential(x, 4 * lambda_1 + 1, 4.0)
    second = power_exponential(x / second_peak_ratio, 4 * lambda_2 + 1, 4.0) / second_peak_ratio
    return scaled((1 - second_share) * first + second_share * second, hs_m, omega_peak_rad_s)


OCHI_HUBBLE = Family(
    "ochi_hubble",
    ochi_hubble,
    (
        Parameter(
            "lambda_1", 3.0, 0.5, 50.0, description="sharpness of the first part", fit_range=(0.75, 20.0)
        ),
        Parameter("lambda_2", 1.5, 0.5, 50.0, description="sharpness of the second", fit_range=(0.75, 20.0)),
        Parameter(
            "second_share",
            0.3,
            0.0,
            1.0,
            description="the second part's share of the energy",
            fit_range=(0.0, 0.95),
        ),
        Parameter(
            "second_peak_ratio",
            1.8,
            0.1,
            20.0,
            description="the second part's peak frequency over the first's",
            fit_range=(1.0, 8.0),
        ),
    ),
    source="Ochi & Hubble (1976), as open implementations give it; not checked against the paper",
    description="Swell and wind sea, each with its own height, peak and sharpness",
    formula=(
        r"S(\omega) = \sum_{j=1}^{2}\dfrac{(c_j\,\omega_j^4)^{\lambda_j}}{4\,\Gamma(\lambda_j)}\,"
        r"\dfrac{H_j^2}{\omega^{4\lambda_j+1}}\exp\left(-c_j\,\dfrac{\omega_j^4}{\omega^4}\right),\quad"
        r"c_j = \lambda_j + 1/4",
        r"H_1^2 + H_2^2 = H_s^2,\quad H_2^2/H_s^2 = \mathrm{second\ share},\quad \omega_1 = \omega_m,\quad"
        r"\omega_2/\omega_1 = \mathrm{second\ peak\ ratio}",
    ),
)
