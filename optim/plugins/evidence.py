"""What a term is given: the spectrum being tried, and the evidence to judge it by."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from optim.core.spectrum import PeriodKind, Spectrum
from optim.core.units import Array


@dataclass(frozen=True, eq=False)
class Grid:
    """The sea states and frequencies where spectra are compared. The relation gives each peak."""

    hs_m: Array
    omega_peak_rad_s: Array
    omega_rad_s: Array


@dataclass(frozen=True, eq=False)
class Candidate:
    """A spectrum model at one point of the parameter space.

    `density(omega_rad_s, hs_m, omega_peak_rad_s)` broadcasts, and returns m²·s/rad. `shape` is the same
    up to a factor for each sea state, and may be quicker.
    """

    density: Callable[[Array, Array, Array], Array]
    shape: Callable[[Array, Array, Array], Array]
    grid: Grid

    @cached_property
    def on_grid(self) -> Spectrum:
        """A row for each Hs of the grid. It is evaluated once, whichever terms ask for it."""
        return self.spectra(self.grid.omega_rad_s, self.grid.hs_m, self.grid.omega_peak_rad_s)

    def spectra(self, omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Spectrum:
        """A row for each of these sea states."""
        return Spectrum(omega_rad_s, self.density(omega_rad_s, hs_m[:, None], omega_peak_rad_s[:, None]))


@dataclass(frozen=True, eq=False)
class MeanPeriods:
    """The measured mean period of each Hs class, and the band over which it was measured."""

    hs_m: Array
    omega_peak_rad_s: Array
    period_s: Array
    kind: PeriodKind
    band_hz: tuple[float, float]


@dataclass(frozen=True, eq=False)
class MeasuredShapes:
    """Complete spectra on one grid, each as the share of its energy in every bin (S·Δf/E).

    Records with nearly the same Hs and Tp share a sea state, so that a model is evaluated once for them
    all: `state` indexes `state_hs_m` and `state_omega_peak_rad_s`. `block` is each record's block of time.
    """

    omega_rad_s: Array
    band_width_hz: Array
    energy_share: Array
    hs_m: Array
    block: Array
    state: Array
    state_hs_m: Array
    state_omega_peak_rad_s: Array

    def modelled_share(self, candidate: Candidate) -> Array:
        """The model's counterpart of `energy_share`: rescaled to each record's energy over its bins."""
        shape = candidate.shape(
            self.omega_rad_s, self.state_hs_m[:, None], self.state_omega_peak_rad_s[:, None]
        )
        energy = shape * self.band_width_hz
        share: Array = (energy / energy.sum(axis=1, keepdims=True))[self.state]
        return share


@dataclass(frozen=True, eq=False)
class Evidence:
    """Everything that the region knows. A term reads only the parts named in its `needs`."""

    grid: Grid
    scale: Literal["absolute", "relative"] = "relative"
    kappa_lag: PeriodKind = "tm02"
    given_reference: Candidate | None = None
    given_mean_periods: MeanPeriods | None = None
    spectra: tuple[MeasuredShapes, ...] = field(default=())

    @property
    def reference(self) -> Candidate:
        if self.given_reference is None:
            raise LookupError('A term that reads the reference must declare needs=("reference",).')
        return self.given_reference

    @property
    def mean_periods(self) -> MeanPeriods:
        if self.given_mean_periods is None:
            raise LookupError('A term that reads mean periods must declare needs=("mean_period",).')
        return self.given_mean_periods

    def compare(self, model: Array, target: Array) -> Array:
        """The residual on the region's scale: a difference, or a ratio less one."""
        return np.asarray(model - target if self.scale == "absolute" else model / target - 1)
