"""`optim.reconstruct`: what every reconstructed spectrum must hold."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim
from tests.reconstruction.seas import FREQ_HZ, integrals, jonswap, mixed_sea

pytestmark = pytest.mark.filterwarnings("ignore::optim.ResultWarning")
HS_M, TP_S = np.array([(0.5, 4), (2, 8), (1, 14), (4, 8), (6, 10), (12, 15)], dtype=float).T


@pytest.mark.parametrize("band_hz", [None, (0.03, 0.4), (0.0345, 5.0)])
@pytest.mark.parametrize(
    "given_periods", [("tm02_s", "te_s"), ("tm01_s", "te_s"), ("tm02_s",), ("tm01_s",), ("te_s",)]
)
def test_a_mixed_sea_keeps_its_hs_tp_and_periods_over_the_band(band_hz, given_periods):
    records, density = mixed_sea(120)
    inside = ((band_hz or (0,))[0] <= FREQ_HZ) & ((band_hz or (0, np.inf))[1] >= FREQ_HZ)
    freq_hz, true = FREQ_HZ[inside], integrals(density[:, inside], FREQ_HZ[inside])
    periods = {name: true[name] for name in given_periods}
    made = optim.reconstruct(true["hs_m"], records["tp_s"], **periods, band_hz=band_hz, freq_hz=freq_hz)
    own = integrals(made.density_m2_hz, freq_hz)
    assert set(made.status) == {"matched"}
    assert own["hs_m"] == pytest.approx(true["hs_m"], rel=0.005)
    for name in given_periods:
        assert own[name] == pytest.approx(true[name], rel=0.01)
    assert 1 / freq_hz[made.density_m2_hz.argmax(axis=1)] == pytest.approx(records["tp_s"], rel=0.02)


@given(st.floats(0.1, 15), st.floats(2.5, 22), st.floats(0.35, 1.5), st.floats(1.0, 2.2), st.booleans())
def test_any_periods_give_a_spectrum_that_says_truly_how_far_it_misses(
    hs_m, tp_s, te_over_tp, width, with_te
):
    periods = {"tm02_s": tp_s * te_over_tp / width} | ({"te_s": tp_s * te_over_tp} if with_te else {})
    freq_hz = np.geomspace(0.004, 60, 2500)
    made = optim.reconstruct(hs_m, tp_s, **periods, freq_hz=freq_hz)
    own, density = integrals(made.density_m2_hz, freq_hz), made.density_m2_hz
    worst = max(abs(own[name] / value - 1) for name, value in periods.items())
    assert own["hs_m"] == pytest.approx(hs_m, rel=0.005)
    assert abs(made.period_error) == pytest.approx(worst, abs=0.005, rel=0.05)
    assert made.status == ("matched" if abs(made.period_error) <= 0.01 else "not_matched")
    assert 1 / freq_hz[density.argmax()] == pytest.approx(tp_s, rel=0.05)
    tail = freq_hz > max(0.5, 3 / tp_s)
    assert (np.diff(density[tail] * freq_hz[tail] ** 4) <= 0).all()


@pytest.mark.parametrize("gamma", [1.0, 2.0, 3.3, 5.0])
def test_a_plain_jonswap_is_given_no_swell(gamma):
    true = jonswap(HS_M, TP_S, gamma)
    periods = integrals(true)
    both = optim.reconstruct(HS_M, TP_S, tm02_s=periods["tm02_s"], te_s=periods["te_s"], freq_hz=FREQ_HZ)
    below = np.trapezoid(both.density_m2_hz * (FREQ_HZ * TP_S[:, None] < 0.6), FREQ_HZ)
    assert (below / (HS_M / 4) ** 2).max() < 0.005
    alone = optim.reconstruct(HS_M, TP_S, tm02_s=periods["tm02_s"], freq_hz=FREQ_HZ)
    assert alone.density_m2_hz.max(axis=1) == pytest.approx(true.max(axis=1), rel=0.03)


def test_tm02_alone_adds_a_wind_sea_and_nothing_below_the_peak():
    made = optim.reconstruct(2.0, 13.0, tm02_s=5.5, freq_hz=FREQ_HZ)
    assert np.trapezoid(made.density_m2_hz * (FREQ_HZ < 0.6 / 13), FREQ_HZ) / 0.25 < 1e-3
    assert [notice.code for notice in made.warnings] == ["no_swell_added"]


def test_te_alone_says_that_storms_are_less_sure():
    with pytest.warns(optim.ResultWarning, match="storms are less certain"):
        optim.reconstruct(2.0, 10.0, te_s=8.5)


def test_a_bad_record_costs_only_itself():
    tm02_s, te_s = [6.0, 9.0, np.nan, 6.0, 0.0, 6.0], [8.0, 7.0, np.nan, 999.0, 8.0, np.nan]
    with pytest.warns(optim.ResultWarning, match="For 3 of 6 records, no spectrum was made"):
        made = optim.reconstruct(2.0, 10.0, tm02_s=tm02_s, te_s=te_s)
    bad = "impossible_periods"
    assert made.status.tolist() == ["matched", bad, "no_mean_period", bad, bad, "matched"]
    assert made.method.tolist() == ["two_periods", "none", "dnv", "none", "none", "without_te"]
    assert np.isnan(made.hm0_m).tolist() == (made.status == bad).tolist()


def test_swapped_columns_are_named():
    with pytest.raises(optim.InputError, match="swapped or wrongly named"):
        optim.reconstruct([2.0, 3.0], 10.0, tm02_s=[8.0, 8.5], te_s=[6.0, 7.0])


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, "at least one of"),
        ({"te_s": [8.0, 8.0, 8.0]}, "lengths differ"),
        ({"te_s": "long"}, "must be a number"),
        ({"te_s": 8.0, "band_hz": (0.5, 0.03)}, "the lower first"),
        ({"te_s": 8.0, "band_hz": (0.11, 0.5)}, "Tp lies outside the band"),
        ({"te_s": 8.0, "shape": "nowhere"}, "no result.json"),
    ],
)
def test_misuse_is_told_with_its_fix(keywords, words):
    with pytest.raises(optim.InputError, match=words):
        optim.reconstruct([2.0, 3.0], 10.0, **keywords)


def test_a_result_of_ones_own_can_be_the_start():
    ours, general = (
        optim.reconstruct(2.0, 9.0, tm02_s=6.0, te_s=7.8, freq_hz=FREQ_HZ, **shape)
        for shape in ({"shape": optim.load("frying-pan-shoals")}, {})
    )
    assert integrals(ours.density_m2_hz)["te_s"] == pytest.approx(7.8, rel=0.01)
    assert abs(ours.density_m2_hz - general.density_m2_hz).max() > 0.02 * general.density_m2_hz.max()
    with pytest.raises(optim.InputError, match="not fitted to spectra"):
        optim.reconstruct(2.0, 9.0, te_s=7.8, shape=optim.run("adriatic", overrides={"search.trials": 0}))


def test_a_buoy_that_the_shape_never_saw_is_matched_far_better_than_by_dnv(data_dir):
    (chunk, *_) = optim.read_spectra(data_dir / "spectra/44097.data_spec").complete().chunks
    chunk = chunk.select(chunk.hm0_m > 1)
    periods = {f"{kind}_s": chunk.mean_period_s(kind) for kind in ("tm02", "te")}
    ours = optim.reconstruct(chunk.hm0_m, chunk.tp_s, **periods, band_hz=chunk.band_hz, freq_hz=chunk.freq_hz)
    gamma = np.clip(np.exp(5.75 - 1.15 * chunk.tp_s / np.sqrt(chunk.hm0_m)), 1, 5)[:, None]
    ratio = chunk.freq_hz[:, None] * np.array([4, 6, 8, 10, 12, 16])
    gain = chunk.band_width_hz[:, None] / ((1 - ratio**2) ** 2 + (0.2 * ratio) ** 2)

    def error(density):
        return np.sqrt(np.mean(np.log(density @ gain / (chunk.density_m2_hz @ gain)) ** 2))

    assert error(ours.density_m2_hz) < 0.45 * error(jonswap(chunk.hm0_m, chunk.tp_s, gamma, chunk.freq_hz))
