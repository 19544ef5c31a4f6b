import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optim import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.families.liu import LIU, epsilon, moment, solve_four_input
from optim.families.liu_two_input import LIU_TWO_INPUT, peak_hz_of_mean_period, refit_laws, solve_two_input

FREQ_HZ = np.geomspace(0.01, 3000, 30000)


def density_m2_hz(family, hs_m, peak_hz, **values):
    return 2 * np.pi * family(2 * np.pi * FREQ_HZ, hs_m, 2 * np.pi * peak_hz, **values)


def test_pierson_moskowitz_is_a_solution():
    solution = solve_four_input(1.0, 1.40772 * 0.1, 0.1, 1 / (0.69807 * 0.1))
    assert (solution.c1, solution.c2, solution.c3) == pytest.approx((5, 5, 1.25), abs=5e-4)
    assert LIU.derived(c2=5.0, c3=1.25) == pytest.approx({"c1": 5, "epsilon": 1})


@pytest.mark.parametrize(
    ("hs_m", "period_s", "coefficients"),
    [(1, 4, (4.2073, 5.8618, 0.5692)), (2, 5, (3.3584, 4.9684, 0.4652)), (4, 7, (2.9658, 4.3038, 0.6154))],
)
def test_two_inputs(hs_m, period_s, coefficients):
    peak_hz = peak_hz_of_mean_period(period_s)
    solution = solve_two_input(hs_m, peak_hz)
    assert solution.exists
    assert (solution.c1, solution.c2, solution.c3) == pytest.approx(coefficients, abs=5e-5)
    density = density_m2_hz(LIU_TWO_INPUT, hs_m, peak_hz)
    assert density.max() == pytest.approx(17 * (hs_m / 4) ** 2.26, rel=1e-4)
    assert hs_m / 4 / np.sqrt(np.trapezoid(FREQ_HZ**2 * density, FREQ_HZ)) == pytest.approx(
        period_s, rel=1e-4
    )


def test_inputs_without_a_solution_say_so():
    assert not solve_two_input(0.2, peak_hz_of_mean_period(2.0)).exists
    # A peak this narrow allows fa/fm up to 1/√(1 − 2·0.3) = 1.58.
    solution = solve_four_input(0.3, np.array([0.9, 1.5, 1.7]), 1.0, 1.0)
    assert solution.exists.tolist() == [False, True, False]
    assert np.isnan(solution.columns()["c2"]).tolist() == [True, False, True]


@given(st.floats(3.05, 40), st.floats(0.01, 50))
def test_four_inputs_recover_any_curve(c2, c3):
    peak_m2_hz = 2 * np.pi * LIU(2 * np.pi * 0.2, 4.0, 2 * np.pi * 0.2, c2=c2, c3=c3)
    solution = solve_four_input(1.0, np.sqrt(moment(2, 1.0, 0.2, c2, c3)), 0.2, peak_m2_hz)
    assert (solution.c2, solution.c3) == pytest.approx((c2, c3), rel=1e-5)


def test_moments_and_width_agree_with_integration():
    density = density_m2_hz(LIU, 2.0, 0.15, c2=7.0, c3=0.9)
    integrals = {n: np.trapezoid(FREQ_HZ**n * density, FREQ_HZ) for n in (-1, 0, 1, 2, 4)}
    assert {n: float(moment(n, 0.25, 0.15, 7.0, 0.9)) for n in integrals} == pytest.approx(
        integrals, rel=1e-5
    )
    assert epsilon(7.0, 0.9) ** 2 == pytest.approx(
        1 - integrals[2] ** 2 / integrals[0] / integrals[4], rel=1e-5
    )


def test_a_moment_that_diverges_is_infinite():
    assert moment(4, 1.0, 0.1, np.array([4.0, 5.0]), 1.25).tolist() == [np.inf, np.inf]
    assert epsilon(np.array([3.0, 4.0, 5.0]), 1.25).tolist() == [1, 1, 1]


def spectra_of(density):
    count = len(density)
    time, defect = np.full(count, "NaT", "M8[s]"), np.full(count, "", dtype=object)
    return Spectra((SpectraChunk(FREQ_HZ, np.gradient(FREQ_HZ), density, time, defect),))


def test_refitting_recovers_the_laws_that_made_the_spectra():
    laws = {"mean_scale": 0.9, "mean_power": 0.8, "peak_scale": 15.0, "peak_power": 1.1}
    density = density_m2_hz(
        LIU_TWO_INPUT, np.array([[1], [2], [3], [4.0]]), np.array([[0.22], [0.15], [0.16], [0.11]]), **laws
    )
    assert refit_laws(spectra_of(density)) == pytest.approx(laws, rel=2e-3)


@pytest.mark.parametrize("count", [0, 1, 5])
def test_refitting_needs_spectra_that_differ(count):
    with pytest.raises(InputError, match="differ in Hs and in Tp"):
        refit_laws(spectra_of(density_m2_hz(LIU, np.ones((count, 1)), 0.1)))
