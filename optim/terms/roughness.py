"""The curve should bend as much as the reference does: the paper's smoothness, made a ratio like the other terms."""

import numpy as np

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence
from optim.terms.smoothness import scaled_bends


def roughness(candidate: Candidate, evidence: Evidence) -> Array:
    """ρ = √∫(d²s/dx²)² dx at each Hs, against the reference's. Each spectrum is scaled by its own ωm."""
    model, reference = (np.linalg.norm(scaled_bends(one), axis=1) for one in (candidate, evidence.reference))
    return evidence.compare(model, reference)


ROUGHNESS = Term(
    "roughness",
    roughness,
    needs=("grid", "reference"),
    source="seafit",
    description="Bending of the curve against the reference's",
)
