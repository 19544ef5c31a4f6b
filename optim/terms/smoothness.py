"""The curve should bend gently."""

import numpy as np

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence
from optim.terms.hs import ADRIATIC_PAPER


def smoothness(candidate: Candidate, evidence: Evidence) -> Array:
    """Absolute: the change in slope from each secant to the next. Relative: `scaled_bends`."""
    return _bends(candidate) if evidence.scale == "absolute" else scaled_bends(candidate)


def scaled_bends(candidate: Candidate) -> Array:
    """The squares of a row sum to ∫(d²s/dx²)² dx, with x = ω/ωm and s = S·ωm/(Hs²/16).

    That has no unit, and it converges as the grid is refined.
    """
    grid = candidate.grid
    steps, scale = np.diff(grid.omega_rad_s), 16 * grid.omega_peak_rad_s**2.5 / grid.hs_m**2
    return np.asarray(_bends(candidate) * scale[:, None] / np.sqrt((steps[1:] + steps[:-1]) / 2))


def _bends(candidate: Candidate) -> Array:
    return np.diff(np.diff(candidate.on_grid.density_m2_s_rad) / np.diff(candidate.grid.omega_rad_s))


SMOOTHNESS = Term(
    "smoothness",
    smoothness,
    source=ADRIATIC_PAPER,
    description="Change in slope between neighbouring secants",
)
