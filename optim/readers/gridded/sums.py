"""Class sums for many cells at once, kept apart for two halves of the months."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.core.classes import Classes, class_index
from optim.core.summary import SUMS, Summary, hs_bin
from optim.core.units import Array, omega_of_period
from optim.readers.records.quality import MAX_HS_M

_CLASSES = 1024  # more than the narrowest classes need to reach the highest usable Hs
_KEYS_PER_CELL = 2 * _CLASSES
# Sums of whole multiples of this are exact, so the order in which workers finish cannot change a digit.
_QUANTUM = 2.0**-24
_BATCH_CELLS = 1024


@dataclass(frozen=True, eq=False)
class CellSums:
    """A column of `SUMS` for each occupied (cell, half, class). `keys` packs those three, and rises."""

    keys: Array
    sums: Array

    @classmethod
    def empty(cls) -> "CellSums":
        return cls(np.empty(0, dtype=np.int64), np.empty((len(SUMS), 0)))

    @classmethod
    def merged(cls, parts: Sequence["CellSums"]) -> "CellSums":
        keys = np.concatenate([part.keys for part in parts])
        order = np.argsort(keys, kind="stable")  # a merge of sorted runs
        keys = keys[order]
        is_first = np.diff(keys, prepend=-1) > 0
        position = np.empty_like(order)
        position[order] = np.cumsum(is_first) - 1
        rows = (np.concatenate([part.sums[row] for part in parts]) for row in range(len(SUMS)))
        return cls(keys[is_first], np.array([np.bincount(position, row) for row in rows], dtype=float))

    @property
    def cell(self) -> Array:
        return self.keys // _KEYS_PER_CELL

    def renumbered(self, numbers: Array) -> "CellSums":
        """With each cell under its new number. Cells that share one are added; a negative one is left out."""
        cell = numbers[self.cell].astype(np.int64)
        keys, kept = cell * _KEYS_PER_CELL + self.keys % _KEYS_PER_CELL, cell >= 0
        return CellSums.merged([CellSums(keys[kept], self.sums[:, kept])])

    def counts(self, cells: int) -> Array:
        return np.bincount(self.cell, self.sums[0], cells)

    def batches(self) -> Iterator["CellSums"]:
        """Runs of occupied cells, few enough to fit at once."""
        starts = np.flatnonzero(np.diff(self.cell, prepend=-1))[::_BATCH_CELLS]
        for start, stop in zip(starts, [*starts[1:], len(self.keys)], strict=False):
            yield CellSums(self.keys[start:stop], self.sums[:, start:stop])

    def dense(self, half: int | None = None) -> tuple[Array, Array]:
        """The occupied cells, and their sums as [quantity, cell, class], over both halves or over one."""
        row, cells = pd.factorize(self.cell)
        index = self.keys % _CLASSES
        shape = len(cells), int(index.max(initial=0)) + 1
        sums = self.sums if half is None else self.sums * (self.keys // _CLASSES % 2 == half)
        flat = [np.bincount(row * shape[1] + index, values, shape[0] * shape[1]) for values in sums]
        return np.asarray(cells), np.reshape(flat, (len(SUMS), *shape))


def class_means(sums: Array) -> Classes:
    """Dense sums as classes whose arrays keep the same axes. An empty class is NaN."""
    count, hs_m, omega, period_count, period_s = sums
    index = np.broadcast_to(np.arange(count.shape[-1]), count.shape)
    with np.errstate(invalid="ignore"):
        return Classes(index, count, hs_m / count, omega / count, period_count, period_s / period_count)


class Accumulator:
    """Folds records into class sums. It makes room only for the cells and classes that it meets."""

    def __init__(self, width_m: float) -> None:
        bins = pd.DataFrame({"hs_bin": np.arange(int(hs_bin(np.array(MAX_HS_M))) + 1)})
        self._class_of_bin = class_index(Summary(bins), width_m)
        self._slot_of_place = np.empty(0, dtype=np.int64)
        self._slots = 0
        self._sums = np.zeros((len(SUMS), 0, 0))

    def add(
        self, place: Array, hs_m: Array, tp_s: Array, mean_period_s: Array | None, weight: Array | None = None
    ) -> None:
        """`place` is each record's 2·cell + half."""
        if not len(place):
            return
        slot, index = self._slots_of(place), self._class_of_bin.take(hs_bin(hs_m))
        self._make_room(int(index.max()) + 1)
        index *= self._sums.shape[2]
        index += slot
        count, sum_hs, sum_omega, without_period, sum_period = self._sums.reshape(len(SUMS), -1)

        def add_to(total: Array, values: Array | float) -> None:
            np.add.at(total, index, values if weight is None else values * weight)

        add_to(count, 1.0)
        add_to(sum_hs, hs_m)
        add_to(sum_omega, omega_of_period(tp_s))
        # Counting the records that lack a mean period saves a pass, since in a hindcast hardly any do.
        if mean_period_s is None:
            add_to(without_period, 1.0)
        elif (lacking := np.isnan(mean_period_s)).any():
            add_to(without_period, lacking.astype(float))
            add_to(sum_period, np.where(lacking, 0.0, mean_period_s))
        else:
            add_to(sum_period, mean_period_s)

    def finish(self) -> CellSums:
        places = np.flatnonzero(self._slot_of_place >= 0)
        slots = self._slot_of_place[places]
        row, index = np.nonzero((self._sums[0] > 0).T[slots])
        sums = self._sums.reshape(len(SUMS), -1).take(index * self._sums.shape[2] + slots[row], axis=1)
        sums[3] = sums[0] - sums[3]
        return CellSums(places[row] * _CLASSES + index, np.round(sums / _QUANTUM) * _QUANTUM)

    def _slots_of(self, place: Array) -> Array:
        short = int(place.max()) + 1 - len(self._slot_of_place)
        if short > 0:
            self._slot_of_place = np.append(self._slot_of_place, np.full(short, -1))
        slot = self._slot_of_place.take(place)
        if slot.min() < 0:
            new = np.flatnonzero(np.bincount(place[slot < 0]))
            self._slot_of_place[new] = self._slots + np.arange(len(new))
            self._slots += len(new)
            slot = self._slot_of_place.take(place)
        return slot

    def _make_room(self, classes: int) -> None:
        _, had_classes, had_slots = self._sums.shape
        if classes > had_classes or self._slots > had_slots:
            classes = classes + 4 if classes > had_classes else had_classes
            slots = max(self._slots, had_slots * 3 // 2) if self._slots > had_slots else had_slots
            grown = np.zeros((len(SUMS), classes, slots))
            grown[:, :had_classes, :had_slots] = self._sums
            self._sums = grown
