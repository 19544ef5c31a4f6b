"""The dispersion relation, the breaking limit and the joint density, against quadrature and known values."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize

from optim.wave_analysis.breaking import miche_height_m, surface_velocity_m2_s2, wavelength_m
from optim.wave_analysis.dispersion import wavenumber_rad_m
from optim.wave_analysis.joint_density import JointDensity

MODEL = JointDensity(0.35, height_scale_m=2.8, period_scale_s=6.5)


def quad(function, low, high):
    return integrate.quad(lambda x: float(function(x)), low, high, limit=200)[0]


@given(st.floats(-3, 2), st.floats(-3, 4))
def test_wavenumber_is_the_root_that_bisection_finds(log_omega, log_depth):
    omega, depth = 10**log_omega, 10**log_depth
    root = optimize.brentq(lambda k: 9.81 * k * np.tanh(k * depth) - omega**2, 1e-12, 1e6, xtol=1e-20)
    assert wavenumber_rad_m(omega, depth) == pytest.approx(root, rel=1e-12)


def test_wavenumber_has_the_deep_and_shallow_limits_and_broadcasts():
    k = wavenumber_rad_m(np.array([0.0, 0.01, 3.0]), np.array([[1.0], [4000.0]]))
    assert k[:, 0].tolist() == [0, 0]
    assert k[0, 1] == pytest.approx(0.01 / np.sqrt(9.81), rel=1e-5)
    assert k[1, 2] == pytest.approx(9 / 9.81)


@pytest.mark.parametrize(("depth_m", "ratio"), [(0.47, 0.313), (0.2, 0.165), (0.1, 0.108), (0.025, 0.051)])
def test_relative_depth_of_a_one_second_wave(depth_m, ratio):
    assert depth_m / wavelength_m(1.0, depth_m) == pytest.approx(ratio, abs=6e-4)


def test_miche_limit_is_a_seventh_of_the_length_offshore_and_0_89_of_the_depth_inshore():
    assert miche_height_m(10.0, wavelength_m(10.0, None)) == pytest.approx(0.142 * 156.13, rel=1e-4)
    assert miche_height_m(100.0, wavelength_m(100.0, 2.0)) == pytest.approx(0.892 * 2, rel=1e-3)


def test_surface_velocity_is_that_of_a_circular_orbit_offshore_and_a_long_wave_inshore():
    assert surface_velocity_m2_s2(2.0, 2 * np.pi, wavelength_m(2 * np.pi, None)) == pytest.approx(0.5)
    assert surface_velocity_m2_s2(0.2, 200.0, wavelength_m(200.0, 3.0)) == pytest.approx(
        0.01 * 9.81 / 6, rel=1e-3
    )


@pytest.mark.parametrize("nu", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
def test_density_integrates_to_one_and_peaks_at_its_mode(nu):
    model, r = JointDensity(nu), np.linspace(0, 7, 3501)

    def over_heights(tau):
        return integrate.simpson(model.density(r, tau), x=r)

    assert quad(over_heights, 0, 1) + quad(over_heights, 1, np.inf) == pytest.approx(1, abs=1e-5)
    peak = optimize.minimize(lambda x: -model.density(*x), [0.8, 0.9], method="Nelder-Mead", tol=1e-10).x
    assert peak == pytest.approx([(1 + nu**2) ** -0.5, 1 / (1 + nu**2)], abs=1e-5)
    assert model.mode == pytest.approx(peak, abs=1e-5)


def test_check_values_at_a_width_of_0_4():
    model = JointDensity(0.4)
    assert model.normalizer == pytest.approx(1.03709, abs=1e-5)
    assert model.mode == pytest.approx((0.92848, 0.86207), abs=1e-5)
    assert model.density(*model.mode) == pytest.approx(1.24846, abs=1e-5)


@pytest.mark.parametrize("height_m", [0.4, 2.5, 7.0])
def test_heights_alone_and_periods_at_a_height(height_m):
    def along(period_s):
        return MODEL.density(height_m, period_s)

    marginal = quad(along, 0, 10) + quad(along, 10, np.inf)
    assert MODEL.height_density(height_m) == pytest.approx(marginal)
    assert MODEL.height_exceedance(height_m) == pytest.approx(quad(MODEL.height_density, height_m, 30))
    assert MODEL.height_exceeded_by(MODEL.height_exceedance(height_m)) == pytest.approx(height_m, rel=1e-5)
    share = quad(along, 0, 7) / marginal
    assert quad(lambda period_s: MODEL.period_density_given(height_m, period_s), 0, 7) == pytest.approx(share)
    assert MODEL.period_probability_given(height_m, 7.0) == pytest.approx(share)
    assert MODEL.period_quantile_given(height_m, share) == pytest.approx(7)
    periods_s = np.linspace(0.1, 10, 9901)
    assert MODEL.period_mode_given(height_m) == pytest.approx(periods_s[along(periods_s).argmax()], abs=1e-3)


@pytest.mark.parametrize("period_s", [2.0, 6.5, 15.0])
def test_periods_alone(period_s):
    assert MODEL.period_density(period_s) == pytest.approx(quad(lambda h: MODEL.density(h, period_s), 0, 30))
    assert MODEL.period_probability(period_s) == pytest.approx(quad(MODEL.period_density, 0, period_s))


def test_largest_of_a_thousand_narrow_banded_waves_is_1_86_hs():
    model = JointDensity(0.01, height_scale_m=2**-0.5)
    assert model.largest_height_m(1000) == pytest.approx(1.86, abs=0.015)
    rayleigh = np.random.default_rng(0).rayleigh(0.5, (2000, 1000)).max(axis=1)
    shares = np.array([0.05, 0.5, 0.95])
    assert model.largest_height_quantile_m(1000, shares) == pytest.approx(
        np.quantile(rayleigh, shares), rel=0.012
    )


@pytest.mark.parametrize("depth_m", [3.0, 20.0, None])
def test_mean_square_velocity_against_a_plain_grid(depth_m):
    height_m, period_s = np.linspace(0, 14, 500)[:, None], (np.arange(600) + 0.5) * 3 * 6.5 / 600
    tanh = 1 if depth_m is None else np.tanh(wavenumber_rad_m(2 * np.pi / period_s, depth_m) * depth_m)
    time = MODEL.density(height_m, period_s) * period_s
    expected = (time * (np.pi * height_m / period_s / tanh) ** 2 / 2).sum() / time.sum()
    assert MODEL.surface_velocity_m2_s2(depth_m) == pytest.approx(expected, rel=1e-3)
