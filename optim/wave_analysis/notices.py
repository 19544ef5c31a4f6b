"""What a user should know before trusting the figures of a record."""

from collections.abc import Iterator

import numpy as np

from optim.core.errors import Notice
from optim.wave_analysis.breaking import SHALLOWEST_DEPTH_OVER_LENGTH
from optim.wave_analysis.joint_density import BAND_OVER_PEAK
from optim.wave_analysis.record import HALF_HOUR_S, WaveRecord

LEAST_SHARE_IN_BAND = 0.9
_FEW_WAVES = 100
_LEAST_SAMPLES_A_WAVE = 8
_NOISY_PERIOD_SHARE = 0.7
_STEADY_SPREAD = 1.35  # half hours of one sea state differ by about ±10 %
_STEADY_SPREAD_OF_SHORT_PARTS = 1.8
_FREAK_HEIGHT_OVER_HM0 = 2.5
_HIGHEST_HM0_M, _STEEPEST_HM0_OVER_TM01_SQUARED = 25.0, 0.35  # a train of breakers reaches 0.31 m/s²
_REGULAR_NU = 0.1


def notices_about(record: WaveRecord) -> list[Notice]:
    found = (*_about_the_record(record), *_about_the_model(record))
    return [Notice(code, f"{record.name}: {message}") for code, message in found]


def shallow_water(depth_over_length: float | None) -> Iterator[tuple[str, str]]:
    if depth_over_length is not None and depth_over_length < SHALLOWEST_DEPTH_OVER_LENGTH:
        yield (
            "shallow_water",
            f"d/L is {depth_over_length:.3f}, below {SHALLOWEST_DEPTH_OVER_LENGTH}, where waves are steep or "
            "breaking and the joint density does not hold.",
        )


def _about_the_record(record: WaveRecord) -> Iterator[tuple[str, str]]:
    measured, tm01_s = record.measured, record.band.mean_period_s("tm01")
    if record.hm0_m > min(_HIGHEST_HM0_M, _STEEPEST_HM0_OVER_TM01_SQUARED * tm01_s**2):
        yield (
            "impossible_waves",
            f"no sea has Hm0 = {record.hm0_m:.3g} m at a mean period of {tm01_s:.3g} s. "
            "Check --unit and --rate-hz.",
        )
    if record.depth_m is not None and record.h13_m > 2 * record.depth_m:
        yield "impossible_depth", "H1/3 is more than twice the depth. Check --unit and --depth-m."
    if record.count < _FEW_WAVES:
        yield (
            "few_waves",
            f"only {record.count} waves were counted; reliable statistics need {_FEW_WAVES} or more.",
        )
    samples = record.mean_period_s * measured.rate_hz
    if samples < _LEAST_SAMPLES_A_WAVE:
        loss = 1 - np.sinc(1 / samples)
        yield (
            "coarse_sampling",
            f"a mean wave has only {samples:.1f} samples, so crests are missed "
            f"and its height is about {loss:.0%} low.",
        )
    if record.mean_period_s < _NOISY_PERIOD_SHARE * record.band.mean_period_s("tm02"):
        yield (
            "short_crossings",
            f"the mean period of its crossings, {record.mean_period_s:.3g} s, is far below that of its "
            "spectrum's main band. Noise or a second, shorter sea adds small waves, which lowers H1/3.",
        )
    if record.hmax_m > _FREAK_HEIGHT_OVER_HM0 * record.hm0_m:
        at_s = measured.counted.start_s[measured.counted.height_m.argmax()]
        yield (
            "extreme_wave",
            f"the wave at {at_s:.1f} s is {record.hmax_m / record.hm0_m:.1f} times Hm0. It is counted; "
            "look at it before you use Hmax.",
        )
    parts_m = measured.part_hm0_m
    spread = _STEADY_SPREAD if measured.part_s == HALF_HOUR_S else _STEADY_SPREAD_OF_SHORT_PARTS
    if len(parts_m) > 1 and np.quantile(parts_m, 0.95) > spread * np.quantile(parts_m, 0.05):
        yield (
            "not_stationary",
            f"over parts of {measured.part_s:.0f} s, Hm0 runs from {parts_m.min():.3g} to "
            f"{parts_m.max():.3g} m, so one spectrum and one density cannot describe the whole record. "
            "Remove any still water, or split the record.",
        )


def _about_the_model(record: WaveRecord) -> Iterator[tuple[str, str]]:
    yield from shallow_water(record.depth_over_length)
    share = (record.band.hm0_m / record.hm0_m) ** 2
    if share < LEAST_SHARE_IN_BAND:
        yield (
            "energy_outside_band",
            f"{1 - share:.0%} of the variance lies outside 0.5 to 3 times the peak frequency, "
            "and is left out of ν and of the joint density.",
        )
    reach = record.measured.rate_hz / 2 * record.tp_s
    if reach < BAND_OVER_PEAK[1]:
        yield (
            "band_cut",
            f"the sampling rate resolves only {reach:.1f} times the peak frequency, not 3, so ν is low.",
        )
    if record.nu < _REGULAR_NU and record.hmax_m < 1.2 * record.h13_m:
        yield "regular_waves", "the waves are nearly regular, and the joint density is for a random sea."
