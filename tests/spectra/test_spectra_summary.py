"""Peaks, the summary of spectra, and the scores that follow from it."""

from dataclasses import replace

import numpy as np
import pytest

import optim
from optim.assessment.spectral_scores import scorable, score, storm_weights
from optim.core.measured import Spectra, deviation_index
from optim.core.peaks import PeakSource, read_peaks
from optim.core.simulation import NDBC_38_BINS, Buoy, simulate_weather
from optim.core.spectra_folding import SpectraFolder, single_records
from optim.families.jonswap_dnv import JONSWAP_DNV
from optim.region.spectra_file import read_spectra_file, spectra_bytes, spectra_sha256
from tests.spectra.known import jonswap, measured, summary_of


def dnv(omega, sea):
    return JONSWAP_DNV(omega, sea.hs_m, sea.omega_peak_rad_s)


def sources(summary):
    counts = np.bincount(summary.column("source"), summary.column("count"))
    return {PeakSource(source): count for source, count in enumerate(counts) if count}


@pytest.mark.parametrize(
    ("settings", "source"),
    [
        ({}, PeakSource.NEIGHBOURS),
        ({"step_h": 6}, PeakSource.HALVES),
        ({"freedom": 200}, PeakSource.NEIGHBOURS),
        ({"freedom": np.inf}, PeakSource.SMOOTH),
        ({"freedom": np.inf, "step_h": 12}, PeakSource.SMOOTH),
    ],
)
def test_the_peak_is_read_as_the_spectra_allow(settings, source):
    assert sources(summary_of(measured(count=200, **settings))) == {source: 200}


def test_neighbours_three_hours_away_serve_only_where_the_two_sides_agree():
    tp_s = np.r_[np.full(20, 6.0), np.full(20, 12.0)]
    time = np.datetime64("2001-01-01", "s") + np.arange(40) * np.timedelta64(3, "h")
    chunk = NDBC_38_BINS.measure(jonswap(6.0), np.full(40, 2.0), tp_s, time)
    assert sources(summary_of(chunk)) == {PeakSource.FAR_NEIGHBOURS: 38, PeakSource.HALVES: 2}


def test_undated_spectra_are_no_ones_neighbours_and_the_user_may_say_what_spectra_are():
    chunk = measured(count=50)
    assert sources(summary_of(replace(chunk, time=np.full(50, "NaT", "M8[s]")))) == {PeakSource.HALVES: 50}
    assert sources(summary_of(chunk, noise="smooth")) == {PeakSource.SMOOTH: 50}


def test_a_records_own_noise_does_not_move_its_peak():
    chunk = measured(count=9, step_h=1 / 6)
    spiked = chunk.density_m2_hz.copy()
    spiked[3:6, 30] = 1e3  # those ten minutes away come from the same waves
    peaks = [
        next(read_peaks(c, slice(None))).peak_hz[4] for c in (chunk, replace(chunk, density_m2_hz=spiked))
    ]
    assert peaks[0] == pytest.approx(peaks[1], rel=1e-9)


@pytest.mark.parametrize("step_h", [1, 3, 12])
def test_the_error_of_the_peak_is_measured(step_h):
    chunk, true_tp_s = measured(count=3000, step_h=step_h), simulate_weather(3000, step_h=step_h).tp_s
    peaked = next(part for part in read_peaks(chunk, slice(None)) if len(part.rows))
    (means,) = summary_of(chunk).class_means
    actual = np.log(peaked.peak_hz * true_tp_s[peaked.rows]).clip(-0.1, 0.1).std()
    assert np.average(means.peak_error, weights=means.count) == pytest.approx(actual, rel=0.2)


def test_the_order_and_the_files_of_the_spectra_change_nothing():
    chunk = measured(count=1600)
    with SpectraFolder() as folder:
        for file, rows in enumerate(np.array_split(np.random.default_rng(0).permutation(1600), 7)):
            folder.add(replace(chunk.select(rows), file=file))
        assert spectra_sha256(folder.summary()) == spectra_sha256(summary_of(chunk))


def test_neighbours_cross_the_end_of_a_month():
    chunk = measured(count=2, start="2001-01-31T23:00")
    assert sources(summary_of(chunk, noise="noisy")) == {PeakSource.NEIGHBOURS: 2}


@pytest.mark.parametrize("sites", [("a", "b"), ("", "")])
def test_another_buoy_is_no_neighbour_even_without_a_name(sites):
    with SpectraFolder() as folder:
        for file, tp_s in enumerate((6.0, 12.0)):
            chunk = measured(count=100, seed=file, tp_spread=0, typical_tp_s=lambda hs, tp=tp_s: tp + 0 * hs)
            folder.add(replace(chunk, site=sites[file], file=file))
        summary = folder.summary()
    assert summary.where(lambda cells: abs(cells.tp_s - 12) < 1).count == 100


def test_summaries_merge_to_that_of_all_the_spectra_and_weigh_time_not_records():
    hourly = measured(count=720)
    often = measured(count=6 * 720, step_h=1 / 6, start="2002-01-01", buoy=NDBC_38_BINS)
    merged = summary_of(hourly).merged(summary_of(often))
    assert merged.count == 7 * 720
    assert [cells.hours.sum() for cells in merged.grids] == pytest.approx([720, 720])
    for part, whole in zip(merged.class_means, summary_of(hourly, often).class_means, strict=True):
        np.testing.assert_allclose(part.share, whole.share, atol=1e-3)
    twice = merged.merged(merged)
    assert (len(twice), twice.count) == (len(merged), 2 * merged.count)
    np.testing.assert_allclose(twice.grids[0].share, merged.grids[0].share)


def test_a_fine_grid_is_merged_and_keeps_its_energy():
    fine = Buoy(np.arange(10, 1000) / 1000, np.full(990, 0.001), 8)
    chunk = measured(count=20, buoy=fine)
    (cells,) = summary_of(chunk).grids
    assert len(cells.freq_hz) <= 100
    assert cells.count @ cells.hs_m == pytest.approx(chunk.hm0_m.sum(), rel=1e-3)
    assert cells.count @ cells.tm02_s == pytest.approx(chunk.mean_period_s().sum(), rel=2e-3)


def test_the_file_gives_back_the_summary_and_a_damaged_one_is_refused(tmp_path):
    summary, path = summary_of(measured(count=300), measured(count=50, buoy=NDBC_38_BINS)), tmp_path / "s.npz"
    path.write_bytes(content := spectra_bytes(summary))
    for read, written in zip(read_spectra_file(path).grids, summary.grids, strict=True):
        for name, values in written.columns.items():
            np.testing.assert_array_equal(getattr(read, name), values)
    for damaged in (b"", content[:-200], content[:5000] + bytes(20) + content[5020:]):
        path.write_bytes(damaged)
        with pytest.raises(optim.InputError, match="damaged"):
            read_spectra_file(path)


def test_a_model_that_is_the_truth_scores_the_noise_alone():
    """E|χ²(22)/22 − 1| is 0.239, and a little less once the model is rescaled to the record."""
    summary = summary_of(measured(jonswap(2.0), 3000))
    scores = score(summary, lambda omega, sea: jonswap(2.0)(omega, sea.hs_m, sea.omega_peak_rad_s))
    hours = summary.column("hours")
    assert 22 < scores.deviation_index(hours) < 25
    assert 4 < scores.response_error(hours) < 7  # about 4.5 from the noise, and the rest from the peak
    assert scores.fatigue_ratio(hours) == pytest.approx(np.ones(8), abs=0.04)


def test_single_records_are_scored_exactly():
    chunk = measured(count=40)
    model = dnv(2 * np.pi * chunk.freq_hz, single_records(Spectra((chunk,))).grids[0].sea.column)
    model *= (chunk.moment(0) / (model @ chunk.band_width_hz))[:, None]
    expected = deviation_index(chunk.density_m2_hz, model, chunk.band_width_hz)
    assert score(single_records(Spectra((chunk,))), dnv).deviation == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("41013w2020.txt.gz", (42.8, 45.3, 17.6, 0.96, 1.89)),
        ("46042w1996.txt.gz", (44.2, 33.0, 10.3, 0.65, 1.16)),
        ("ndbc-46022/46022w2007.txt.gz", (45.4, 25.0, 9.7, 0.78, 1.05)),
    ],
)
def test_scores_from_the_summary_are_those_computed_apart_record_by_record(data_dir, name, expected):
    summary = summary_of(*optim.read_spectra(data_dir / "spectra" / name).complete().chunks)
    assert len(spectra_bytes(summary)) < 1e6
    even = scorable(summary.above(1.0)).where(lambda cells: cells.block % 2 == 1)
    scores, hours = score(even, dnv), even.column("hours")
    fatigue = scores.fatigue_ratio(hours)
    assert [scores.deviation_index(hours), scores.response_error(hours)] == pytest.approx(
        expected[:2], abs=0.2
    )
    assert scores.response_error(storm_weights(even.column("hs_m"), hours)) == pytest.approx(
        expected[2], abs=0.6
    )
    assert [fatigue.min(), fatigue.max()] == pytest.approx(expected[3:], abs=0.025)
