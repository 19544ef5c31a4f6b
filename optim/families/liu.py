"""Liu's generalised spectrum: S(f) = C1·(E/fm)·(f/fm)^(−C2)·exp(−C3·(f/fm)^(−C2/C3)), with E = m0.

C2 and C3 set the shape, and C1 follows from them. Four measured figures fix all three: E, the mean
frequency fa = √(m2/m0), the peak frequency fm, and the peak density S(fm).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammaln

from optim.core.measured import SpectraChunk
from optim.core.units import Array, Value
from optim.families.shapes import log_area, power_exponential, scaled
from optim.plugins.contracts import Family, Parameter

# At these the curve is all but a cut-off power law, or a log-normal. C1 grows as exp(C3), and soon overflows.
_C3_LIMITS = (1e-4, 600.0)
_NEWTON_STEPS = 12


@dataclass(frozen=True, eq=False)
class Solution:
    """Where `exists` is false, these are the nearest curve: it has E, fm and S(fm), but not fa."""

    c1: Array
    c2: Array
    c3: Array
    exists: Array

    def columns(self) -> dict[str, Array]:
        """C1, C2 and C3 by name, with NaN where there is no solution."""
        return {name: np.where(self.exists, getattr(self, name), np.nan) for name in ("c1", "c2", "c3")}


def liu(omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array, *, c2: Value, c3: Value) -> Array:
    return scaled(power_exponential(omega_rad_s / omega_peak_rad_s, c2, c2 / c3), hs_m, omega_peak_rad_s)


def moment(order: int, variance_m2: Value, peak_hz: Value, c2: Value, c3: Value) -> Array:
    """∫fⁿ·S df over 0..∞, with f in Hz. It is infinite for C2 ≤ n + 1."""
    z = c3 * (1 - (order + 1) / c2)  # in this form it is exactly 0 at C2 = n + 1
    log_ratio = gammaln(np.where(z > 0, z, 1.0)) - gammaln(c3 - c3 / c2) + order * c3 / c2 * np.log(c3)
    return np.where(z > 0, variance_m2 * peak_hz**order * np.exp(log_ratio), np.inf)


def epsilon(c2: Value, c3: Value) -> Array:
    """The width ε = √(1 − m2²/(m0·m4)). It is 1 for C2 ≤ 5, where m4 is infinite."""
    second, fourth = (moment(order, 1.0, 1.0, c2, c3) for order in (2, 4))
    return np.asarray(np.sqrt(1 - np.where(np.isfinite(fourth), second, 0.0) ** 2 / fourth))


def solve_four_input(
    variance_m2: Value, mean_hz: Value, peak_hz: Value, peak_density_m2_hz: Value
) -> Solution:
    """Liu's eqs. 2, 3 and 5. Along the curves that satisfy eq. 3, fa/fm falls as C3 rises."""
    from scipy.optimize.elementwise import find_root

    log_width, wanted = np.broadcast_arrays(
        np.log(variance_m2 / (peak_density_m2_hz * peak_hz)), np.square(peak_hz / mean_hz)
    )
    low, high = np.log(_C3_LIMITS)
    root = find_root(_mean_frequency_gap, (low, high), args=(log_width, wanted), tolerances={"xatol": 1e-11})
    nearest_end = np.where(root.f_bracket[0] > 0, low, high)
    c3 = np.exp(np.where(root.success, root.x, nearest_end))
    c2 = _c2_for_width(c3, log_width)
    return Solution(np.exp(c3 - log_width), c2, c3, np.asarray(root.success))


def _mean_frequency_gap(log_c3: Array, log_width: Array, wanted: Array) -> Array:
    """(fm/fa)² less the value wanted. Unlike its inverse, it stays finite as C2 falls to 3."""
    c3 = np.exp(log_c3)
    return np.asarray(1 / moment(2, 1.0, 1.0, _c2_for_width(c3, log_width), c3) - wanted)


def _c2_for_width(c3: Array, log_width: Array) -> Array:
    """Solves eq. 3 for C2 ≥ 3. The equation is convex in ln C2, so Newton's method cannot go astray."""
    c2 = np.maximum(np.sqrt(c3) * np.exp(-log_width), 3.0)
    for _ in range(_NEWTON_STEPS):
        gap = c3 + log_area(c2, c2 / c3) - log_width
        slope = 1 + c3 / c2 * (np.log(c3) - digamma(c3 - c3 / c2))
        c2 = np.maximum(c2 * np.exp(gap / slope), 3.0)
    return np.asarray(c2)


def _estimate(chunk: SpectraChunk, **_start: Value) -> dict[str, Array]:
    peak_density = np.nanmax(chunk.density_m2_hz[:, chunk.freq_hz > 0], axis=1)
    solution = solve_four_input(chunk.moment(0), 1 / chunk.mean_period_s(), 1 / chunk.tp_s, peak_density)
    return {"hs_m": chunk.hm0_m, "tp_s": chunk.tp_s, **solution.columns()}


def _derived(c2: float, c3: float) -> dict[str, float]:
    return {"c1": float(np.exp(-log_area(c2, c2 / c3))), "epsilon": float(epsilon(c2, c3))}


LIU = Family(
    "liu",
    liu,
    (
        Parameter("c2", 5.0, 3.0, 1e4, description="the tail falls as ω^−C2", fit_range=(3.5, 20.0)),
        Parameter(
            "c3",
            1.25,
            *_C3_LIMITS,
            description="the smaller, the steeper the low side",
            fit_range=(0.1, 10.0),
        ),
    ),
    source='Liu (1984), "On a design wave spectrum"',
    description="Liu's generalised form; `fit` solves it from a record's E, fa, fm and S(fm)",
    formula=(
        r"S(\omega) = C_1\,\dfrac{H_s^2}{16\,\omega_m}\,x^{-C_2}\exp\left(-C_3\,x^{-C_2/C_3}\right),\quad"
        r"x = \omega/\omega_m,\quad C_1\ \mathrm{makes}\ m_0 = H_s^2/16",
    ),
    derived=_derived,
    estimator=_estimate,
)
