"""The spectrum that a term judges, and the grid on which spectra are compared."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from optim.core.sea_states import SeaStates
from optim.core.spectrum import Spectrum, unchecked_spectrum
from optim.core.units import Array


@dataclass(frozen=True, eq=False)
class Grid:
    """The sea states and frequencies where spectra are compared. The relation gives each peak."""

    hs_m: Array
    omega_peak_rad_s: Array
    omega_rad_s: Array

    @property
    def sea(self) -> SeaStates:
        return SeaStates(self.hs_m, self.omega_peak_rad_s)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A spectrum model at one point of the parameter space.

    `density_at(omega_rad_s, sea)` broadcasts, and returns m²·s/rad. `shape_at` is the same up to a factor for
    each sea state, and may be quicker.
    """

    density_at: Callable[[Array, SeaStates], Array]
    shape_at: Callable[[Array, SeaStates], Array]
    grid: Grid

    @cached_property
    def on_grid(self) -> Spectrum:
        """A row for each Hs of the grid. It is evaluated once, whichever terms use it."""
        return self.at(self.grid.omega_rad_s, self.grid.sea)

    def at(self, omega_rad_s: Array, sea: SeaStates) -> Spectrum:
        """A row for each of these sea states."""
        return unchecked_spectrum(omega_rad_s, self.density_at(omega_rad_s, sea.column))

    def spectra(self, omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Spectrum:
        return self.at(omega_rad_s, SeaStates(hs_m, omega_peak_rad_s))

    def density(self, omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
        return self.density_at(omega_rad_s, SeaStates(hs_m, omega_peak_rad_s))
