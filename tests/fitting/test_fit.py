from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import optim
from optim.core.measured import Spectra
from optim.fitting import table
from optim.plugins.registry import available, find
from tests.fitting.seas import FREQ_HZ, chunk_of, noisy, sea, spectra_of

BY_LEAST_SQUARES = sorted(n for n, f in available(optim.Family).items() if not f.estimator and not f.relation)


def fit_one(density, family="jonswap", freq_hz=FREQ_HZ, **options):
    return optim.fit_spectra(spectra_of(density, freq_hz=freq_hz), family, **options).iloc[0]


@pytest.mark.parametrize(
    "freq_hz",
    [FREQ_HZ, np.linspace(0, 1, 101), 0.0345 * 1.1 ** np.arange(30), np.linspace(0, 10, 4097)],
    ids=["even", "from zero", "logarithmic", "fine"],
)
def test_the_reference_sea_comes_back_on_any_grid(freq_hz):
    row = fit_one(sea(freq_hz=freq_hz), freq_hz=freq_hz)
    assert row.status == "ok"
    assert (row.hs_m, row.tp_s, row.gamma) == pytest.approx((2, 8, 3.3), rel=1e-5)
    assert row.deviation_index < 1e-3


def test_the_columns():
    names = "time status hs_m tp_s gamma deviation_index sum_of_squares measured_hs_m"
    assert " ".join(optim.fit_spectra(spectra_of(sea()), "jonswap").columns) == names
    assert " ".join(optim.fit_spectra(Spectra(()), "jonswap").columns) == names


@pytest.mark.parametrize("name", BY_LEAST_SQUARES)
def test_every_family_recovers_its_own_curve(name):
    values = {p.name: 1.1 * p.default for p in find(optim.Family, name).parameters if p.fit_range}
    row = fit_one(sea(3.0, 11.0, name, **values), name)
    assert row[["hs_m", "tp_s", *values]].tolist() == pytest.approx([3, 11, *values.values()], rel=2e-3)


def test_a_family_with_its_own_relation_follows_it():
    tp_s = 2 * np.pi / (0.32 + 1.8 / 3.6)
    row = fit_one(sea(3.0, tp_s, "tabain"), "tabain")
    assert (row.hs_m, row.tp_s) == pytest.approx((3, tp_s), rel=1e-5)
    assert fit_one(sea(3.0, 8.0, "tabain"), "tabain", bounds={"tp_s": (5, 12)}).tp_s == pytest.approx(
        8, rel=1e-4
    )


@pytest.mark.parametrize("scale", [1e-3, 1, 10])
@pytest.mark.parametrize("name", ["jonswap", "pierson_moskowitz"])
def test_flume_and_storm_alike(name, scale):
    freq_hz = FREQ_HZ / np.sqrt(scale)
    row = fit_one(sea(2 * scale, 8 * np.sqrt(scale), name, freq_hz), name, freq_hz)
    assert (row.hs_m, row.tp_s) == pytest.approx((2 * scale, 8 * np.sqrt(scale)), rel=1e-5)


def test_a_bound_frees_a_parameter_that_is_usually_fixed():
    row = fit_one(sea(sigma_a=0.12, sigma_b=0.15), bounds={"sigma_a": (0.02, 0.3), "sigma_b": (0.02, 0.3)})
    assert (row.hs_m, row.gamma, row.sigma_a, row.sigma_b) == pytest.approx((2, 3.3, 0.12, 0.15), rel=1e-5)


@pytest.mark.parametrize(
    "fixed",
    [{"gamma": 3.3}, {"hs_m": 2}, {"tp_s": 8}, {"hs_m": 2, "tp_s": 8}, {"hs_m": 2, "tp_s": 8, "gamma": 3.3}],
)
def test_anything_can_be_fixed(fixed):
    row = fit_one(sea(), fixed=fixed)
    assert (row.hs_m, row.tp_s, row.gamma) == pytest.approx((2, 8, 3.3), rel=1e-5)
    assert fit_one(sea(2.5, 9.0, gamma=2.0), fixed=fixed)[list(fixed)].tolist() == list(fixed.values())


def test_a_normalization_can_be_chosen():
    density = sea(family="strekalov", normalization="printed")
    assert fit_one(density, "strekalov", fixed={"normalization": "printed"}).hs_m == pytest.approx(2)
    assert fit_one(density, "strekalov").hs_m == pytest.approx(2 * np.sqrt(0.9557), abs=1e-4)


def test_it_reaches_the_optimum_that_scipy_finds_with_or_without_slopes():
    records = noisy(sea(), 12)
    plain = replace(find(optim.Family, "jonswap"), slopes=None)
    for family in ("jonswap", plain):
        fits = optim.fit_spectra(spectra_of(*records), family)
        for density, row in zip(records, fits.itertuples(), strict=True):
            peer = least_squares(lambda p, y=density: sea(p[0], p[1], gamma=p[2]) - y, [2, 8, 3.3])
            assert row.sum_of_squares == pytest.approx(2 * peer.cost, rel=1e-5)
            assert (row.hs_m, row.tp_s, row.gamma) == pytest.approx(peer.x, rel=2e-3)
            misplaced = np.abs(peer.fun).sum() / density.sum()
            assert row.deviation_index == pytest.approx(100 * misplaced, rel=2e-3)


def test_noise_scatters_gamma_but_is_seldom_called_two_peaks():
    fits = optim.fit_spectra(spectra_of(*noisy(sea(), 400)), "jonswap")
    low, middle, high = fits.gamma.quantile([0.05, 0.5, 0.95])
    assert low < 2.6
    assert middle == pytest.approx(3.3, abs=0.15)
    assert high > 4.2
    assert (fits.status != "ok").mean() < 0.02


def test_the_best_basin_need_not_hold_the_highest_bin():
    density = sea(2.0, 5.0, gamma=1.5)
    density[8] = 1.3 * density.max()
    assert fit_one(density).tp_s == pytest.approx(5, rel=0.01)


def test_grids_sites_and_order_are_kept_and_rows_are_independent(monkeypatch):
    other_hz, records = 0.0345 * 1.1 ** np.arange(30), noisy(sea(), 7)
    chunks = (
        chunk_of(*records[:4], site="a"),
        chunk_of(*records[4:], site="b"),
        chunk_of(sea(freq_hz=other_hz), freq_hz=other_hz, site="b"),
    )
    fits = optim.fit_spectra(Spectra(chunks), "jonswap")
    assert "".join(fits.site) == "aaaabbbb"
    assert fits.gamma.tolist() == pytest.approx(
        [*(fit_one(record).gamma for record in records), 3.3], rel=1e-5
    )
    monkeypatch.setattr(table, "_BLOCK_DENSITIES", 3 * len(FREQ_HZ))
    pd.testing.assert_frame_equal(optim.fit_spectra(Spectra(chunks), "jonswap"), fits, atol=1e-4)


def test_liu_is_solved_directly_unless_a_parameter_is_constrained():
    freq_hz = np.arange(0.025, 8, 0.001)
    density = sea(family="liu", freq_hz=freq_hz, c2=7.0, c3=0.9)
    row = fit_one(density, "liu", freq_hz)
    assert (row.hs_m, row.tp_s, row.c2, row.c3) == pytest.approx((2, 8, 7, 0.9), rel=1e-3)
    assert row.c1 == pytest.approx(np.exp(0.9) * density.max() * 0.125 / 0.25, rel=1e-3)
    row = fit_one(density, "liu", freq_hz, fixed={"c2": 7})
    assert "c1" not in row
    assert row.c3 == pytest.approx(0.9, rel=1e-5)


def test_two_inputs_take_the_laws_given():
    row = fit_one(sea(), "liu_two_input", fixed={"mean_scale": 1.25, "mean_power": 1})
    mean_period_s = np.sqrt(sea().sum() / (sea() * FREQ_HZ**2).sum())
    assert (row.tp_s, row.mean_scale) == pytest.approx((1.25 * mean_period_s, 1.25))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": {"gama": (1, 2)}}, "Did you mean 'gamma'"),
        ({"bounds": {"gamma": (5, 2)}}, "must be in rising order"),
        ({"bounds": {"gamma": (0, 2)}}, "within 0.1 to 30"),
        ({"bounds": {"gamma": 3}}, "a pair"),
        ({"bounds": {"gamma": "12"}}, "a pair"),
        ({"bounds": {"gamma": (1, np.inf)}}, "finite number"),
        ({"fixed": {"gamma": np.nan}}, "finite number"),
        ({"fixed": {"gamma": "high"}}, "finite number"),
        ({"fixed": {"gamma": 2}, "bounds": {"gamma": (1, 3)}}, "both bounded and fixed"),
        ({"fixed": {"normalization": "band"}}, "exact, log"),
        ({"frequency_unit": "hz"}, "already read"),
    ],
)
def test_bad_options_are_refused_with_the_mend(options, message):
    with pytest.raises(optim.InputError, match=message):
        fit_one(sea(), **options)


def test_a_family_that_breaks_its_contract_is_named():
    scalar_only = optim.Family("scalar", lambda omega, hs_m, omega_peak: omega * float(omega_peak))
    with pytest.raises(optim.InputError, match=r"'scalar' failed.*broadcast"):
        fit_one(sea(), scalar_only)
    with pytest.raises(optim.InputError, match="a column's name"):
        fit_one(sea(), replace(scalar_only, parameters=(optim.Parameter("status", 1),)))
