"""Gathers what the terms will be given: the grid, the reference, mean periods and measured shapes."""

import numpy as np

from optim.core.classes import Classes
from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.spectrum import PeriodKind
from optim.core.summary import month_block
from optim.core.units import Array, omega_of_period, to_omega
from optim.plugins.contracts import Family, Relation
from optim.plugins.evidence import Candidate, Grid, MeanPeriods, MeasuredShapes
from optim.plugins.registry import find
from optim.problem.model import Curve, SpectrumModel
from optim.region.case import Case
from optim.region.schema import MAX_GRID_POINTS, Axis, extras

ASSUMED_BAND_HZ = (0.03, 0.5)
_HS_WITHOUT_DATA = Axis(start=0.5, stop=7.0, step=0.5)
_ROUND_STEPS_M = (0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0)
_MOST_ROUND_HEIGHTS = 16
_STATE_STEP = 0.02  # in ln Hs and ln Tp: records this alike share one evaluation of the model


def axis_values(axis: Axis) -> Array:
    return np.round(axis.start + axis.step * np.arange(axis.points), 12)


def round_heights_m(low_m: float, high_m: float) -> Array:
    """Round values of Hs across a range, for grids and tables."""
    step = next((step for step in _ROUND_STEPS_M if (high_m - low_m) / step < _MOST_ROUND_HEIGHTS), 5.0)
    heights = np.round(step * np.arange(np.ceil(low_m / step - 1e-9), np.floor(high_m / step + 1e-9) + 1), 6)
    return heights if len(heights) > 1 else np.unique([low_m, high_m])


def make_grid(case: Case, curve: Curve, classes: Classes | None) -> Grid:
    """The region's grid. An axis that it leaves out is made to suit the classes and their peaks."""
    axes = case.region.grid
    if axes.hs_m or classes is None:
        hs_m = axis_values(axes.hs_m or _HS_WITHOUT_DATA)
    else:
        hs_m = round_heights_m(classes.hs_m[0], classes.hs_m[-1])
    peaks = curve(hs_m)
    if not (peaks > 0).all():
        raise InputError(
            f"relation: it gives no positive peak frequency at Hs = {hs_m[~(peaks > 0)][0]:g} m. "
            "Change its form or coefficients, or lower grid.hs_m.stop."
        )
    if axes.omega_rad_s is None:
        return Grid(hs_m, peaks, np.linspace(0.3 * peaks.min(), 6 * peaks.max(), 1000))
    if len(hs_m) * axes.omega_rad_s.points > MAX_GRID_POINTS:
        raise InputError(f"grid: it has more than {MAX_GRID_POINTS:,} points. Use larger steps.")
    omega = axis_values(axes.omega_rad_s)
    if peaks.min() <= omega[0] or peaks.max() >= omega[-1] or axes.omega_rad_s.step > peaks.min() / 4:
        raise InputError(
            f"grid.omega_rad_s misses the peak, which lies from {peaks.min():.3g} to {peaks.max():.3g} rad/s. "
            f"Cover about {0.3 * peaks.min():.2g} to {4 * peaks.max():.2g}, in steps of {peaks.min() / 50:.1g}."
        )
    return Grid(hs_m, peaks, omega)


def reference_model(case: Case, curve: Curve) -> SpectrumModel | None:
    """With its own relation if it has one, and otherwise with the region's."""
    section = case.region.reference
    if case.earlier_result is not None:
        return SpectrumModel.from_document(case.earlier_result)
    if section is None:
        return None
    family = find(Family, section.family)
    own = Curve(find(Relation, family.relation[0]), family.relation[1]) if family.relation else curve
    return SpectrumModel(family, extras(section), own, section.normalization)


def reference_on(grid: Grid, reference: SpectrumModel) -> Candidate:
    return reference.on(Grid(grid.hs_m, reference.curve(grid.hs_m), grid.omega_rad_s))


def period_kind(case: Case) -> PeriodKind:
    known = case.observations.facts["mean_period_kind"] if case.observations else None
    return case.region.data.mean_period_kind or known or "tm02"


def stated_band_hz(case: Case) -> tuple[float, float] | None:
    """From the spectra's own bins, else from the region, else from what is known of the provider."""
    facts = case.observations.facts if case.observations else {}
    known = facts.get("band_hz")
    band = known if known and facts["kind"] != "records" else case.region.data.band_hz or known
    return (band[0], band[1]) if band else None


def period_classes(case: Case, classes: Classes) -> Classes:
    """The classes from `data.min_hs_m` up that have enough mean periods, and their peak within the band."""
    low, high = map(to_omega, stated_band_hz(case) or ASSUMED_BAND_HZ)
    in_band = (low < classes.omega_peak_rad_s) & (classes.omega_peak_rad_s < high)
    enough = classes.mean_period_count >= case.region.classes.min_count
    return classes.select(enough & in_band & (classes.hs_m >= case.region.data.min_hs_m))


def mean_periods(case: Case, curve: Curve, classes: Classes | None) -> MeanPeriods | None:
    used = None if classes is None else period_classes(case, classes)
    if not used:
        return None
    band_hz = stated_band_hz(case) or ASSUMED_BAND_HZ
    return MeanPeriods(used.hs_m, curve(used.hs_m), used.mean_period_s, period_kind(case), band_hz)


def measured_shapes(spectra: Spectra, min_hs_m: float) -> tuple[MeasuredShapes, ...]:
    """The records above `min_hs_m`, gathered by frequency grid."""
    grids: dict[bytes, list[SpectraChunk]] = {}
    for chunk in spectra.chunks:
        high = chunk.select(chunk.hm0_m > min_hs_m)
        if len(high):
            grids.setdefault(chunk.freq_hz.tobytes() + chunk.band_width_hz.tobytes(), []).append(high)
    return tuple(_shapes(chunks) for chunks in grids.values())


def _shapes(chunks: list[SpectraChunk]) -> MeasuredShapes:
    widths_hz = chunks[0].band_width_hz
    energy = np.concatenate([chunk.density_m2_hz for chunk in chunks]) * widths_hz
    hs_m, tp_s, time = (
        np.concatenate([getattr(c, name) for c in chunks]) for name in ("hm0_m", "tp_s", "time")
    )
    keys = np.round(np.log([hs_m, tp_s]) / _STATE_STEP)
    state = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
    state_hs_m, state_tp_s = (np.bincount(state, values) / np.bincount(state) for values in (hs_m, tp_s))
    return MeasuredShapes(
        omega_rad_s=to_omega(chunks[0].freq_hz),
        band_width_hz=widths_hz,
        energy_share=energy / energy.sum(axis=1, keepdims=True),
        hs_m=hs_m,
        block=month_block(time),
        state=state,
        state_hs_m=state_hs_m,
        state_omega_peak_rad_s=omega_of_period(state_tp_s),
    )
