"""The spectrum should be as narrow as the reference, by the measure κ."""

from optim.core.spectrum import PERIOD_NAMES
from optim.core.units import Array
from optim.plugins.contracts import Setting, Term
from optim.plugins.evidence import Candidate, Evidence
from optim.terms.hs import ADRIATIC_PAPER


def width(candidate: Candidate, evidence: Evidence) -> Array:
    lag = evidence.settings["kappa_lag"] or evidence.kappa_lag
    return evidence.compare(candidate.on_grid.kappa(lag), evidence.reference.on_grid.kappa(lag))


WIDTH = Term(
    "width",
    width,
    needs=("grid", "reference"),
    settings=(
        Setting(
            "kappa_lag",
            None,
            tuple(PERIOD_NAMES),
            "the mean period that is κ's lag; by default objective.kappa_lag",
        ),
    ),
    source=ADRIATIC_PAPER,
    description="κ against the reference's",
)
