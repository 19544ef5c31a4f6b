"""Liu's spectrum from two inputs. Two empirical laws, in SI units, supply the other two:

fa = mean_scale·fm^mean_power, and S(fm) = peak_scale·E^peak_power. The defaults are Lake Superior's.
"""

import numpy as np

from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.units import Array, Value, to_hz
from optim.families.liu import LIU, Solution, liu, solve_four_input
from optim.plugins.contracts import Family, Parameter

_LAWS = (
    Parameter("mean_scale", 0.82, 0.01, 10.0, description="factor of fa = a·fm^b, in Hz"),
    Parameter("mean_power", 0.74, -1.0, 2.0, description="exponent of fa = a·fm^b"),
    Parameter("peak_scale", 17.0, 0.1, 1000.0, description="factor of S(fm) = c·E^d, in m²/Hz and m²"),
    Parameter("peak_power", 1.13, 0.0, 3.0, description="exponent of S(fm) = c·E^d"),
)
_PUBLISHED = {law.name: law.default for law in _LAWS}


def solve_two_input(hs_m: Value, peak_hz: Value, **laws: Value) -> Solution:
    """C1, C2 and C3 from Hs and the peak frequency, by Liu's laws or by those given."""
    law = _PUBLISHED | laws
    variance_m2 = np.square(hs_m / 4)
    mean_hz = law["mean_scale"] * peak_hz ** law["mean_power"]
    return solve_four_input(
        variance_m2, mean_hz, peak_hz, law["peak_scale"] * variance_m2 ** law["peak_power"]
    )


def peak_hz_of_mean_period(mean_period_s: Value, **laws: Value) -> Array:
    """The first law turned round: Liu starts from the mean period Tm02, not from the peak."""
    law = _PUBLISHED | laws
    return np.asarray((mean_period_s * law["mean_scale"]) ** (-1 / law["mean_power"]))


def liu_two_input(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array, **laws: Value) -> Array:
    """Where the laws give a mean frequency that no curve has, this is the curve that comes nearest."""
    solution = solve_two_input(hs_m, to_hz(omega_peak_rad_s), **laws)
    return liu(omega_rad_s, hs_m, omega_peak_rad_s, c2=solution.c2, c3=solution.c3)


def refit_laws(spectra: Spectra) -> dict[str, float]:
    """The family's four parameters for a sea: straight lines through its complete spectra, on log axes."""
    figures = [
        (1 / c.tp_s, 1 / c.mean_period_s(), c.moment(0), c.density_m2_hz[:, c.freq_hz > 0].max(axis=1))
        for c in spectra.complete().chunks
    ]
    return fit_laws(*np.concatenate([np.empty((4, 0)), *map(np.array, figures)], axis=1))


def fit_laws(
    peak_hz: Array, mean_hz: Array, variance_m2: Array, peak_density_m2_hz: Array, count: Array | None = None
) -> dict[str, float]:
    """The same from the figures of each spectrum, or of each class of `count` spectra."""
    peak, mean, variance, density = np.log([peak_hz, mean_hz, variance_m2, peak_density_m2_hz])
    weights = None if count is None else np.sqrt(count)
    if len(peak) < 3 or min(np.ptp(peak), np.ptp(variance)) < 1e-6:
        raise InputError(
            "Refitting Liu's laws needs three or more complete spectra that differ in Hs and in Tp. "
            "Give more spectra."
        )
    mean_power, log_mean_scale = np.polyfit(peak, mean, 1, w=weights)
    peak_power, log_peak_scale = np.polyfit(variance, density, 1, w=weights)
    refitted = (np.exp(log_mean_scale), mean_power, np.exp(log_peak_scale), peak_power)
    return dict(zip(_PUBLISHED, map(float, refitted), strict=True))


def _estimate(chunk: SpectraChunk, **laws: Value) -> dict[str, Array]:
    peak_hz = peak_hz_of_mean_period(chunk.mean_period_s(), **laws)
    return {
        "hs_m": chunk.hm0_m,
        "tp_s": 1 / peak_hz,
        **solve_two_input(chunk.hm0_m, peak_hz, **laws).columns(),
    }


LIU_TWO_INPUT = Family(
    "liu_two_input",
    liu_two_input,
    _LAWS,
    source=LIU.source,
    description="Liu's form with its shape from two empirical laws; the defaults are Lake Superior's",
    formula=(
        *LIU.formula,
        r"C_2,\ C_3\ \mathrm{make}\ \sqrt{m_2/m_0} = a\,f_m^{\,b}\ \mathrm{and}\ S(f_m) = c\,(H_s^2/16)^d"
        r"\ \mathrm{in\ Hz}",
        r"a,\ b = \mathrm{mean\ scale\ and\ power},\quad c,\ d = \mathrm{peak\ scale\ and\ power}",
    ),
    estimator=_estimate,
)
