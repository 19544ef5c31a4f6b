"""The spectrum should put its energy where measured spectra have theirs."""

import numpy as np

from optim.core.units import Array
from optim.plugins.contracts import Term
from optim.plugins.evidence import Candidate, Evidence

SOFT_L1_SCALE = 0.003  # of a record's energy in one bin
BIAS = (
    "The term spectral_misfit is biased. It centres each record on its own noisy highest bin, so the peak comes out "
    "up to 30 % too high. It also fits the median spectrum, so fatigue damage comes out as much as 36 % too low, "
    "which is the unsafe side. Use class_mean_spectra in its place: `seafit init` writes such a region."
)


def spectral_misfit(candidate: Candidate, evidence: Evidence) -> Array:
    """(S_model − S)·Δf/E in every bin of every record, under the soft-L1 loss.

    Large errors then count as they do in the deviation index, so one odd record cannot steer the fit.
    The squares of a record sum to a little under its deviation index over 100, on either scale.
    """
    errors = [shapes.modelled_share(candidate) - shapes.energy_share for shapes in evidence.spectra]
    bins = max(error.shape[1] for error in errors)
    padded = (
        [np.pad(error, ((0, 0), (0, bins - error.shape[1]))) for error in errors] if errors[1:] else errors
    )
    error = np.concatenate(padded) if padded[1:] else padded[0]
    return np.asarray(error / np.sqrt(SOFT_L1_SCALE + np.sqrt(SOFT_L1_SCALE**2 + error * error)))


SPECTRAL_MISFIT = Term(
    "spectral_misfit",
    spectral_misfit,
    needs=("spectra",),
    source="seafit, after the deviation index of Liu (1984)",
    description="Misplaced energy in each measured spectrum. It is biased: use class_mean_spectra",
)
