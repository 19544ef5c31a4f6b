"""The spectrum should be as narrow as the reference, by the measure κ."""

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence
from optim.terms.hs import ADRIATIC_PAPER


def width(candidate: Candidate, evidence: Evidence) -> Array:
    lag = evidence.kappa_lag
    return evidence.compare(candidate.on_grid.kappa(lag), evidence.reference.on_grid.kappa(lag))


WIDTH = Term(
    "width",
    width,
    needs=("grid", "reference"),
    source=ADRIATIC_PAPER,
    description="κ against the reference's",
)
