"""A scatter diagram: the fine cells of a summary, merged into classes of Hs and period."""

import math
from dataclasses import dataclass

import numpy as np

from optim.core.errors import InputError, require_positive
from optim.core.summary import HS_STEP_M, Summary
from optim.core.units import Array, period_of_omega

_USUAL_HS_STEP_M, _USUAL_PERIOD_STEP_S = 0.5, 1.0
_LEAST_CLASSES = 4
_ON_EDGE = 1e-4  # of a step: a period of 10 s must not fall below 10 by rounding


@dataclass(frozen=True, eq=False)
class Scatter:
    """Each occupied class stands at the mean Hs and the mean frequency of its records."""

    hs_m: Array
    period_s: Array
    count: Array
    hs_step_m: float
    period_step_s: float


def scatter_of(summary: Summary, hs_step_m: float | None = None, tp_step_s: float | None = None) -> Scatter:
    """No class is too rare to keep. The highest records stand alone, so that no mean hides them."""
    hs_m, omega, count = summary.hs_m, summary.omega_rad_s, summary.cells["count"].to_numpy()
    period_s = period_of_omega(omega)
    if hs_step_m is None:
        hs_step_m = max(_step(_USUAL_HS_STEP_M, hs_m.max()), HS_STEP_M)
    elif require_positive("hs_step_m (--hs-step-m)", hs_step_m) < HS_STEP_M:
        raise InputError(
            f"hs_step_m (--hs-step-m) is {hs_step_m:g} m, but records are counted in steps of "
            f"{HS_STEP_M:g} m. Give a step of at least that size."
        )
    tp_step_s = _step(_USUAL_PERIOD_STEP_S, period_s.max()) if tp_step_s is None else tp_step_s
    require_positive("tp_step_s (--tp-step-s)", tp_step_s)
    fine = summary.cells["hs_bin"].to_numpy()
    keys = (
        np.floor(hs_m / hs_step_m + _ON_EDGE),
        fine == fine.max(),
        np.floor(period_s / tp_step_s + _ON_EDGE),
    )
    _, position = np.unique(np.column_stack(keys), axis=0, return_inverse=True)
    total, height, frequency = (np.bincount(position, count * values) for values in (1, hs_m, omega))
    means = _four_figures(height / total), _four_figures(period_of_omega(frequency / total))
    return Scatter(*means, total, hs_step_m, tp_step_s)


def _four_figures(values: Array) -> Array:
    """Users type these into other programs."""
    return np.array([float(f"{value:.4g}") for value in values])


def _step(usual: float, largest: float) -> float:
    """The usual step, or a smaller round one for a lake or a flume."""
    if largest >= _LEAST_CLASSES * usual:
        return usual
    decade = 10.0 ** math.floor(math.log10(largest / _LEAST_CLASSES))
    return round(max(f for f in (1, 2, 5) if f == 1 or f * decade * _LEAST_CLASSES <= largest) * decade, 12)
