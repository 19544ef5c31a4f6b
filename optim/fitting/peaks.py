"""What a measured spectrum's own peaks say about any fit to it."""

import numpy as np

from optim.core.units import Array

_SMOOTHING = 0.05  # the s.d. of a Gaussian window in ln f
_MOST_POINTS = 128
_LOWER_PEAK = 0.15  # of the higher
_TROUGH = 0.5  # of the lower peak


def peak_at_edge(density_m2_hz: Array) -> Array:
    """Whether the first or last bin is the highest, so that the true peak may lie off the grid."""
    return np.asarray(
        np.fmax(density_m2_hz[:, 0], density_m2_hz[:, -1]) >= np.fmax.reduce(density_m2_hz, axis=1)
    )


def two_peaks(freq_hz: Array, band_width_hz: Array, density_m2_hz: Array) -> Array:
    """Whether, after smoothing, a peak of 15 % of the highest stands behind a trough of half its height."""
    log_freq = np.log(freq_hz)
    centres = (
        log_freq if len(log_freq) <= _MOST_POINTS else np.linspace(log_freq[0], log_freq[-1], _MOST_POINTS)
    )
    # No window is narrower than the bins beneath it, or than the step to the next window.
    widths = np.maximum(
        _SMOOTHING,
        np.maximum(np.interp(centres, log_freq, band_width_hz / freq_hz), np.gradient(centres)) / 2,
    )
    distance = np.abs(centres[:, None] - log_freq) / widths[:, None]
    window = np.exp(-0.5 * np.square(np.minimum(distance, 20.0))) * band_width_hz
    missing = np.isnan(density_m2_hz)
    smooth = window @ np.where(missing, 0.0, density_m2_hz).T / (window @ ~missing.T)
    # The level to which water would stand in each trough is the lower of the peaks on its two sides.
    rim = np.minimum(np.maximum.accumulate(smooth), np.maximum.accumulate(smooth[::-1])[::-1])
    return np.asarray(((smooth <= _TROUGH * rim) & (rim >= _LOWER_PEAK * smooth.max(axis=0))).any(axis=0))
