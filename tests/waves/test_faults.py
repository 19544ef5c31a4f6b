"""Gaps, spikes, flat stretches, tides and uneven sampling: each is reported, and none makes a wave."""

import numpy as np
import pandas as pd
import pytest

import optim

TIME_S = np.arange(7200) / 4


def analysed(data, **keywords):
    found = optim.waves(data, unit="m", **keywords)
    return found.records[0], {notice.code for notice in found.warnings}


def timed(time_s, elevation_m):
    return pd.DataFrame({"time_s": time_s, "elevation_m": elevation_m})


def assert_no_wave_spans(record, first_s, last_s):
    waves = record.waves
    assert not ((waves.start_s <= last_s) & (waves.start_s + waves.period_s >= first_s)).any()


@pytest.mark.parametrize(
    ("samples", "value", "code", "reason"),
    [
        (slice(3000, 3200), np.nan, "gaps", "missing"),
        (slice(3000, 3001), np.inf, "gaps", "missing"),
        (slice(3000, 3200), -999.0, "missing_codes", "missing"),
        (slice(3000, 3200), 9.97e36, "gaps", "missing"),
        (slice(3000, 3200), 0.1234, "flat_stretches", "flat"),
        (slice(3000, 3001), 3.0, "spikes", "spike"),
        (slice(3000, 3003), -4.0, "spikes", "spike"),
        (slice(3000, 3001), 1e6, "spikes", "spike"),
        (slice(3000, 3020), np.linspace(40, 41, 20), "spikes", "spike"),
        (slice(0, 1), 20.0, "spikes", "spike"),
        (slice(7199, 7200), 20.0, "spikes", "spike"),
    ],
)
def test_a_fault_is_reported_and_left_out(sea, samples, value, code, reason):
    sound, _ = analysed(sea, rate_hz=4)
    sea[samples] = value
    record, codes = analysed(sea, rate_hz=4)
    assert code in codes
    assert record.measured.faults == {reason: samples.stop - samples.start}
    assert_no_wave_spans(record, TIME_S[samples][0], TIME_S[samples][-1])
    assert sound.count - 11 <= record.count <= sound.count
    assert (record.hm0_m, record.h13_m, record.nu) == pytest.approx(
        (sound.hm0_m, sound.h13_m, sound.nu), rel=0.03
    )
    assert record.hmax_m <= 1.001 * sound.hmax_m


def test_scattered_spikes_leave_the_spectrum(sea):
    sound, _ = analysed(sea, rate_hz=4)
    sea[50::100] += np.resize([5, -8, 30], 72)
    record, _ = analysed(sea, rate_hz=4)
    assert record.measured.faults == {"spike": 72}
    assert (record.hm0_m, record.nu) == pytest.approx((sound.hm0_m, sound.nu), rel=0.01)


def test_a_freak_wave_is_kept(sea):
    sea += 4 * np.exp(-(((TIME_S - 900) / 4) ** 2)) * np.cos(2 * np.pi * (TIME_S - 900) / 8)
    record, codes = analysed(sea, rate_hz=4)
    assert codes == {"extreme_wave"}
    assert record.hmax_m > 5


def test_a_storm_after_a_long_calm_has_no_spikes(sea):
    waves = np.tile(sea[::3], 22)
    record, _ = analysed(waves * np.interp(np.arange(len(waves)), [47_000, 50_000], [0.03, 4]), rate_hz=4 / 3)
    assert not record.measured.faults


def test_coarse_rounding_is_no_flat_stretch_but_a_stuck_sensor_is(sea_at):
    rounded = (sea_at(np.arange(12_000) / 20) * 10).round() / 10
    assert not analysed(rounded, rate_hz=20)[0].measured.faults
    rounded[5000:5400] = 0.05
    assert analysed(rounded, rate_hz=20)[0].measured.faults == {"flat": 400}


def test_clipped_crests_are_reported(sea):
    assert "clipped" in analysed(np.minimum(sea, 0.8), rate_hz=4)[1]


def test_a_tide_and_a_datum_are_removed(sea):
    sea = np.tile(sea, 12)
    tide = 120 + 3 * np.sin(2 * np.pi * np.arange(len(sea)) / 4 / 44712 - 1)
    sound, (record, codes) = analysed(sea, rate_hz=4)[0], analysed(sea + tide, rate_hz=4)
    assert not codes
    assert (record.count, record.h13_m, record.hm0_m) == pytest.approx(
        (sound.count, sound.h13_m, sound.hm0_m), rel=0.002
    )
    assert record.measured.level_range_m == pytest.approx(np.ptp(tide), rel=0.01)


@pytest.mark.parametrize(("step_m", "lost"), [(10, 0), (-2, 0), (500, 0), (3, 40)])
def test_a_step_in_the_datum_is_reported_and_makes_no_wave(sea, step_m, lost):
    sound, _ = analysed(sea, rate_hz=4)
    sea[3333:] += step_m
    sea[3333 : 3333 + lost] = np.nan
    record, codes = analysed(sea, rate_hz=4)
    assert "level_step" in codes
    assert record.hmax_m < 1.05 * sound.hmax_m
    assert record.hm0_m == pytest.approx(sound.hm0_m, rel=0.02)


@pytest.mark.parametrize("lost", [slice(3000, 3001), slice(3000, 3100), slice(3000, 4000)])
def test_rows_that_are_absent_are_a_gap(sea, lost):
    sound, _ = analysed(sea, rate_hz=4)
    record, codes = analysed(timed(np.delete(TIME_S, lost), np.delete(sea, lost)))
    assert codes == {"gaps"}
    assert_no_wave_spans(record, TIME_S[lost][0], TIME_S[lost][-1])
    assert record.waves.start_s.iloc[-1] == pytest.approx(sound.waves.start_s.iloc[-1], abs=0.1)


def test_bursts_a_year_apart_keep_their_times_and_their_own_levels(sea):
    record, _ = analysed(timed(np.append(TIME_S, TIME_S + 3e7), np.append(sea, sea + 2.5)))
    first, second = np.split(record.waves.to_numpy(), 2)
    assert second == pytest.approx(first + np.array([3e7, 0, 0, 0, 0]), abs=1e-3)


def test_uneven_sampling_is_reported_and_interpolated(sea, sea_at):
    sound, _ = analysed(sea, rate_hz=4)
    time_s = TIME_S + np.random.default_rng(0).uniform(-0.06, 0.06, len(TIME_S))
    record, codes = analysed(timed(time_s, sea_at(time_s)))
    assert codes == {"uneven_sampling"}
    assert (record.count, record.h13_m, record.nu) == pytest.approx(
        (sound.count, sound.h13_m, sound.nu), rel=0.01
    )


def test_times_rounded_in_print_are_not_uneven(sea):
    record, codes = analysed(timed((np.arange(7200) / 2.56).round(1), sea))
    assert not codes
    assert record.measured.rate_hz == pytest.approx(2.56, rel=1e-4)


def test_order_and_repeats_of_rows_do_not_matter(sea):
    frame = timed(TIME_S, sea)
    expected = analysed(frame)[0].document
    for rows, codes in (
        (frame[::-1], set()),
        (frame.sample(frac=1, random_state=0), {"rows_out_of_order"}),
        (pd.concat([frame[:4000], frame[3900:]]), {"rows_out_of_order", "repeated_time"}),
        (pd.concat([frame, frame]), {"rows_out_of_order", "repeated_time"}),
    ):
        record, found = analysed(rows)
        assert (record.document, found) == (expected, codes)


def test_two_runs_in_one_table_are_refused(sea):
    with pytest.raises(optim.InputError, match="time jumps back"):
        analysed(timed(np.tile(TIME_S, 2), np.append(sea, -sea)))


def test_whole_second_stamps_need_the_rate_and_still_show_gaps(sea):
    frame = timed(np.floor(TIME_S), sea)[2:].drop(range(3000, 3100))
    with pytest.raises(optim.InputError, match="--rate-hz"):
        analysed(frame)
    with pytest.raises(optim.InputError, match="times give 4 Hz"):
        analysed(frame, rate_hz=2)
    record, codes = analysed(frame, rate_hz=4)
    assert codes == {"gaps"}
    assert_no_wave_spans(record, 750, 774)
    assert record.hmax_m == pytest.approx(analysed(sea, rate_hz=4)[0].hmax_m, rel=1e-3)
