"""The Tp at which a model's spectrum has a given mean period."""

import numpy as np

from optim.core.errors import Notice
from optim.core.sea_state import ENERGY_ABOVE_GRID
from optim.core.sea_states import SeaStates
from optim.core.spectrum import PERIOD_NAMES, PeriodKind, band_grid, period_order
from optim.core.units import Array, omega_of_period, period_of_omega
from optim.problem.model import LONGEST_TP_S, SpectrumModel

_OVER_PEAK = np.append(np.geomspace(0.1, 5, 400, endpoint=False), np.geomspace(5, 200, 100))
_ROWS_AT_ONCE = 64
JONSWAP_TP_OVER = {"tm02": 1.286, "tm01": 1.199, "te": 1.107}  # with γ = 3.3
_LONG_PEAK = 1.5
_FIRST_RATIOS, _RATIO_LIMITS = (1.05, 1.45), (0.3, 6.0)  # of Tp to the mean period


def mean_periods_s(model: SpectrumModel, sea: SeaStates, kind: PeriodKind) -> Array:
    """Over the frequencies that an export holds. The endless tail beyond them would shorten Tm02 by about 1 %."""
    order, periods_s = period_order(kind), np.empty(len(sea))
    for start in range(0, len(sea), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        some = sea[rows, None]
        omega = band_grid(model.band_hz) if model.band_hz else some.omega_peak_rad_s * _OVER_PEAK
        density = model.shape(omega, some)
        energy, moment = (_between_points(density * omega**power, omega) for power in (0, order))
        if not model.band_hz:
            beyond = energy.cumsum(-1) - (1 - ENERGY_ABOVE_GRID) * energy.sum(-1, keepdims=True)
            kept = 1 - (beyond / np.maximum(energy, 1e-300)).clip(0, 1)
            energy, moment = energy * kept, moment * kept
        periods_s[rows] = period_of_omega((moment.sum(-1) / energy.sum(-1)) ** (1 / order))
    return periods_s


def solved_tp_s(model: SpectrumModel, sea: SeaStates, kind: PeriodKind) -> Array:
    """`sea` holds the mean period among its further quantities, and any Tp. NaN where no real Tp gives it."""
    from scipy.optimize.elementwise import bracket_root, find_root

    period_s, row = sea.quantity(f"{kind}_s"), np.arange(len(sea), dtype=float)

    def excess(tp_s: Array, rows: Array) -> Array:
        some = sea[rows.astype(int).ravel()]
        trial = SeaStates(some.hs_m, omega_of_period(tp_s.ravel()), some.further)
        return np.log(mean_periods_s(model, trial, kind) / some.quantity(f"{kind}_s")).reshape(tp_s.shape)

    low_hz, high_hz = model.band_hz or (0, np.inf)
    shortest_s = np.maximum(_RATIO_LIMITS[0] * period_s, 1.001 / high_hz)
    # A wind sea holds a mean period down, and only a swell longer than any real one would make up for it.
    longest_s = np.clip(LONGEST_TP_S, 1.5 * period_s, _RATIO_LIMITS[1] * period_s)
    longest_s = np.minimum(longest_s, 0.999 / max(low_hz, 1e-9))
    left_s = np.clip(_FIRST_RATIOS[0] * period_s, 1.01 * shortest_s, 0.8 * longest_s)
    right_s = np.clip(_FIRST_RATIOS[1] * period_s, 1.1 * left_s, 0.99 * longest_s)
    with np.errstate(all="ignore"):
        around = bracket_root(
            excess, left_s, right_s, xmin=shortest_s, xmax=longest_s, args=(row,), maxiter=12
        )
        found = find_root(excess, around.bracket, args=(row,), tolerances={"fatol": 1e-6, "xrtol": 1e-7})
    return np.where(around.success & found.success, found.x, np.nan)


def long_peak_notices(sea: SeaStates, period_s: Array, kind: PeriodKind) -> tuple[Notice, ...]:
    """Of solved peaks that lie far beyond their mean period, where that period hardly sets them."""
    rows = sea.tp_s > _LONG_PEAK * JONSWAP_TP_OVER[kind] * period_s
    if not rows.any():
        return ()
    highest, name = np.flatnonzero(rows)[sea.hs_m[rows].argmax()], PERIOD_NAMES[kind]
    message = (
        f"{rows.sum():,} of {len(rows):,} sea states, such as this: "
        * (len(rows) > 1)
        + f"A {name} of {period_s[highest]:.3g} s at Hs = {sea.hs_m[highest]:.3g} m needs Tp = "
        f"{sea.tp_s[highest]:.3g} s, because this result has a wind sea beside its swell. A plain "
        f"JONSWAP would have {JONSWAP_TP_OVER[kind] * period_s[highest]:.3g} s. If you know Tp, give it "
        "too."
    )
    return (Notice("long_peak", message),)


def _between_points(values: Array, omega_rad_s: Array) -> Array:
    return np.asarray((values[..., 1:] + values[..., :-1]) * np.diff(omega_rad_s) / 2)
