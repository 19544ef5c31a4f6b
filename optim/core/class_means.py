"""Mean spectra in classes of sea state: all that a fit to spectra needs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optim.core.sea_states import SeaStates
from optim.core.units import Array, to_omega

Shape = Callable[[Array, SeaStates], Array]
"""A spectrum at ω in rad/s, up to a factor for each sea state."""

_TWO_POINTS_UP_TO = 0.035


@dataclass(frozen=True, eq=False)
class ClassMeans:
    """A row for each class, on one frequency grid. The spectra may be measured, modelled or reconstructed.

    - `share`: the mean share of the energy in each bin, S·Δf/m0. A row sums to 1.
    - `weight`: how much the class counts in a fit, and `count` its number of records.
    - `peak_error`: the r.m.s. error of ln Tp with which records were put in classes. It blurs the means.
    """

    sea: SeaStates
    freq_hz: Array
    band_width_hz: Array
    share: Array
    weight: Array
    count: Array
    peak_error: float = 0.0

    @property
    def density_m2_hz(self) -> Array:
        return np.asarray(self.share / self.band_width_hz * np.square(self.sea.hs_m / 4)[:, None])

    def modelled_share(self, shape: Shape, blurred: bool = False) -> Array:
        """A model's counterpart of `share`. `blurred` gives it the error of the peak that the means have."""
        shifts, weights = _gauss_hermite(self.peak_error if blurred else 0.0)
        omega_rad_s = np.outer(np.exp(shifts), to_omega(self.freq_hz))
        density = np.broadcast_to(
            shape(omega_rad_s.ravel(), self.sea.column), (len(self.sea), omega_rad_s.size)
        )
        energy = weights @ density.reshape(-1, *omega_rad_s.shape) * self.band_width_hz
        return np.asarray(energy / energy.sum(axis=1, keepdims=True))


def _gauss_hermite(spread: float) -> tuple[Array, Array]:
    points = 1 if spread == 0 else 2 if spread < _TWO_POINTS_UP_TO else 3
    nodes, weights = np.polynomial.hermite_e.hermegauss(points)
    return spread * nodes, weights * np.exp(spread * nodes)
