"""A spectrum sampled on a frequency grid, and its integral properties."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array, density_per_hz, period_of_omega, to_hz, to_omega

PeriodKind = Literal["tm01", "tm02", "te"]
PERIOD_NAMES = {"tm01": "Tm01", "tm02": "Tm02", "te": "Te"}
_PERIOD_ORDERS = {"tm01": 1, "tm02": 2, "te": -1}
_BAND_POINTS = 400


def period_order(kind: PeriodKind) -> int:
    """The moment that a mean period is made from."""
    if not isinstance(kind, str) or kind not in _PERIOD_ORDERS:
        raise InputError(
            f'Unknown mean period {kind!r}. Give "tm02" for the zero-crossing period Tz, "tm01" for the mean '
            'period, or "te" for the energy period.'
        )
    return _PERIOD_ORDERS[kind]


def band_grid(band_hz: tuple[float, float]) -> Array:
    """Frequencies in rad/s across a band, in equal ratios so that a peak is resolved wherever it lies."""
    return to_omega(np.geomspace(max(band_hz[0], min(band_hz[1] / 500, 0.01)), band_hz[1], _BAND_POINTS))


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Variance density over ascending frequencies, integrated by the trapezoid rule.

    Frequency is the last axis of the density. With more axes this is a stack of spectra, and each
    integral property is an array; otherwise it is a number.
    """

    omega_rad_s: Array
    density_m2_s_rad: Array

    @property
    def freq_hz(self) -> Array:
        return to_hz(self.omega_rad_s)

    @property
    def density_m2_hz(self) -> Array:
        return density_per_hz(self.density_m2_s_rad)

    @cached_property
    def _widths_rad_s(self) -> Array:
        half_steps = np.diff(self.omega_rad_s) / 2
        return np.asarray(np.append(half_steps, 0.0) + np.append(0.0, half_steps))

    def moment(self, order: int) -> Any:
        """∫ωⁿ·S dω. A negative order leaves out ω = 0, where S is 0."""
        omega = np.where(self.omega_rad_s > 0, self.omega_rad_s, np.inf) if order < 0 else self.omega_rad_s
        return self.density_m2_s_rad @ (omega**order * self._widths_rad_s)

    @property
    def hm0_m(self) -> Any:
        return 4 * np.sqrt(self.moment(0))

    def mean_period_s(self, kind: PeriodKind = "tm02") -> Any:
        """Tm01 = 2π·m0/m1, Tm02 = 2π·√(m0/m2), or the energy period Te = 2π·m₋₁/m0."""
        order = period_order(kind)
        return period_of_omega((self.moment(order) / self.moment(0)) ** (1 / order))

    def kappa(self, lag: PeriodKind = "tm02") -> Any:
        """κ = |∫S·exp(iωτ) dω|/m0, with τ a mean period. It rises as the spectrum narrows."""
        phase = np.multiply.outer(self.mean_period_s(lag), self.omega_rad_s)
        energy = self.density_m2_s_rad * self._widths_rad_s
        in_phase, quadrature = (energy * np.cos(phase)).sum(-1), (energy * np.sin(phase)).sum(-1)
        return np.hypot(in_phase, quadrature) / energy.sum(-1)

    @property
    def nu(self) -> Any:
        """Longuet-Higgins' width, ν = √(m0·m2/m1² − 1)."""
        return np.sqrt(self.moment(0) * self.moment(2) / self.moment(1) ** 2 - 1)
