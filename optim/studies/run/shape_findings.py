"""The shape's part of a result: the objective, the search, and the spectra that come out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from optim.assessment.bootstrap import Replicates
from optim.core.errors import Notice
from optim.core.sea_states import SeaStates
from optim.core.units import Array, density_per_hz
from optim.problem.model import SpectrumModel, is_physical
from optim.problem.objective import Objective
from optim.region.evidence import round_heights_m
from optim.region.reference import reference_model
from optim.region.regional_spectrum import RegionalSpectrum
from optim.region.solve import Solution
from optim.solvers.diagnosis import diagnose
from optim.studies.run.findings import Findings
from optim.studies.run.relation_findings import tp_interval_s

_SPECTRA_SHOWN = 4
_HS_ERROR_WARNED = 0.02
_HS_ERROR_FAILED = 0.15  # the rough normalisations of Tabain and of JONSWAP miss by up to 10 %
_AS_PUBLISHED = ("printed", "deep_water")  # whoever chooses these has chosen a spectrum that does not hold Hs


def shape_findings(solution: Solution, replicates: Replicates | None, of_density: bool = True) -> Findings:
    """Without `of_density`, the replicates give an interval for Tp alone."""
    objective, model = solution.objective, solution.model
    heights_m = round_heights_m(*solution.valid_hs_m)
    heights_m = heights_m[model.curve(heights_m) > 0]
    shown_m = np.unique(heights_m[np.linspace(0, len(heights_m) - 1, _SPECTRA_SHOWN).round().astype(int)])
    reference = reference_model(solution.case, model.curve)
    design = design_table(solution, replicates, heights_m, of_density)
    tables = {
        "design": design,
        "spectra": _spectra(model, reference, replicates if of_density else None, shown_m),
    }
    if reference and reference.family.relation and reference.curve != model.curve:
        moved = replace(reference, curve=model.curve)
        tables["reference_with_new_relation"] = _spectra(moved, reference, None, np.unique(shown_m[[0, -1]]))
    if model.laws:
        tables["laws"] = _laws(model)
    notices = diagnose(objective, solution.optimum)
    notices += [notice for part in objective.prepared(*objective.active) for notice in part.notices]
    findings = Findings({}, tables, notices) + _hs_errors(design, model.normalization)
    return findings + _objective(objective, solution.x) + _search(solution)


def _objective(objective: Objective, x: Array) -> Findings:
    residuals = objective.term_residuals(x)
    squares = {name: float(np.vdot(values, values)) for name, values in residuals.items()}
    total = sum(objective.weights[name] * squares[name] for name in objective.active)
    terms = {
        name: {
            "weight": weight,
            "sum_of_squares": squares[name],
            "share": weight * squares[name] / (total or 1),
        }
        for name, weight in objective.weights.items()
        if name in squares
    }
    rows = [_by_height(objective, name, values) for name, values in residuals.items()]
    document = {"objective": {"total": total, "scale": objective.evidence.scale, "terms": terms}}
    return Findings(document, {"residuals": pd.concat(rows, ignore_index=True)} if rows else {})


def _by_height(objective: Objective, name: str, values: Array) -> pd.DataFrame:
    """The residual at each Hs. Where a term has many there, it is the root of their summed squares."""
    rows = objective.prepared(name)[0]
    hs_m = objective.evidence.grid.hs_m if rows.row_hs_m is None else rows.row_hs_m
    sizes = values if values.ndim == 1 else np.linalg.norm(values.reshape(len(values), -1), axis=1)
    if rows.in_blocks:
        counts = np.ones(len(sizes)) if rows.blocks is not None or rows.counts is None else rows.counts
        records = pd.DataFrame({"hs_m": hs_m * counts, "square": sizes**2 * counts.sum(), "count": counts})
        sums = records.groupby(np.floor(hs_m / hs_m.max() * 11.99)).sum()
        means = sums.div(sums["count"], axis=0)
        return pd.DataFrame({"term": name, "hs_m": means["hs_m"], "residual": np.sqrt(means["square"])})
    if len(sizes) != len(hs_m):  # a plug-in's term need not run over Hs
        hs_m, sizes = np.array([hs_m.mean()]), np.array([np.linalg.norm(sizes)])
    return pd.DataFrame({"term": name, "hs_m": hs_m, "residual": sizes})


def _search(solution: Solution) -> Findings:
    objective, optimum, names = solution.objective, solution.optimum, solution.objective.space.names
    if not names:
        return Findings({"search": {"trials": 0, "starts": 0, "agreed": 0, "rivals": []}})
    rivals = [
        {"total": rival.total, "parameters": objective.model(rival.x).parameters} for rival in optimum.rivals
    ]
    document = {
        "sampler": solution.case.region.search.sampler,
        "trials": len(optimum.trials.totals),
        "starts": len(optimum.starts),
        "agreed": optimum.agreed,
        "rivals": rivals,
    }
    starts = pd.DataFrame(
        {"start": number, "total": minimum.total, "converged": minimum.converged}
        | {f"{name}_from": value for name, value in zip(names, start, strict=True)}
        | {f"{name}_to": value for name, value in zip(names, minimum.x, strict=True)}
        for number, (start, minimum) in enumerate(zip(optimum.starts, optimum.minima, strict=True))
    )
    tables = {"starts": starts}
    if document["trials"]:
        history = pd.DataFrame({"trial": range(len(optimum.trials.x)), "total": optimum.trials.totals})
        tables["search"] = pd.concat([history, pd.DataFrame(optimum.trials.x, columns=names)], axis=1)
    return Findings({"search": document}, tables)


def design_table(
    solution: Solution, replicates: Replicates | None, heights_m: Array, of_density: bool
) -> pd.DataFrame:
    """What a designer looks up, at round values of Hs. A sea state that would be refused has no figures."""
    model = solution.model
    table = pd.DataFrame({"hs_m": heights_m, "tp_s": model.curve.tp_s(heights_m)})
    if replicates:
        table["tp_low_s"], table["tp_high_s"] = tp_interval_s(replicates, heights_m)
    table["peak_density_m2_hz"] = _peak_densities(model, heights_m)
    if replicates and of_density:
        low, high = replicates.interval([_peak_densities(draw, heights_m) for draw in replicates.models])
        table["peak_density_low_m2_hz"], table["peak_density_high_m2_hz"] = low, high
    table[["hm0_m", "tm02_s", "kappa"]] = [_integrals(solution, hs_m) for hs_m in heights_m]
    return table


def _integrals(solution: Solution, hs_m: float) -> list[float]:
    model, tp_s = solution.model, float(solution.model.curve.tp_s(hs_m))
    outside_band = model.band_hz is not None and not model.band_hz[0] < 1 / tp_s < model.band_hz[1]
    if outside_band or not is_physical(model.curve, np.asarray(hs_m)):
        return [np.nan] * 3
    whole = RegionalSpectrum(model, solution.valid_hs_m).sea_state(hs_m).whole()
    return [whole.hm0_m, whole.mean_period_s("tm02"), whole.kappa()]


def _sea(model: SpectrumModel, heights_m: Array) -> SeaStates:
    """As a column. A replicate's curve can cross zero near the end of the range; its peak then stays above."""
    return SeaStates(heights_m, np.maximum(model.curve(heights_m), 0.05)).column


def _peak_densities(model: SpectrumModel, heights_m: Array) -> Array:
    sea = _sea(model, heights_m)
    return density_per_hz(model.density(sea.omega_peak_rad_s, sea)[:, 0])


def _spectra(
    model: SpectrumModel, reference: SpectrumModel | None, replicates: Replicates | None, heights_m: Array
) -> pd.DataFrame:
    peaks = _sea(model, heights_m).omega_peak_rad_s
    omega = peaks * np.linspace(0.3, 3.0, 181)

    def density(of: SpectrumModel) -> Array:
        return of.density(omega, _sea(of, heights_m))

    columns = {"hs_m": heights_m[:, None], "omega_peak_rad_s": peaks, "omega_rad_s": omega}
    columns["density_m2_s_rad"] = density(model)
    if replicates:
        columns["low_m2_s_rad"], columns["high_m2_s_rad"] = replicates.interval(
            list(map(density, replicates.models))
        )
    if reference:
        columns["reference_m2_s_rad"] = density(reference)
    return pd.DataFrame(
        {name: np.broadcast_to(values, omega.shape).ravel() for name, values in columns.items()}
    )


def _laws(model: SpectrumModel) -> pd.DataFrame:
    rows = [
        pd.DataFrame(
            {"parameter": name, "predictor": p.name, "at": values, "value": law.at({p.name: values})}
        )
        for name, law in model.laws.items()
        for p, _ in law.slopes
        for values in [np.geomspace(p.min, p.max, 40)]
    ]
    return pd.concat(rows, ignore_index=True)


def _hs_errors(design: pd.DataFrame, normalization: str | None) -> Findings:
    errors = np.nan_to_num(design["hm0_m"] / design["hs_m"] - 1)
    worst = int(abs(errors).argmax())
    if abs(errors[worst]) <= _HS_ERROR_WARNED:
        return Findings()
    message = (
        f"The spectrum does not have the given Hs: its Hm0 is off by {errors[worst]:+.1%} at "
        f'{design["hs_m"][worst]:g} m. Use normalization = "exact" if the family has it, or raise the '
        "weight of the term hs."
    )
    if abs(errors[worst]) <= _HS_ERROR_FAILED or normalization in _AS_PUBLISHED:
        return Findings(notices=[Notice("hs_not_held", message)])
    return Findings({"status": "failed"}, notices=[Notice("hs_missed", f"Do not use this result. {message}")])
