"""Integrals over a band for many spectra at once, on points that are the same in x = ω/ωm for them all."""

from dataclasses import dataclass

import numpy as np

from optim.core.class_means import Shape
from optim.core.sea_states import SeaStates
from optim.core.spectrum import PeriodKind, period_order
from optim.core.units import Array

Band = tuple[float, float]
ALL_FREQUENCIES: Band = (0.0, np.inf)

_TAIL_FROM_HZ, _TAIL_FROM_X = 0.5, 3.0  # whichever is higher

# Steps in ln x of 0.025 at the peak, which widen away from it, from x = 0.08 to 140.
_EDGES = 0.5 * np.sinh(np.arange(-46.5, 60) * 0.05)
LOG_X = (_EDGES[1:] + _EDGES[:-1]) / 2
X = np.exp(LOG_X)
PEAK = int(abs(LOG_X).argmin())


@dataclass(frozen=True, eq=False)
class Quadrature:
    """`weights` has a row for each sea state: the part of each step in x that lies within the band."""

    tp_s: Array
    weights: Array

    @classmethod
    def over(cls, band_hz: Band, tp_s: Array) -> "Quadrature":
        with np.errstate(divide="ignore"):
            low, high = (np.log(end * tp_s)[:, None] for end in band_hz)
        return cls(tp_s, np.diff(np.clip(_EDGES, low, high)) * X)

    def period_s(self, shape: Array, kind: PeriodKind) -> Array:
        energy, order = shape * self.weights, period_order(kind)
        return np.asarray(self.tp_s * (energy.sum(axis=-1) / (energy @ X**order)) ** (1 / order))


def tail_x(sea: SeaStates) -> Array:
    return np.asarray(np.maximum(_TAIL_FROM_HZ * sea.tp_s, _TAIL_FROM_X))


def with_tail(shape: Shape, omega_rad_s: Array, sea: SeaStates) -> Array:
    """Buoys say nothing of the highest frequencies, so there a shape goes on as ω⁻⁵, as in wave models."""
    within = np.minimum(omega_rad_s, tail_x(sea) * sea.omega_peak_rad_s)
    ratio = within / omega_rad_s
    return np.asarray(shape(within, sea) * np.square(np.square(ratio)) * ratio)


def sampled(shape: Shape, sea: SeaStates) -> Array:
    """A row for each sea state, at `X`."""
    column = sea.column
    return with_tail(shape, column.omega_peak_rad_s * X, column)
