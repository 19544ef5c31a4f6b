"""The page of a sensitivity study: the finding, then the evidence for each part of it."""

from functools import partial
from math import comb
from typing import Any

import numpy as np
import pandas as pd

from optim.families.jonswap import PARAMETER_SYMBOLS
from optim.report.labels import HEADINGS, gamma_caution
from optim.report.page import Block, Figure, Page, Section, Table
from optim.report.sensitivity import figures
from optim.report.sensitivity.figures import size_in
from optim.results.documents import SensitivityDocument
from optim.studies.sensitivity.finding import CHOICE_NAMES, weights_are_idle
from optim.studies.sensitivity.outputs import DESIGN_FIGURES, TOP_TP, column, symbol
from optim.studies.sensitivity.profiles import RISE
from optim.studies.stored import StoredStudy

Study = StoredStudy[SensitivityDocument]
_FRONT_SHOWN = 12
_PARAMETERS_SHOWN = 4


def sensitivity_page(study: Study) -> Page:
    document = study.document
    sections = [
        Section("What was varied", _varied(study)),
        Section("One key at a time", _sweeps(study)),
        Section("All keys at once", _skipped(study, "sobol") or _sobol(study)),
        Section("Choices of method", _choices(study)),
        Section(
            "How well the objective sets each parameter", _skipped(study, "profiles") or _profiles(study)
        ),
        Section("The trade-off between the terms", _skipped(study, "pareto") or _pareto(study)),
    ]
    if weights_are_idle(document):
        sections = [Section("Choices of method", _choices(study)), sections[4]]
    if "failures" in study.tables:
        sections.insert(1, Section("Failed solves", [Table(study.tables["failures"], name="failures")]))
    subtitle = "Sensitivity study: {count:,} solves, of which {failed:,} failed".format(**document["solves"])
    return Page(document["title"], lead(study), study.warnings, sections, subtitle)


def lead(study: StoredStudy[Any]) -> list[str]:
    """The finding, then what the region itself says of its numbers, and whether it was changed."""
    changed, notes = study.document["provenance"]["changed_keys"], study.document["notes"]
    return [
        *gamma_caution(study.document),
        *study.document["finding"],
        *([f"From the region file: {' '.join(notes)}"] if notes else []),
        *([f"This study changed the region's {', '.join(changed)}."] if changed else []),
    ]


def _heading(name: str) -> str:
    if name.startswith("weight."):
        return f"Weight of {name.removeprefix('weight.').replace('_', ' ')}"
    return HEADINGS.get(name) or symbol(name)


def _skipped(study: Study, part: str) -> list[Block]:
    reason = study.document["skipped"].get(part)
    return [f"Not done. {reason}"] if reason else []


def _varied(study: Study) -> list[Block]:
    document, sea = study.document, study.document["design_sea"]
    keys = [
        {"key": key, "region's value": of["own"], "low": of["low"], "high": of["high"]}
        | {
            "spread evenly in": "its logarithm"
            if of["log"]
            else "whole numbers"
            if of["integer"]
            else "its value"
        }
        for key, of in document["varied"].items()
    ]
    caption = (
        "The region's own solution. Peak density, Tm02, κ and Tp are for Hs = {:g} m, over {:.3g} to "
        "{:.3g} Hz."
    )
    own = {name: document["own"][name] for name in (*document["free"], *DESIGN_FIGURES)}
    return [
        *([Table(pd.DataFrame(keys), "Every spread below depends on these ranges.")] if keys else []),
        Table(pd.DataFrame([own]).rename(columns=_heading), caption.format(sea["hs_m"], *sea["band_hz"])),
    ]


def _sweeps(study: Study) -> list[Block]:
    document, tables = study.document, study.tables
    if "tornado" not in tables:
        return ["No output moves in any sweep; see sweep.csv."] if document["varied"] else []
    swings = tables["tornado"]["output"].value_counts(sort=False)
    draw = partial(figures.sweeps, outputs=list(swings.index), varied=document["varied"])
    caption = (
        "How far each key alone moves each output from the region's own value. Keys with no effect are "
        "left out."
    )
    height_in = 0.7 + 0.22 * swings.max()
    return [
        Figure("tornado", caption, tables["tornado"], figures.tornado, size_in(len(swings), height_in, 2)),
        Figure(
            "sweep", "Each output across each key's range.", tables["sweep"], draw, size_in(len(swings), 2.2)
        ),
    ]


def _sobol(study: Study) -> list[Block]:
    sobol, rows = study.document["sobol"], study.tables["sobol"]
    caption = (
        f"Shares of each output's variance, from {sobol['samples_used']} Sobol samples. The first-order "
        "index is a key's share alone, and the total index includes its interactions. The intervals are "
        "from a bootstrap."
    )
    spreads = [
        {"output": symbol(name), "mean": of["mean"], "standard deviation": of["standard_deviation"]}
        | dict(zip(("2.5 %", "97.5 %"), of["central_95"], strict=True))
        for name, of in sobol["outputs"].items()
    ]
    size = size_in(len(spreads), 0.7 + 0.33 * rows["key"].nunique())
    return [
        Figure("sobol", caption, rows, figures.sobol, size),
        Table(
            pd.DataFrame(spreads), "How much each output varies in total. Every fit is in sobol_samples.csv."
        ),
    ]


def _choices(study: Study) -> list[Block]:
    document, rows = study.document, study.tables.get("choices")
    reasons: dict[str, list[str]] = {}
    for choice, reason in document["choices"]["not_applicable"].items():
        reasons.setdefault(reason, []).append(CHOICE_NAMES[choice])
    absent: list[Block] = [f"Not tried: {', '.join(names)}. {reason}" for reason, names in reasons.items()]
    if rows is None:
        return absent
    free = document["free"] if len(document["free"]) <= _PARAMETERS_SHOWN else []
    own = {
        name: document["own"][name] for name in (*free, *DESIGN_FIGURES, TOP_TP) if name in document["own"]
    }
    moved = {
        name: value for name, value in own.items() if not np.allclose(rows[name].dropna(), value, 1e-4, 0)
    }
    caption = (
        "Every parameter is in choices.csv."
        if weights_are_idle(document)
        else "The weights stay as they are, although a term that sums over the grid grows with the number of points."
    )
    if TOP_TP in own:
        caption += " Tp in storms is at Hs = {top_hs_m:g} m, and the other figures at {hs_m:g} m.".format(
            **document["design_sea"]
        )
    first = pd.DataFrame([{"setting": "The region's own", **own}])
    shown = pd.concat([first, rows[[*first, "on_bound", "status"]]], ignore_index=True)
    blocks: list[Block] = [Table(shown.rename(columns=_heading), caption)]
    if moved:
        draw, size = partial(figures.choices, own=moved), size_in(len(moved), 0.7 + 0.16 * len(rows))
        blocks.insert(
            0,
            Figure("choices", "The result when one choice of method is changed at a time.", rows, draw, size),
        )
    return blocks + absent


def _profiles(study: Study) -> list[Block]:
    document, tables = study.document, study.tables
    own = {name: document["own"][column(name)] for name in document["profiles"]}
    caption = "The objective with one parameter held. One that varies is held at the median sea state."
    intervals = [
        {
            "parameter": symbol(name),
            "own": own[name],
            "low": of["low"],
            "high": of["high"],
            "identified": of["identified"],
        }
        for name, of in document["profiles"].items()
    ]
    meaning = (
        f"Where the objective is within {100 * RISE:g} % of its least value. This shows how sharply it "
        "picks each parameter, and is not a confidence interval. A dash means that it did not rise so far "
        "on that side."
    )
    blocks: list[Block] = [
        Figure(
            "profiles",
            caption,
            tables["profiles"],
            partial(figures.profiles, own=own),
            size_in(len(own), 2.5),
        ),
        Table(pd.DataFrame(intervals).astype({"low": float, "high": float}), meaning),
    ]
    if "correlations" in tables:
        caption = (
            "Correlations, from the curvature at the optimum; see correlations.csv. Near ±1, one parameter "
            "can make up for the other. Those on a bound are left out."
        )
        blocks.append(Table(tables["correlations"].round(2).replace(PARAMETER_SYMBOLS), caption))
    return blocks


def _pareto(study: Study) -> list[Block]:
    front, rows = study.document["pareto"], study.tables["pareto"]
    terms = front["terms"]
    place = (
        "is one of them"
        if front["own_point_on_front"]
        else "is not: another is at least as good in every term"
    )
    text = (
        f"Of the points tried, {front['points'] - (not front['own_point_on_front'])} cannot be improved in "
        f"one term without making another worse. The region's own {place}. For {front['with_weights']} there are "
        "weights, and solving with them arrives at the point. A point without any may "
        "lie off the true front, or where it is not convex."
    )
    caption = (
        "The unweighted sum of squares of each term. With more than two terms, each panel is a projection."
    )
    size = size_in(comb(len(terms), 2), 2.6 if terms[2:] else 4)
    shown = rows[["source", *study.document["free"], *(f"weight.{name}" for name in terms)]].head(
        _FRONT_SHOWN
    )
    return [
        text,
        Figure("pareto", caption, rows, partial(figures.pareto, terms=terms), size),
        Table(shown.rename(columns=_heading), "The first points, with their weights. All are in pareto.csv."),
    ]
