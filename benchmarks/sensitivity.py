"""The sensitivity study: its time and memory, what a warm start saves, and what a second worker gains."""

import sys
import tempfile
from dataclasses import replace
from functools import partial

from benchmarks.measure import best_seconds, row, seconds_and_peak_mb
from optim.region.case import open_case
from optim.region.solve import make_problem, solve
from optim.studies.sensitivity.keys import own_weights
from optim.studies.sensitivity.runs import Runs
from optim.studies.sensitivity.sweeps import run_sweeps
from optim.studies.sensitivity.variance import sample_tasks

LARGE_SAMPLES = 1024


def study(*arguments: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "optim", "sensitivity", "adriatic", "--out", f"{folder}/study"]
        return seconds_and_peak_mb([*command, *arguments])


def warm_and_cold_seconds() -> tuple[float, float]:
    """On the same Sobol samples: the whole solve of a study, and least squares from the start values."""
    problem = make_problem(open_case("adriatic"))
    runs, start = Runs(solve(problem)), problem.objective.space.start
    live = [one for one in own_weights(problem) if one.key.removeprefix("objective.") in runs.live_terms]
    tasks, _ = sample_tasks(runs, run_sweeps(runs, live), 16)
    warm = cold = 0.0
    for task in tasks:
        weights = {key.removeprefix("objective."): value for key, value in task.settings.items()}
        objective = replace(problem.objective, weights={**problem.objective.weights, **weights})
        warm += best_seconds(partial(runs.solver, task))
        cold += best_seconds(partial(solve, replace(problem, objective=objective), start=start))
    return warm / len(tasks), cold / len(tasks)


def main() -> None:
    seconds, peak_mb = study("--workers", "2")
    row("Default study of adriatic, two workers", f"{seconds:.1f} s", "under 60 s", seconds < 60)
    row("Its memory, with the workers", f"{peak_mb:.0f} MB", "under 1 GB", peak_mb < 1024)

    warm, cold = warm_and_cold_seconds()
    measured = f"{warm / cold:.2f} ({1e3 * warm:.1f} ms against {1e3 * cold:.1f} ms)"
    row("A solve in it, over a cold least-squares solve", measured, "at most 0.7", warm <= 0.7 * cold)

    one, two = (study("--samples", str(LARGE_SAMPLES), "--workers", count)[0] for count in "12")
    measured = f"{one / two:.2f} ({one:.0f} s against {two:.0f} s)"
    row(
        f"Two workers against one, whole command, n = {LARGE_SAMPLES}",
        measured,
        "at least 1.6",
        one >= 1.6 * two,
    )


if __name__ == "__main__":
    main()
