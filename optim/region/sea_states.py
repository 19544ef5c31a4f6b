"""A model's spectrum for one sea state, with a warning or a refusal where it rests on nothing."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optim.core.errors import InputError, Notice, require_positive
from optim.core.sea_state import SeaState
from optim.core.units import Array, omega_of_period, period_of_omega, steepness
from optim.problem.laws import predictor_values
from optim.problem.model import LONGEST_TP_S, SpectrumModel
from optim.problem.objective import plugin_errors
from optim.region.stored import was_edited

_HS_LIMITS_M = (1e-4, 50.0)
_TP_LIMITS_S = (0.1, 100.0)
_BROKEN = 0.03
_STEEPEST_SEA = 1 / 12  # ocean seas break before about 1/15


def sea_state_of(
    model: SpectrumModel,
    valid_hs_m: tuple[float, float],
    hs_m: float,
    tp_s: float | None = None,
    title: str = "",
) -> SeaState:
    """Without `tp_s`, the relation gives it."""
    hs_m, notices = _within("hs_m", hs_m, _HS_LIMITS_M), []
    low_m, high_m = valid_hs_m
    if not low_m - 0.005 <= hs_m <= high_m + 0.005:
        message = (
            f"Hs = {hs_m:g} m is outside {low_m:.3g} to {high_m:.3g} m, the range that this result rests on. "
            "The spectrum is an extrapolation."
        )
        notices.append(Notice("extrapolated", message))
    tp_s = _related_tp_s(model, hs_m, valid_hs_m) if tp_s is None else _within("tp_s", tp_s, _TP_LIMITS_S)
    if model.band_hz and not model.band_hz[0] < 1 / tp_s < model.band_hz[1]:
        raise InputError(
            f"Tp = {tp_s:.3g} s lies outside the band that this shape was fitted over, "
            f"{model.band_hz[0]:g} to {model.band_hz[1]:g} Hz. Ask for a period within it."
        )
    hs, peak = np.asarray(hs_m), np.asarray(omega_of_period(tp_s))
    if steepness(hs, np.asarray(tp_s)) > _STEEPEST_SEA:
        notices.append(
            Notice("too_steep", f"Hs = {hs_m:g} m at Tp = {tp_s:.3g} s is steeper than real seas get.")
        )
    for predictor in dict.fromkeys(predictor for law in model.laws.values() for predictor, _ in law.slopes):
        value = float(predictor_values(predictor.name, hs, peak))
        if not 0.98 * predictor.min <= value <= 1.02 * predictor.max:
            message = (
                f"The shape was fitted for {predictor.name} from {predictor.min:.3g} to {predictor.max:.3g}. "
                f"Here it is {value:.3g}, so the shape is held at the nearer end."
            )
            notices.append(Notice("shape_held", message))
    sea_state = SeaState(hs_m, tp_s, partial(_density, model, hs, peak), model.band_hz, title)
    return replace(sea_state, notices=(*notices, *_broken_promises(sea_state, model.family.name)))


def result_sea_state(document: Mapping[str, Any], hs_m: float, tp_s: float | None = None) -> SeaState:
    """From the document of a result."""
    model, (low_m, high_m) = SpectrumModel.from_document(document), document["valid_hs_m"]
    sea_state = sea_state_of(model, (low_m, high_m), hs_m, tp_s, document["title"])
    notices, fitted_m = list(sea_state.notices), document["spectrum"]["fitted_hs_m"]
    already_said = {"extrapolated", "shape_held"} & {notice.code for notice in notices}
    if fitted_m and not fitted_m[0] - 0.005 <= hs_m <= fitted_m[1] + 0.005 and not already_said:
        message = "The shape was fitted for Hs from {:.3g} to {:.3g} m, and is taken to be the same here."
        notices.append(Notice("shape_held", message.format(*fitted_m)))
    if was_edited(document):
        notices.append(
            Notice("edited", "result.json was changed after seafit wrote it. See `seafit verify`.")
        )
    return replace(sea_state, notices=tuple(notices))


def _broken_promises(sea_state: SeaState, family: str) -> list[Notice]:
    """Not every family keeps to the Hs and Tp that it is given."""
    with np.errstate(all="ignore"):
        whole = sea_state.whole()
    if not ((whole.density_m2_s_rad >= 0).all() and 0 < whole.moment(0) < np.inf):
        raise InputError(
            f"The family {family!r} gives no finite, positive spectrum at Hs = {sea_state.hs_m:g} m and "
            f"Tp = {sea_state.tp_s:.3g} s. Check its parameters."
        )
    notices, highest_s = [], period_of_omega(float(whole.omega_rad_s[whole.density_m2_s_rad.argmax()]))
    if abs(highest_s / sea_state.tp_s - 1) > _BROKEN:
        message = (
            f"The {family} spectrum has its maximum at {highest_s:.3g} s, not at Tp = {sea_state.tp_s:.3g} s."
        )
        notices.append(Notice("tp_not_held", message))
    if abs(whole.hm0_m / sea_state.hs_m - 1) > _BROKEN:
        message = (
            f"The {family} spectrum holds Hm0 = {whole.hm0_m:.3g} m, not the {sea_state.hs_m:g} m asked for."
        )
        notices.append(Notice("hs_not_held", message))
    return notices


def _density(model: SpectrumModel, hs_m: Array, omega_peak_rad_s: Array, omega_rad_s: Array) -> Array:
    with plugin_errors(model.family):
        return model.density(omega_rad_s, hs_m, omega_peak_rad_s)


def _within(name: str, value: float, limits: tuple[float, float]) -> float:
    if not limits[0] <= require_positive(name, value) <= limits[1]:
        raise InputError(
            f"{name} = {value:g} is no sea state. Give {limits[0]:g} to {limits[1]:g}; check the unit."
        )
    return float(value)


def _related_tp_s(model: SpectrumModel, hs_m: float, valid_hs_m: tuple[float, float]) -> float:
    tp_s = float(model.curve.tp_s(hs_m))
    if not model.curve.is_physical(hs_m):
        fault = (
            "no positive Tp"
            if np.isnan(tp_s)
            else f"Tp = {tp_s:.3g} s, "
            + (f"over {LONGEST_TP_S:g} s" if tp_s > LONGEST_TP_S else "falling with Hs")
        )
        raise InputError(
            f"The relation is not physical at Hs = {hs_m:g} m: it gives {fault}. It rests on "
            f"{valid_hs_m[0]:.3g} to {valid_hs_m[1]:.3g} m. Give the period with --tp-s, or fit another form."
        )
    return tp_s
