"""What measured mean periods say about γ, and how far that can be trusted."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from optim.assessment.rules import PeriodFit, period_fit, shape_basis
from optim.core.errors import Notice
from optim.core.spectrum import PERIOD_NAMES, Spectrum, band_grid
from optim.core.units import Array
from optim.families.jonswap import JONSWAP
from optim.plugins.evidence import MeanPeriods
from optim.plugins.inputs import Basis
from optim.problem.model import SpectrumModel
from optim.problem.objective import Objective
from optim.region.evidence import stated_band_hz
from optim.region.solve import Solution
from optim.solvers.batched import solve_batch
from optim.studies.run.findings import Findings
from optim.terms.mean_period import modelled_periods_s

_PLAUSIBLE_CUTS_HZ = (0.40, 0.495, 0.58, 1.0)
_LOG_GAMMA_LIMITS = np.log([0.1]), np.log([30.0])
_TREND_RATIO, _TREND_CORRELATION = 2.0, 0.6
_CLASS_ERROR = 0.05
_CURVE_RATIO = 1.15


@dataclass(frozen=True, eq=False)
class PeriodGamma:
    """Solves a plain JONSWAP's mean period for γ, which here may fall below 1 to show a misfit."""

    measured: MeanPeriods
    sigma_a: float = 0.07
    sigma_b: float = 0.09

    def errors(self, gamma: Array) -> Array:
        """Model over measured, less one, for each class. `gamma` broadcasts against the classes."""
        omega, measured = band_grid(self.measured.band_hz), self.measured
        sea = measured.hs_m[:, None], measured.omega_peak_rad_s[:, None]
        density = JONSWAP(omega, *sea, gamma=gamma[..., None], sigma_a=self.sigma_a, sigma_b=self.sigma_b)
        return np.asarray(Spectrum(omega, density).mean_period_s(measured.kind) / measured.period_s - 1)

    def overall(self) -> float:
        fit = solve_batch(lambda x, rows: self.errors(np.exp(x)), np.zeros((1, 1)), *_LOG_GAMMA_LIMITS)
        return float(np.exp(fit.x[0, 0]))

    def by_class(self) -> Array:
        log_gamma = np.zeros(len(self.measured.hs_m))

        def errors(x: Array, rows: Array) -> Array:
            log_gamma[rows] = x[:, 0]
            return self.errors(np.exp(log_gamma))[rows, None]

        return np.exp(solve_batch(errors, np.zeros((len(log_gamma), 1)), *_LOG_GAMMA_LIMITS).x[:, 0])

    def by_band(self) -> pd.DataFrame:
        low_hz, own_hz = self.measured.band_hz
        cuts_hz = sorted({own_hz, *(cut for cut in _PLAUSIBLE_CUTS_HZ if cut > low_hz)})
        others = (replace(self, measured=replace(self.measured, band_hz=(low_hz, cut))) for cut in cuts_hz)
        return pd.DataFrame({"band_to_hz": cuts_hz, "gamma": [other.overall() for other in others]})

    def misfit_message(self) -> str:
        error, gamma = float(self.errors(np.ones(1)).mean()), self.overall()
        asked = f"γ = {gamma:.2f}" if gamma > 0.101 else "γ under 0.1"
        return (
            f"One JONSWAP does not fit these periods: they ask for {asked}, and at γ = 1, its "
            f"broadest, {PERIOD_NAMES[self.measured.kind]} is still {abs(error):.1%} too "
            f"{'long' if error > 0 else 'short'}. That is usual where wind sea and swell mix."
        )


def jonswap_sigmas(model: SpectrumModel) -> dict[str, float]:
    """The model's own widths if it is a plain JONSWAP; otherwise none, so that the usual ones apply."""
    return {
        k: v for k, v in model.parameters.items() if k in ("sigma_a", "sigma_b") and model.family is JONSWAP
    }


@dataclass(frozen=True, eq=False)
class PeriodCheck:
    """A solution beside the measured mean periods. `fit` is None if no weighted term reads them."""

    solver: PeriodGamma
    gamma: float
    modelled_s: Array
    fit: PeriodFit | None

    @property
    def errors(self) -> Array:
        return np.asarray(self.modelled_s / self.solver.measured.period_s - 1)


def reads_periods(objective: Objective) -> bool:
    return any(part.basis is Basis.MEAN_PERIOD for part in objective.prepared(*objective.active))


def check_periods(solution: Solution) -> PeriodCheck | None:
    """None when the data hold no mean period, or when measured spectra say more than it can."""
    objective, model, space = solution.objective, solution.model, solution.objective.space
    if not objective.evidence.find("mean_period") or objective.over_records:
        return None
    measured = objective.evidence.mean_periods
    solver = PeriodGamma(measured, **jonswap_sigmas(model))
    check = PeriodCheck(
        solver, solver.overall(), modelled_periods_s(model.on(objective.evidence.grid), measured), None
    )
    if not reads_periods(objective):
        return check
    stuck = "gamma" in np.array(space.names)[space.on_bound(solution.x)]
    return replace(check, fit=PeriodFit(period_fit(check.errors.mean(), check.gamma < 1, stuck).item()))


def basis_of(solution: Solution) -> Basis:
    check = check_periods(solution) if len(solution.x) else None
    return shape_basis(solution.objective, check.fit if check else None)


def period_findings(solution: Solution) -> Findings:
    if (check := check_periods(solution)) is None:
        return Findings()
    solver, measured, gamma, modelled_s = check.solver, check.solver.measured, check.gamma, check.modelled_s
    classes = {"hs_m": measured.hs_m, "gamma": solver.by_class()}
    by_class = pd.DataFrame(classes | {"measured_period_s": measured.period_s, "model_period_s": modelled_s})
    by_band = solver.by_band()
    document = {
        "kind": measured.kind,
        "band_hz": measured.band_hz,
        "band_assumed": stated_band_hz(solution.case) is None,
        "gamma": gamma,
        "one_jonswap_fits": gamma >= 1,
        "mean_error": check.errors.mean(),
    }
    if check.fit:
        notices = _misfits(solution, check, by_class) + _assumptions(solution, measured, by_band)
    else:
        notices = [_mixed_sea(solver)] if gamma < 1 else []
    return Findings({"periods": document}, {"gamma_by_class": by_class, "gamma_by_band": by_band}, notices)


def _mixed_sea(solver: PeriodGamma) -> Notice:
    return Notice(
        "mixed_sea", f"{solver.misfit_message()} The shape is assumed; measured spectra would settle it."
    )


def _misfits(solution: Solution, check: PeriodCheck, by_class: pd.DataFrame) -> list[Notice]:
    solver, gamma, errors = check.solver, check.gamma, check.errors
    classes, measured = solution.relation.classes, solver.measured
    assert classes is not None
    name, worst = PERIOD_NAMES[measured.kind], int(abs(errors).argmax())
    own_peaks = classes.omega_peak_rad_s[np.isin(classes.hs_m, measured.hs_m)]
    by_own_peaks = replace(solver, measured=replace(measured, omega_peak_rad_s=own_peaks)).overall()
    curve_matters = max(gamma, 1) / max(by_own_peaks, 1)
    notices = []
    if max(curve_matters, 1 / curve_matters) > _CURVE_RATIO:
        message = (
            f"γ is making up for the relation's misfit: the periods give {gamma:.2f} with the curve, but "
            f"{by_own_peaks:.2f} with each class's own peak. Use a relation that fits the classes better."
        )
        notices.append(Notice("gamma_absorbs_relation", message))
    if check.fit is not PeriodFit.MATCHED:
        message = (
            f"This spectrum misses the measured {name} by {errors.mean():+.1%} on average, so the periods did not "
            f"set it. Alone, they ask a plain JONSWAP for γ = {gamma:.2f}."
        )
        return [
            *notices,
            _mixed_sea(solver)
            if check.fit is PeriodFit.MIXED_SEA and not notices
            else Notice("periods_missed", message),
        ]
    trend = [] if solution.model.laws or notices else _trend(by_class)
    if abs(errors[worst]) > _CLASS_ERROR and not trend:
        message = (
            f"Some classes are fitted poorly: at Hs = {measured.hs_m[worst]:.1f} m the spectrum's {name} is off by "
            f"{errors[worst]:+.0%}, and a plain JONSWAP would need γ = {by_class['gamma'][worst]:.1f}."
        )
        notices.append(Notice("class_missed", message))
    return notices + trend


def _assumptions(solution: Solution, measured: MeanPeriods, by_band: pd.DataFrame) -> list[Notice]:
    case, notices = solution.case, []
    if stated_band_hz(case) is None:
        gammas = ", ".join(f"{row.gamma:.2f} to {row.band_to_hz:g} Hz" for row in by_band.itertuples())
        message = (
            f"The band behind the mean period is not known, so {measured.band_hz[0]:g} to {measured.band_hz[1]:g} "
            f"Hz was assumed. γ depends on it more than any interval shows: {gammas}. State it in data.band_hz."
        )
        notices.append(Notice("band_assumed", message))
    if not (
        case.region.data.mean_period_kind
        or (case.observations and case.observations.facts["mean_period_kind"])
    ):
        message = (
            "The kind of mean period is not known, so Tm02 was assumed. State it in data.mean_period_kind."
        )
        notices.append(Notice("period_kind_assumed", message))
    return notices


def _trend(by_class: pd.DataFrame) -> list[Notice]:
    hs_m, gamma = by_class["hs_m"].to_numpy(), by_class["gamma"].to_numpy()
    if len(hs_m) < 4 or np.ptp(gamma) == 0:
        return []
    rise = np.polyfit(hs_m, np.log(gamma), 1)[0] * np.ptp(hs_m)
    if abs(rise) < np.log(_TREND_RATIO) or abs(np.corrcoef(hs_m, np.log(gamma))[0, 1]) < _TREND_CORRELATION:
        return []
    first, last = sorted((gamma.argmax(), gamma.argmin()))
    message = (
        f"One γ misdescribes these seas: by class it runs from {gamma[first]:.1f} at Hs = {hs_m[first]:.1f} m to "
        f'{gamma[last]:.1f} at {hs_m[last]:.1f} m. Add varies_with = ["hs"] to spectrum.gamma to follow it.'
    )
    return [Notice("gamma_varies", message)]
