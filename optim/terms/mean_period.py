"""The spectrum's mean period should be the one that was measured."""

import numpy as np

from optim.core.spectrum import band_grid
from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence, MeanPeriods


def modelled_periods_s(candidate: Candidate, measured: MeanPeriods) -> Array:
    """Over the data's own band: an instrument does not see the tail, which shortens the period."""
    model = candidate.at(band_grid(measured.band_hz), measured.sea)
    return np.asarray(model.mean_period_s(measured.kind))


def mean_period(candidate: Candidate, evidence: Evidence) -> Array:
    return evidence.compare(
        modelled_periods_s(candidate, evidence.mean_periods), evidence.mean_periods.period_s
    )


MEAN_PERIOD = Term(
    "mean_period",
    mean_period,
    needs=("mean_period",),
    source="seafit",
    description="Mean period over the data's band against each class's measured one",
)
