"""All the keys at once: how far each output spreads, and each key's share of its variance."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optim.core.errors import Notice
from optim.core.units import Array
from optim.studies.run.findings import Findings
from optim.studies.sensitivity import sobol
from optim.studies.sensitivity.keys import settings_for, start_for
from optim.studies.sensitivity.runs import Runs
from optim.studies.sensitivity.solves import Task
from optim.studies.sensitivity.sweeps import Sweep

FEWEST_SAMPLES = 8
_LEAST_SOLVED = 0.75  # failures are not random, so beyond this the rest are no longer the stated ranges
_WIDE_INTERVAL = 0.4


def variance_findings(runs: Runs, sweeps: Sequence[Sweep], samples: int) -> Findings:
    keys, seed = [sweep.varied.key for sweep in sweeps], runs.base.case.region.search.seed
    tasks, values = sample_tasks(runs, sweeps, samples)
    outcomes = runs.solve("sobol", tasks, "Sobol samples")
    table = pd.concat([values, pd.DataFrame([o.row(runs.own.outputs) for o in outcomes])], axis=1)
    table = table.loc[:, ~table.columns.duplicated()]  # a varied coefficient is both a key and an output
    tables = {"sobol_samples": table}

    figures = table[runs.watched].to_numpy().reshape(len(keys) + 2, samples, -1)
    whole, used = int(np.isfinite(figures).all(axis=(0, 2)).sum()), sobol.usable_samples(figures)
    if whole < _LEAST_SOLVED * samples:
        reason = f"A solve failed in {samples - whole} of the {samples} samples. Narrow the ranges."
        return Findings({"skipped": {"sobol": reason}}, tables)
    spread = {name: figures[:2, :, i] for i, name in enumerate(runs.watched)}
    moving = [name for name, v in spread.items() if runs.moves(name, float(np.ptp(v[:, used])))]
    if not moving:
        return Findings({"skipped": {"sobol": "No output moves over these ranges."}}, tables)

    found = sobol.indices(figures[:, used][..., [runs.watched.index(name) for name in moving]], seed)
    outputs = {name: _described(found, row, keys, spread[name]) for row, name in enumerate(moving)}
    rows = [
        {"output": name, "key": key, **index}
        for name, of in outputs.items()
        for key, index in of["keys"].items()
    ]
    document = {"sobol": {"samples": samples, "samples_used": len(used), "outputs": outputs}}
    return Findings(
        document, {"sobol": pd.DataFrame(rows)} | tables, _notices(found, samples, whole, len(used))
    )


def sample_tasks(runs: Runs, sweeps: Sequence[Sweep], samples: int) -> tuple[list[Task], pd.DataFrame]:
    """Each starts where the sweeps, added up, say that it will end. The table has the keys' values."""
    points = sobol.design(len(sweeps), samples, runs.base.case.region.search.seed).reshape(-1, len(sweeps))
    values = {
        sweep.varied.key: sweep.varied.at(shares) for sweep, shares in zip(sweeps, points.T, strict=True)
    }
    own, start = runs.own.x, start_for(list(values))
    guesses = runs.base.x + np.sum([sweep.shifts(own, values[sweep.varied.key]) for sweep in sweeps], axis=0)
    rows = (dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True))
    named = map(runs.base.objective.space.named, guesses)
    tasks = [Task(settings_for(runs.base, row), x, start=start) for row, x in zip(rows, named, strict=True)]
    matrices = np.repeat(["A", "B", *(f"AB{i + 1}" for i in range(len(sweeps)))], samples)
    return tasks, pd.DataFrame({"matrix": matrices, **values})


def _described(found: sobol.Indices, row: int, keys: Sequence[str], spread: Array) -> dict[str, Any]:
    def of(order: int, column: int, name: str) -> dict[str, float]:
        parts = {name: found.value, f"{name}_low": found.low, f"{name}_high": found.high}
        return {label: float(part[order, row, column]) for label, part in parts.items()}

    low, high = np.nanquantile(spread, [0.025, 0.975])
    return {
        "mean": np.nanmean(spread),
        "standard_deviation": np.nanstd(spread, ddof=1),
        "central_95": [low, high],
        "keys": {key: of(0, i, "first_order") | of(1, i, "total") for i, key in enumerate(keys)},
    }


def _notices(found: sobol.Indices, samples: int, whole: int, used: int) -> list[Notice]:
    notices = []
    if whole < samples:
        message = (
            f"A solve failed in {samples - whole} of the {samples} Sobol samples. The indices rest on "
            f"{used} of the others, so they describe only the part of the ranges where the solves succeed."
        )
        notices.append(Notice("sobol_incomplete", message))
    if (width := float((found.high - found.low)[1].max())) > _WIDE_INTERVAL:
        message = f"With {used} samples, a total index is uncertain by ±{width / 2:.2f}. Raise --samples."
        notices.append(Notice("sobol_rough", message))
    return notices
