"""Each cell's shape from its mean periods, under the region's own family, parameters and objective."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import RectBivariateSpline

from optim.assessment.rules import PeriodFit, period_fit
from optim.core.class_periods import ClassPeriods
from optim.core.records import PeriodSource
from optim.core.sea_states import SeaStates
from optim.core.summary import SUMS
from optim.core.units import Array
from optim.plugins.needs import has_usable_periods
from optim.problem.objective import Objective
from optim.problem.space import ParameterSpace
from optim.readers.gridded.sums import class_means, period_peaks
from optim.region.case import Case
from optim.solvers.batched import solve_batch
from optim.storage.text import plain
from optim.studies.atlas.curves import by_halves
from optim.studies.atlas.pooling import case_of, class_summary, of_cell, solved
from optim.studies.run.periods import PeriodGamma, check_periods, jonswap_sigmas
from optim.terms.mean_period import MEAN_PERIOD, modelled_s

MEASURED, MIXED, MISSED = (fit.value for fit in PeriodFit)
_PEAK_STEP, _VALUE_NODES = 0.02, 20  # the step is in ln ωm
_TABLE_TOLERANCE = 2e-5
_GAMMA_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class ShapeJob:
    """`objective` is the pooled one. `case` holds the facts about the data, but none of the records."""

    case: Case
    facts: dict[str, Any]
    objective: Objective
    sources: tuple[PeriodSource, ...]

    @property
    def measured(self) -> ClassPeriods:
        periods: ClassPeriods = self.objective.term_evidence[MEAN_PERIOD.name].own
        return periods

    def at(self, hs_m: Array, peak_rad_s: Array) -> ClassPeriods:
        """Classes of one peak each, and a period of 1 s."""
        ones = np.ones(len(hs_m))
        return ClassPeriods.at_peaks(self.measured.main, SeaStates(hs_m, peak_rad_s), ones, ones)


def names_on_bound(space: ParameterSpace, x: Array) -> str | None:
    return " ".join(name for name, on in zip(space.names, space.on_bound(x), strict=True) if on) or None


def fit_shapes(
    job: ShapeJob, cells: Array, sums: dict[str, Array], coefficients: dict[str, Array]
) -> pd.DataFrame:
    """A row for each cell, given its sums by source and its own curve. Parameters are under `spectrum.NAME`."""

    def fit(rows: Array) -> pd.DataFrame:
        own = {name: values[:, rows].sum(axis=0) for name, values in sums.items()}
        table = _fit_together(job, own, {k: v[rows, None] for k, v in coefficients.items()})
        if table is None:
            return by_halves(lambda some: _fit_each(job, sums, rows[some]), cells[rows], failed_fit)
        return table

    with np.errstate(all="ignore"):
        return by_halves(fit, cells, failed_fit)


def failed_fit(cause: str) -> dict[str, Any]:
    return {"shape_fault": f"The fit of its shape raised {cause}"}


def _fit_each(job: ShapeJob, sums: dict[str, Array], cells: Array) -> pd.DataFrame:
    """As a run on each cell alone would. It serves any objective, and is a hundred times slower."""
    rows = []
    for cell in cells:
        solution = solved(
            case_of(
                job.case,
                class_summary(of_cell(sums, cell), job.case.region.classes.width_m, job.sources),
                job.facts,
            )
        )
        model, check = solution.model, check_periods(solution)
        assert check is not None
        row: dict[str, Any] = {f"spectrum.{name}": value for name, value in model.parameters.items()}
        row |= {"shape": str(check.fit), "period_error": check.mean_error}
        row["on_bound"] = names_on_bound(solution.objective.space, solution.x)
        if model.laws:
            row["laws"] = json.dumps(plain(model.to_document()["laws"]))
        rows.append(
            row if solution.optimum.best.converged else {"shape_fault": "Its shape did not converge."}
        )
    return pd.DataFrame(rows)


def _fit_together(
    job: ShapeJob, sums: dict[str, Array], coefficients: dict[str, Array]
) -> pd.DataFrame | None:
    """One free parameter set by the mean period alone, through a table. None if that cannot serve."""
    objective, space = job.objective, job.objective.space
    if [objective.terms[name].name for name in objective.active] != [MEAN_PERIOD.name] or len(
        space.names
    ) != 1:
        return None
    if len(job.measured.groups) > 1 or job.measured.main.source.origin == "buoy":
        return None
    sigmas = jonswap_sigmas(objective.model(space.lower))
    used = has_usable_periods(class_means(np.array([sums[name] for name in SUMS])), objective.evidence.inputs)
    sums, used = (
        {name: values[:, used.any(axis=0)] for name, values in sums.items()},
        used[:, used.any(axis=0)],
    )
    classes = class_means(np.array([sums[name] for name in SUMS]))
    hs_m = np.where(
        used, classes.hs_m, np.nanmax(np.where(used, classes.hs_m, np.nan), axis=1, keepdims=True)
    )
    if job.measured.by_record:
        peak, count = period_peaks(sums)
        share = count / count.sum(axis=0)
    else:
        peak = np.broadcast_to(
            objective.template.curve.relation.omega_peak(hs_m, **coefficients), hs_m.shape
        )[None]
        share = np.ones(peak.shape)
    table = (
        _period_table(job, np.tile(hs_m[used], len(peak)), peak[:, used].ravel())
        if sigmas == jonswap_sigmas(objective.model(space.upper))
        else None
    )
    if table is None:
        return None

    def periods_s(x: Array, rows: Array) -> Array:
        """An unused class takes its measured value, so that it adds nothing."""
        modelled, chosen = measured_s[rows], used[rows]
        at_peaks = table(peak[:, rows][:, chosen], np.broadcast_to(x, chosen.shape)[chosen])
        modelled[chosen] = (at_peaks * share[:, rows][:, chosen]).sum(axis=0)
        return np.asarray(modelled)

    def residuals(x: Array, rows: Array) -> Array:
        return objective.evidence.compare(periods_s(x, rows), measured_s[rows])

    measured_s, every = np.where(used, classes.mean_period_s, 1.0), np.arange(len(used))
    fit = solve_batch(
        residuals, np.tile(space.start, (len(used), 1)), space.lower, space.upper, tolerance=1e-8
    )
    values = {
        f"spectrum.{name}": np.broadcast_to(v, fit.x.shape)[:, 0] for name, v in space.columns(fit.x).items()
    }
    error = (periods_s(fit.x, every) / measured_s - 1).sum(axis=1) / used.sum(axis=1)
    stuck, (name,) = space.on_bound(fit.x)[:, 0], space.names
    shape = period_fit(
        error, _needs_gamma_below_one(job, sigmas, peak, share, measured_s, used), stuck & (name == "gamma")
    )
    judged = {"shape": shape, "period_error": error, "on_bound": pd.Series(name, every).where(stuck)}
    rows = pd.DataFrame(values | judged)[fit.converged].reindex(every)
    return rows.assign(shape_fault=np.where(fit.converged, None, "Its shape did not converge."))  # type: ignore[call-overload]


def _peak_nodes(peak_rad_s: Array) -> Array:
    low, high = np.log([peak_rad_s.min(), peak_rad_s.max()]) / _PEAK_STEP
    return np.exp(_PEAK_STEP * np.arange(np.floor(low) - 3, np.ceil(high) + 4))


def _exact_periods_s(job: ShapeJob, hs_m: Array, peak_rad_s: Array, value: float) -> Array:
    candidate = job.objective.model(np.array([value])).on(job.objective.evidence.grid)
    return modelled_s(candidate, job.at(hs_m, peak_rad_s))


def _period_table(job: ShapeJob, hs_m: Array, peak_rad_s: Array) -> Callable[[Array, Array], Array] | None:
    """The model's period by peak and parameter. None if it is not smooth in these, or depends on Hs too."""
    (low,), (high,) = job.objective.space.lower, job.objective.space.upper
    values = (np.geomspace if low > 0 else np.linspace)(low, high, _VALUE_NODES)
    nodes = _peak_nodes(peak_rad_s)
    exact = partial(_exact_periods_s, job, np.full(len(nodes), hs_m.mean()), nodes)
    periods_s = np.column_stack([exact(value) for value in values])
    if not np.isfinite(periods_s).all():
        return None
    spline = RectBivariateSpline(nodes, values, periods_s)
    checked = np.argsort(hs_m)[np.linspace(0, len(hs_m) - 1, 16).astype(int)]
    for value in ((values[1:] + values[:-1]) / 2)[::3]:
        true_s = _exact_periods_s(job, hs_m[checked], peak_rad_s[checked], value)
        if not np.allclose(spline.ev(peak_rad_s[checked], value), true_s, rtol=_TABLE_TOLERANCE, atol=0):
            return None
    return spline.ev


def _needs_gamma_below_one(
    job: ShapeJob, sigmas: dict[str, float], peak: Array, share: Array, measured_s: Array, used: Array
) -> Array:
    """The rule for a mixed sea: the misfit of a plain JONSWAP's periods still falls as γ goes below 1."""
    nodes = _peak_nodes(peak[:, used])
    solver = PeriodGamma(job.at(np.ones(len(nodes)), nodes), **sigmas)

    def misfit(gamma: float) -> Array:
        at_peaks = np.exp(np.interp(np.log(peak), np.log(nodes), np.log1p(solver.errors(np.array([gamma])))))
        errors = np.where(used, (at_peaks * share).sum(axis=0) / measured_s - 1, 0.0)
        return np.asarray((errors**2).sum(axis=1))

    lowest = job.measured.lowest_gamma
    return misfit(lowest - _GAMMA_STEP) < misfit(lowest + _GAMMA_STEP)
