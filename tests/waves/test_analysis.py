"""Crossings, spectra and agreement with the model, on records whose answers are known."""

import dataclasses
import pickle
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

import optim
from optim.wave_analysis.agreement import agreement
from optim.wave_analysis.crossings import CountedWaves, count_waves
from optim.wave_analysis.elevation import Elevation
from optim.wave_analysis.joint_density import JointDensity
from optim.wave_analysis.welch import welch

# Depth, d/L, waves, H1/3, Hmax, mean period, ν and the model's error, with the flume's nominal peak of 1 Hz.
MASE_KIRBY = [
    (0.470, 0.313, 856, 0.0648, 0.1192, 0.875, 0.260, 0.00),
    (0.200, 0.165, 845, 0.0595, 0.1003, 0.886, 0.287, -0.02),
    (0.100, 0.108, 826, 0.0602, 0.0886, 0.906, 0.385, -0.16),
    (0.025, 0.051, 793, 0.0259, 0.0399, 0.945, 0.474, -0.38),
]


def codes(found):
    return [notice.code for notice in found.warnings]


@pytest.mark.parametrize("tp_s", [1.0, None])
def test_mase_kirby_flume(data_dir, tp_s):
    depths_m = [row[0] for row in MASE_KIRBY]
    files = [data_dir / f"elevation/mase-kirby/r2d{round(1000 * depth):03}.dat" for depth in depths_m]
    found = optim.waves(files, rate_hz=20, unit="cm", depth_m=depths_m, tp_s=tp_s)
    for record, (_, ratio, count, h13_m, hmax_m, period_s, nu, error) in zip(
        found.records, MASE_KIRBY, strict=True
    ):
        assert record.count == pytest.approx(count, rel=0.01)
        assert (record.h13_m, record.hmax_m, record.mean_period_s) == pytest.approx(
            (h13_m, hmax_m, period_s), rel=0.02
        )
        assert record.nu == pytest.approx(nu, abs=0.01)
        assert record.agreement.velocity_error == pytest.approx(error, abs=0.03)
        assert record.tp_s == pytest.approx(1, rel=0.04)
        assert tp_s is None or record.depth_over_length == pytest.approx(ratio, abs=0.001)
    assert [n.message[:10] for n in found.warnings if n.code == "shallow_water"] == ["r2d025.dat"]


def test_breakers_are_not_taken_for_spikes_nor_surf_beat_for_the_peak(data_dir):
    found = optim.waves(data_dir / "elevation/mase-kirby", rate_hz=20, unit="cm")
    assert len(found.records) == 12
    assert not any(record.measured.faults for record in found.records)
    assert all(0.9 < record.tp_s < 1.3 for record in found.records)


def test_a_lone_shallow_gauge_asks_for_the_offshore_peak(data_dir):
    found = optim.waves(data_dir / "elevation/mase-kirby/r2d025.dat", rate_hz=20, unit="cm", depth_m=0.025)
    assert "shoaled_peak" in codes(found)


def test_a_sine_has_its_height_and_a_period_between_samples():
    found = optim.waves(1.5 * np.sin(2 * np.pi * (np.arange(6000) / 10 - 1) / 7.33), rate_hz=10, unit="m")
    (record,) = found.records
    assert record.count == 81
    assert record.waves.period_s.to_numpy() == pytest.approx(7.33, abs=0.002)
    assert record.waves.start_s[0] == pytest.approx(1, abs=0.02)
    assert (record.h13_m, record.hmax_m, record.hm0_m) == pytest.approx((3, 3, 3 * np.sqrt(2)), rel=0.003)
    assert "regular_waves" in codes(found)


def test_waves_match_those_of_a_plain_loop(sea):
    sea[[500, 501, 3000]] = np.nan
    ups = [i for i in range(len(sea) - 1) if sea[i] < 0 <= sea[i + 1]]
    expected = [np.ptp(sea[a + 1 : b + 1]) for a, b in pairwise(ups) if not np.isnan(sea[a : b + 2]).any()]
    assert count_waves(Elevation("sea", sea, 4.0)).height_m == pytest.approx(expected)


def test_down_crossings_are_the_up_crossings_of_the_record_upside_down(sea):
    down = optim.waves(sea, rate_hz=4, crossing="down").records[0].waves
    flipped, up = (optim.waves(sign * sea, rate_hz=4).records[0].waves for sign in (-1, 1))
    assert down.height_m.to_numpy() == pytest.approx(flipped.height_m.to_numpy())
    assert down.crest_m.to_numpy() == pytest.approx(-flipped.trough_m.to_numpy())
    assert abs(down.start_s[0] - up.start_s[0]) > 1


def test_spectrum_has_scipys_shape_and_the_records_variance(sea):
    estimate = welch(sea, 4.0, 512)
    freq_hz, density = signal.welch(sea, 4.0, nperseg=512, detrend=False)
    assert estimate.freq_hz == pytest.approx(freq_hz)
    assert estimate.density_m2_hz == pytest.approx(density * np.mean(sea**2) / (density.sum() * freq_hz[1]))


@pytest.mark.parametrize("broken", [False, True])
def test_confidence_band_holds_white_noise_95_times_in_100(broken):
    noise = np.random.default_rng(0).normal(size=(40, 4096))
    if broken:
        noise[:, 1000:1300] = np.nan
    bands = np.array([welch(record, 2.0, 512).confidence_band() for record in noise])[:, :, 2:-2]
    assert np.mean((bands[:, 0] < 1) & (bands[:, 1] > 1)) == pytest.approx(0.95, abs=0.012)


def test_period_shift_stretches_the_density_and_nothing_else(sea):
    plain, shifted = (optim.waves(sea, rate_hz=4, period_shift=shift).records[0] for shift in (False, True))
    assert shifted.density.mode == pytest.approx((plain.density.mode[0], 1.1 * plain.density.mode[1]))
    assert (shifted.nu, shifted.mean_period_s) == (plain.nu, plain.mean_period_s)


def test_waves_drawn_from_the_model_are_misplaced_only_by_chance():
    rng, model = np.random.default_rng(0), JointDensity(0.3, 2.0, 6.0)
    # The envelope is Rayleigh's, and the local frequency is normal about the mean; negative ones are dropped.
    r = rng.rayleigh(2**-0.5, 40_000)
    frequency = rng.normal(1, 0.3 / (np.sqrt(2) * r))
    r, period_s = r[frequency > 0], 6 / frequency[frequency > 0]
    waves = CountedWaves(0 * r, period_s, r, -r)
    right = agreement(waves, model, None)
    assert right.misplaced_share == pytest.approx(right.misplaced_by_chance, rel=0.4)
    assert (
        agreement(waves, JointDensity(0.3, 2.0, 6.6), None).misplaced_share > 10 * right.misplaced_by_chance
    )


def test_gauges_share_the_peak_of_the_deepest(sea):
    found = optim.waves([sea[::2], sea], rate_hz=4, unit="m", depth_m=[10, 50])
    assert found.tp_from == "deepest_gauge"
    assert found.table.tp_s.tolist() == pytest.approx([8, 8], rel=0.1)
    assert "other_peak" in codes(found)


@pytest.mark.parametrize(
    ("code", "make", "keywords"),
    [
        ("shallow_water", lambda sea: sea, {"depth_m": 4}),
        ("impossible_waves", lambda sea: 14 * sea, {}),
        ("impossible_depth", lambda sea: sea, {"depth_m": 0.5}),
        ("few_waves", lambda sea: sea[:1000], {}),
        ("coarse_sampling", lambda sea: sea[::4], {"rate_hz": 1}),
        ("band_cut", lambda sea: sea[::8], {"rate_hz": 0.5}),
        ("short_crossings", lambda sea: sea + np.random.default_rng(0).normal(0, 0.25, len(sea)), {}),
        ("not_stationary", lambda sea: np.concatenate([sea, 2.5 * sea]), {}),
        ("not_stationary", lambda sea: np.append(sea[:1500] / 100, sea[1500:]), {}),
        ("energy_outside_band", lambda sea: sea + 0.5 * np.sin(np.arange(len(sea)) / 40), {}),
    ],
)
def test_doubts_are_voiced(sea, code, make, keywords):
    assert not optim.waves(sea, rate_hz=4, unit="m", depth_m=50).warnings
    assert code in codes(optim.waves(make(sea), **{"rate_hz": 4, "unit": "m"} | keywords))


def test_the_result_is_frozen_and_picklable_and_the_input_untouched(sea, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sea[100] = 50
    before = sea.copy()
    found = optim.waves(sea, rate_hz=4)
    assert pickle.loads(pickle.dumps(found)).document == found.document
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.records = ()
    assert (sea == before).all()
    assert not list(tmp_path.iterdir())
