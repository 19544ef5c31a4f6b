"""Terms and relations: one contract for all, and what is special to each."""

import pickle

import numpy as np
import pytest

from optim.core.spectrum import Spectrum, band_grid
from optim.families.jonswap import JONSWAP
from optim.families.tabain import TABAIN
from optim.plugins.contracts import Relation, Term
from optim.plugins.evidence import Grid
from optim.plugins.registry import available
from optim.problem.model import Curve, SpectrumModel, is_physical
from optim.region.case import open_case
from optim.region.solve import make_problem
from optim.report.drawing import formula_svg
from optim.terms.peak_position import position_of_maximum
from tests.seas import ADRIATIC_CURVE, write_spectra


@pytest.mark.parametrize("scale", ["absolute", "relative"])
@pytest.mark.parametrize("name", available(Term))
def test_every_term_is_finite_repeatable_and_picklable(name, scale, tmp_path):
    spectra = write_spectra(tmp_path / "s.txt", np.arange(0.03, 0.5, 0.01), count=200)
    settings = {"natural_period_s": 8, "damping_ratio": 0.1} if name == "response" else {}
    overrides = {"objective": {"scale": scale, name: {"weight": 1, **settings}}, "grid.hs_m": None}
    objective = make_problem(open_case("adriatic", spectra, overrides)).objective
    residuals = objective.residuals(objective.space.start)
    assert len(residuals) > 0
    assert np.isfinite(residuals).all()
    assert np.array_equal(pickle.loads(pickle.dumps(objective)).residuals(objective.space.start), residuals)


@pytest.mark.parametrize("relation", available(Relation).values(), ids=available(Relation))
def test_every_relation_broadcasts_and_is_physical_at_its_defaults(relation):
    defaults = {parameter.name: parameter.default for parameter in relation.parameters}
    hs_m = np.linspace(0.5, 8, 6)
    columns = {name: np.full((3, 1), value) for name, value in defaults.items()}
    assert relation.omega_peak(hs_m, **columns).shape == (3, 6)
    assert is_physical(Curve(relation, defaults), hs_m).all()
    assert formula_svg(relation.formula)


def test_constant_steepness_is_constant():
    hs_m = np.array([1.0, 4.0, 9.0])
    tp_s = Curve(available(Relation)["steepness"], {"s": 0.04}).tp_s(hs_m)
    assert hs_m / (9.81 * tp_s**2 / (2 * np.pi)) == pytest.approx(0.04)


def test_the_peak_is_found_on_the_curve_and_not_on_the_grid():
    hs_m = np.array([0.5, 3.0])
    grid = Grid(hs_m, ADRIATIC_CURVE(hs_m), np.arange(0.2, 6.28, 0.05))
    candidate = SpectrumModel(TABAIN, {}, ADRIATIC_CURVE).on(grid)
    fine = np.linspace(0.5, 2.5, 400_001)
    expected = fine[candidate.spectra(fine, hs_m, grid.omega_peak_rad_s).density_m2_s_rad.argmax(axis=1)]
    assert position_of_maximum(candidate) == pytest.approx(expected, abs=1e-5)
    assert expected[0] == pytest.approx(1.80, abs=0.005)


def test_relative_smoothness_is_dimensionless_and_stable_under_refinement():
    def smoothness(step, hs_m):
        grid = {
            "omega_rad_s": {"start": 0.1, "stop": 9, "step": step},
            "hs_m": {"start": hs_m, "stop": hs_m, "step": 1},
        }
        objective = make_problem(open_case("adriatic-untuned", overrides={"grid": grid})).objective
        return objective.sums_of_squares(objective.space.start)["smoothness"]

    assert smoothness(0.004, 2.0) == pytest.approx(smoothness(0.001, 2.0), rel=0.01)
    assert smoothness(0.001, 0.5) == pytest.approx(smoothness(0.001, 7.0), rel=0.01)


def test_cutting_the_band_lengthens_the_mean_period():
    def tm02_s(top_hz):
        omega = band_grid((0.03, top_hz))
        return Spectrum(omega, JONSWAP(omega, 1.0, 2 * np.pi / 4)).mean_period_s()

    assert (tm02_s(15), tm02_s(0.485)) == pytest.approx((3.11, 3.50), abs=0.01)
