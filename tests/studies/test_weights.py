"""`seafit weights`, against the published point, runs with known weights, and a closed form."""

import numpy as np
import pytest

import optim
from optim.region.case import open_case
from optim.region.solve import solve

QUICK = {"search.trials": 0}
COARSE = QUICK | {"grid.hs_m": {"start": 2, "stop": 6, "step": 2}, "grid.omega_rad_s.step": 0.04}
PUBLISHED = ("gamma=1.78", "e0=0.2383", "sigma_a=0.06")


def optimum_with(weights, settings=COARSE):
    overrides = {f"objective.{name}": weight or 0 for name, weight in weights.items()}
    return solve(open_case("adriatic", None, settings | overrides)).model.parameters


@pytest.fixture
def pulls(tmp_path):
    """A region whose terms each pull one level towards a number, so the optimum is their weighted mean."""

    def flat(omega, hs, peak, *, level):
        return level + 0 * omega * hs

    def region(low=0.5, **residuals):
        optim.register(optim.Family("flat", flat, (optim.Parameter("level", 1.2, 0.1, 5),)))
        for name, residual in residuals.items():
            optim.register(optim.Term(name, lambda c, _, r=residual: r(c.density(np.ones(1), 1.0, 1.0))))
        spectrum = f'spectrum = {{ family = "flat", level = {{ min = {low}, max = 4 }} }}'
        weights = "\n".join(f"{name} = 1" for name in residuals)
        (tmp_path / "pulls.toml").write_text(f"{spectrum}\nsearch.trials = 15\n[objective]\n{weights}")
        return tmp_path / "pulls.toml"

    return region


def test_the_published_point_gives_the_known_ratios(seafit, tmp_path):
    found = seafit("weights", "adriatic", "--set", "search.trials=0", "--target", *PUBLISHED, "--json").json
    weights = dict(found["weights"])
    assert weights.pop("peak_position") is None
    assert weights == pytest.approx({"hs": 48.7, "peak_energy": 1, "width": 7200, "smoothness": 7.4e-4}, 0.02)
    assert (found["feasible"], found["exact"], found["unique"]) == (True, True, True)
    assert found["undetermined"] == ["peak_position"]
    assert found["rounding"] == pytest.approx({"gamma": 0.005, "e0": 0.00005, "sigma_a": 0.005})
    # From the null space of the gradients at the corners of the rounding box.
    lows = [found["weight_ranges"][name][0] for name in ("hs", "width")]
    assert [*lows, found["weight_ranges"]["smoothness"][1]] == pytest.approx([25.3, 1862, 9.21e-4], 0.02)
    assert "undetermined" in (tmp_path / "results/adriatic-weights/report.html").read_text(encoding="utf-8")


def test_a_run_with_other_weights_gives_them_back():
    used = {"hs": 10.0, "peak_energy": 1.0, "width": 2000.0, "smoothness": 2e-3}
    parameters = optimum_with(used)
    study = optim.weights("adriatic", parameters, overrides=COARSE)
    assert {name: study.weights[name] for name in used} == pytest.approx(used, rel=1e-3)
    assert study.document["unique"]


def test_unnamed_parameters_are_left_free():
    study = optim.weights("adriatic", {"sigma_b": "0.0750"}, overrides=COARSE)
    assert optimum_with(study.weights)["sigma_a"] == pytest.approx(0.055, abs=5e-5)
    assert study.document["unique"] is False


def test_an_impossible_target_is_a_finding_with_the_nearest_point(seafit):
    coarse = ["--set", "search.trials=0", "--set", "grid.hs_m.step=3", "--set", "grid.omega_rad_s.step=0.04"]
    found = seafit("weights", "adriatic", *coarse, "--target", "gamma=6", "e0=0.05", "sigma_a=0.15", "--json")
    assert (found.json["feasible"], found.json["stationary"], found.json["weights"]) == (False, False, None)
    nearest = found.json["nearest"]
    again = optimum_with(nearest["weights"], QUICK | {"grid.hs_m.step": 3, "grid.omega_rad_s.step": 0.04})
    assert again == pytest.approx(nearest["parameters"], rel=1e-3)


def test_two_pulls_give_the_lever_rule(pulls):
    region = pulls(one=lambda level: level - 1, two=lambda level: level - 2)
    study = optim.weights(region, {"level": 1.75})
    assert study.weights == pytest.approx({"one": 1, "two": 3}, 1e-5)
    assert study.document["weight_ranges"]["two"] == pytest.approx([0.745 / 0.255, 0.755 / 0.245], 2e-3)
    assert optim.weights(region, {"level": 1}).weights == pytest.approx({"one": 1, "two": 0}, abs=1e-5)
    beyond = optim.weights(region, {"level": 3})
    assert not beyond.feasible
    assert beyond.document["nearest"]["parameters"]["level"] == pytest.approx(2, abs=1e-3)


def test_three_pulls_or_a_bound_leave_a_choice(pulls):
    three = pulls(one=lambda level: level - 1, two=lambda level: level - 2, three=lambda level: level - 3)
    study = optim.weights(three, {"level": 1.75})
    assert np.average([1, 2, 3], weights=list(study.weights.values())) == pytest.approx(1.75)
    assert study.document["unique"] is False
    bounded = optim.weights(
        pulls(1.1, one=lambda level: level - 1, two=lambda level: level - 2), {"level": 1.1}
    )
    assert bounded.weights["two"] <= 1 / 9 + 1e-6
    assert bounded.document["unique"] is False


def test_a_stationary_point_that_is_no_minimum_is_not_feasible(pulls):
    region = pulls(wells=lambda level: (level - 1) * (level - 3))
    study = optim.weights(region, {"level": 2})
    assert (study.feasible, study.document["stationary"]) == (False, True)


def test_one_term_can_only_give_its_own_optimum():
    assert optim.weights("lake-superior", {"gamma": 1.79}, overrides=QUICK).weights == {"mean_period": 1}
    assert not optim.weights("lake-superior", {"gamma": 2.4}, overrides=QUICK).feasible
    assert not optim.weights("lake-superior", {"gamma": "1.780"}, overrides=QUICK).feasible


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("adriatic --target gama=2", "Did you mean 'gamma'"),
        ("adriatic --target gamma=1,78", "finite number"),
        ("adriatic --target gamma=nan", "finite number"),
        ("adriatic --target gamma", "NAME=VALUE"),
        ("adriatic --target gamma=9", "spectrum.gamma.max"),
        ("adriatic --target sigma_a=0.06 sigma_b=0.1", "ties"),
        ("lake-superior --target sigma_a=0.06", "fixes it"),
    ],
)
def test_a_bad_target_is_refused(seafit, tmp_path, arguments, words):
    assert words in seafit("weights", *arguments.split(), code=2).stderr
    assert not list(tmp_path.iterdir())
