"""The Pareto front of the unweighted terms: weighted solutions as seeds, then Optuna's NSGA-II."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import qmc

from optim.core.errors import InputError
from optim.core.units import Array
from optim.solvers.optimum import same_point
from optim.solvers.search import optuna_box
from optim.studies.run.findings import Findings
from optim.studies.sensitivity.outputs import column
from optim.studies.sensitivity.runs import Runs
from optim.studies.sensitivity.solves import Task
from optim.studies.sensitivity.stationary import anchored, balancing_weights, usual_weights

_SEED_DECADES = 1.5  # each way from the region's weight
_STAGE = "pareto"


@dataclass(frozen=True, eq=False)
class Point:
    x: Array
    sums: Array
    source: str
    weights: Mapping[str, float] | None = None


def pareto_findings(runs: Runs) -> Findings:
    terms, objective = runs.live_terms, runs.base.objective
    own_weights = {name: objective.weights[name] for name in terms}
    seeds = [Point(runs.base.x, _sums(runs, runs.base.x), "region", own_weights), *_weighted_seeds(runs)]
    points = [*seeds, *_evolved(runs, seeds)]
    sums = np.array([point.sums for point in points])
    on_front = [not _dominated(point.sums, sums) for point in points]
    front = [point for point, on in zip(points, on_front, strict=True) if on or point.source == "region"]
    front = _with_weights(runs, front)
    document = {
        "terms": terms,
        "points": len(front),
        "with_weights": sum(point.weights is not None for point in front),
        "own_point_on_front": on_front[0],
    }
    return Findings({"pareto": document}, {"pareto": pd.DataFrame([_row(runs, point) for point in front])})


def _sums(runs: Runs, x: Array) -> Array:
    """Infinite where a term cannot be evaluated, which puts the point behind every other."""
    try:
        residuals = runs.base.objective.term_residuals(x, runs.live_terms)
    except InputError:
        return np.full(len(runs.live_terms), np.inf)
    sums = np.array([np.vdot(values, values) for values in residuals.values()])
    return sums if np.isfinite(sums).all() else np.full(len(sums), np.inf)


def _dominated(sums: Array, others: Array) -> bool:
    better = (others <= sums).all(axis=1) & (others < sums * (1 - 1e-9)).any(axis=1)
    return bool(better.any() or not np.isfinite(sums).all())


def _solved(runs: Runs, stage: str, weightings: Sequence[Mapping[str, float]]) -> list[Array | None]:
    tasks = [Task.weighted(weights, runs.own.x) for weights in weightings]
    return [outcome.point for outcome in runs.solve(stage, tasks, "Pareto front")]


def _weighted_seeds(runs: Runs) -> list[Point]:
    objective, terms = runs.base.objective, runs.live_terms
    shares = qmc.Sobol(len(terms), rng=runs.base.case.region.search.seed).random(runs.effort.pareto_seeds)
    usual, sums = usual_weights(objective, runs.base.x, terms), _sums(runs, runs.base.x)
    # Half lie around weights that make the terms equal, in case the region's own drown one of them.
    centres = np.repeat([usual, 1 / sums if (sums > 1e-18).all() else usual], len(shares) // 2, axis=0)
    spread = centres * 10 ** (_SEED_DECADES * (2 * shares - 1))
    weightings = [anchored(objective, terms, weights) for weights in spread]
    solved = zip(_solved(runs, "pareto seeds", weightings), weightings, strict=True)
    return [Point(x, _sums(runs, x), "weighted", weights) for x, weights in solved if x is not None]


def _evolved(runs: Runs, seeds: Sequence[Point]) -> list[Point]:
    """On resuming, the sampler is asked again from the start, and told the values that the journal holds."""
    import optuna
    from optuna.samplers import NSGAIISampler, nsgaii

    space, count, journal = runs.base.objective.space, len(runs.live_terms), runs.journal
    past = journal.past(_STAGE, count) if journal else []
    known = {tuple(trial.params[name] for name in space.names): trial.values for trial in past}
    points, size = {tuple(seed.x.tolist()): seed for seed in seeds}, max(len(seeds), 8)
    seeded, trials = len(points), size * (1 + runs.effort.pareto_generations)
    with optuna_box(space) as box:
        # The front is thin within the box, so children are blends of their parents and seldom mutate.
        sampler = NSGAIISampler(
            population_size=size,
            crossover=nsgaii.BLXAlphaCrossover(0.25),
            mutation_prob=0.1 / len(box),
            seed=runs.base.case.region.search.seed,
        )
        study = optuna.create_study(directions=["minimize"] * count, sampler=sampler)
        for seed in seeds:
            study.enqueue_trial(space.named(seed.x))
        for number in range(trials):
            trial = study.ask(box)
            x = tuple(trial.params[name] for name in box)
            if x not in known:
                known[x] = _sums(runs, np.array(x)).tolist()
                if journal:
                    done = optuna.trial.create_trial(params=trial.params, distributions=box, values=known[x])
                    journal.add(_STAGE, done)
            study.tell(trial, known[x])
            points.setdefault(x, Point(np.array(x), np.array(known[x]), "nsga2"))
            runs.progress("NSGA-II", number + 1, trials)
    return list(points.values())[seeded:]


def _with_weights(runs: Runs, front: list[Point]) -> list[Point]:
    """A point gets weights only if solving with them, from the region's own optimum, arrives at it."""
    objective, terms = runs.base.objective, runs.live_terms
    proposed: dict[int, dict[str, float]] = {}
    for index, point in enumerate(front):
        if point.weights is None:
            weights, balanced = balancing_weights(objective, point.x, terms)
            proposed |= {index: anchored(objective, terms, weights)} if balanced else {}
    confirmed = list(front)
    for index, x in zip(proposed, _solved(runs, "pareto weights", list(proposed.values())), strict=True):
        if x is not None and same_point(objective.space, x, front[index].x):
            confirmed[index] = replace(front[index], weights=proposed[index])
    return confirmed


def _row(runs: Runs, point: Point) -> dict[str, Any]:
    parameters, terms = runs.base.objective.model(point.x).parameters, runs.live_terms
    return {
        "source": point.source,
        **{column(name): value for name, value in parameters.items()},
        **{f"sum_of_squares.{name}": total for name, total in zip(terms, point.sums, strict=True)},
        **{f"weight.{name}": point.weights[name] if point.weights else np.nan for name in terms},
    }
