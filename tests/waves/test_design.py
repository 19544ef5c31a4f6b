"""Design waves and the seeded series of a sea state, and the way back from a series to its spectrum."""

import numpy as np
import pytest

import optim
from optim.api.waves import design_waves
from optim.core.sea_state import SeaState
from optim.families.jonswap import jonswap


def adriatic(hs_m):
    """JONSWAP-Adriatic, as published."""
    peak = 0.52 + 1.4 / (hs_m + 0.7)
    shape = {"gamma": 1.78, "e0": 0.2383, "sigma_a": 0.06, "sigma_b": 0.08, "normalization": "log"}
    return SeaState(hs_m, 2 * np.pi / peak, lambda omega: jonswap(omega, hs_m, peak, **shape))


REFERENCE = SeaState(2.0, 8.0, lambda omega: jonswap(omega, 2.0, np.pi / 4, gamma=3.3))


@pytest.mark.parametrize(("hs_m", "seed"), [(1.0, 0), (3.0, 1), (7.0, 2)])
def test_round_trip_through_a_series_and_its_spectrum(hs_m, seed):
    series = design_waves(adriatic(hs_m), duration_s=6 * 3600, seed=seed).series
    (fit,) = optim.fit_spectra(optim.waves(series).records[0].spectrum, "jonswap").itertuples()
    assert fit.hs_m == pytest.approx(hs_m, rel=0.02)
    assert fit.gamma == pytest.approx(1.78, rel=0.1)


def test_a_series_is_fitted_half_hour_by_half_hour():
    fits = optim.fit_spectra(design_waves(adriatic(3.0), duration_s=24 * 3600).series, "jonswap")
    assert len(fits) == 48
    assert fits.hs_m.mean() == pytest.approx(3, rel=0.02)
    assert fits.gamma.median() == pytest.approx(1.78, rel=0.1)


def test_three_hours_of_the_reference_sea():
    found = design_waves(REFERENCE)
    assert found.count == pytest.approx(10800 / 6.219, abs=1)
    assert found.hmax_m == pytest.approx(2 * np.sqrt(np.log(found.count) / 2), rel=0.01)
    assert found.hmax_range_m[0] < found.hmax_m < found.hmax_range_m[1]
    assert found.hmax_period_range_s[0] < found.hmax_period_s < found.hmax_period_range_s[1] < 8
    assert 4 * found.elevation_m.std() == pytest.approx(2, rel=0.001)
    assert found.document["series"]["count"] == pytest.approx(found.count, rel=0.04)
    assert not found.warnings


def test_against_simulated_seas_the_largest_wave_is_somewhat_high_and_short():
    """The report and the manual state this bias, so it is held here."""
    runs = [design_waves(adriatic(4.0), seed=seed) for seed in range(30)]
    tables = [optim.waves(run.elevation_m, rate_hz=run.rate_hz).records[0].waves for run in runs]
    largest = [table.loc[table.height_m.idxmax()] for table in tables]
    median_m = runs[0].density.largest_height_quantile_m(runs[0].count, 0.5)
    assert 1.04 < median_m / np.median([wave.height_m for wave in largest]) < 1.12
    period_s = np.median([wave.period_s for wave in largest])
    assert design_waves(adriatic(4.0), period_shift=True).hmax_period_s == pytest.approx(period_s, rel=0.05)
    assert runs[0].hmax_period_s < 0.95 * period_s


def test_a_seed_gives_one_sea_at_any_rate_and_another_seed_another():
    first, faster, other = (
        design_waves(REFERENCE, duration_s=600, rate_hz=rate_hz, seed=seed).elevation_m
        for rate_hz, seed in ((4, 5), (20, 5), (4, 6))
    )
    assert faster[::5] == pytest.approx(first, abs=1e-9)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.4


def test_a_band_limits_the_series():
    banded = SeaState(2.0, 8.0, REFERENCE.density, band_hz=(0.03, 0.2))
    series = design_waves(banded, duration_s=1000, rate_hz=2).elevation_m
    assert np.abs(np.fft.rfft(series))[201:] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("keywords", "codes"),
    [({"depth_m": 4}, {"shallow_water", "beyond_breaking"}), ({"rate_hz": 0.5}, {"series_variance"})],
)
def test_doubts(keywords, codes):
    assert {notice.code for notice in design_waves(REFERENCE, **keywords).warnings} == codes


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"duration_s": 3}, "in seconds"),
        ({"duration_s": float("nan")}, "--duration-s"),
        ({"duration_s": 1e12}, "more than"),
        ({"rate_hz": 0.1}, "cannot show"),
        ({"rate_hz": 0}, "--rate-hz"),
        ({"depth_m": -3}, "--depth-m"),
        ({"seed": -1}, "--seed"),
    ],
)
def test_refusals(keywords, cause):
    with pytest.raises(optim.InputError, match=cause):
        design_waves(REFERENCE, **keywords)


def test_elevation_files_are_a_regions_data(tmp_path):
    for seed, hs_m in enumerate([1.1, 1.6, 2.1, 2.9, 3.6, 4.6]):
        series = design_waves(adriatic(hs_m), duration_s=12 * 3600, rate_hz=2, seed=seed).elevation_m
        np.savetxt(tmp_path / f"{seed}.dat", 100 * series, fmt="%.0f")
    region = tmp_path / "sea.toml"
    region.write_text(
        'format = 1\nname = "sea"\n[data]\nfiles = ["*.dat"]\nrate_hz = 2\nunit = "cm"\n'
        '[relation]\nform = "tabain"\na = { start = 0.3 }\nb = { start = 1.8 }\nc = { start = 0.6 }\n'
        '[spectrum]\nfamily = "jonswap"\nsigma_a = 0.06\nsigma_b = 0.08\n'
        "gamma = { start = 3.3, min = 1.0, max = 7.0 }\n"
        "[objective]\nspectral_misfit = 1\n[search]\ntrials = 0\n"
    )
    result = optim.run(region)
    assert result.parameters["gamma"] == pytest.approx(1.78, rel=0.1)
    assert result.waves(3.0).tp_s == pytest.approx(adriatic(3.0).tp_s, rel=0.03)
