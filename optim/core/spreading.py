"""How a sea's energy is spread over direction."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array

MAX_SPREAD_DEG = 81.0  # √2 rad is equal energy from every direction
_REACH_IN_SPREADS = 7  # beyond it lies less than 1e-11 of the energy


@dataclass(frozen=True)
class Spreading:
    """D(θ) ∝ cos^2s(θ/2) over the whole circle, the same at every frequency. It integrates to 1.

    `spread_deg` is the one-sided spread σ = √(2·(1 − ∫D·cos θ dθ)), which buoys and SWAN report.
    An offset θ is measured from the mean direction.
    """

    spread_deg: float

    def __post_init__(self) -> None:
        spread = self.spread_deg
        if not (isinstance(spread, Real) and 0 < spread <= MAX_SPREAD_DEG):
            raise InputError(
                "spread_deg (--spread-deg) is the one-sided directional spread: one number above 0 and at "
                f"most {MAX_SPREAD_DEG:g} degrees. It is {spread!r:.40}. For a long-crested sea, leave it out."
            )

    @property
    def s(self) -> float:
        """The s of cos^2s(θ/2), from σ² = 2/(s + 1)."""
        return 2 / math.radians(self.spread_deg) ** 2 - 1

    def density_per_deg(self, offset_deg: Array | float) -> Array:
        peak = math.exp(math.lgamma(self.s + 1) - math.lgamma(self.s + 0.5)) * math.sqrt(math.pi) / 360
        return np.asarray(peak * np.abs(np.cos(np.radians(offset_deg) / 2)) ** (2 * self.s))

    def quadrature(self, count: int = 360) -> tuple[Array, Array]:
        """Evenly spaced offsets in degrees that cover the energy, and weights that sum to 1."""
        reach_deg = min(180.0, _REACH_IN_SPREADS * self.spread_deg)
        offset_deg = reach_deg * ((2 * np.arange(count) + 1) / count - 1)
        density = self.density_per_deg(offset_deg)
        return offset_deg, density / density.sum()

    def quantile_deg(self, share: Array) -> Array:
        """The offset below which this share of the energy lies."""
        from scipy.special import betaincinv

        # (1 + sin(θ/2))/2 follows a symmetric beta distribution.
        sine = 2 * betaincinv(self.s + 0.5, self.s + 0.5, share) - 1
        return np.asarray(np.degrees(2 * np.arcsin(sine)))
