"""Hs classes, made by merging the bins of a summary."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from optim.core.summary import HS_STEP_M, SUMS, Summary
from optim.core.units import Array

Statistic = Literal["mean", "median"]


@dataclass(frozen=True, eq=False)
class Classes:
    """Arrays over classes, in rising Hs. A class stands at its mean Hs. What a class lacks is NaN."""

    index: Array
    count: Array
    hs_m: Array
    omega_peak_rad_s: Array
    mean_period_count: Array
    mean_period_s: Array

    def __len__(self) -> int:
        return len(self.index)

    def select(self, rows: Array) -> "Classes":
        return Classes(**{name: values[rows] for name, values in vars(self).items()})


class ClassMaker:
    """Makes classes from a summary, quickly enough to do so under hundreds of weightings of its blocks.

    Counts are of records, and means are weighted by the time that records cover. Top classes with fewer than
    `merge_below` records are merged. `cell_index` is the `Classes.index` of each of the summary's cells.
    """

    def __init__(
        self, summary: Summary, width_m: float, statistic: Statistic = "mean", merge_below: int = 0
    ) -> None:
        self.summary, self.cell_index = summary, class_index(summary, width_m, merge_below)
        columns = {name: summary.column(name) * summary.record_weight for name in SUMS}
        columns |= {"records": summary.column("count"), "period_records": summary.column("mean_period_count")}
        block = np.searchsorted(summary.blocks, summary.cells["block"])
        cells = pd.DataFrame(
            columns | {"index": self.cell_index, "tp_bin": summary.column("tp_bin"), "block": block}
        )
        keys = ["index", "tp_bin", "block"] if statistic == "median" else ["index", "block"]
        merged = cells.groupby(keys, as_index=False)[list(columns)].sum()
        self._width_m, self._statistic, self._merge_below = width_m, statistic, merge_below
        self._index, self._position = np.unique(merged["index"], return_inverse=True)
        self._block = merged["block"].to_numpy()
        self._sums = merged[list(columns)].to_numpy().T

    def classes(self, block_weights: Array | None = None) -> Classes:
        """Every occupied class, with each of the summary's blocks counted this many times."""
        sums = self._sums if block_weights is None else self._sums * block_weights[self._block]
        weight, hs, omega, period_weight, period, count, period_count = (
            np.bincount(self._position, row) for row in sums
        )
        with np.errstate(invalid="ignore"):
            typical = omega / weight if self._statistic == "mean" else self._medians(sums[0], weight)
            return Classes(self._index, count, hs / weight, typical, period_count, period / period_weight)

    def unmerged(self) -> "ClassMaker":
        return ClassMaker(self.summary, self._width_m) if self._merge_below else self

    def _medians(self, cell_count: Array, class_count: Array) -> Array:
        middle = np.searchsorted(np.cumsum(cell_count), np.cumsum(class_count) - class_count / 2)
        omega_rad_s = (self._sums[2] / self._sums[0])[np.minimum(middle, len(cell_count) - 1)]
        return np.where(class_count > 0, omega_rad_s, np.nan)


def class_index(summary: Summary, width_m: float, merge_below: int = 0) -> Array:
    """The class of each cell. A width that is no multiple of the fine step takes each bin by its centre."""
    index = np.asarray((summary.cells["hs_bin"].to_numpy() + 0.5) * HS_STEP_M / width_m, dtype=np.int64)
    return (
        merged_top(np.bincount(index, summary.column("count")), merge_below)[index] if merge_below else index
    )


def merged_top(count: Array, fewest: int) -> Array:
    """The class that each class joins, along the last axis.

    From the highest down to the commonest, a class with too few records joins the one below it.
    """
    classes, mode = count.shape[-1], count.argmax(axis=-1)
    closes, held = np.ones(count.shape, dtype=bool), np.zeros(count.shape[:-1])
    for index in range(classes - 1, 0, -1):
        held = held + count[..., index]
        closes[..., index] = (held >= fewest) | (index <= mode)
        held = np.where(closes[..., index], 0.0, held)
    return np.asarray(np.maximum.accumulate(np.where(closes, np.arange(classes), 0), axis=-1))


def weighted_quantiles(values: Array, weights: Array, shares: tuple[float, ...]) -> Array:
    return np.quantile(values, shares, weights=weights, method="inverted_cdf")
