"""Synthetic spectra for the tests of `fit`."""

import numpy as np

from optim import Family
from optim.core.measured import Spectra, SpectraChunk
from optim.plugins.registry import find
from optim.readers.spectra.quality import defects_of

FREQ_HZ = np.arange(0.03, 0.6, 0.005)


def sea(hs_m=2.0, tp_s=8.0, family="jonswap", freq_hz=FREQ_HZ, **values):
    family = find(Family, family) if isinstance(family, str) else family
    return 2 * np.pi * family(2 * np.pi * freq_hz, hs_m, 2 * np.pi / tp_s, **values)


def chunk_of(*rows, freq_hz=FREQ_HZ, site=""):
    density, width = np.array(rows), np.gradient(freq_hz)
    time = np.datetime64("2020-01-01", "s") + 3600 * np.arange(len(rows))
    return SpectraChunk(freq_hz, width, density, time, defects_of(density, width), site)


def spectra_of(*rows, freq_hz=FREQ_HZ):
    return Spectra((chunk_of(*rows, freq_hz=freq_hz),))


def noisy(density, count, freedom=30):
    """Copies with the scatter of a spectral estimate that has these degrees of freedom."""
    return density * np.random.default_rng(0).chisquare(freedom, (count, len(density))) / freedom
