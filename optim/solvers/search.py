"""The global search, by Optuna. It proposes starting points, and least squares refines them."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from optim.core.progress import Progress, silent
from optim.core.units import Array
from optim.problem.space import ParameterSpace
from optim.solvers.journal import Journal, agrees

if TYPE_CHECKING:
    import optuna

Sampler = Literal["tpe", "cmaes", "qmc", "random"]
_STAGE = "search"
_TRIALS_CHECKED = 5


@dataclass(frozen=True, eq=False)
class Trials:
    """A row of `x` for each trial, and its total: infinite where the objective was not finite."""

    x: Array
    totals: Array


def search(
    total: Callable[[Array], float],
    space: ParameterSpace,
    sampler: Sampler,
    trials: int,
    seed: int,
    journal: Journal | None = None,
    progress: Progress = silent,
) -> Trials:
    """The same trials for the same seed, however often the search is stopped and resumed.

    TPE and the random sampler keep no state, so each trial is seeded from its number. The other two do, and
    are cheap, so they are asked again from the start and told the totals that the journal holds.
    """
    if not trials or not space.coordinates:
        return Trials(np.empty((0, len(space.coordinates))), np.empty(0))
    import optuna

    past = journal.past(_STAGE)[:trials] if journal else []
    if journal:
        _refuse_other_objective(journal, past, total, space)
    stateless = sampler in ("tpe", "random")
    with optuna_box(space) as box:
        study = optuna.create_study(sampler=_sampler(sampler, seed))
        study.add_trials(past if stateless else [])
        for number in range(len(study.trials), trials):
            if stateless:
                study.sampler = _sampler(
                    sampler, int(np.random.SeedSequence([seed, number]).generate_state(1)[0])
                )
            trial = study.ask(box)
            # Another version of Optuna may propose other points, to which the journal's totals do not belong.
            known = past[number].value if number < len(past) and past[number].params == trial.params else None
            value = _total_at(trial.params, total, space) if known is None else known
            study.tell(trial, value)
            if journal and number >= len(past):
                journal.add(
                    _STAGE, optuna.trial.create_trial(params=trial.params, distributions=box, value=value)
                )
            progress("Searching", number + 1, trials)
    done = study.get_trials(deepcopy=False)
    return Trials(
        np.array([[t.params[name] for name in box] for t in done]), np.array([t.value for t in done])
    )


@contextmanager
def optuna_box(space: ParameterSpace) -> Iterator[dict[str, "optuna.distributions.BaseDistribution"]]:
    """The space in Optuna's terms. Optuna's logs and warnings are silenced meanwhile."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
        yield {c.name: optuna.distributions.FloatDistribution(c.min, c.max) for c in space.coordinates}


def _total_at(params: Mapping[str, float], total: Callable[[Array], float], space: ParameterSpace) -> float:
    value = total(np.array([params[name] for name in space.names]))
    return value if np.isfinite(value) else np.inf


def _refuse_other_objective(
    journal: Journal,
    past: Sequence["optuna.trial.FrozenTrial"],
    total: Callable[[Array], float],
    space: ParameterSpace,
) -> None:
    """The settings do not show a change in a plug-in's code or in a spectrum. Repeating a few trials does."""
    for trial in past[:: math.ceil(len(past) / _TRIALS_CHECKED) or 1]:
        if trial.params.keys() != set(space.names):
            journal.refuse(f"it searched {', '.join(trial.params)}")
        if not agrees(trial.value, now := _total_at(trial.params, total, space)):
            journal.refuse(
                f"the objective of trial {trial.number} was {trial.value:.10g} and is now {now:.10g}, so a "
                "plug-in's code or the measured spectra have changed"
            )


def _sampler(name: Sampler, seed: int) -> "optuna.samplers.BaseSampler":
    from optuna import samplers

    if name == "tpe":
        return samplers.TPESampler(seed=seed, n_startup_trials=20)
    if name == "cmaes":
        return samplers.CmaEsSampler(seed=seed, warn_independent_sampling=False)
    if name == "qmc":
        return samplers.QMCSampler(seed=seed, scramble=True, warn_independent_sampling=False)
    return samplers.RandomSampler(seed=seed)
