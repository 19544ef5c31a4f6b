"""Response statistics against closed forms and a simulated time series."""

import numpy as np
import pytest
from scipy.integrate import quad

from optim.core.response import ResponseStatistics, oscillator_bin_gain


def test_an_oscillator_in_white_noise_has_the_closed_form():
    # σ² = π·fn·S0/(4ζ), and the zero-crossing period is the natural period.
    width_hz = np.full(20_000, 0.005)
    freq_hz = np.cumsum(width_hz) - 0.0025
    periods_s = np.array([4.0, 16.0])
    found = ResponseStatistics.of(
        2.0 * width_hz, freq_hz, oscillator_bin_gain(freq_hz, width_hz, periods_s, 0.1)
    )
    assert found.std**2 == pytest.approx(np.pi * 2.0 / (4 * 0.1 * periods_s), rel=1e-4)
    assert found.zero_crossing_period_s == pytest.approx(periods_s, rel=2e-3)


def test_a_resonance_narrower_than_the_bin_is_averaged():
    exact, _ = quad(
        lambda f: 1 / ((1 - (16 * f) ** 2) ** 2 + (0.04 * 16 * f) ** 2), 0.055, 0.065, points=[1 / 16]
    )
    assert oscillator_bin_gain(np.array([0.06]), np.array([0.01]), 16.0, 0.02) == pytest.approx(
        exact / 0.01, rel=1e-3
    )


def test_the_statistics_are_those_of_a_simulated_response():
    rng = np.random.default_rng(0)
    duration_s, points = 3600.0, 2**14
    freq_hz = np.fft.rfftfreq(points, duration_s / points)
    energy = np.exp(-(((freq_hz - 0.1) / 0.02) ** 2)) / 200
    found = ResponseStatistics.of(energy, freq_hz, np.full(len(freq_hz), 4.0))
    amplitudes = 2 * np.sqrt(energy) * (rng.normal(size=(200, len(energy), 2)) @ [1, 1j])
    series = np.fft.irfft(amplitudes) * points / 2
    crossings = ((series[:, :-1] < 0) & (series[:, 1:] >= 0)).sum(axis=1).mean()
    assert found.std == pytest.approx(series.std(), rel=0.01)
    assert found.zero_crossing_period_s == pytest.approx(duration_s / crossings, rel=0.01)
    # The mode of the largest peak is exceeded in 1 − 1/e of all records.
    assert found.most_probable_maximum(duration_s) == pytest.approx(
        np.quantile(series.max(axis=1), 1 / np.e), rel=0.03
    )


def test_what_does_not_move_has_no_period_and_no_damage():
    still = ResponseStatistics(np.zeros(2), np.zeros(2))
    assert np.isnan(still.zero_crossing_period_s).all()
    assert not still.damage_rate().any()
    assert not still.most_probable_maximum(10_800).any()
