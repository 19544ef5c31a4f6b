"""Adjusts a first guess until it has the given mean periods, and its maximum at Tp.

The guess is multiplied by three factors: below the peak, just above it, and far above it. Each sets in smoothly
and then levels off, so no energy appears where the guess has none. The smallest factors that will do are taken.
"""

from dataclasses import dataclass, replace

import numpy as np

from optim.core.class_means import Shape
from optim.core.sea_states import SeaStates
from optim.core.spectrum import PeriodKind, period_order
from optim.core.units import Array
from optim.reconstruction.quadrature import LOG_X, PEAK, Band, Quadrature, X, sampled, tail_x, with_tail

_REACHES = np.array([-0.3, 0.35, 1.1])  # in ln x; the sign gives the side
_LARGEST_LOG_FACTOR, _LARGEST_STEP = 5.0, 1.0
_MOST_STEPS, _RIDGE = 12, 1e-6
_SECOND_PEAK, _PEAK_REACH = 0.85, 0.15  # a second peak stays under this share of the first


@dataclass(frozen=True, eq=False)
class Matched:
    """A row for each sea state. `peak` is the guess at Tp, and `level` makes a row hold its Hs.

    `period_error` is the largest of the spectrum's periods over the given one, less one; `guess_error` is the
    same before any adjustment. `at_x` is the shape at the points of the quadrature.
    """

    shape: Shape
    sea: SeaStates
    log_factors: Array
    peak: Array
    level: Array
    period_error: Array
    guess_error: Array
    at_x: Array

    def density(self, omega_rad_s: Array) -> Array:
        """m²·s/rad."""
        column, omega = self.sea.column, np.maximum(omega_rad_s, 1e-3)
        log_x = np.log(omega) - np.log(column.omega_peak_rad_s)
        adjusted = with_tail(self.shape, omega, column) * _factor(self.log_factors, _ramps(log_x, column))
        return np.asarray(
            np.minimum(adjusted, self.peak[:, None] * _ceiling(log_x, column)) * self.level[:, None]
        )

    def select(self, rows: Array) -> "Matched":
        return replace(self, **{name: v[rows] for name, v in vars(self).items() if name != "shape"})


def match(
    shape: Shape, sea: SeaStates, periods_s: dict[PeriodKind, Array], band_hz: Band, tolerance: float = 1e-3
) -> Matched:
    """By Gauss–Newton steps, until ln of each period is within `tolerance`. The low side moves only with Te."""
    guess, weights = sampled(shape, sea), Quadrature.over(band_hz, sea.tp_s).weights
    peak, orders = guess[:, PEAK].copy(), np.array([period_order(kind) for kind in periods_s])
    ramps, powers = _ramps(LOG_X, sea.column), X[:, None] ** np.append(0, orders)
    ceilings = peak[:, None] * _ceiling(LOG_X, sea.column)
    ramps[:, 0] *= "te" in periods_s
    wanted = np.log(np.reshape([*periods_s.values()], (len(orders), len(sea))).T / sea.tp_s[:, None])

    log_factors, best = np.zeros((2, len(sea), len(_REACHES)))
    area, errors, rows = np.empty(len(sea)), np.full(wanted.shape, np.inf), np.arange(len(sea))
    at_x = np.empty_like(guess)
    for step in range(_MOST_STEPS + 1):
        adjusted, ceiling = (
            guess[rows] * _factor(log_factors[rows], ramps),
            ceilings[rows],
        )
        shapes = np.minimum(adjusted, ceiling)
        energy = shapes * weights[rows]
        moments = energy @ powers
        error = np.log(moments[:, :1] / moments[:, 1:]) / orders - wanted[rows]
        better = (_size(error) <= _size(errors[rows])) | (step == 0)
        kept = rows[better]
        best[kept], area[kept], errors[kept] = log_factors[kept], moments[better, 0], error[better]
        at_x[kept] = shapes[better]
        if step == 0:
            guess_error = _largest(errors)
        if not (going := _size(error) > tolerance).any():
            break
        rows, ramps, free = rows[going], ramps[going], np.where(adjusted < ceiling, energy, 0.0)[going]
        pulls = (ramps * free[:, None]) @ powers / moments[going, None]
        slopes = (pulls[..., :1] - pulls[..., 1:]) / orders
        log_factors[rows] = _stepped(log_factors[rows], slopes, error[going])
    level = np.square(sea.hs_m / 4) / (area * sea.omega_peak_rad_s)
    return Matched(shape, sea, best, peak, level, _largest(errors), guess_error, at_x)


def _stepped(log_factors: Array, slopes: Array, error: Array) -> Array:
    """`slopes` is [row, factor, period]."""
    normal = slopes @ slopes.transpose(0, 2, 1) + _RIDGE * np.eye(len(_REACHES))
    move = np.linalg.solve(normal, slopes @ error[..., None] + _RIDGE * log_factors[..., None])[..., 0]
    move /= np.maximum(abs(move).max(axis=1, keepdims=True) / _LARGEST_STEP, 1)
    return np.asarray((log_factors - move).clip(-_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR))


def _ramps(log_x: Array, sea: SeaStates) -> Array:
    """[row, factor, frequency]: from 0 at the peak towards 1 on the factor's side, and level in the tail."""
    reached = np.minimum(log_x, np.log(tail_x(sea)))[:, None] / _REACHES[:, None]
    return np.asarray(1 - np.exp(-np.square(reached.clip(0, 6))))


def _factor(log_factors: Array, ramps: Array) -> Array:
    return np.asarray(np.exp((log_factors[:, None] @ ramps)[:, 0]))


def _ceiling(log_x: Array, sea: SeaStates) -> Array:
    squared, tail = np.square(log_x), np.exp(-5 * np.maximum(log_x - np.log(tail_x(sea)), 0))
    return np.asarray(tail * (1 - (1 - _SECOND_PEAK) * squared / (squared + _PEAK_REACH**2)))


def _size(log_errors: Array) -> Array:
    return np.asarray(abs(log_errors).max(axis=1, initial=0.0))


def _largest(log_errors: Array) -> Array:
    if not log_errors.shape[1]:
        return np.full(len(log_errors), np.nan)
    return np.asarray(np.expm1(log_errors[np.arange(len(log_errors)), abs(log_errors).argmax(axis=1)]))
