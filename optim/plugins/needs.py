"""The evidence that any term can name in `needs`. A term with evidence of another kind prepares its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optim.core.classes import Classes
from optim.core.errors import counted
from optim.core.measured import SpectraChunk
from optim.core.sea_states import SeaStates
from optim.core.spectrum import PERIOD_NAMES, PeriodKind
from optim.core.summary import month_block
from optim.core.units import Array, to_omega
from optim.plugins.candidate import Candidate
from optim.plugins.inputs import ASSUMED_BAND_HZ, Basis, Inputs, MissingEvidence, Prepare, Prepared

_STATE_STEP = 0.02  # in ln Hs and ln Tp: records this alike share one evaluation of the model


@dataclass(frozen=True, eq=False)
class MeanPeriods:
    """The measured mean period of each Hs class, and the band over which it was measured."""

    hs_m: Array
    omega_peak_rad_s: Array
    period_s: Array
    kind: PeriodKind
    band_hz: tuple[float, float]

    @property
    def sea(self) -> SeaStates:
        return SeaStates(self.hs_m, self.omega_peak_rad_s)


@dataclass(frozen=True, eq=False)
class MeasuredShapes:
    """Complete spectra on one grid, each as the share of its energy in every bin (S·Δf/E).

    Records with nearly the same Hs and Tp share a sea state, so that a model is evaluated once for them
    all: `state` indexes `sea`. `block` is each record's block of time.
    """

    omega_rad_s: Array
    band_width_hz: Array
    energy_share: Array
    hs_m: Array
    block: Array
    state: Array
    sea: SeaStates

    def modelled_share(self, candidate: Candidate) -> Array:
        """The model's counterpart of `energy_share`: rescaled to each record's energy over its bins."""
        energy = candidate.shape_at(self.omega_rad_s, self.sea.column) * self.band_width_hz
        share: Array = (energy / energy.sum(axis=1, keepdims=True))[self.state]
        return share


def has_usable_periods(classes: Classes, inputs: Inputs) -> Array:
    """Whether each class is high enough, has enough mean periods, and has its peak within the band."""
    low, high = map(to_omega, inputs.band_hz or ASSUMED_BAND_HZ)
    in_band = (low < classes.omega_peak_rad_s) & (classes.omega_peak_rad_s < high)
    return np.asarray(
        in_band & (classes.mean_period_count >= inputs.min_count) & (classes.hs_m >= inputs.min_hs_m)
    )


def _grid(inputs: Inputs, settings: Mapping[str, Any]) -> Prepared:
    return Prepared(inputs.grid, sea=inputs.grid.sea)


def _reference(inputs: Inputs, settings: Mapping[str, Any]) -> Prepared:
    if inputs.reference is None:
        raise MissingEvidence("compares with a reference spectrum. Add a [reference] section, or remove it.")
    return inputs.reference


def _mean_periods(inputs: Inputs, settings: Mapping[str, Any]) -> Prepared:
    if inputs.classes is None:
        raise MissingEvidence("needs records with a mean period. Give them with --data, or in data.files.")
    if not inputs.classes.mean_period_count.any():
        raise MissingEvidence(
            "needs a mean period, and the data hold none. Set data.mean_period_column, or remove it."
        )
    used, min_hs_m = inputs.classes.select(has_usable_periods(inputs.classes, inputs)), inputs.min_hs_m
    if not len(used):
        raise MissingEvidence(
            f"has no class above data.min_hs_m = {min_hs_m:g} with enough mean periods and its peak in "
            "data.band_hz. Change one of these two settings."
        )
    band_hz, kind = inputs.band_hz or ASSUMED_BAND_HZ, inputs.period_kind
    periods = MeanPeriods(used.hs_m, inputs.curve(used.hs_m), used.mean_period_s, kind, band_hz)
    return Prepared(
        periods,
        Basis.MEAN_PERIOD,
        f"the measured {PERIOD_NAMES[kind]} over {band_hz[0]:g} to {band_hz[1]:g} Hz, in classes from "
        f"{min_hs_m:g} m up",
        row_hs_m=used.hs_m,
        sea=periods.sea,
        counts=used.count,
        hs_range_m=(min_hs_m, float(used.hs_m[-1])),
    )


def _spectra(inputs: Inputs, settings: Mapping[str, Any]) -> Prepared:
    """The records above `min_hs_m`, gathered by frequency grid."""
    if not inputs.spectra:
        raise MissingEvidence(
            "needs the measured spectra themselves, which no summary holds. "
            f"Give them with --data: {', '.join(inputs.spectra_files[:5])}."
            if inputs.spectra_files
            else "needs measured spectra. Give files that hold them with --data."
        )
    grids: dict[bytes, list[SpectraChunk]] = {}
    for chunk in inputs.spectra.chunks:
        if len(high := chunk.select(chunk.hm0_m > inputs.min_hs_m)):
            grids.setdefault(chunk.freq_hz.tobytes() + chunk.band_width_hz.tobytes(), []).append(high)
    if not grids:
        raise MissingEvidence(f"has no spectra above data.min_hs_m = {inputs.min_hs_m:g}. Lower it.")
    shapes = tuple(map(_shapes, grids.values()))
    hs_m = np.concatenate([part.hs_m for part in shapes])
    return Prepared(
        shapes,
        Basis.SPECTRA,
        f"{counted(len(hs_m), 'measured spectrum', 'measured spectra')} with Hs above {inputs.min_hs_m:g} m",
        row_hs_m=hs_m,
        blocks=np.concatenate([part.block for part in shapes]),
        sea=SeaStates.joined([part.sea for part in shapes]),
        counts=np.concatenate([np.bincount(part.state) for part in shapes]),
        hs_range_m=(inputs.min_hs_m, float(hs_m.max())),
    )


def _shapes(chunks: list[SpectraChunk]) -> MeasuredShapes:
    widths_hz = chunks[0].band_width_hz
    energy = np.concatenate([chunk.density_m2_hz for chunk in chunks]) * widths_hz
    hs_m, tp_s, time = (
        np.concatenate([getattr(c, name) for c in chunks]) for name in ("hm0_m", "tp_s", "time")
    )
    keys = np.round(np.log([hs_m, tp_s]) / _STATE_STEP)
    state = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
    sea = SeaStates.of(*(np.bincount(state, values) / np.bincount(state) for values in (hs_m, tp_s)))
    share = energy / energy.sum(axis=1, keepdims=True)
    return MeasuredShapes(to_omega(chunks[0].freq_hz), widths_hz, share, hs_m, month_block(time), state, sea)


NEEDS: Mapping[str, Prepare] = {
    "grid": _grid,
    "reference": _reference,
    "mean_period": _mean_periods,
    "spectra": _spectra,
}
