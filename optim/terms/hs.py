"""The spectrum should hold the energy that its Hs promises."""

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence

ADRIATIC_PAPER = "Katalinić, Ćorak & Parunov (2020)"


def hs(candidate: Candidate, evidence: Evidence) -> Array:
    return evidence.compare(candidate.on_grid.hm0_m, evidence.grid.hs_m)


HS = Term("hs", hs, source=ADRIATIC_PAPER, description="4√m0 against the given Hs")
