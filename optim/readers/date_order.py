"""Whether 01/02/2020 is in January or February, decided from the rows around it."""

from dataclasses import dataclass, field

import numpy as np

from optim.core.units import Array
from optim.readers.stamps import NAT, Stamps, calendar_times

_DAY = np.timedelta64(1, "D")


@dataclass
class DateOrder:
    """Settles one file's dates, chunk by chunk. `seen` holds the orders that its rows have proved."""

    stated: str | None = None
    seen: set[str] = field(default_factory=set)
    ambiguous: int = 0
    _latest: str | None = None

    def settle(self, stamps: Stamps) -> tuple[Array, Array]:
        """The times, NaT where ambiguous; and times that at least tell equal cells from different ones."""
        as_written = calendar_times(stamps.year, stamps.month, stamps.day, stamps.seconds)
        if not stamps.either.any():
            return as_written, as_written
        if _year_comes_first(stamps):
            times = calendar_times(stamps.day, stamps.month, stamps.year, stamps.seconds)
            return times, times
        swapped = calendar_times(stamps.year, stamps.day, stamps.month, stamps.seconds)
        half_converted = _half_converted(stamps)
        readings = {
            "day_first": as_written,
            "month_first": swapped if half_converted else np.where(stamps.either, swapped, as_written),
        }
        times = np.where(np.isnat(as_written), readings["month_first"], as_written)
        valid = ~np.isnat(as_written), ~np.isnat(readings["month_first"])
        undecided = valid[0] & valid[1] & (as_written != readings["month_first"])
        proofs = np.where(valid[0], "day_first", "month_first")[stamps.either & (valid[0] != valid[1])]
        self.seen |= {order for order in readings if (proofs == order).any()}
        first, self._latest = (proofs[0], proofs[-1]) if len(proofs) else (self._latest, self._latest)
        if self.stated and not half_converted:
            return np.where(undecided, readings[self.stated], times), times
        anchors = np.flatnonzero(~undecided & ~np.isnat(times))
        if len(self.seen) == 1 and not half_converted:
            settled = np.where(undecided, readings[next(iter(self.seen))], times)
        else:
            settled = np.where(undecided, _between(anchors, times, *readings.values()), times)
        ends = [(slice(None), self._latest)]
        if len(proofs):
            ends = [(slice(anchors[0] + 1), first), (slice(anchors[-1], None), self._latest)]
        whole = {order: np.where(undecided, reading, times) for order, reading in readings.items()}
        for rows, nearest in ends:
            order = _unbroken(whole, rows) or (None if half_converted else nearest)
            settled[rows] = np.where(undecided[rows], readings[order][rows] if order else NAT, times[rows])
        self.ambiguous += int((undecided & np.isnat(settled)).sum())
        return settled, np.where(np.isnat(settled), times, settled)


def _year_comes_first(stamps: Stamps) -> bool:
    """In 17-01-31 the year is the field that changes least."""
    if not stamps.either.all() or (stamps.year > 31).any():
        return False
    first, middle, last = (np.count_nonzero(np.diff(f)) for f in (stamps.day, stamps.month, stamps.year))
    return bool((stamps.day > 31).any() or last > max(first, middle))


def _half_converted(stamps: Stamps) -> bool:
    """A spreadsheet in another locale swaps the dates that it can, and leaves the others as text."""
    converted, text = ~stamps.either & (stamps.month > 0), stamps.either
    past_twelve = np.maximum(stamps.day, stamps.month) > 12
    return bool(converted.any() and not past_twelve[converted].any() and past_twelve[text].all())


def _between(anchors: Array, times: Array, one: Array, other: Array) -> Array:
    """For each row, the only reading that falls between the certain rows before and after it."""
    if len(anchors) < 2:
        return np.full(len(times), NAT)
    after = np.searchsorted(anchors, np.arange(len(times))).clip(1, len(anchors) - 1)
    ends = times[anchors[after - 1]], times[anchors[after]]
    fits = [(np.minimum(*ends) <= reading) & (reading <= np.maximum(*ends)) for reading in (one, other)]
    return np.where(fits[0] == fits[1], NAT, np.where(fits[0], one, other))


def _unbroken(readings: dict[str, Array], rows: slice) -> str | None:
    """The one order under which these rows pass midnight in steps of less than a day."""
    unbroken = []
    for order, times in readings.items():
        steps = np.abs(np.diff(times[rows][~np.isnat(times[rows])]))
        if len(steps) > 1 and steps.max() < _DAY:
            unbroken.append(order)
    return unbroken[0] if len(unbroken) == 1 else None
