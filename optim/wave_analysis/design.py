"""The waves to expect in a sea state of a given duration, and a series to drive a time-domain program."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError, Notice, require_positive
from optim.core.sea_state import SeaState
from optim.core.units import Array
from optim.wave_analysis.breaking import miche_height_m, relative_depth, wavelength_m
from optim.wave_analysis.crossings import count_waves
from optim.wave_analysis.elevation import Elevation
from optim.wave_analysis.joint_density import JointDensity, joint_density_of, within_band
from optim.wave_analysis.notices import LEAST_SHARE_IN_BAND, shallow_water
from optim.wave_analysis.synthesis import synthesize_m
from optim.wave_analysis.usable import LEAST_WAVES

MOST_SAMPLES = 20_000_000
_SAMPLES_A_PEAK_PERIOD, _LEAST_SAMPLES_A_PEAK_PERIOD = 20, 4
_LEAST_SHARE_IN_SERIES = 0.99
_RANGE = np.array([0.05, 0.95])


@dataclass(frozen=True, eq=False)
class Design:
    """`count` is the expected number of waves, the duration over Tm02. Ranges run from 5 % to 95 %."""

    title: str
    hs_m: float
    tp_s: float
    hm0_m: float
    duration_s: float
    depth_m: float | None
    rate_hz: float
    seed: int
    period_shift: bool
    count: int
    density: JointDensity
    elevation_m: Array
    warnings: Sequence[Notice]

    @property
    def nu(self) -> float:
        return self.density.nu

    @cached_property
    def hmax_m(self) -> float:
        """The most probable height of the largest wave. About two sea states in three exceed it."""
        return self.density.largest_height_m(self.count)

    @property
    def hmax_range_m(self) -> tuple[float, float]:
        low, high = self.density.largest_height_quantile_m(self.count, _RANGE)
        return float(low), float(high)

    @property
    def hmax_period_s(self) -> float:
        """The most probable period of a wave of height `hmax_m`."""
        return float(self.density.period_mode_given(self.hmax_m))

    @property
    def hmax_period_range_s(self) -> tuple[float, float]:
        low, high = self.density.period_quantile_given(self.hmax_m, _RANGE)
        return float(low), float(high)

    @property
    def breaking_height_m(self) -> float:
        """Miche's limit at `hmax_period_s`; in deep water if no depth was given."""
        return float(miche_height_m(self.hmax_period_s, wavelength_m(self.hmax_period_s, self.depth_m)))

    @property
    def depth_over_length(self) -> float | None:
        return relative_depth(self.tp_s, self.depth_m)

    @property
    def time_s(self) -> Array:
        return np.arange(len(self.elevation_m)) / self.rate_hz

    @property
    def series(self) -> pd.DataFrame:
        return pd.DataFrame({"time_s": self.time_s, "elevation_m": self.elevation_m})

    def described(self) -> dict[str, Any]:
        names = ("hs_m", "tp_s", "hm0_m", "duration_s", "depth_m", "depth_over_length", "count", "nu")
        largest = ("hmax_m", "hmax_range_m", "hmax_period_s", "hmax_period_range_s", "breaking_height_m")
        counted = count_waves(Elevation(self.title, self.elevation_m, self.rate_hz))
        return {
            "period_shift": self.period_shift,
            **{name: getattr(self, name) for name in (*names, *largest)},
            "series": {
                "seed": self.seed,
                "rate_hz": self.rate_hz,
                "hm0_m": 4 * float(self.elevation_m.std()),
                "count": len(counted),
                "hmax_m": float(counted.height_m.max(initial=0)),
            },
        }


def design(
    sea: SeaState,
    duration_s: float,
    depth_m: float | None,
    rate_hz: float | None,
    seed: int,
    period_shift: bool,
) -> Design:
    # A power of two makes every time step exact in binary and in print.
    rate_hz = 2.0 ** math.ceil(math.log2(_SAMPLES_A_PEAK_PERIOD / sea.tp_s)) if rate_hz is None else rate_hz
    _check(sea, duration_s, depth_m, rate_hz, seed)
    whole = sea.whole()
    band = within_band(whole, sea.tp_s)
    shape = joint_density_of(band, period_shift=period_shift)
    # Heights take the whole variance: a load must not shrink because some energy lies outside the band.
    model = JointDensity(shape.nu, math.sqrt(8 * whole.moment(0)), shape.period_scale_s)
    count = round(duration_s / whole.mean_period_s("tm02"))
    elevation_m = synthesize_m(
        sea.density, sea.limits_rad_s(), round(duration_s * rate_hz), rate_hz, int(seed)
    )
    settings = float(duration_s), depth_m, float(rate_hz), int(seed), period_shift
    found = Design(
        sea.title, sea.hs_m, sea.tp_s, float(whole.hm0_m), *settings, count, model, elevation_m, ()
    )
    notices = [Notice(*notice) for notice in _notices(found, (band.hm0_m / whole.hm0_m) ** 2)]
    return replace(found, warnings=(*sea.notices, *notices))


def _check(sea: SeaState, duration_s: float, depth_m: float | None, rate_hz: float, seed: int) -> None:
    require_positive("The duration (--duration-s)", duration_s)
    require_positive("The sampling rate (--rate-hz)", rate_hz)
    if depth_m is not None:
        require_positive("The depth (--depth-m)", depth_m)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed (--seed) must be a whole number, 0 or more; it is {seed}.")
    if duration_s < LEAST_WAVES * sea.tp_s:
        raise InputError(
            f"A duration of {duration_s:g} s is too short: it holds under {LEAST_WAVES} waves of "
            f"{sea.tp_s:.3g} s. --duration-s is in seconds, and three hours are 10800."
        )
    if rate_hz * sea.tp_s < _LEAST_SAMPLES_A_PEAK_PERIOD:
        raise InputError(
            f"A rate of {rate_hz:g} Hz cannot show waves of {sea.tp_s:.3g} s. "
            f"Give --rate-hz {_SAMPLES_A_PEAK_PERIOD / sea.tp_s:.2g} or more, or leave it out."
        )
    if duration_s * rate_hz > MOST_SAMPLES:
        raise InputError(
            f"{duration_s:g} s at {rate_hz:g} Hz would need more than {MOST_SAMPLES:,} samples. Lower "
            "--duration-s or --rate-hz."
        )


def _notices(found: Design, share_in_band: float) -> Iterator[tuple[str, str]]:
    yield from shallow_water(found.depth_over_length)
    if found.hmax_m > found.breaking_height_m:
        yield (
            "beyond_breaking",
            f"The largest wave, {found.hmax_m:.3g} m, is above Miche's limit of "
            f"{found.breaking_height_m:.3g} m at its period, so it would break first. "
            "Neither the density nor the series is cut at the limit.",
        )
    if share_in_band < LEAST_SHARE_IN_BAND:
        yield (
            "energy_outside_band",
            f"{1 - share_in_band:.0%} of the variance lies outside 0.5 to 3 times the peak frequency. The "
            "periods of the joint density leave it out, so take them from the series instead.",
        )
    share = (4 * found.elevation_m.std() / found.hm0_m) ** 2
    if abs(share - 1) > 1 - _LEAST_SHARE_IN_SERIES:
        yield (
            "series_variance",
            f"The series holds {share:.1%} of the spectrum's variance. Raise --rate-hz or --duration-s.",
        )
