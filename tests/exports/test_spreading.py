"""The spreading function, against quadrature and against wavespectra."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from optim.core.errors import InputError
from optim.core.spreading import Spreading


@pytest.mark.parametrize("spread_deg", [0.5, 5, 30, 60, 81])
def test_it_integrates_to_one_and_has_the_spread_asked_for(spread_deg):
    spreading = Spreading(spread_deg)

    def integral(weight, end=180):
        return quad(lambda x: weight(x) * spreading.density_per_deg(x), -180, end, points=[-3, 0])[0]

    def spread_of(mean_cosine):
        return math.degrees(math.sqrt(2 * (1 - mean_cosine)))

    assert integral(lambda x: 1) == pytest.approx(1, abs=1e-6)
    assert spread_of(integral(lambda x: math.cos(math.radians(x)))) == pytest.approx(spread_deg, rel=1e-4)
    offset_deg, weights = spreading.quadrature()
    assert spread_of(weights @ np.cos(np.radians(offset_deg))) == pytest.approx(spread_deg, rel=1e-4)
    assert integral(lambda x: 1, spreading.quantile_deg(np.array(0.8))) == pytest.approx(0.8, abs=1e-6)


def test_it_is_the_cartwright_spreading_of_wavespectra():
    construct = pytest.importorskip("wavespectra.construct.direction")
    direction_deg = np.arange(0.0, 360, 5)
    theirs = construct.cartwright(direction_deg, 350, 25).values
    assert Spreading(25).density_per_deg(direction_deg - 350) == pytest.approx(theirs, abs=1e-9)


@pytest.mark.parametrize("spread_deg", [0, -5, 82, math.nan, "30", None])
def test_an_impossible_spread_is_refused(spread_deg):
    with pytest.raises(InputError, match="--spread-deg"):
        Spreading(spread_deg)
