"""Hs classes, made by merging the bins of a summary."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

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
    """Makes classes from a summary, quickly enough to do so under hundreds of weightings of its blocks."""

    def __init__(self, summary: Summary, width_m: float, statistic: Statistic = "mean") -> None:
        cells = summary.cells.assign(
            index=class_index(summary, width_m), block=np.searchsorted(summary.blocks, summary.cells["block"])
        )
        keys = ["index", "tp_bin", "block"] if statistic == "median" else ["index", "block"]
        merged = cells.groupby(keys, as_index=False)[list(SUMS)].sum()
        self._statistic = statistic
        self._index, self._position = np.unique(merged["index"], return_inverse=True)
        self._block = merged["block"].to_numpy()
        self._sums = merged[list(SUMS)].to_numpy().T

    def classes(self, block_weights: Array | None = None) -> Classes:
        """Every occupied class, with each of the summary's blocks counted this many times."""
        sums = self._sums if block_weights is None else self._sums * block_weights[self._block]
        count, hs, omega, period_count, period = (np.bincount(self._position, row) for row in sums)
        with np.errstate(invalid="ignore"):
            typical = omega / count if self._statistic == "mean" else self._medians(sums[0], count)
            return Classes(self._index, count, hs / count, typical, period_count, period / period_count)

    def _medians(self, cell_count: Array, class_count: Array) -> Array:
        middle = np.searchsorted(np.cumsum(cell_count), np.cumsum(class_count) - class_count / 2)
        omega_rad_s = (self._sums[2] / self._sums[0])[np.minimum(middle, len(cell_count) - 1)]
        return np.where(class_count > 0, omega_rad_s, np.nan)


def class_index(summary: Summary, width_m: float) -> Array:
    """The class of each cell. A width that is no multiple of the fine step takes each bin by its centre."""
    return np.asarray((summary.cells["hs_bin"].to_numpy() + 0.5) * HS_STEP_M / width_m, dtype=np.int64)


def weighted_quantiles(values: Array, weights: Array, shares: tuple[float, ...]) -> Array:
    return np.quantile(values, shares, weights=weights, method="inverted_cdf")
