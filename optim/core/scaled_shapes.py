"""Shapes that are tables and not formulas: from tabulated spectra, or from the means of many measured ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.sparse import csr_array

from optim.core.measured import SpectraChunk
from optim.core.spectra_summary import HS_STEP, SpectraSummary
from optim.core.units import Array

_STEP = 0.01
_LOG_X = _STEP * np.arange(-250, 351)  # ln(ω/ωm)
_FEWEST_IN_CLASS, _NARROWEST_CLASS = 300, 2  # spectra, and steps of the summary's Hs
_FINEST = 60.0  # a wavenumber in ln ω. Finer detail than JONSWAP's peak has is taken for noise


@dataclass(frozen=True, eq=False)
class ScaledShapes:
    """A row of `energy` for each Hs, in rising order: ω·S against ln(ω/ωm), up to a factor.

    Between two heights the shape is interpolated, and beyond the ends it is held.
    """

    hs_m: Array
    energy: Array

    @cached_property
    def _curves(self) -> CubicSpline:
        return CubicSpline(_LOG_X, (self.energy / (_STEP * self.energy.sum(axis=1, keepdims=True))).T)

    def density(self, omega_rad_s: Array, hs_m: Array, omega_peak_rad_s: Array) -> Array:
        """m²·s/rad, with the variance Hs²/16."""
        curves = self._curves(np.log(omega_rad_s / omega_peak_rad_s).clip(_LOG_X[0], _LOG_X[-1]))
        shares = np.stack([np.interp(hs_m, self.hs_m, one) for one in np.eye(len(self.hs_m))], axis=-1)
        energy = np.einsum("...k,...k->...", curves, shares).clip(0)
        return np.asarray(energy * np.square(hs_m / 4) / omega_rad_s)

    @property
    def most_peaks(self) -> int:
        """The largest number of local maxima in any row, of those above a tenth of its highest."""
        inner = self.energy[:, 1:-1]
        is_top = (inner > self.energy[:, :-2]) & (inner > self.energy[:, 2:])
        return int((is_top & (inner > inner.max(axis=1, keepdims=True) / 10)).sum(axis=1).max())


def tabulated_shapes(chunks: Sequence[SpectraChunk]) -> ScaledShapes:
    """Each spectrum as it is, about its own maximum. Those of nearly one Hs are averaged."""
    rows = []
    for chunk in chunks:
        bins = chunk.freq_hz > 0
        freq_hz = chunk.freq_hz[bins]
        for density, tp_s in zip(chunk.density_m2_hz[:, bins], chunk.tp_s, strict=True):
            # A spline through the root cannot turn negative where a coarse table rises steeply.
            root, near_hz = (
                _Resampler(freq_hz, np.sqrt(density), power=0.5),
                np.linspace(0.8, 1.2, 801) / tp_s,
            )
            at_hz = near_hz[root(near_hz).argmax()] * np.exp(_LOG_X)
            energy = at_hz * np.square(root(at_hz).clip(0))
            rows.append(energy / energy.sum())
    hs_m = np.concatenate([chunk.hm0_m for chunk in chunks])
    group = np.unique(np.floor(np.log(hs_m) / HS_STEP), return_inverse=True)[1]
    mean = _summer(group, 1 / np.bincount(group)[group], group.max() + 1)
    return ScaledShapes(mean @ hs_m, mean @ np.array(rows))


class MeanShapes:
    """The mean shape in wide classes of Hs, each spectrum scaled by its own peak. Sums are kept for each month."""

    def __init__(self, summary: SpectraSummary) -> None:
        self.blocks = np.unique(summary.column("block"))
        edges = _class_edges(summary.column("hs_class"), summary.column("count"))
        size = len(self.blocks) * len(edges)
        # The columns are the weight, Hs, the variance of the peak's error, and then the shape.
        sums = np.zeros((size, 3 + len(_LOG_X)))
        for cells in summary.grids:
            means, row = cells.class_means, cells.class_row
            error, offset = (
                np.broadcast_to(v, len(means.sea))[row] for v in (means.peak_error, means.peak_offset)
            )
            group = np.searchsorted(self.blocks, cells.block) * len(edges)
            group += np.searchsorted(edges, cells.hs_class, "right") - 1
            sums[:, :3] += (
                _summer(group, cells.weight, size) @ np.c_[np.ones(len(cells)), cells.hs_m, error**2]
            )
            of_bins = _Resampler(cells.freq_hz, np.diag(1 / cells.band_width_hz))
            shift = np.rint((np.log(cells.tp_s) + offset) / _STEP)
            for steps in np.unique(shift):
                own, at_hz = shift == steps, np.exp(_LOG_X - _STEP * steps)
                groups, inner = np.unique(group[own], return_inverse=True)
                shares = _summer(inner, cells.weight[own], len(groups)) @ cells.share[own]
                sums[groups, 3:] += shares @ of_bins(at_hz).T * at_hz
        self._sums = sums.reshape(len(self.blocks), len(edges), -1)

    def shapes(self, block_weights: Array | None = None) -> ScaledShapes:
        """`block_weights` says how often each of `blocks` counts."""
        whole = self._sums.sum(axis=0)
        sums = whole if block_weights is None else np.tensordot(block_weights, self._sums, 1)
        sums = np.where(sums[:, :1] > 0, sums, whole)  # a replicate may draw no month with storms
        means = sums / sums[:, :1]
        return ScaledShapes(means[:, 1], _sharpened(means[:, 3:], means[:, 2:3]))


def _sharpened(energy: Array, variance: Array) -> Array:
    """Errors in each spectrum's peak blur the mean with a Gaussian. A Wiener filter undoes that."""
    wavenumber = 2 * np.pi * np.fft.rfftfreq(len(_LOG_X), _STEP)
    blur, noise = (
        np.exp(-variance * wavenumber**2 / 2),
        np.exp(-variance * _FINEST**2) * (wavenumber / _FINEST) ** 8,
    )
    return np.fft.irfft(np.fft.rfft(energy) * blur / (blur**2 + noise), len(_LOG_X)).clip(0)


def _class_edges(hs_class: Array, count: Array) -> Array:
    """The lowest `hs_class` of each wide class. They are gathered from the top, so that storms get their own."""
    edges, top = [], hs_class.max() + 1
    for low in np.unique(hs_class)[::-1]:
        held, left = count[(hs_class >= low) & (hs_class < top)].sum(), count[hs_class < low].sum()
        if min(held, left) >= _FEWEST_IN_CLASS and top - low >= _NARROWEST_CLASS:
            edges.append(top := low)
    return np.array([hs_class.min(), *edges[::-1]])


class _Resampler:
    """A cubic spline through densities, or a `power` of them. It is 0 below the table, and falls as f⁻⁵ above."""

    def __init__(self, freq_hz: Array, values: Array, power: float = 1.0) -> None:
        self._spline, self._ends_hz, self._power = CubicSpline(freq_hz, values), freq_hz[[0, -1]], power

    def __call__(self, at_hz: Array) -> Array:
        low_hz, high_hz = self._ends_hz
        factor = (at_hz >= low_hz) * np.minimum(high_hz / at_hz, 1) ** (5 * self._power)
        return np.asarray((self._spline(at_hz.clip(low_hz, high_hz)).T * factor).T)


def _summer(group: Array, weight: Array, groups: int) -> csr_array:
    return csr_array((weight, (group, np.arange(len(group)))), shape=(groups, len(group)))
