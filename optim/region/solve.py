"""Solving a case: the relation, then the shape. Every run and every study comes through here."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from optim.core.classes import Classes
from optim.core.errors import InputError
from optim.core.progress import Progress, silent
from optim.core.units import Array
from optim.plugins.contracts import Family, Need, Term
from optim.plugins.evidence import Evidence, Grid
from optim.plugins.registry import find
from optim.problem.laws import Predictor, PredictorName
from optim.problem.model import BAND, Curve, SpectrumModel
from optim.problem.objective import Objective
from optim.region import evidence as gather
from optim.region.case import Case
from optim.region.parameters import make_space
from optim.region.relation_fit import RelationFit, fit_relation
from optim.region.schema import extras
from optim.region.validation import naming
from optim.solvers.journal import Journal
from optim.solvers.optimum import Optimum, find_optimum
from optim.solvers.search import search


@dataclass(frozen=True, eq=False)
class Problem:
    """A case with its relation fitted and its objective made."""

    case: Case
    relation: RelationFit
    objective: Objective

    @property
    def valid_hs_m(self) -> tuple[float, float]:
        """The fitted classes, or the grid when there are no records."""
        classes = self.relation.classes
        hs_m = self.objective.evidence.grid.hs_m if classes is None else classes.hs_m
        return float(hs_m[0]), float(hs_m[-1])

    @property
    def shape_hs_m(self) -> tuple[float, float] | None:
        """The heights at which the shape was fitted; None if it was not, or was set by no evidence."""
        objective, evidence = self.objective, self.objective.evidence
        needs = {need for name in objective.active for need in objective.terms[name].needs}
        floor_m, grid_m = self.case.region.data.min_hs_m, evidence.grid.hs_m
        if not objective.space.coordinates:
            return None
        if "spectra" in needs:
            return floor_m, float(max(shapes.hs_m.max() for shapes in evidence.spectra))
        if "mean_period" in needs:
            return floor_m, float(evidence.mean_periods.hs_m[-1])
        low_m, high_m = self.case.earlier_result["valid_hs_m"] if self.case.earlier_result else (0, np.inf)
        return (
            (max(float(grid_m[0]), low_m), min(float(grid_m[-1]), high_m)) if "reference" in needs else None
        )

    def objective_with(self, curve: Curve, classes: Classes) -> Objective:
        """The objective under another curve and other class means, on the same grid and spectra."""
        evidence = self.objective.evidence
        grid = Grid(evidence.grid.hs_m, curve(evidence.grid.hs_m), evidence.grid.omega_rad_s)
        evidence = replace(_evidence(self.case, curve, classes, grid), spectra=evidence.spectra)
        return replace(
            self.objective, evidence=evidence, template=replace(self.objective.template, curve=curve)
        )


@dataclass(frozen=True, eq=False)
class Solution(Problem):
    optimum: Optimum

    @property
    def x(self) -> Array:
        return self.optimum.best.x

    @cached_property
    def model(self) -> SpectrumModel:
        return self.objective.model(self.x)

    @property
    def converged(self) -> bool:
        return self.relation.converged and self.optimum.best.converged


def make_problem(case: Case) -> Problem:
    """Fit the relation and make the objective. Whatever is wrong with the input shows here."""
    region, observations = case.region, case.observations
    with naming(case.label):
        relation = fit_relation(
            region.relation, region.classes, observations.summary if observations else None
        )
        curve, weights = relation.curve, extras(region.objective)
        evidence = _evidence(case, curve, relation.classes, gather.make_grid(case, curve, relation.classes))
        terms = {name: find(Term, name) for name in weights}
        if observations and observations.spectra and any("spectra" in term.needs for term in terms.values()):
            evidence = replace(
                evidence, spectra=gather.measured_shapes(observations.spectra, region.data.min_hs_m)
            )
        terms = {
            name: term for name, term in terms.items() if _can_serve(case, evidence, term, weights[name])
        }
        family = find(Family, region.spectrum.family)
        template = SpectrumModel(family, {}, curve, region.spectrum.normalization, _normalizing_band(case))
        space = make_space(region.spectrum, partial(_predictor, evidence, relation.classes))
    return Problem(case, relation, Objective(space, template, evidence, terms, weights))


def solve(
    case: Case | Problem,
    *,
    start: Array | None = None,
    journal: Journal | None = None,
    progress: Progress = silent,
) -> Solution:
    """Search and polish as the region says. Given a `start`, skip the search and polish from there alone."""
    problem = make_problem(case) if isinstance(case, Case) else case
    objective, settings = problem.objective, problem.case.region.search
    with naming(problem.case.label):
        count = settings.trials if start is None else 0
        trials = search(
            objective.total, objective.space, settings.sampler, count, settings.seed, journal, progress
        )
        first = objective.space.start if start is None else start
        optimum = find_optimum(objective, first, trials, settings.starts, progress)
    return Solution(problem.case, problem.relation, objective, optimum)


def _evidence(case: Case, curve: Curve, classes: Classes | None, grid: Grid) -> Evidence:
    reference, settings = gather.reference_model(case, curve), case.region.objective
    on_grid = gather.reference_on(grid, reference) if reference else None
    return Evidence(
        grid, settings.scale, settings.kappa_lag, on_grid, gather.mean_periods(case, curve, classes)
    )


def _can_serve(case: Case, evidence: Evidence, term: Term, weight: float) -> bool:
    """A term without its evidence is an error, unless its weight is zero."""
    held: dict[Need, object] = {
        "grid": evidence.grid,
        "reference": evidence.given_reference,
        "mean_period": evidence.given_mean_periods,
        "spectra": evidence.spectra,
    }
    missing = [need for need in term.needs if not held[need]]
    if missing and weight:
        raise InputError(f"objective.{term.name} {_why_missing(case, missing[0])}")
    # A result must run again from its summary, so spectra are not read for a term that is only reported.
    return not missing and bool(weight or "spectra" not in term.needs)


def _why_missing(case: Case, need: Need) -> str:
    observations, floor = case.observations, f"data.min_hs_m = {case.region.data.min_hs_m:g}"
    if need == "spectra":
        if observations and observations.spectra:
            return f"has no spectra above {floor}. Lower it."
        if observations and observations.facts["kind"] != "records":
            names = ", ".join(file["name"] for file in observations.facts["files"][:5])
            return f"needs the measured spectra themselves, which no summary holds. Give them with --data: {names}."
        return "needs measured spectra. Give files that hold them with --data."
    if observations is None:
        return "needs records with a mean period. Give them with --data, or in data.files."
    if observations.summary.cells["mean_period_count"].any():
        return (
            f"has no class above {floor} with enough mean periods and its peak in data.band_hz. Change one."
        )
    return "needs a mean period, and the data hold none. Set data.mean_period_column, or remove it."


def _normalizing_band(case: Case) -> tuple[float, float] | None:
    if case.region.spectrum.normalization != BAND:
        return None
    band_hz = gather.stated_band_hz(case)
    if band_hz is None:
        raise InputError('spectrum.normalization = "band" needs measured spectra or data.band_hz. Give one.')
    return band_hz


def _predictor(evidence: Evidence, classes: Classes | None, name: PredictorName) -> Predictor:
    """Over the sea states that the shape is fitted to: measured spectra, else classes, else the grid."""
    if evidence.spectra:
        states = [(s.state_hs_m, s.state_omega_peak_rad_s, np.bincount(s.state)) for s in evidence.spectra]
        return Predictor.of(name, *(np.concatenate(column) for column in zip(*states, strict=True)))
    periods = evidence.given_mean_periods
    if periods is not None and classes is not None:
        counts = classes.count[np.isin(classes.hs_m, periods.hs_m)]
        return Predictor.of(name, periods.hs_m, periods.omega_peak_rad_s, counts)
    grid = evidence.grid
    return Predictor.of(name, grid.hs_m, grid.omega_peak_rad_s, np.ones(len(grid.hs_m)))
