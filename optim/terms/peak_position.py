"""The spectrum's maximum should lie where the relation puts it."""

import numpy as np

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence
from optim.terms.hs import ADRIATIC_PAPER

_ZOOM = np.linspace(-1, 1, 33)
_ZOOM_ROUNDS = 2
_NEIGHBOURS = np.array([1 - 1e-6, 1, 1 + 1e-6])


def position_of_maximum(candidate: Candidate) -> Array:
    """Found on the continuous curve: a grid's argmax has no gradient, so least squares could not move it."""
    grid, on_grid = candidate.grid, candidate.on_grid.density_m2_s_rad
    hs_m, intended = grid.hs_m[:, None], grid.omega_peak_rad_s[:, None]
    around = candidate.density(intended * _NEIGHBOURS, hs_m, intended)
    on_target = around[:, 1] >= np.maximum(around.max(axis=1), on_grid.max(axis=1) * (1 - 1e-12))
    if on_target.all():
        return grid.omega_peak_rad_s

    rows = np.arange(len(hs_m))
    centre, step = grid.omega_rad_s[on_grid.argmax(axis=1)], float(np.diff(grid.omega_rad_s).max())
    for _ in range(_ZOOM_ROUNDS):
        omega = np.maximum(centre[:, None] + step * _ZOOM, 1e-6)
        density = candidate.density(omega, hs_m, intended)
        best = density.argmax(axis=1).clip(1, len(_ZOOM) - 2)
        centre, step = omega[rows, best], step * (_ZOOM[1] - _ZOOM[0])
    below, top, above = (density[rows, best + shift] for shift in (-1, 0, 1))
    bend = np.minimum(below - 2 * top + above, -1e-300)
    vertex = centre + step * ((below - above) / (2 * bend)).clip(-1, 1)
    return np.where(on_target, grid.omega_peak_rad_s, vertex)


def peak_position(candidate: Candidate, evidence: Evidence) -> Array:
    return evidence.compare(position_of_maximum(candidate), evidence.grid.omega_peak_rad_s)


PEAK_POSITION = Term(
    "peak_position", peak_position, source=ADRIATIC_PAPER, description="Position of the maximum against ωm"
)
