"""The joint density of wave heights and periods of Longuet-Higgins (1983).

With R = H/√(8·m0), τ = T/Tm01 and the spectral width ν,

    p(R, τ) = 2L/(ν√π) · R²/τ² · exp(−R²·[1 + (1 − 1/τ)²/ν²]),    L = 2/(1 + (1 + ν²)^(−1/2)).

Doering & Donelan (1991) print L with the exponent +1/2, with which p does not integrate to 1.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erf, erfc, ndtr, ndtri

from optim.core.spectrum import Spectrum
from optim.core.units import Array, Value, omega_of_period
from optim.wave_analysis.breaking import surface_velocity_m2_s2, wavelength_m

BAND_OVER_PEAK = (0.5, 3.0)
PERIOD_SHIFT = 1.1  # Doering & Donelan's adjustment of the normalising period to their flume
LONGEST_TAU = 3.0  # ∫τ·p diverges, so averages over time stop here
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)
_R_GRID = np.linspace(0, 8, 8001)


@dataclass(frozen=True)
class JointDensity:
    """Heights are in units of `height_scale_m` = √(8·m0), and periods of `period_scale_s` = Tm01."""

    nu: float
    height_scale_m: float = 1.0
    period_scale_s: float = 1.0

    @property
    def normalizer(self) -> float:
        """L(ν), which makes up for the negative periods that the theory leaves out."""
        return 2 / (1 + 1 / math.hypot(1, self.nu))

    @property
    def mode(self) -> tuple[float, float]:
        """The most probable height and period."""
        return self.height_scale_m / math.hypot(1, self.nu), self.period_scale_s / (1 + self.nu**2)

    def density(self, height_m: Value, period_s: Value) -> Array:
        """p(H, T), per metre and second, for positive periods."""
        r, tau = height_m / self.height_scale_m, period_s / self.period_scale_s
        level = (
            2 * self.normalizer / (self.nu * math.sqrt(math.pi) * self.height_scale_m * self.period_scale_s)
        )
        return np.asarray(level * (r / tau) ** 2 * np.exp(-(r**2) * (1 + self._detuning(period_s) ** 2)))

    def height_density(self, height_m: Value) -> Array:
        """Nearly Rayleigh's: L·R·exp(−R²)·(1 + erf(R/ν))."""
        r = height_m / self.height_scale_m
        return np.asarray(
            self.normalizer * r * np.exp(-(r**2)) * (1 + erf(r / self.nu)) / self.height_scale_m
        )

    def height_exceedance(self, height_m: Value) -> Array:
        """The share of waves higher than this."""
        r, root = height_m / self.height_scale_m, math.hypot(1, self.nu)
        tail = np.exp(-(r**2)) * (1 + erf(r / self.nu)) + erfc(r * root / self.nu) / root
        return np.asarray(np.minimum(self.normalizer / 2 * tail, 1))

    def height_exceeded_by(self, share: Value) -> Array:
        heights_m = _R_GRID * self.height_scale_m
        return np.asarray(np.interp(-np.log(share), -np.log(self.height_exceedance(heights_m)), heights_m))

    def period_density(self, period_s: Value) -> Array:
        level = self.normalizer * self.period_scale_s / (2 * self.nu * period_s**2)
        return np.asarray(level * (1 + self._detuning(period_s) ** 2) ** -1.5)

    def period_probability(self, period_s: Value) -> Array:
        """The share of waves with a shorter period."""
        detuning = self._detuning(period_s)
        return np.asarray(self.normalizer / 2 * (1 + detuning / np.hypot(1, detuning)))

    def period_density_given(self, height_m: Value, period_s: Value) -> Array:
        return np.asarray(self.density(height_m, period_s) / self.height_density(height_m))

    def period_probability_given(self, height_m: Value, period_s: Value) -> Array:
        """At one height, 1 − 1/τ is normal with s.d. ν/(√2·R), cut off at 1."""
        sharpness = math.sqrt(2) * height_m / self.height_scale_m
        return np.asarray(ndtr(sharpness * self._detuning(period_s)) / ndtr(sharpness / self.nu))

    def period_quantile_given(self, height_m: Value, probability: Value) -> Array:
        sharpness = math.sqrt(2) * height_m / (self.height_scale_m * self.nu)
        return np.asarray(self.period_scale_s / (1 - ndtri(probability * ndtr(sharpness)) / sharpness))

    def period_mode_given(self, height_m: Value) -> Array:
        spread = self.nu * self.height_scale_m / height_m
        return np.asarray(2 * self.period_scale_s / (1 + np.sqrt(1 + 4 * spread**2)))

    def largest_height_m(self, waves: float) -> float:
        """The most probable height of the largest of this many independent waves."""
        heights_m = _R_GRID[10:] * self.height_scale_m
        log_density = (waves - 1) * np.log1p(-self.height_exceedance(heights_m))
        return float(heights_m[np.argmax(log_density + np.log(self.height_density(heights_m)))])

    def largest_height_quantile_m(self, waves: float, probability: Value) -> Array:
        """The height that the largest of this many independent waves stays under, with this probability."""
        return self.height_exceeded_by(-np.expm1(np.log(probability) / waves))

    def surface_velocity_m2_s2(self, depth_m: float | None) -> float:
        """The time average of the squared surface velocity, over all heights and periods up to τ = 3."""
        # With tan θ = (1 − 1/τ)/ν, the periods have density cos θ, and at each the mean of R² is 1.5·cos²θ.
        last = math.atan((1 - 1 / LONGEST_TAU) / self.nu)
        theta = last - (last + math.pi / 2) * (1 - _NODES) / 2
        period_s = self.period_scale_s / (1 - self.nu * np.tan(theta))
        rms_height_m = math.sqrt(1.5) * np.cos(theta) * self.height_scale_m
        velocity = surface_velocity_m2_s2(rms_height_m, period_s, wavelength_m(period_s, depth_m))
        return float(np.average(velocity, weights=_WEIGHTS * np.cos(theta) * period_s))

    def _detuning(self, period_s: Value) -> Array:
        return np.asarray((1 - self.period_scale_s / period_s) / self.nu)


def within_band(spectrum: Spectrum, tp_s: float, band: tuple[float, float] = BAND_OVER_PEAK) -> Spectrum:
    """The spectrum between these multiples of the peak frequency, or as much of that as it covers."""
    omega = spectrum.omega_rad_s
    low, high = np.clip(omega_of_period(tp_s) * np.array(band), omega[0], omega[-1])
    grid = np.concatenate([[low], omega[(omega > low) & (omega < high)], [high]])
    return Spectrum(grid, np.interp(grid, omega, spectrum.density_m2_s_rad))


def joint_density_of(band: Spectrum, *, period_shift: bool = False) -> JointDensity:
    period_s = band.mean_period_s("tm01") * (PERIOD_SHIFT if period_shift else 1)
    return JointDensity(float(band.nu), math.sqrt(8 * band.moment(0)), float(period_s))
