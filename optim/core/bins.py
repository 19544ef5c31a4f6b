"""The frequency bins on which common buoys report their spectra."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optim.core.units import Array

BinsName = Literal["ndbc_47", "ndbc_38", "datawell_64"]


@dataclass(frozen=True, eq=False)
class Bins:
    """`band_hz` is the band over which the provider sums its moments."""

    freq_hz: Array
    width_hz: Array
    band_hz: tuple[float, float]

    def holds(self, freq_hz: Array) -> bool:
        """Whether each of these frequencies is one of its own."""
        return bool(np.isin(np.round(freq_hz, 5), self.freq_hz.round(5)).all())


BUOY_BINS: dict[BinsName, Bins] = {
    # NDBC leaves its first bin, which measures noise, out of the sums.
    "ndbc_47": Bins(
        np.r_[200, 325:926:50, 1000:3501:100, 3650:4851:200] / 10_000,
        np.repeat([0.01, 0.005, 0.01, 0.02], [1, 13, 26, 7]),
        (0.03, 0.495),
    ),
    "ndbc_38": Bins(np.arange(3, 41) / 100, np.full(38, 0.01), (0.025, 0.405)),
    "datawell_64": Bins(
        np.r_[2500:9501:500, 10125, 11000:58001:1000] / 100_000,
        np.repeat([0.005, 0.0075, 0.01], [15, 1, 48]),
        (0.0225, 0.585),
    ),
}
