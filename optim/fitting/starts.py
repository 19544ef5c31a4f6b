"""Where to start: each record is matched against a library of curves by one matrix product.

A spectrum with several peaks has a local minimum for each. The match finds the best, and marks a record as
ambiguous when another comes close, so that only those are solved again.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from optim.core.units import Array
from optim.fitting.curves import Curves
from optim.fitting.plan import HS, TP

_PEAK_STEP = 0.025  # in ln Tp; a peak is about three times as wide
# By the number of free parameters. More of them bring more minima, so each set gives its own starts.
_SHAPES, _SETS = (1, 6, 24, 96, 288), (1, 1, 3, 8, 12)
_LIBRARY_DENSITIES = 2**21
_SCORES_AT_ONCE, _FEWEST_AT_ONCE = 2**18, 64
_CLOSE_FACTOR = 1.15  # another minimum is tried if its sum of squares is within this factor of the best
_HS_CLASSES_PER_E_FOLD = 3


@dataclass(frozen=True, eq=False)
class _Library:
    x: Array  # [shapes, peaks, names]
    curves: Array  # [shapes * peaks, bins], each of unit length
    length: Array
    sets: int


class Starts:
    def __init__(self, curves: Curves) -> None:
        self.curves, self._names = curves, curves.space.names
        self._library = cache(self._build)

    def of(self, unit_density: Array, present: Array, length: Array, hm0_m: Array) -> tuple[Array, Array]:
        """The record that each start belongs to, and its x. Every record has at least one."""
        # A family's shape may depend on Hs, so each class of Hs has its own library.
        classes = np.rint(np.log(hm0_m) * _HS_CLASSES_PER_E_FOLD) * (HS in self._names)
        records, starts = [], []
        for hs_class in np.unique(classes):
            library = self._library(float(np.exp(hs_class / _HS_CLASSES_PER_E_FOLD)))
            members = np.flatnonzero(classes == hs_class)
            step = max(_FEWEST_AT_ONCE, _SCORES_AT_ONCE // len(library.curves))
            for first in range(0, len(members), step):
                rows = members[first : first + step]
                which, shape, peak, score = _match(library, unit_density[rows], present[rows])
                x = library.x[shape, peak]
                if HS in self._names:
                    level = score * length[rows[which]] / library.length[shape, peak]
                    x[:, 0] += 0.5 * np.log(np.maximum(level, 1e-6))
                x[score <= 0] = np.nan  # no curve of the family touches this record
                records.append(rows[which])
                starts.append(x)
        return np.concatenate(records), np.concatenate(starts)

    def _build(self, hs_m: float) -> _Library:
        effort = min(len(set(self._names) - {HS, TP}), len(_SHAPES) - 1)
        x = _library_points(self.curves, hs_m, _SHAPES[effort])
        curves = self.curves.density_m2_hz(x.reshape(x.shape[0] * x.shape[1], -1))
        length = np.linalg.norm(curves, axis=1)
        usable = np.isfinite(length) & (length > 0)
        unit = np.where(usable[:, None], curves / length[:, None], 0.0)
        unit[np.abs(unit) < 1e-12] = 0.0  # single precision is ample, but slow on subnormal numbers
        return _Library(
            x, unit.astype(np.float32), np.where(usable, length, 1.0).reshape(x.shape[:2]), _SETS[effort]
        )


def _library_points(curves: Curves, hs_m: float, shapes: int) -> Array:
    limits = {c.name: (c.min, c.max) for c in curves.space.coordinates}
    low, high = limits.get(TP, (0.0, 0.0))
    peaks = np.linspace(low, high, int((high - low) / _PEAK_STEP) + 1)
    parameters = [name for name in limits if name not in (HS, TP)]
    room = max(1, _LIBRARY_DENSITIES // (len(peaks) * len(curves.freq_hz)))
    shares = _even_points(min(shapes, room), len(parameters))
    columns: dict[str, Array] = {HS: np.log([hs_m]), TP: peaks}
    for name, share in zip(parameters, shares.T, strict=True):
        columns[name] = (limits[name][0] + share * (limits[name][1] - limits[name][0]))[:, None]
    x = np.empty((len(shares), len(peaks), len(limits)))
    for index, name in enumerate(limits):
        x[..., index] = columns[name]
    return x


def _even_points(count: int, dimensions: int) -> Array:
    if dimensions <= 1:
        return np.linspace(0.02, 0.98, count)[:, None][:, :dimensions]
    from scipy.stats import qmc

    return np.asarray(qmc.Halton(dimensions, rng=0).random(count))


def _match(library: _Library, unit_density: Array, present: Array) -> tuple[Array, Array, Array, Array]:
    """For each start: its row, its shape and peak in the library, and the cosine of their angle."""
    cosines = library.curves @ unit_density.T.astype(np.float32)
    gappy = np.flatnonzero(~present.all(axis=1))
    if len(gappy):
        cosines[:, gappy] /= np.sqrt(np.square(library.curves) @ present[gappy].T + 1e-12)
    cosines = cosines.reshape(*library.x.shape[:2], -1)
    found = []
    size = -(-len(cosines) // library.sets)
    for first in range(0, len(cosines), size):
        rows, shape, peak, cosine = _best_and_rival(cosines[first : first + size])
        found.append((rows, first + shape, peak, cosine))
    rows, shape, peak, cosine = map(np.concatenate, zip(*found, strict=True))
    return rows, shape, peak, cosine


def _best_and_rival(cosines: Array) -> tuple[Array, Array, Array, Array]:
    by_peak = cosines.max(axis=0)
    rows, best = np.arange(by_peak.shape[1]), by_peak.argmax(axis=0)
    rivals = by_peak.copy()
    rivals[1:] *= by_peak[1:] >= by_peak[:-1]
    rivals[:-1] *= by_peak[:-1] > by_peak[1:]
    rivals[best, rows] = 0.0
    rival = rivals.argmax(axis=0)
    ambiguous = 1 - rivals[rival, rows] ** 2 < _CLOSE_FACTOR * (1 - by_peak[best, rows] ** 2)
    rows, peak = np.append(rows, rows[ambiguous]), np.append(best, rival[ambiguous])
    return rows, cosines[:, peak, rows].argmax(axis=0), peak, by_peak[peak, rows]
