"""The closest plain JONSWAP, against wavespectra's JONSWAP and a general minimiser."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from optim.assessment.plain_gamma import best_plain_jonswap

FREQ_HZ = np.linspace(0.005, 3, 12000)


def jonswap(tp_s, gamma, **widths):
    construct = pytest.importorskip("wavespectra.construct.frequency")
    density = construct.jonswap(FREQ_HZ, 1 / tp_s, gamma=gamma, **widths).values
    return density / np.trapezoid(density, FREQ_HZ)


def curve(density):
    return lambda omega: np.interp(omega / (2 * np.pi), FREQ_HZ, density)


@pytest.mark.parametrize("band_hz", [None, (0.03, 0.25)])
@pytest.mark.parametrize("gamma", [1, 1.004, 1.78, 3.3, 12])
def test_a_plain_jonswap_gives_back_its_gamma(gamma, band_hz):
    best = best_plain_jonswap(curve(7 * jonswap(8, gamma)), 8.0, band_hz)
    assert best.gamma == pytest.approx(gamma, rel=1e-3)
    assert best.deviation_index < 0.1


def test_another_shape_gets_the_least_squares_gamma_in_each_row():
    seas = [0.8 * jonswap(12, 4, sigma_b=0.14) + 0.2 * jonswap(5, 1), jonswap(6, 0.5)]
    best = best_plain_jonswap(
        lambda omega: np.array([curve(sea)(row) for sea, row in zip(seas, omega, strict=True)]),
        np.array([12, 6]),
    )
    found = minimize_scalar(lambda gamma: ((jonswap(12, gamma) - seas[0]) ** 2).sum(), bounds=(1, 20)).x
    assert best.gamma == pytest.approx([found, 1], rel=2e-3)
    missed = 100 * np.trapezoid(np.abs(jonswap(12, found) - seas[0]), FREQ_HZ)
    assert best.deviation_index[0] == pytest.approx(missed, rel=0.01)
