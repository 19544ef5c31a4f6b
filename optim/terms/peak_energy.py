"""The peak should be as high as the reference's."""

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence
from optim.terms.hs import ADRIATIC_PAPER


def peak_energy(candidate: Candidate, evidence: Evidence) -> Array:
    model, reference = candidate.on_grid, evidence.reference.on_grid
    return evidence.compare(model.density_m2_s_rad.max(axis=1), reference.density_m2_s_rad.max(axis=1))


PEAK_ENERGY = Term(
    "peak_energy",
    peak_energy,
    needs=("grid", "reference"),
    source=ADRIATIC_PAPER,
    description="Largest density on the grid against the reference's",
)
