"""Results and standard spectra ranked on the same data. Every model sees the same resampled blocks of time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from optim.assessment.blocks import MIN_BLOCKS, dated_blocks, interval, resampled_weights, why_too_few_blocks
from optim.assessment.spectral_scores import scorable, score, storm_weights
from optim.core.class_periods import ClassPeriods
from optim.core.errors import InputError
from optim.core.spectra_summary import SpectraSummary
from optim.core.summary import UNDATED, Summary
from optim.core.units import Array
from optim.plugins.candidate import Grid
from optim.plugins.contracts import Family
from optim.plugins.inputs import MissingEvidence
from optim.plugins.registry import find
from optim.problem.model import SpectrumModel
from optim.problem.objective import plugin_errors
from optim.region.case import Case
from optim.region.evidence import gather_inputs
from optim.region.relation_fit import fitted_classes
from optim.studies.run.leaderboard import SHORTEST_TP_S, Split, response_figures
from optim.studies.run.leaderboard_warnings import STANDARD
from optim.terms.mean_period import modelled_s, prepare_periods

SCORES = (
    "response_error",
    "deviation_index",
    "mean_period_error",
    "peak_error",
)  # the first that exists ranks
LEVEL_SHARE = 0.02  # of the best score: a smaller gap is level, however sure it is
_RESAMPLINGS, _RESAMPLINGS_OF_PERIODS = 1000, 100


@dataclass(frozen=True, eq=False)
class Scored:
    """For each score and model: its value on all the data, then on each resampling of the `blocks`, if any."""

    draws: dict[str, dict[str, Array]]
    blocks: int
    unit: str = "months"
    further: Mapping[str, dict[str, float]] | None = None
    periods: ClassPeriods | None = None


def ranking(case: Case, results: Mapping[str, SpectrumModel]) -> tuple[pd.DataFrame, Scored, str]:
    """Best first, with the scores that ranked them and the name of the score. `case` holds the data."""
    assert case.observations
    min_hs_m, curve = case.region.data.min_hs_m, next(iter(results.values())).curve
    models = {**results, **{name: SpectrumModel(find(Family, name), {}, curve) for name in STANDARD}}
    summary, spectra = case.observations.summary, case.observations.spectra_summary
    of_peaks = _on_peaks(summary.select(summary.hs_m > min_hs_m), results)
    if spectra and spectra.above(min_hs_m):
        scored = _on_spectra(scorable(spectra.above(min_hs_m)), models)
    else:
        scored = _on_periods(case, models) or of_peaks
    ranked_by = next(name for name in SCORES if name in scored.draws)
    table = pd.DataFrame({"name": list(scored.draws[ranked_by])})
    table["is_result"] = table["name"].isin(list(results))
    for name in SCORES:
        values = (of_peaks.draws | scored.draws).get(name, {})
        table[name] = [values[model][0] if model in values else np.nan for model in table["name"]]
    if scored.further:
        table = table.join(pd.DataFrame(scored.further.values()).drop(columns="response_error"))
    table = table.sort_values(ranked_by, kind="stable", ignore_index=True)
    draws = scored.draws[ranked_by]
    gaps = [_gap(draws[name], draws[table["name"][0]], scored.blocks) for name in table["name"]]
    return table.join(pd.DataFrame(gaps).rename(columns={"level": "level_with_first"})), scored, ranked_by


def paired(scored: Scored, ranked_by: str, first: str, second: str) -> dict[str, Any]:
    """The second's score less the first's."""
    return _gap(scored.draws[ranked_by][second], scored.draws[ranked_by][first], scored.blocks)


def _gap(own: Array, other: Array, blocks: int) -> dict[str, Any]:
    """`level` is None where there is no interval to tell by."""
    gap = own - other
    low, high = interval(gap[1:], blocks) if len(gap) > 1 else (np.nan, np.nan)
    is_small = abs(gap[0]) <= LEVEL_SHARE * min(own[0], other[0])
    level = True if is_small else bool(low <= 0 <= high) if np.isfinite(low) else None
    return {"gap": gap[0], "gap_low": low, "gap_high": high, "level": level}


def _weights(blocks: Array, is_enough: bool, count: int = _RESAMPLINGS) -> Array:
    drawn = [resampled_weights(blocks, count, seed=0)] if is_enough else []
    return np.concatenate([np.ones((1, len(blocks))), *drawn])


def _on_spectra(summary: SpectraSummary, models: Mapping[str, SpectrumModel]) -> Scored:
    try:
        split = Split.of(summary)
    except InputError:
        split = Split(by_month=True)
    block = np.concatenate(
        [np.where(split.is_known(c), split.block(c) + 0.5, UNDATED) for c in summary.grids]
    )
    blocks, group = np.unique(block, return_inverse=True)
    hours, dated = summary.column("hours"), int((blocks != UNDATED).sum())
    weights = _weights(blocks, dated >= MIN_BLOCKS) * np.bincount(group, hours)
    storm_hours = storm_weights(summary.column("hs_m"), hours)
    deviation, response, further = {}, {}, {}
    for name, model in models.items():
        with plugin_errors(model.family):
            scores = score(summary, model.shape)
        by_block = scores.pooled(group, hours)
        deviation[name] = by_block.deviation_index(weights)
        if np.median(summary.column("tp_s")) > SHORTEST_TP_S:
            response[name] = by_block.response_error(weights)
            further[name] = response_figures(scores, scores, hours, storm_hours)
    draws = {"deviation_index": deviation} | ({"response_error": response} if response else {})
    return Scored(draws, dated, "months" if split.by_month else "days", further)


def _on_periods(case: Case, models: Mapping[str, SpectrumModel]) -> Scored | None:
    """As the `mean_period` term reads them: at the records' own Tp, and less the effect of a buoy's noise."""
    assert case.observations
    summary, curve = case.observations.summary, next(iter(models.values())).curve
    grid = Grid(np.ones(1), np.ones(1), np.ones(1))  # periods are taken on their own band, and not on this
    inputs = gather_inputs(case, curve, fitted_classes(summary, case.region.classes), grid)
    drawn: list[ClassPeriods] = []
    for weights in _weights(summary.blocks, not why_too_few_blocks(summary), _RESAMPLINGS_OF_PERIODS):
        try:
            drawn.append(prepare_periods(replace(inputs, block_weights=weights), {}).value)
        except MissingEvidence:
            if not drawn:
                return None

    def errors(model: SpectrumModel) -> Array:
        with plugin_errors(model.family), np.errstate(all="ignore"):
            ratios = [modelled_s(model.on(grid), periods) / periods.period_s for periods in drawn]
        squares = [np.average(np.log(r) ** 2, weights=p.count) for r, p in zip(ratios, drawn, strict=True)]
        return np.asarray(100 * np.sqrt(squares))

    draws = {"mean_period_error": {name: errors(model) for name, model in models.items()}}
    return Scored(draws, dated_blocks(summary), periods=drawn[0])


def _on_peaks(summary: Summary, results: Mapping[str, SpectrumModel]) -> Scored:
    """The r.m.s. error of each relation's peak frequency, in per cent of the mean one."""
    block, omega, weight = (
        np.searchsorted(summary.blocks, summary.column("block")),
        summary.omega_rad_s,
        summary.weight,
    )
    weights = _weights(summary.blocks, not why_too_few_blocks(summary))

    def mean(values: Array) -> Array:
        return np.asarray(
            weights @ np.bincount(block, weight * values) / (weights @ np.bincount(block, weight))
        )

    errors = {
        name: 100 * np.sqrt(mean((model.curve(summary.hs_m) - omega) ** 2)) / mean(omega)
        for name, model in results.items()
    }
    return Scored({"peak_error": errors}, dated_blocks(summary))
