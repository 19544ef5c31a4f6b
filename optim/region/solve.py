"""Solving a case: the relation, then the shape. Every run and every study comes through here."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from optim.core.classes import Classes
from optim.core.errors import InputError
from optim.core.progress import Progress, silent
from optim.core.units import Array
from optim.plugins.contracts import Family, Term
from optim.plugins.evidence import Evidence, Grid
from optim.plugins.inputs import MissingEvidence
from optim.plugins.registry import find
from optim.problem.laws import Predictor
from optim.problem.model import BAND, Curve, SpectrumModel
from optim.problem.objective import Objective
from optim.problem.space import ParameterSpace
from optim.region import evidence as gather
from optim.region.case import Case
from optim.region.parameters import make_space
from optim.region.relation_fit import RelationFit, fit_relation
from optim.region.validation import naming
from optim.solvers.journal import Journal
from optim.solvers.optimum import Optimum, find_optimum
from optim.solvers.search import search


class UnservedTerm(InputError):
    """A weighted term whose evidence the region lacks."""

    term = ""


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
        ranges = (part.hs_range_m for part in self.objective.prepared(*self.objective.fitting))
        return next(filter(None, ranges), None)

    def objective_with(self, curve: Curve, classes: Classes, block_weights: Array | None = None) -> Objective:
        """The objective under another curve and other class means, on the same grid and records."""
        objective, own = self.objective, self.objective.evidence.grid
        inputs = gather.gather_inputs(
            self.case, curve, classes, Grid(own.hs_m, curve(own.hs_m), own.omega_rad_s), block_weights
        )
        resampled = objective.resampled(inputs)
        try:
            resampled.prepared(*objective.terms)
        except MissingEvidence:
            resampled = objective  # such as a replicate that drew no class with a mean period
        return replace(resampled, template=replace(objective.template, curve=curve))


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
        curve, section = relation.curve, region.objective
        grid = gather.make_grid(case, curve, relation.classes)
        inputs = gather.gather_inputs(case, curve, relation.classes, grid)
        evidence = Evidence(inputs, section.scale, section.kappa_lag)
        terms, term_evidence = {name: find(Term, name) for name in section.weights}, {}
        for name, term in terms.items():
            settings = {setting.name: setting.default for setting in term.settings} | section.settings(name)
            settings |= {
                key: file for key in settings if (file := case.term_files.get(f"objective.{name}.{key}"))
            }
            term_evidence[name] = evidence.for_term(term.prepare, settings)
        family = find(Family, region.spectrum.family)
        template = SpectrumModel(family, {}, curve, region.spectrum.normalization)
        objective = Objective(ParameterSpace({}), template, evidence, terms, section.weights, term_evidence)
        objective = replace(objective, terms={n: terms[n] for n in terms if _can_serve(objective, n)})
        space = make_space(region.spectrum, partial(_predictor, objective))
        template = replace(template, band_hz=_normalizing_band(case))
    return Problem(case, relation, replace(objective, space=space, template=template))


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


def _can_serve(objective: Objective, name: str) -> bool:
    """A term without its evidence is an error, unless its weight is zero."""
    weight = objective.weights[name]
    try:
        rows = objective.prepared(name)[0]
    except MissingEvidence as missing:
        if weight:
            error = UnservedTerm(f"objective.{name} {missing}")
            error.term = name
            raise error from None
        return False
    # A result must run again from its summary, so records are not read for a term that is only reported.
    return bool(weight) or rows.blocks is None


def _normalizing_band(case: Case) -> tuple[float, float] | None:
    if case.region.spectrum.normalization != BAND:
        return None
    band_hz = gather.stated_band_hz(case)
    if band_hz is None:
        raise InputError('spectrum.normalization = "band" needs measured spectra or data.band_hz. Give one.')
    return band_hz


def _predictor(objective: Objective, name: str) -> Predictor:
    """Over the sea states that the shape is fitted to; failing those, the classes with periods or the grid."""
    fallbacks = (objective.evidence.find(need) for need in ("mean_period", "grid"))
    parts = [*objective.prepared(*objective.active), *filter(None, fallbacks)]
    best = min((part for part in parts if part.sea is not None), key=lambda part: part.rank)
    assert best.sea is not None
    return Predictor.of(name, best.sea, np.ones(len(best.sea)) if best.counts is None else best.counts)
