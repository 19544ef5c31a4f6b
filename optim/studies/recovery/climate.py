"""New weather like that of a class summary: its months, its Hs in each, and its spread of Tp about a curve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from optim.core.classes import Statistic, weighted_quantiles
from optim.core.simulation import Weather, weather_drifts
from optim.core.summary import HS_STEP_M, UNDATED, Summary
from optim.core.units import Array, period_of_omega
from optim.problem.model import Curve

_STEPS_H = np.array([1 / 6, 1 / 3, 1 / 2, 1, 2, 3, 4, 6, 12, 24])
_UNDATED_STEP_H = 24.0
_HS_RANKS = (0.2, 0.4, 0.6, 0.8, 0.92, 0.98)  # these part the groups of Hs that each have a spread of Tp
_LEVELS = np.linspace(0, 1, 21)


def spells_of(block: Array, count: Array, hours: Array) -> pd.DataFrame:
    """The `count` of records in each `block`, and their `step_h`. Release 1.0 kept no hours, so they may be 0."""
    sums = (
        pd.DataFrame({"block": block, "count": count, "hours": hours}).groupby("block", as_index=False).sum()
    )
    # Without hours, the fullest month of a year is taken to be complete, unless that leaves a gap over an hour.
    guess_h = np.minimum(
        730 / sums.groupby(sums["block"] // 12)["count"].transform("max"), 1 if len(sums) < 3 else 6
    )
    step_h = np.where(hours.any(), sums["hours"] / sums["count"], guess_h)
    step_h = _STEPS_H[np.abs(np.log(step_h[:, None] / _STEPS_H)).argmin(axis=1)]
    return sums[["block", "count"]].assign(step_h=np.where(sums["block"] == UNDATED, _UNDATED_STEP_H, step_h))


@dataclass(frozen=True, eq=False)
class Climate:
    """`heights` gives, for each calendar month, cumulative shares and the Hs below which they lie.

    `scatter` has a row for each of `log_hs`: the peak frequency over the curve's, at each of `_LEVELS`.
    """

    curve: Curve
    top_hs_m: float
    heights: dict[int, tuple[Array, Array]]
    log_hs: Array
    scatter: Array

    @classmethod
    def of(cls, summary: Summary, curve: Curve, top_hs_m: float, statistic: Statistic) -> "Climate":
        """The scatter is centred as the classes are, so that the curve is the truth for them."""
        weight, hs_m, month = summary.weight, summary.hs_m, _month(summary.column("block"))
        heights = {}
        for number in np.unique(month).tolist():
            bins = np.bincount(summary.column("hs_bin")[month == number], weight[month == number])
            shares = np.r_[0, np.cumsum(bins)] / bins.sum()
            heights[number] = shares, HS_STEP_M * np.arange(len(shares)).clip(0.5)
        fine = summary.column("hs_bin")
        ratio = (
            summary.omega_rad_s
            * np.bincount(fine, weight)[fine]
            / np.bincount(fine, weight * summary.omega_rad_s)[fine]
        )
        group = np.searchsorted(weighted_quantiles(hs_m, weight, _HS_RANKS), hs_m)
        groups = [group == number for number in np.unique(group)]
        scatter = np.array(
            [weighted_quantiles(ratio[g], weight[g], tuple(_LEVELS.clip(0.01, 0.99))) for g in groups]
        )
        centre = np.median(scatter, axis=1) if statistic == "median" else np.trapezoid(scatter, _LEVELS)
        log_hs = np.array([np.average(np.log(hs_m[g]), weights=weight[g]) for g in groups])
        return cls(curve, top_hs_m, heights, log_hs, scatter / centre[:, None])

    def less_noise(self, variance: float) -> "Climate":
        """Without this variance of ln Tp, which the instrument added to the records and will add again."""
        kept = 1 - variance / np.log(self.scatter).var(axis=1, keepdims=True).clip(1e-12)
        return replace(self, scatter=1 + (self.scatter - 1) * np.sqrt(kept.clip(0.1)))

    def weather(self, spells: pd.DataFrame, generator: np.random.Generator) -> Iterator[Weather]:
        """Each month's records run on from its start. What one month cannot hold goes to further sites."""
        for step_h, own in spells.groupby("step_h"):
            block, left = own["block"].to_numpy(), np.ceil(own["count"].to_numpy()).astype(int)
            start, end = ((block + shift - 1970 * 12).astype("M8[M]").astype("M8[s]") for shift in (0, 1))
            step = np.timedelta64(round(3600 * own["step_h"].iloc[0]), "s")
            room = np.where(block == UNDATED, left, (end - start) // step)
            while left.any():
                count = np.minimum(left, room)
                left = left - count
                spell = np.repeat(np.arange(len(block)), count)
                time = start[spell] + step * (np.arange(len(spell)) - (np.cumsum(count) - count)[spell])
                time[block[spell] == UNDATED] = np.datetime64("NaT")
                of_hs, of_tp = map(ndtr, weather_drifts(len(spell), float(step_h), generator))  # type: ignore[arg-type]
                hs_m, month = np.empty(len(spell)), _month(block[spell])
                for number in np.unique(month).tolist():
                    hs_m[month == number] = np.interp(of_hs[month == number], *self.heights[number])
                yield Weather(time, hs_m, self._tp_s(hs_m, of_tp))

    def _tp_s(self, hs_m: Array, level: Array) -> Array:
        shares = (np.interp(np.log(hs_m), self.log_hs, row) for row in np.eye(len(self.log_hs)))
        ratio = sum(
            share * np.interp(level, _LEVELS, row) for share, row in zip(shares, self.scatter, strict=True)
        )
        # Beyond its range a curve may run to zero.
        return period_of_omega(np.fmax(self.curve(hs_m), self.curve(self.top_hs_m) / 2) * ratio)


def _month(block: Array) -> Array:
    return np.where(block == UNDATED, -1, block % 12)
