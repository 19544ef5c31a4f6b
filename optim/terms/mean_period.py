"""The spectrum's mean period should be the one that was measured."""

import numpy as np

from optim.core.units import Array, to_omega
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence, MeanPeriods

_POINTS = 400


def band_grid(band_hz: tuple[float, float]) -> Array:
    """Frequencies in rad/s across a band, in equal ratios so that a peak is resolved wherever it lies."""
    return to_omega(np.geomspace(max(band_hz[0], band_hz[1] / 500), band_hz[1], _POINTS))


def modelled_periods_s(candidate: Candidate, measured: MeanPeriods) -> Array:
    """Over the data's own band: an instrument does not see the tail, which shortens the period."""
    model = candidate.spectra(band_grid(measured.band_hz), measured.hs_m, measured.omega_peak_rad_s)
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
