"""Swell that comes and goes about a known mean spectrum. Without it, a fit to the median would pass for sound."""

import numpy as np
from scipy.special import erfinv, ndtri, polygamma

from optim.core.simulation import weather_drifts
from optim.core.spectra_summary import SpectraCells
from optim.core.units import Array

USUAL_SPREAD = 0.9  # as at NDBC 41013; for a result that kept no summary of its spectra
_OVER_PEAK = (0.6, 0.75)  # the swell's side of a spectrum ends gradually between these
_MOST_SPREAD, _MOST_DEVIATIONS = 1.5, 2.0
_MOST_OF_PEAK, _MOST_OF_ENERGY = 0.6, 0.5


def swell_spread(cells: SpectraCells, degrees_of_freedom: float) -> float:
    """The s.d. of ln density below the peak, about the mean of each class, less what noise explains."""
    weight = cells.weight[:, None] * _side(cells.freq_hz, cells.tp_s)
    mean = cells.class_means.share[cells.class_row]
    # A mean of few records lies closer to them than the true mean does.
    expected = mean * np.sqrt(1 - 1 / np.maximum(cells.class_means.count, 1))[cells.class_row, None]
    deviation = (weight * cells.misplaced_share(mean)).sum() / max((weight * expected).sum(), 1e-300)
    of_noise = polygamma(1, degrees_of_freedom / 2) if np.isfinite(degrees_of_freedom) else 0.0
    return float(np.sqrt(np.clip(8 * erfinv(min(deviation / 2, 0.99)) ** 2 - of_noise, 0, _MOST_SPREAD**2)))


def with_swell(
    shape: Array,
    freq_hz: Array,
    band_width_hz: Array,
    tp_s: Array,
    spread: float,
    generator: np.random.Generator,
) -> Array:
    """Each row with more or less of its energy below the peak. Its total, its peak and its expectation are kept."""

    def lognormal(normal: Array) -> Array:
        return np.exp(spread * np.minimum(normal, _MOST_DEVIATIONS))

    usual = lognormal(ndtri((np.arange(1000) + 0.5) / 1000))
    excess = lognormal(weather_drifts(len(shape), 1.0, generator)[1]) / usual.mean() - 1
    swell = shape * _side(freq_hz, tp_s)
    share = swell @ band_width_hz / (shape @ band_width_hz)
    room = np.minimum(_MOST_OF_PEAK * shape.max(axis=1) / swell.max(axis=1), _MOST_OF_ENERGY / share) - 1
    excess *= np.clip(room / (usual.max() / usual.mean() - 1), 0, 1)
    return np.asarray(shape + excess[:, None] * (swell - (shape - swell) * (share / (1 - share))[:, None]))


def _side(freq_hz: Array, tp_s: Array) -> Array:
    return np.asarray(np.interp(freq_hz * tp_s[:, None], _OVER_PEAK, (1.0, 0.0)))
