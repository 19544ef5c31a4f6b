"""Is this one sea or several? Cells are grouped by their curves, and the groups judged on held-out months.

A group's curve is a cubic in ln Hs for ln ωm, whatever the region's form. A cell's misfit to any such curve
follows from a few sums, so grouping costs little however many classes there are.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.core.units import Array
from optim.readers.gridded.sums import CellSums, class_means

MOST_GROUPS = 8
LEAST_GAIN = 0.01  # in RMS ln Tp: seas that differ by less are one for a designer
LEAST_GAIN_SHARE = 0.1  # of the held-out mean square
_TERMS = 4
_WELL_KNOWN_RECORDS = 30  # a class with this many has half the weight of a full one
_RIDGE = 1e-4
_MOST_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Moments:
    """A cell's mean square misfit to the cubic θ is `square` − 2·`pull`·θ + θ·`gram`·θ. `gram` is flat."""

    count: Array
    square: Array
    pull: Array
    gram: Array

    @classmethod
    def of(cls, sums: CellSums, half: int | None, typical_hs_m: float) -> "Moments":
        parts = [_moments(batch.dense(half)[1], typical_hs_m) for batch in sums.batches()]
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def select(self, rows: Array) -> "Moments":
        return Moments(self.count[rows], self.square[rows], self.pull[rows], self.gram[rows])

    def misfits(self, cubics: Array) -> Array:
        """[cell, cubic]."""
        outer = np.einsum("ki,kj->kij", cubics, cubics).reshape(len(cubics), -1)
        return np.asarray(self.square[:, None] - 2 * self.pull @ cubics.T + self.gram @ outer.T)

    def cubics(self, labels: Array) -> Array:
        """The best for each group."""
        members = labels == np.arange(labels.max() + 1)[:, None]
        share = members / members.sum(axis=1, keepdims=True)
        return self._solved(share @ self.gram, share @ self.pull)

    def own_cubics(self) -> Array:
        return self._solved(self.gram, self.pull)

    def _solved(self, gram: Array, pull: Array) -> Array:
        # Where a group has no classes, its curve leans on that of all the cells.
        ridge = _RIDGE * np.eye(_TERMS)
        overall = np.linalg.solve(
            self.gram.mean(axis=0).reshape(_TERMS, _TERMS) + ridge, self.pull.mean(axis=0)
        )
        leaning = (pull + _RIDGE * overall)[..., None]
        return np.asarray(np.linalg.solve(gram.reshape(-1, _TERMS, _TERMS) + ridge, leaning)[..., 0])


def group_cells(sums: CellSums, min_count: int) -> tuple[Array, pd.DataFrame] | None:
    """Each occupied cell's group, from 0 for the largest, and the held-out error of each number of groups.

    None if under two cells have records in both halves of the months.
    """
    typical_hs_m = sums.sums[1].sum() / sums.sums[0].sum()
    halves = [Moments.of(sums, half, typical_hs_m) for half in (0, 1)]
    in_both = (halves[0].count >= min_count) & (halves[1].count >= min_count)
    if in_both.sum() < 2:
        return None
    first, second = (half.select(in_both) for half in halves)
    scores = zip(_held_out(first, second), _held_out(second, first), strict=False)
    squares = np.array(list(scores)).mean(axis=1).clip(0)
    allowance = max(LEAST_GAIN**2, LEAST_GAIN_SHARE * squares.min())
    chosen = int(np.argmax(squares <= squares.min() + allowance)) + 1
    labels = _groupings(Moments.of(sums, None, typical_hs_m), chosen)[-1]
    by_size = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))
    groups = np.arange(1, len(squares) + 1)
    table = {"groups": groups, "held_out_tp_error": np.sqrt(squares), "chosen": groups == labels.max() + 1}
    return by_size[labels], pd.DataFrame(table)


def _moments(sums: Array, typical_hs_m: float) -> tuple[Array, Array, Array, Array]:
    classes = class_means(sums)
    weight = classes.count / (classes.count + _WELL_KNOWN_RECORDS)
    weight /= np.maximum(weight.sum(axis=1, keepdims=True), 1e-300)
    log_hs, log_omega = (
        np.nan_to_num(np.log(v)) for v in (classes.hs_m / typical_hs_m, classes.omega_peak_rad_s)
    )
    powers = np.polynomial.polynomial.polyvander(log_hs, _TERMS - 1)
    weighted = (powers * weight[..., None]).transpose(0, 2, 1)
    pull, gram = (weighted @ log_omega[..., None])[..., 0], (weighted @ powers).reshape(len(weight), -1)
    return classes.count.sum(axis=1), (weight * log_omega**2).sum(axis=1), pull, gram


def _held_out(training: Moments, held_out: Moments) -> list[float]:
    """Both the groups and their curves come from the training months."""
    cells = np.arange(len(training.count))
    return [
        float(held_out.misfits(training.cubics(labels))[cells, labels].mean())
        for labels in _groupings(training, MOST_GROUPS)
    ]


def _groupings(moments: Moments, most: int) -> list[Array]:
    """For 1 group, 2, and so on: the widest is split, and then cells move to the curve that suits them."""
    groupings, own = [np.zeros(len(moments.count), dtype=np.int64)], moments.own_cubics()
    while len(groupings) < most:
        labels = _settled(moments, _split(moments, own, groupings[-1]))
        if labels.max() < len(groupings):
            break
        groupings.append(labels)
    return groupings


def _split(moments: Moments, own: Array, labels: Array) -> Array:
    """Cut each group across the direction in which its cells differ most, and keep the best cut."""
    cuts = []
    for group, cubic in enumerate(moments.cubics(labels)):
        rows = np.flatnonzero(labels == group)
        gram = moments.gram[rows].reshape(-1, _TERMS, _TERMS)
        # Each cell's pull on the group's curve, which is small wherever the cell has no classes.
        pulls = (gram @ (own[rows] - cubic)[..., None])[..., 0]
        whitened = np.linalg.solve(np.linalg.cholesky(gram.mean(axis=0) + _RIDGE * np.eye(_TERMS)), pulls.T)
        spread, directions = np.linalg.eigh(whitened @ whitened.T)
        along = directions[:, -1] @ whitened
        cuts.append((spread[-1], rows[along > along.mean()]))
    split = labels.copy()
    split[max(cuts, key=lambda cut: cut[0])[1]] = labels.max() + 1
    return split


def _settled(moments: Moments, labels: Array) -> Array:
    for _ in range(_MOST_ROUNDS):
        nearest = moments.misfits(moments.cubics(labels)).argmin(axis=1)
        nearest = (np.cumsum(np.bincount(nearest) > 0) - 1)[nearest]  # a group may have lost all its cells
        if (nearest == labels).all():
            break
        labels = nearest
    return labels
