"""The regional spectrum beside the standard families, scored on spectra that its fit never saw."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optim.assessment.blocks import MIN_BLOCKS, interval, resampled_weights
from optim.assessment.spectral_scores import Scores, modelled_shares, scorable, score, storm_weights
from optim.core.blocks import fold_of
from optim.core.errors import InputError
from optim.core.measured import SpectraChunk
from optim.core.oscillators import NATURAL_PERIODS_S
from optim.core.peaks import PeakSource
from optim.core.progress import Progress, silent
from optim.core.spectra_summary import NO_DAY, SpectraCells, SpectraSummary
from optim.core.summary import UNDATED, summarise
from optim.core.units import Array
from optim.families.liu_two_input import fit_laws
from optim.plugins.contracts import Family
from optim.plugins.registry import find
from optim.problem.model import SpectrumModel
from optim.region.case import Case
from optim.region.observations import Observations
from optim.region.observed_spectra import spectra_where
from optim.region.solve import Solution, solve
from optim.studies.run.findings import Findings
from optim.studies.run.leaderboard_warnings import DNV, LIU, PLAIN, REGIONAL, STANDARD, leaderboard_warnings
from optim.terms.class_mean_spectra import CLASS_MEAN_SPECTRA

_FEWEST_DAYS = 4
_FEWEST_IN_TOP_CLASS = 10
_RESAMPLINGS = 1000
SHORTEST_TP_S = 2.0  # in a flume or a pond the oscillators feel nothing but the noise far below the peak
_EXAMPLE_RANKS = (0.0, 0.1, 0.35, 0.65, 0.9, 1.0)
_STORM_RANKS = (0.0, 0.5, 1.0)


def plain_jonswap(case: Case, term: str) -> SpectrumModel:
    # Class means are blurred by about as much as a narrower peak is wide, so they cannot show one.
    widths = {"min": 0.04 if term == CLASS_MEAN_SPECTRA.name else 0.02, "max": 0.5}
    spectrum = {
        "family": "jonswap",
        "gamma": {"start": 2.0, "min": 1.0, "max": 10.0},
        "sigma_a": {"start": 0.07} | widths,
        "sigma_b": {"start": 0.09} | widths,
    }
    return solve(case.changed({"spectrum": spectrum, "objective": {term: 1}, "search.trials": 0})).model


def liu_laws(summary: SpectraSummary) -> dict[str, float] | None:
    def density_at_peak(cells: SpectraCells) -> Array:
        peak = np.abs(cells.freq_hz - 1 / cells.tp_s[:, None]).argmin(axis=1)
        return np.asarray(cells.share[np.arange(len(cells)), peak] / cells.band_width_hz[peak])

    if not summary:
        return None
    hs_m, tp_s, tm02_s, count = map(summary.column, ("hs_m", "tp_s", "tm02_s", "count"))
    variance_m2 = np.square(hs_m / 4)
    density = variance_m2 * np.concatenate([density_at_peak(cells) for cells in summary.grids])
    try:
        return fit_laws(
            *(values[density > 0] for values in (1 / tp_s, 1 / tm02_s, variance_m2, density, count))
        )
    except InputError:
        return None  # too few spectra


@dataclass(frozen=True)
class Split:
    """Alternate calendar months, or days in a short record."""

    by_month: bool

    @classmethod
    def of(cls, summary: SpectraSummary) -> "Split":
        for split, fewest in ((cls(True), MIN_BLOCKS), (cls(False), _FEWEST_DAYS)):
            blocks = np.unique(np.concatenate([split.block(c)[split.is_known(c)] for c in summary.grids]))
            if len(blocks) >= fewest and np.ptp(fold_of(blocks)):
                return split
        # A long record keeps no days, though few of its months may have seas that are high enough.
        if _without_days(summary) and np.ptp(fold_of(np.setdiff1d(summary.column("block"), UNDATED))):
            return cls(True)
        raise InputError(f"it needs dated spectra from at least {_FEWEST_DAYS} days.")

    def block(self, cells: SpectraCells) -> Array:
        return cells.block if self.by_month else cells.day

    def is_known(self, cells: SpectraCells) -> Array:
        return np.asarray(cells.block != UNDATED if self.by_month else cells.day != NO_DAY)

    def half(self, summary: SpectraSummary, fold: int) -> SpectraSummary:
        """Fold 0 is January, March and the other odd months."""
        return summary.where(lambda cells: (fold_of(self.block(cells)) == fold) & self.is_known(cells))

    def observations(self, whole: Observations, fold: int) -> Observations:
        def in_fold(chunk: SpectraChunk) -> Array:
            block = chunk.time.astype("M8[M]" if self.by_month else "M8[D]").astype(np.int64)
            return np.asarray((fold_of(block) == fold) & ~np.isnat(chunk.time))

        summary, spectra = whole.summary, whole.spectra and spectra_where(whole.spectra, in_fold)
        if spectra:
            summary = summarise(chunk.as_records(whole.facts["mean_period_kind"]) for chunk in spectra.chunks)
        elif self.by_month:
            summary = summary.select(fold_of(summary.cells["block"].to_numpy()) == fold)
        cells = whole.spectra_summary and self.half(whole.spectra_summary, fold)
        return Observations(summary, whole.facts, spectra, cells)


def _without_days(summary: SpectraSummary) -> bool:
    return bool(((summary.column("day") == NO_DAY) & (summary.column("block") != UNDATED)).any())


def leaderboard_findings(
    solution: Solution, term: str, summary: SpectraSummary, progress: Progress = silent
) -> Findings:
    """`summary` holds the spectra that `term` is fitted to. Raises `InputError` if none can be held out."""
    summary = scorable(summary)
    split, heights = Split.of(summary), _HeightClasses.of(summary)
    halves = []
    for fold in (0, 1):
        progress("Leaderboard", fold, 2)
        models = _fitted_on(solution, term, summary, split, fold)
        halves.append(_Half(split.half(summary, 1 - fold), models, split, heights))
    with_response = bool(np.median(summary.column("tp_s")) > SHORTEST_TP_S)
    return _ranked(halves, solution.case.region.search.seed, with_response)


def _fitted_on(
    solution: Solution, term: str, summary: SpectraSummary, split: Split, fold: int
) -> dict[str, SpectrumModel]:
    assert solution.case.observations is not None
    curve, observations = solution.model.curve, split.observations(solution.case.observations, fold)
    # Scoring gives each model the record's own Tp, so the relation plays no part and need not be refitted.
    case = solution.case.changed({"relation": {"form": curve.relation.name, **curve.coefficients}})
    case = replace(case, observations=observations, label="with half the data")
    # From the start that won, not from its end, which has seen every record.
    start = solution.optimum.starts[solution.optimum.minima.index(solution.optimum.best)]
    liu = liu_laws(split.half(summary, fold))
    models = {
        REGIONAL: solve(case, start=start).model,
        PLAIN: plain_jonswap(case, term),
        **({LIU: SpectrumModel(find(Family, "liu_two_input"), liu, curve)} if liu else {}),
        **{name: SpectrumModel(find(Family, name), {}, curve) for name in STANDARD},
    }
    for name, spectrum in case.region.to_document().get("rivals", {}).items():
        rival = replace(case, label=f"rivals.{name}").changed({"spectrum": spectrum, "objective": {term: 1}})
        models[f"{name} (rival)" if name in (LIU, *models) else name] = solve(rival).model
    return models


@dataclass(frozen=True)
class _HeightClasses:
    """About six classes of Hs, of which the highest holds at least ten records."""

    width_m: float
    top_m: float

    @classmethod
    def of(cls, summary: SpectraSummary) -> "_HeightClasses":
        dated = summary.where(lambda cells: cells.block != UNDATED)
        hs_m, count = dated.column("hs_m"), dated.column("count")
        order = np.argsort(-hs_m)
        top = min(int(np.searchsorted(np.cumsum(count[order]), _FEWEST_IN_TOP_CLASS)), len(order) - 1)
        return cls(float(np.exp2(np.round(np.log2(hs_m.max() / 6)))), hs_m[order[top]])

    def index(self, hs_m: Array) -> Array:
        return np.asarray(np.minimum(hs_m, self.top_m) // self.width_m)


@dataclass(frozen=True, eq=False)
class _Half:
    """Held-out spectra, and the models that were fitted to the other half."""

    summary: SpectraSummary
    models: dict[str, SpectrumModel]
    split: Split
    heights: _HeightClasses

    @cached_property
    def cells(self) -> pd.DataFrame:
        hs_m, hours, count = map(self.summary.column, ("hs_m", "hours", "count"))
        block = np.concatenate([self.split.block(cells) for cells in self.summary.grids])
        columns = {"block": block, "height": self.heights.index(hs_m), "hs_m": hs_m, "count": count}
        return pd.DataFrame(columns | {"hours": hours, "storm_hours": storm_weights(hs_m, hours)})

    @cached_property
    def groups(self) -> pd.DataFrame:
        """The sums for each block and class of Hs."""
        cells = self.cells.assign(sum_hs_m=self.cells["hs_m"] * self.cells["count"]).drop(columns="hs_m")
        return cells.groupby(["block", "height"], as_index=False).sum()

    def scores(self, model: str) -> tuple[Scores, Scores]:
        """Of each of `groups`: in all seas, and in storms."""
        scores = score(self.summary, self.models[model].shape)
        group = self.cells.groupby(["block", "height"]).ngroup().to_numpy()
        hours, storm_hours = self.cells[["hours", "storm_hours"]].to_numpy().T
        return scores.pooled(group, hours), scores.pooled(group, storm_hours)


def _ranked(halves: list[_Half], seed: int, with_response: bool) -> Findings:
    groups = pd.concat([half.groups for half in halves], ignore_index=True)
    names = [name for name in halves[0].models if name in halves[1].models]
    pairs = {name: [half.scores(name) for half in halves] for name in names}
    seas, storms = (
        {name: Scores.joined([pair[i] for pair in pairs[name]]) for name in names} for i in (0, 1)
    )
    hours, storm_hours = groups[["hours", "storm_hours"]].to_numpy().T
    deviation = pd.DataFrame({name: scores.deviation for name, scores in seas.items()})
    even = fold_of(groups["block"].to_numpy()) == 1

    board = _means(deviation, groups, seed)
    board["on_even_blocks"] = [float(seas[name].deviation_index(hours * even)) for name in names]
    parts = {"": even | ~even, "_on_even_blocks": even, "_on_odd_blocks": ~even}
    for suffix, rows in parts.items() if with_response else ():
        figures = [
            response_figures(seas[name], storms[name], hours * rows, storm_hours * rows) for name in names
        ]
        board = board.join(pd.DataFrame(figures).add_suffix(suffix))
    board = board.sort_values("deviation_index", ignore_index=True)
    by_class = pd.concat(
        _means(deviation.loc[rows.index], rows, seed).assign(
            hs_m=rows["sum_hs_m"].sum() / rows["count"].sum(), count=round(rows["count"].sum())
        )
        for _, rows in groups.groupby("height")
    )
    best_standard, by_model = board[board["model"].isin(STANDARD)]["model"].iloc[0], board.set_index("model")
    gain = _means((deviation[best_standard] - deviation[REGIONAL]).to_frame(), groups, seed).iloc[0]
    sources = np.concatenate([half.summary.column("source") for half in halves])
    document: dict[str, Any] = {
        "held_out": "months" if halves[0].split.by_month else "days",
        "count": round(groups["count"].sum()),
        "peak_from": PeakSource(int(np.bincount(sources).argmax())).name.lower(),
        **{name: by_model[name].to_dict() for name in by_model.columns if name not in ("low", "high")},
        "best_standard": best_standard,
        "gain": gain["deviation_index"],
        "gain_interval": [gain["low"], gain["high"]] if np.isfinite(gain["low"]) else None,
    }
    tables = {"leaderboard": board, "leaderboard_by_class": by_class}
    if with_response:
        document["storms_from_hs_m"] = min(h.cells["hs_m"][h.cells["storm_hours"] > 0].min() for h in halves)
        tables["leaderboard_by_period"] = pd.concat(
            pd.DataFrame({"model": name, "natural_period_s": NATURAL_PERIODS_S}).assign(
                storm_response_ratio=storms[name].response_ratio(storm_hours),
                fatigue_ratio=seas[name].fatigue_ratio(hours),
            )
            for name in names
        )
    if (sources == PeakSource.HIGHEST_BIN).all():
        tables["examples"] = _examples(halves, _EXAMPLE_RANKS)
        storms_m = np.quantile(
            np.concatenate([h.summary.column("hs_m") for h in halves]), 0.99, method="lower"
        )
        tables["storm_examples"] = _examples(halves, _STORM_RANKS, storms_m)
    return Findings({"leaderboard": document}, tables, leaderboard_warnings(document, tables))


def response_figures(seas: Scores, storms: Scores, hours: Array, storm_hours: Array) -> dict[str, float]:
    fatigue = seas.fatigue_ratio(hours)
    return {
        "response_error": float(seas.response_error(hours)),
        "storm_error": float(storms.response_error(storm_hours)),
        "lowest_fatigue_ratio": fatigue.min(),
        "highest_fatigue_ratio": fatigue.max(),
    }


def _means(scores: pd.DataFrame, groups: pd.DataFrame, seed: int) -> pd.DataFrame:
    """The mean of each column, with an interval from resampling blocks where there are enough."""
    sums = scores.mul(groups["hours"], axis=0).groupby(groups["block"]).sum().to_numpy()
    hours = groups["hours"].groupby(groups["block"]).sum().to_numpy()
    ends = np.full((2, scores.shape[1]), np.nan)
    if len(hours) >= MIN_BLOCKS:
        weights = resampled_weights(np.ones(len(hours)), _RESAMPLINGS, seed)
        ends = interval(weights @ sums / (weights @ hours)[:, None], len(hours))
    means = sums.sum(axis=0) / hours.sum()
    return pd.DataFrame({"model": scores.columns, "deviation_index": means, "low": ends[0], "high": ends[1]})


def _examples(halves: list[_Half], ranks: tuple[float, ...], from_hs_m: float = 0.0) -> pd.DataFrame:
    """Single records from the best fitted to the worst, at fixed ranks so that none is picked to flatter."""
    parts = [(half.models, cells) for half in halves for cells in half.summary.grids]
    ranked = sorted(
        (index, number, row)
        for number, (models, cells) in enumerate(parts)
        for row, index in enumerate(score(SpectraSummary((cells,)), models[REGIONAL].shape).deviation)
        if cells.hs_m[row] >= from_hs_m
    )
    examples = []
    for rank in ranks:
        index, number, row = ranked[round(rank * (len(ranked) - 1))]
        models, record = parts[number][0], parts[number][1].select(np.array([row]))
        shares = {"measured": record.share} | {
            n: modelled_shares(record, models[n].shape) for n in (REGIONAL, DNV)
        }
        scale = (record.hs_m[0] / 4) ** 2 / record.band_width_hz
        about = {"rank": rank, "hs_m": record.hs_m[0], "deviation_index": index, "freq_hz": record.freq_hz}
        examples.append(pd.DataFrame(about | {f"{n}_m2_hz": share[0] * scale for n, share in shares.items()}))
    return pd.concat(examples, ignore_index=True)
