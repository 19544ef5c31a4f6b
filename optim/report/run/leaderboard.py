"""The report's section on the sea's spectra: their class means, and the scores on those held out."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from optim.core.errors import counted
from optim.report.page import Block, Figure, Section, Table
from optim.report.run import spectra_figures
from optim.report.run.lead import interval_text, label
from optim.report.run.spectra_figures import model_name
from optim.studies.run.leaderboard_warnings import REGIONAL
from optim.studies.stored import StoredRun

_PEAK_FROM = {
    "neighbours": "from the records within two hours",
    "far_neighbours": "from the records three hours away",
    "smooth": "from the spectrum itself, which is smooth, as a wave model's are",
    "halves": "from one half of an isolated record, for the other half",
    "highest_bin": "at the record's own highest bin, which flatters a sharp peak",
}


def leaderboard_section(result: StoredRun) -> Section:
    document = result.document
    blocks = _class_means(result) + (_scores(result) if "leaderboard" in document else [])
    if "plain_jonswap" in document:
        values = pd.DataFrame([{label(name): value for name, value in document["plain_jonswap"].items()}])
        caption = (
            "The best plain JONSWAP, for programs that take only γ and σ. Use this A, or let the program scale "
            "to Hs: the usual 1 − 0.287·ln γ holds only for σ = 0.07 and 0.09. The γ of a spectrum in two "
            "parts is that of its first part alone, and must not be given to such a program."
        )
        blocks.append(Table(values, caption))
    if laws := document.get("liu_laws"):
        blocks.append(
            f"Liu's two laws, refitted to these spectra in SI units: fa = {laws['mean_scale']:.3g}·fm^"
            f"{laws['mean_power']:.3g} and S(fm) = {laws['peak_scale']:.3g}·E^{laws['peak_power']:.3g}. "
            "He published 0.82·fm^0.74 and 17.0·E^1.13 for Lake Superior."
        )
    return Section("Against the standard spectra", blocks)


def _class_means(result: StoredRun) -> list[Block]:
    if "class_means" not in result.tables:
        return []
    about, rows = result.document["class_means"], result.tables["class_means"]
    read = "; ".join(f"{_PEAK_FROM[source]} ({count:,})" for source, count in about["peak_from"].items())
    text = (
        f"The fit is to the mean spectra of {counted(about['classes'], 'class', 'classes')} of Hs and Tp, which hold "
        f"{counted(about['count'], 'record')}. Each record's peak was read {read}."
    )
    if about["peak_error"]:
        text += (
            f" That peak is uncertain by about {100 * about['peak_error']:.0f} %, which the fit allows for."
        )
    caption = "Mean spectra of common seas and of high ones, each with a short, a middle and a long Tp."
    caption += " The models are given the same error of the peak." if about["peak_error"] else ""
    height_in = 0.6 + 2.2 * ((len(rows.drop_duplicates(["hs_m", "tp_s", "count"])) + 2) // 3)
    return [text, Figure("class_means", caption, rows, spectra_figures.class_means, (7.5, height_in))]


def _scores(result: StoredRun) -> list[Block]:
    board, tables = result.document["leaderboard"], result.tables
    scores, standard = board["deviation_index"], board["best_standard"]
    verdict = "beats" if board["gain"] > 0 else "loses to"
    ends = board["gain_interval"]
    margin = (
        f" The gain's 95 % interval is {ends[0]:.1f} to {ends[1]:.1f}."
        if ends
        else " Too few blocks for an interval."
    )
    blocks: list[Block] = [
        f"On {board['count']:,} spectra that its fit never saw, the regional spectrum {verdict} the best standard "
        f"one, {model_name(standard)}, by the deviation index: {scores[REGIONAL]:.1f} against "
        f"{scores[standard]:.1f}.{margin}",
        Table(_board(tables["leaderboard"], board["held_out"]), _method(board)),
    ]
    for name, caption, draw, size_in in (
        (
            "leaderboard_by_period",
            "Which way each spectrum errs on held-out records. The grey side, under 1, is the unsafe one.",
            spectra_figures.by_period,
            (7.5, 3.6),
        ),
        ("leaderboard_by_class", "The deviation index by class of Hs.", spectra_figures.by_class, (7.5, 3.6)),
        (
            "examples",
            "Held-out records at fixed ranks, from the best fitted to the worst.",
            spectra_figures.examples,
            (7.5, 5.0),
        ),
    ):
        blocks += [Figure(name, caption, tables[name], draw, size_in)] if name in tables else []
    return blocks


def _board(rows: pd.DataFrame, unit: str) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Spectrum": rows["model"].map(model_name),
        "Deviation index": rows["deviation_index"].round(1),
        "95 % interval": [
            interval_text(None if pd.isna(low) else [round(low, 1), round(high, 1)])
            for low, high in zip(rows["low"], rows["high"], strict=True)
        ],
    }
    if "response_error" in rows:
        fatigue = zip(rows["lowest_fatigue_ratio"], rows["highest_fatigue_ratio"], strict=True)
        columns["Response error"] = rows["response_error"].round(1)
        columns["Storm error"] = rows["storm_error"].round(1)
        columns["Fatigue ratio"] = [f"{low:.2f} to {high:.2f}" for low, high in fatigue]
    else:
        columns[f"Even {unit} only"] = rows["on_even_blocks"].round(1)
    return pd.DataFrame(columns).dropna(axis=1, how="all")


def _method(board: Mapping[str, Any]) -> str:
    peak_from = board.get("peak_from", "highest_bin")
    text = (
        f"Fitted on odd {board['held_out']} and scored on even ones, then the other way round. Each model gets a "
        f"record's Hm0, and its peak as read {_PEAK_FROM[peak_from]}. The deviation index is the misplaced energy "
        "in per cent."
    )
    if "response_error" in board:
        text += (
            " The response error is the r.m.s. error, in per cent, of the response of eight oscillators with natural "
            f"periods of 4 to 16 s. The storm error is the same for Hs above {board['storms_from_hs_m']:.2g} m. "
            "The fatigue ratio is the model's damage over the measured, from the lowest oscillator to the highest."
        )
    if peak_from != "highest_bin":
        text += " The scores are worked out from the summary of the spectra, and stand for single records."
    return f"{text} Data: leaderboard.csv."
