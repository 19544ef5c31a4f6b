"""Individual waves, cut at interpolated zero crossings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from optim.core.units import Array
from optim.wave_analysis.elevation import Elevation

Crossing = Literal["up", "down"]


@dataclass(frozen=True, eq=False)
class CountedWaves:
    """One entry for each wave. Crests and troughs are the extreme samples; a trough is negative."""

    start_s: Array
    period_s: Array
    crest_m: Array
    trough_m: Array

    def __len__(self) -> int:
        return len(self.period_s)

    @cached_property
    def height_m(self) -> Array:
        return np.asarray(self.crest_m - self.trough_m)

    def highest_third(self) -> tuple[float, float]:
        """H1/3 and T1/3: the mean height and period of the highest third."""
        count = max(1, round(len(self) / 3))
        highest = np.argpartition(self.height_m, -count)[-count:]
        return float(self.height_m[highest].mean()), float(self.period_s[highest].mean())


def count_waves(record: Elevation, crossing: Crossing = "up") -> CountedWaves:
    """The waves of a record whose mean level is zero. One that touches a gap is not counted."""
    samples = record.elevation_m
    before = samples < 0 if crossing == "up" else samples > 0
    at = np.flatnonzero(before[:-1] > before[1:])
    if len(at) < 2:
        return CountedWaves(*np.zeros((4, 0)))
    left = samples[at]
    time_s = record.time_s(at + left / (left - samples[at + 1]))
    crest, trough = (extreme.reduceat(samples, at + 1)[:-1] for extreme in (np.maximum, np.minimum))
    columns = time_s[:-1], np.diff(time_s), crest, trough
    # NaN spreads from a gap to the crest of the wave that holds it, or to the crossing that it hides.
    whole = ~np.isnan(crest + columns[1])
    return CountedWaves(*(columns if whole.all() else (column[whole] for column in columns)))
