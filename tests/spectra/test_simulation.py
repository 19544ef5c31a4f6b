from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from optim.core.simulation import NDBC_38_BINS, NDBC_47_BINS, simulate_weather
from optim.families.jonswap import JONSWAP

PIERSON_MOSKOWITZ = partial(JONSWAP, gamma=1.0)


def test_a_buoy_without_noise_measures_the_sea_as_it_is():
    exact = replace(NDBC_38_BINS, degrees_of_freedom=np.inf)
    records = exact.measure(PIERSON_MOSKOWITZ, np.array([4.0]), np.array([12.5])).as_records()
    assert records.hs_m == pytest.approx(4.0, rel=0.003)
    assert records.tp_s == pytest.approx(12.5)
    assert records.mean_period_s == pytest.approx(12.5 / 1.40772, rel=0.03)  # the band cuts the tail


def test_the_noise_has_the_mean_and_variance_of_chi_square():
    hs_m, tp_s = np.full(4000, 2.0), np.full(4000, 8.0)
    density = NDBC_47_BINS.measure(PIERSON_MOSKOWITZ, hs_m, tp_s).density_m2_hz[:, 15:]
    exact = replace(NDBC_47_BINS, degrees_of_freedom=np.inf).measure(PIERSON_MOSKOWITZ, hs_m, tp_s)
    ratio = density / exact.density_m2_hz[:, 15:]
    assert (ratio.mean(), ratio.var()) == pytest.approx((1.0, 2 / 22), rel=0.015)


@pytest.mark.parametrize("step_h", [1, 3])
def test_weather_is_smooth_and_has_the_spread_that_was_set(step_h):
    weather = simulate_weather(30_000, step_h=step_h)
    assert np.median(weather.hs_m) == pytest.approx(1.5, rel=0.08)
    assert np.std(np.log(weather.tp_s / (6.2 * weather.hs_m**0.35))) == pytest.approx(0.2, rel=0.1)
    assert np.std(np.diff(np.log(weather.tp_s))) < 0.03 * step_h
    assert weather.time[1] - weather.time[0] == np.timedelta64(step_h, "h")
