"""The regional spectrum beside the standard families, scored on measured spectra that its fit never saw."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from optim.assessment.blocks import MIN_BLOCKS, interval, resampled_weights
from optim.core.blocks import fold_of
from optim.core.errors import InputError, Notice, counted
from optim.core.measured import Spectra, SpectraChunk, deviation_index
from optim.core.progress import Progress, silent
from optim.core.sea_states import SeaStates
from optim.core.summary import summarise
from optim.core.units import Array, to_omega
from optim.families.liu_two_input import refit_laws
from optim.plugins.contracts import Family
from optim.plugins.registry import find
from optim.problem.model import SpectrumModel
from optim.region.case import Case
from optim.region.observations import Observations, spectra_where
from optim.region.solve import Solution, solve
from optim.studies.run.findings import Findings

REGIONAL, PLAIN = "regional", "regional_jonswap"
_STANDARD = ("jonswap", "jonswap_dnv", "pierson_moskowitz", "torsethaugen", "neumann", "strekalov")
_PLAIN_JONSWAP = {
    "family": "jonswap",
    "gamma": {"start": 2.0, "min": 1.0, "max": 10.0},
    "sigma_a": {"start": 0.07, "min": 0.02, "max": 0.5},
    "sigma_b": {"start": 0.09, "min": 0.02, "max": 0.5},
}
_FEWEST_DAYS = 4
_FEW_SPECTRA = 50
_FEWEST_IN_TOP_CLASS = 10
_CLEAR_LOSS = 0.95
_EXAMPLE_RANKS = (0.0, 0.1, 0.35, 0.65, 0.9, 1.0)


@dataclass(frozen=True)
class _Split:
    """Alternate calendar months, or days in a short record. `unit` is NumPy's letter for one."""

    unit: str

    def block(self, chunk: SpectraChunk) -> Array:
        return chunk.time.astype(f"datetime64[{self.unit}]").astype(np.int64)

    def holds(self, parity: int, chunk: SpectraChunk) -> Array:
        """Parity 0 is January, March and the other odd months."""
        return np.asarray((fold_of(self.block(chunk)) == parity) & ~np.isnat(chunk.time))


def leaderboard_findings(solution: Solution, progress: Progress = silent) -> Findings:
    case = solution.case
    assert case.observations is not None
    assert case.observations.spectra is not None
    spectra = spectra_where(case.observations.spectra, lambda chunk: chunk.hm0_m > case.region.data.min_hs_m)
    plain = _plain_jonswap(case)
    findings = Findings({"plain_jonswap": plain.parameters | plain.derived, "liu_laws": _liu_laws(spectra)})
    if len(spectra) < _FEW_SPECTRA:
        message = (
            f"The shape rests on only {counted(len(spectra), 'spectrum', 'spectra')}. Noise alone scatters "
            "a single record's γ from about 2.4 to 5.5 when the truth is 3.3, so pool more."
        )
        findings += Findings(notices=[Notice("few_spectra", message)])
    try:
        split = _choose_split(spectra)
        scored = []
        for parity in (0, 1):
            progress("Leaderboard", parity, 2)
            scored += _fold(solution, case.observations, spectra, split, parity)
    except InputError as error:
        return findings + Findings(notices=[Notice("no_leaderboard", f"There is no held-out score: {error}")])
    return findings + _ranked(solution, scored, split)


def _plain_jonswap(case: Case) -> SpectrumModel:
    plain = case.changed(
        {"spectrum": _PLAIN_JONSWAP, "objective": {"spectral_misfit": 1}, "search.trials": 0}
    )
    return solve(plain).model


def _liu_laws(spectra: Spectra) -> dict[str, float] | None:
    try:
        return refit_laws(spectra)
    except InputError:
        return None  # too few spectra


def _choose_split(spectra: Spectra) -> _Split:
    for unit, fewest in (("M", MIN_BLOCKS), ("D", _FEWEST_DAYS)):
        split = _Split(unit)
        blocks = np.unique(np.concatenate([split.block(c)[~np.isnat(c.time)] for c in spectra.chunks]))
        if len(blocks) >= fewest and np.ptp(blocks % 2):
            return split
    raise InputError(f"it takes dated spectra from at least {_FEWEST_DAYS} days.")


@dataclass(frozen=True, eq=False)
class _Scored:
    """Held-out spectra, the deviation index of each under every model, and two models' densities."""

    chunk: SpectraChunk
    scores: pd.DataFrame
    densities: dict[str, Array]


def _fold(
    solution: Solution, whole: Observations, spectra: Spectra, split: _Split, parity: int
) -> list[_Scored]:
    assert whole.spectra is not None
    seen = spectra_where(whole.spectra, partial(split.holds, parity))
    summary = summarise(chunk.as_records(whole.facts["mean_period_kind"]) for chunk in seen.chunks)
    curve = solution.model.curve
    # Scoring gives each model the record's own Tp, so the relation plays no part and need not be refitted.
    case = solution.case.changed({"relation": {"form": curve.relation.name, **curve.coefficients}})
    case = replace(case, observations=Observations(summary, whole.facts, seen), label="with half the data")
    # From the start that won, not from its end, which has seen every record.
    start = solution.optimum.starts[solution.optimum.minima.index(solution.optimum.best)]
    liu = _liu_laws(spectra_where(spectra, partial(split.holds, parity)))
    models = {
        REGIONAL: solve(case, start=start).model,
        PLAIN: _plain_jonswap(case),
        **({"regional_liu": SpectrumModel(find(Family, "liu_two_input"), liu, curve)} if liu else {}),
        **{name: SpectrumModel(find(Family, name), {}, curve) for name in _STANDARD},
    }
    scored = []
    for chunk in spectra_where(spectra, partial(split.holds, 1 - parity)).chunks:
        densities = {name: rescaled_density(model, chunk) for name, model in models.items()}
        scores = {
            n: deviation_index(chunk.density_m2_hz, d, chunk.band_width_hz) for n, d in densities.items()
        }
        table = pd.DataFrame({"block": split.block(chunk), "hs_m": chunk.hm0_m} | scores)
        scored.append(_Scored(chunk, table, {name: densities[name] for name in (REGIONAL, "jonswap_dnv")}))
    return scored


def rescaled_density(model: SpectrumModel, chunk: SpectraChunk) -> Array:
    """The model given each record's Hm0 and Tp alone, rescaled to the record's energy over its bins."""
    with np.errstate(all="ignore"):
        shape = model.shape(to_omega(chunk.freq_hz), SeaStates.of(chunk.hm0_m, chunk.tp_s).column)
        return np.asarray(np.nan_to_num(shape * (chunk.moment(0) / (shape @ chunk.band_width_hz))[:, None]))


def _ranked(solution: Solution, scored: list[_Scored], split: _Split) -> Findings:
    records = pd.concat([part.scores for part in scored], ignore_index=True)
    scores, seed = records.drop(columns=["block", "hs_m"]), solution.case.region.search.seed
    board = _means(scores, records["block"], seed).sort_values("deviation_index", ignore_index=True)
    board["on_even_blocks"] = board["model"].map(scores[records["block"] % 2 == 1].mean())
    width_m = float(np.exp2(np.round(np.log2(records["hs_m"].max() / 6))))
    top_m = records["hs_m"].nlargest(_FEWEST_IN_TOP_CLASS).min()
    by_class = pd.concat(
        _means(scores.loc[rows.index], rows["block"], seed).assign(hs_m=rows["hs_m"].mean(), count=len(rows))
        for _, rows in records.groupby(records["hs_m"].clip(upper=top_m) // width_m)
    )
    best_standard = board[board["model"].isin(_STANDARD)].iloc[0]
    gain = _means(
        (scores[best_standard["model"]] - scores[REGIONAL]).to_frame(), records["block"], seed
    ).iloc[0]
    document = {
        "held_out": "months" if split.unit == "M" else "days",
        "count": len(records),
        "deviation_index": board.set_index("model")["deviation_index"].to_dict(),
        "on_even_blocks": board.set_index("model")["on_even_blocks"].to_dict(),
        "best_standard": best_standard["model"],
        "gain": gain["deviation_index"],
        "gain_interval": [gain["low"], gain["high"]] if np.isfinite(gain["low"]) else None,
    }
    notices = []
    if gain["deviation_index"] <= 0:
        message = (
            f"On held-out records the standard {best_standard['model']} does better than the regional spectrum "
            f"({best_standard['deviation_index']:.1f} against {scores[REGIONAL].mean():.1f}). Prefer it."
        )
        notices.append(Notice("standard_wins", message))
    else:
        notices += _losses_by_class(by_class)
    tables = {"leaderboard": board, "leaderboard_by_class": by_class, "examples": _examples(scored)}
    return Findings({"leaderboard": document}, tables, notices)


def _losses_by_class(by_class: pd.DataFrame) -> list[Notice]:
    """The overall score is that of the many low seas, while designs are set by the few high ones."""
    scores = by_class.pivot_table(index=["hs_m", "count"], columns="model", values="deviation_index")
    standard = scores[list(_STANDARD)]
    losses = [
        f"{standard.loc[key].idxmin()} near {key[0]:.2g} m ({standard.loc[key].min():.0f} against "
        f"{scores[REGIONAL][key]:.0f}, on {key[1]} records)"
        for key in scores.index[standard.min(axis=1) < _CLEAR_LOSS * scores[REGIONAL]]
    ]
    message = (
        f"In some classes of Hs a standard spectrum scores better on held-out records: {'; '.join(losses)}."
    )
    return [Notice("standard_wins_in_class", message)] if losses else []


def _means(scores: pd.DataFrame, block: "pd.Series[int]", seed: int) -> pd.DataFrame:
    """The mean of each column, with an interval from resampling blocks where there are enough."""
    sums, counts = scores.groupby(block).sum().to_numpy(), block.groupby(block).size().to_numpy()
    ends = np.full((2, scores.shape[1]), np.nan)
    if len(counts) >= MIN_BLOCKS:
        weights = resampled_weights(np.ones(len(counts)), 1000, seed)
        ends = interval(weights @ sums / (weights @ counts)[:, None], len(counts))
    means = scores.mean().to_numpy()
    return pd.DataFrame({"model": scores.columns, "deviation_index": means, "low": ends[0], "high": ends[1]})


def _examples(scored: list[_Scored]) -> pd.DataFrame:
    """Held-out records from the best fitted to the worst, at fixed ranks so that none is picked to flatter."""
    ranked = sorted(
        (score, number, row)
        for number, part in enumerate(scored)
        for row, score in enumerate(part.scores[REGIONAL])
    )
    examples = []
    for rank in _EXAMPLE_RANKS:
        score, number, row = ranked[round(rank * (len(ranked) - 1))]
        chunk, densities = scored[number].chunk, scored[number].densities
        about = {"rank": rank, "hs_m": chunk.hm0_m[row], "deviation_index": score, "freq_hz": chunk.freq_hz}
        curves = {"measured_m2_hz": chunk.density_m2_hz[row]} | {
            f"{n}_m2_hz": d[row] for n, d in densities.items()
        }
        examples.append(pd.DataFrame(about | curves))
    return pd.concat(examples, ignore_index=True)
