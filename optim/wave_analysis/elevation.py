"""A record of surface elevation on an even time grid."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from optim.core.units import Array

NO_TIME = np.datetime64("NaT", "ms")
PAUSE_SAMPLES = 3  # too many for a spectrum to bridge


@dataclass(frozen=True, eq=False)
class Elevation:
    """NaN stands for a missing sample.

    A long pause takes no room: the record is a row of bursts, with `PAUSE_SAMPLES` NaNs between them.
    `burst_index` is where each begins in `elevation_m`, and `burst_start_s` is when. `start` is the
    date and time at 0 s, if known.
    """

    name: str
    elevation_m: Array
    rate_hz: float
    start: np.datetime64 = NO_TIME
    burst_index: Array = field(default_factory=lambda: np.zeros(1, dtype=int))
    burst_start_s: Array = field(default_factory=lambda: np.zeros(1))

    def time_s(self, position: Array) -> Array:
        """The time at these positions in `elevation_m`, which may lie between samples."""
        burst = np.searchsorted(self.burst_index, position, "right") - 1 if len(self.burst_index) > 1 else 0
        return np.asarray(self.burst_start_s[burst] + (position - self.burst_index[burst]) / self.rate_hz)

    @property
    def pauses(self) -> Array:
        """The positions that only part the bursts, and are no samples."""
        return positions_in(self.burst_index[1:] - PAUSE_SAMPLES, self.burst_index[1:])

    def bursts(self) -> Iterator[slice]:
        stops = [*self.burst_index[1:], len(self.elevation_m)]
        return (slice(int(start), int(stop)) for start, stop in zip(self.burst_index, stops, strict=True))


def runs_of(flags: Array) -> tuple[Array, Array]:
    """Where each run of True starts, and where it stops (one past its end)."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def positions_in(starts: Array, stops: Array) -> Array:
    """Every index in these runs."""
    lengths = stops - starts
    return np.asarray(np.repeat(stops - np.cumsum(lengths), lengths) + np.arange(lengths.sum()))


def variance_m2(elevation_m: Array) -> float:
    """The mean square of the samples that are present, in a record whose mean level is zero."""
    total = float(elevation_m @ elevation_m)
    if np.isnan(total):
        elevation_m = elevation_m[~np.isnan(elevation_m)]
        total = float(elevation_m @ elevation_m)
    return total / max(len(elevation_m), 1)
