"""Intervals between years, parameters that get none, and seas at and beyond the top of the records."""

import numpy as np
import pandas as pd
import pytest

import optim
from optim.core.classes import merged_top
from optim.core.sea_states import SeaStates
from tests.known_records import hindcast, weather
from tests.seas import NO_SEARCH, QUICK, codes, warning

GAMMA = {"start": 3.3, "min": 1, "max": 10}
REGION = {
    "data": {"band_hz": [0.03, 0.495]},
    "relation": {"form": "power_law"},
    "spectrum": {"family": "jonswap", "gamma": GAMMA},
    "objective": {"mean_period": {"weight": 1, "noise": "none"}},
    "search": {"trials": 0},
    "uncertainty": {"replicates": 40},
}


def years(gammas):
    """Six-hourly, with a γ for each year that also scatters from record to record."""
    sea = weather(1460 * len(gammas), step="6h")
    scatter = np.exp(0.3 * np.random.default_rng(1).standard_normal(len(sea)))
    return hindcast(sea, np.repeat(gammas, 1460) * scatter)


def test_years_that_differ_widen_the_interval_and_are_named():
    result = optim.run(
        REGION, years([1.6, 1.7, 3.4, 1.6]), {"strata.by": "year", "uncertainty.replicates": 20}
    )
    low, high = result.document["uncertainty"]["parameters"]["gamma"]
    assert result.document["uncertainty"]["widened_by"]["gamma"] > 2.5
    assert high - low > 1.5  # Student's interval for the mean of the four values is 2.8 wide
    assert "in 2003" in warning(result, "years_differ")
    assert result.tables["replicates"]["spectrum.gamma"].std() > 0.3
    by_year = result.document["strata"]["results"]
    assert list(by_year) == ["2001", "2002", "2003", "2004"]
    assert by_year["2003"]["parameters"]["gamma"] == pytest.approx(3.5, rel=0.1)


def test_years_that_agree_are_no_warning():
    result = optim.run(REGION, years([2.0] * 4))
    assert "years_differ" not in codes(result)
    assert len(result.tables["replicates"]) == result.document["uncertainty"]["replicates"] == 40


def test_eras_show_what_single_years_hide():
    result = optim.run(REGION, years([2.0] * 6 + [2.8] * 2), {"uncertainty.replicates": 30})
    assert "in 2007–2008" in warning(result, "years_differ")


@pytest.mark.parametrize(
    ("changes", "reasons"),
    [
        (
            {"spectrum.sigma_b": {"start": 0.09, "min": 0.03, "max": 0.3}},
            {"gamma": "trades_off", "sigma_b": "trades_off"},
        ),
        ({"reference.family": "jonswap", "objective": {"peak_energy": 1}}, {"gamma": "reference"}),
    ],
)
def test_what_the_data_do_not_set_has_no_interval(changes, reasons):
    result = optim.run(REGION, years([2.0]), changes | {"uncertainty.replicates": 20})
    uncertainty = result.document["uncertainty"]
    assert (uncertainty["parameters"], uncertainty["undetermined"]) == ({}, reasons)
    assert "gamma" in warning(result, "undetermined")
    assert "tp_low_s" in result.tables["design"]
    assert "peak_density_low_m2_hz" not in result.tables["design"]


def test_a_law_of_gamma_is_determined():
    result = optim.run(
        REGION, years([2.0]), {"spectrum.gamma.varies_with": ["hs"], "uncertainty.replicates": 20}
    )
    assert list(result.document["uncertainty"]["parameters"]) == ["gamma"]


def test_thin_top_classes_join_from_the_top_down():
    assert merged_top(np.array([2, 50, 30, 12, 3, 6, 0, 3, 1, 0, 1]), 10).tolist() == [
        0,
        1,
        2,
        3,
        3,
        5,
        5,
        5,
        5,
        5,
        5,
    ]


def with_storm(tp_s):
    storm = pd.DataFrame({"Hs": np.linspace(7, 11, 12), "Tp": tp_s})
    return pd.concat([weather(8760), storm.assign(time=pd.date_range("2002-01-05", periods=12, freq="h"))])


def test_init_reaches_the_highest_seas():
    merged = optim.run(optim.init("sea", with_storm(12.0)), overrides=QUICK)
    plain = optim.run(optim.init("sea", with_storm(12.0)), overrides=QUICK | {"classes.merge_top": False})
    assert merged.valid_hs_m[1] > 9 > 7 > plain.valid_hs_m[1]
    assert merged.document["data"]["records_beyond_classes"] == 0


def test_a_top_class_that_the_curve_misses_is_a_warning():
    region = {"relation": {"form": "power_law"}, "classes": {"merge_top": True}}
    assert "have 18 s" in warning(optim.run(region, with_storm(18.0), NO_SEARCH), "storm_period")
    on_curve = weather(8760, tp_spread=0.02)
    assert "storm_period" not in codes(optim.run(region, on_curve, NO_SEARCH))


def test_beyond_the_range_tp_grows_no_faster_than_the_root_of_hs():
    sea = weather(3000)
    result = optim.run(
        {"relation": {"form": "linear"}}, sea.assign(Tp=2 * np.pi / (1.1 - 0.1 * sea["Hs"])), QUICK
    )
    top_m = result.valid_hs_m[1]
    assert result.sea_state(top_m - 1).tp_s == pytest.approx(2 * np.pi / (1.2 - 0.1 * top_m), rel=1e-3)
    high = result.sea_state(12.0)  # where the line itself is negative
    assert high.tp_s == pytest.approx(result.sea_state(top_m).tp_s * np.sqrt(12 / top_m), rel=1e-6)
    assert "tp_limited" in {notice.code for notice in high.notices}


def test_beyond_the_range_a_varying_shape_keeps_its_form():
    second = {"second_peak_hz": 0.3, "second_share": {"start": 0.1, "varies_with": ["hs"]}}
    spectrum = {"family": "jonswap_two_peak", "gamma": 2, **second}
    records = hindcast(weather(3000), 1.0).eval("Tm02 = 0.95 * Tm02")
    model = optim.run(REGION | {"spectrum": spectrum}, records, QUICK).regional.model
    ratios = np.linspace(0.5, 5, 200)

    def form(hs_m):
        sea = SeaStates.of(hs_m, 4.5 * np.sqrt(hs_m))
        return model.density(ratios * sea.omega_peak_rad_s, sea) * sea.omega_peak_rad_s / hs_m**2

    assert form(14.0) == pytest.approx(form(model.top_hs_m), rel=1e-9)
    assert form(2.0) != pytest.approx(form(model.top_hs_m), rel=0.05)
