"""Proposes a region that suits a set of data: the classes, the relation, and the evidence for the shape."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optim.core.classes import Classes, weighted_quantiles
from optim.core.errors import InputError, Notice, counted
from optim.core.measured import Spectra
from optim.core.spectrum import PERIOD_NAMES
from optim.core.summary import Summary
from optim.plugins.evidence import Evidence
from optim.plugins.needs import has_usable_periods
from optim.region.case import Case
from optim.region.evidence import gather_inputs, make_grid, round_heights_m, stated_band_hz
from optim.region.observations import Observations
from optim.region.relation_fit import fitted_classes
from optim.region.schema import ClassSettings
from optim.studies.run.periods import PeriodGamma
from optim.studies.run.relation_forms import Form, compare_forms
from optim.studies.run.statements import fault_text

_CLASS_CHOICES = (
    (0.25, 10),
    (0.1, 10),
    (0.05, 10),
    (0.25, 3),
    (0.1, 3),
    (0.05, 3),
    (0.25, 1),
    (0.1, 1),
    (0.05, 1),
)
_ENOUGH_CLASSES, _FEWEST_TO_CHOOSE_A_FORM = 5, 3
_FEWEST_PERIOD_CLASSES = 3
_LARGEST_GAMMA = 7.0
# Each richer shape needs more spectra, over more weather, before it stops learning noise.
_SPECTRA_FOR_TWO_PREDICTORS, _SPECTRA_FOR_TWO_PEAKS, _SPECTRA_FOR_WIDTHS = 2000, 500, 50
_SWELL_BAND_HZ = (0.06, 0.35)


def _free(start: float, low: float, high: float) -> dict[str, Any]:
    return {"start": start, "min": low, "max": high}


_TWO_PEAKS = {
    "gamma": _free(2.0, 1.0, 10.0),
    "sigma_a": _free(0.08, 0.02, 0.5),
    "sigma_b": _free(0.1, 0.02, 0.5),
    "n": _free(5.0, 4.0, 10.0),
    "m": _free(4.0, 1.0, 12.0),
    "second_share": _free(0.3, 0.0, 0.8),
    "second_peak_hz": _free(0.15, *_SWELL_BAND_HZ),
    "second_m": _free(3.0, 1.0, 8.0),
}
_ONE_PEAK = {"gamma": _free(2.0, 1.0, 10.0), "n": _free(5.0, 4.0, 10.0), "m": _free(4.0, 1.0, 12.0)}


@dataclass(frozen=True)
class Proposal:
    """Sections of a region file, a comment on why for each, and what the user should know at once."""

    sections: dict[str, dict[str, Any]]
    comments: dict[str, str]
    notices: tuple[Notice, ...] = ()

    def __or__(self, other: "Proposal") -> "Proposal":
        return Proposal(
            self.sections | other.sections, self.comments | other.comments, self.notices + other.notices
        )


def propose(case: Case, observations: Observations) -> Proposal:
    settings = _class_settings(observations.summary)
    forms = compare_forms(observations.summary, settings)
    best, classes = forms[0], fitted_classes(observations.summary, settings)
    if not (best.fit.curve(classes.hs_m) > 0).all():
        raise InputError(
            "No form of the relation fits these records. Check the columns with `seafit inspect`."
        )
    case = case.changed({"classes": settings.model_dump()})
    spectra = observations.spectra
    shape = _from_spectra(spectra) if spectra else _from_periods(case, best, classes)
    return _classes(settings, classes) | _relation(forms, len(classes)) | shape | _grid(classes)


def _class_settings(summary: Summary) -> ClassSettings:
    """The default if it gives enough classes; otherwise narrower ones, and only then thinner ones."""
    choices = [ClassSettings(width_m=width_m, min_count=count) for width_m, count in _CLASS_CHOICES]
    counts = [len(fitted_classes(summary, settings)) for settings in choices]
    return choices[int(np.argmax(np.minimum(counts, _ENOUGH_CLASSES)))]


def _classes(settings: ClassSettings, classes: Classes) -> Proposal:
    count = counted(len(classes), "class", "classes")
    comment = f"{count}, for Hs from {classes.hs_m[0]:.3g} to {classes.hs_m[-1]:.3g} m"
    return Proposal(
        {"classes": {"width_m": settings.width_m, "min_count": settings.min_count}}, {"classes": comment}
    )


def _grid(classes: Classes) -> Proposal:
    heights_m = round_heights_m(classes.hs_m[0], classes.hs_m[-1]).round(4).tolist()
    step_m = round(heights_m[1] - heights_m[0], 4) if heights_m[1:] else 0.5
    axis = {"start": heights_m[0], "stop": heights_m[-1], "step": step_m or 0.5}
    return Proposal({"grid": {"hs_m": axis}}, {"grid": "The range of the fitted classes"})


def _relation(forms: list[Form], classes: int) -> Proposal:
    best = forms[0]
    held_out = np.isfinite(best.held_out_rmse_rad_s)
    comment = f"The best physical form, judged on {'held-out months' if held_out else 'all classes'}"
    notices: tuple[Notice, ...] = ()
    if classes < _FEWEST_TO_CHOOSE_A_FORM:
        comment = "The form is assumed, and only its level is fitted"
        notices = (Notice("few_classes", f"The data are too few to show how Tp varies with Hs. {comment}."),)
    elif best.fault:
        comment = "No form is sound on these records; this one fits best"
        notices = (Notice("relation_not_physical", f"{comment}, but is {fault_text(best.fault)}."),)
    starts = {name: {"start": float(f"{value:.3g}")} for name, value in best.fit.curve.coefficients.items()}
    return Proposal({"relation": {"form": best.name, **starts}}, {"relation": comment}, notices)


def _from_periods(case: Case, form: Form, classes: Classes) -> Proposal:
    inputs = gather_inputs(case, form.fit.curve, classes, make_grid(case, form.fit.curve, classes))
    with_periods = classes.select(has_usable_periods(classes, replace(inputs, min_hs_m=0)))
    if len(with_periods) < _FEWEST_PERIOD_CLASSES:
        return _assumed("Hs and Tp alone say nothing about γ or σ, and the data hold no usable mean period.")
    min_hs_m = case.region.data.min_hs_m
    if (with_periods.hs_m >= min_hs_m).sum() < _FEWEST_PERIOD_CLASSES:
        min_hs_m = float(np.floor(20 * with_periods.hs_m[(len(with_periods) - 2) // 2]) / 20)
    measured = Evidence(replace(inputs, min_hs_m=min_hs_m)).mean_periods
    solver = PeriodGamma(measured)
    gamma, name = solver.overall(), PERIOD_NAMES[measured.kind]
    facts = case.observations.facts if case.observations else {}
    data = {
        "mean_period_kind": facts["mean_period_kind"],
        "band_hz": stated_band_hz(case),
        "min_hs_m": min_hs_m,
    }
    if not 1 <= gamma <= _LARGEST_GAMMA:
        too_narrow = f"The measured {name} asks for γ = {gamma:.1f}, which is not credible; check what it is."
        assumed = _assumed(solver.misfit_message() if gamma < 1 else too_narrow)
        return replace(assumed, sections=assumed.sections | {"data": data})
    spectrum = {"family": "jonswap", "normalization": "exact", "gamma": _free(3.3, 1.0, _LARGEST_GAMMA)}
    sections = {
        "data": data,
        "spectrum": spectrum | {"sigma_a": 0.07, "sigma_b": 0.09},
        "objective": {"mean_period": 1},
        "search": {"trials": 50, "seed": 0},
    }
    return Proposal(sections, {"spectrum": f"γ is fitted to the measured {name}; the widths σ are assumed"})


def _assumed(reason: str) -> Proposal:
    message = f"The shape is assumed, not fitted. {reason}"
    comment = f"{message} This is JONSWAP, exactly normalised, with DNV's rule for γ."
    return Proposal(
        {"spectrum": {"family": "jonswap_dnv"}}, {"spectrum": comment}, (Notice("shape_assumed", message),)
    )


def _from_spectra(spectra: Spectra) -> Proposal:
    hs_m = np.concatenate([chunk.hm0_m for chunk in spectra.chunks])
    median_m = float(weighted_quantiles(hs_m, np.ones(len(hs_m)), (0.5,))[0])
    enough_above_1_m = (hs_m > 1).sum() >= min(_SPECTRA_FOR_WIDTHS * 2, len(hs_m) / 2)
    min_hs_m = 1.0 if enough_above_1_m else float(f"{median_m / 2:.1g}")
    count = int((hs_m > min_hs_m).sum())
    peak_hz = np.median(np.concatenate([1 / chunk.tp_s for chunk in spectra.chunks]))
    if count >= _SPECTRA_FOR_TWO_PEAKS and peak_hz < _SWELL_BAND_HZ[1]:
        predictors = ["steepness", "hs"] if count >= _SPECTRA_FOR_TWO_PREDICTORS else ["steepness"]
        parameters = {name: table | {"varies_with": predictors} for name, table in _TWO_PEAKS.items()}
        family, comment = "jonswap_two_peak", f"Two peaks that vary with {' and '.join(predictors)}"
    elif count >= _SPECTRA_FOR_WIDTHS:
        family, parameters, comment = "jonswap_free", _ONE_PEAK, "One peak with free exponents"
    else:
        family, parameters, comment = "jonswap", {"gamma": _ONE_PEAK["gamma"]}, "γ alone"
    sections: dict[str, dict[str, Any]] = {
        "data": {"min_hs_m": min_hs_m},
        "spectrum": {"family": family, "normalization": "band", **parameters},
        "objective": {"spectral_misfit": 1},
        "search": {"trials": 0, "seed": 0},
    }
    comments = {
        "spectrum": f"{comment}, fitted to {counted(count, 'spectrum', 'spectra')}",
        "search": "Least squares alone; more trials look for other basins, at several times the cost",
    }
    return Proposal(sections, comments)
