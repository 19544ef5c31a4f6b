"""What a run's report says of the sea's spectra: their class means, and the scores on those left out of the fit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from optim.core.errors import counted
from optim.plugins.inputs import Basis
from optim.report.cells import ABSENT, column_text, ranges_text
from optim.report.page import Block, Figure, Table
from optim.report.run import spectra_figures
from optim.report.run.spectra_figures import model_name
from optim.results.documents import RunDocument
from optim.studies.run.leaderboard_warnings import DNV, REGIONAL
from optim.studies.stored import StoredRun

_NOT_SCORED = {
    Basis.RECONSTRUCTION: "Reconstructed spectra are estimates, so they cannot show which is closer to the sea.",
    Basis.SPECTRA: "A fair test needs spectra left out of the fit, and a shape that depends on Hs and Tp alone.",
}
_PEAK_FROM = {
    "neighbours": "from the records within two hours",
    "far_neighbours": "from the records three hours away",
    "smooth": "from the spectrum itself, which is smooth, as a wave model's are",
    "halves": "from one half of an isolated record, for the other half",
    "highest_bin": "at the record's own highest bin, which flatters a sharp peak",
}


def how_much_better(document: RunDocument) -> str:
    if not (board := document.get("leaderboard")):
        usual = "A comparison with the standard spectra needs a fit to spectra from this sea."
        return f"This was not measured. {_NOT_SCORED.get(document['spectrum']['basis'], usual)}"
    scores, standard, ends = board["deviation_index"], board["best_standard"], board["gain_interval"]
    if ends and ends[0] <= 0 <= ends[1]:
        verdict = "No clear difference from"
    else:
        verdict = "Closer to the data than" if board["gain"] > 0 else "Further from the data than"
    text = (
        f"{verdict} the best standard spectrum ({model_name(standard)}). On {board['count']:,} spectra left out of "
        f"the fit, the error in shape is {scores[REGIONAL]:.1f} % against {scores[standard]:.1f} %."
    )
    if not ends:
        text += " The record is too short to say if that is chance."
    if response := board.get("response_error"):
        rivals = dict.fromkeys((standard, DNV))
        others = " and ".join(f"{response[name]:.0f} % ({model_name(name)})" for name in rivals)
        text += f" The error in a structure's response is {response[REGIONAL]:.0f} %, against {others}."
    return text


def leaderboard_blocks(result: StoredRun) -> list[Block]:
    document = result.document
    blocks = _scores(result) if "leaderboard" in document else []
    if plain := document.get("plain_jonswap"):
        blocks.append(
            "“This region's plain JONSWAP” is one JONSWAP for all seas, with its widths fitted too: γ = {gamma:.2f}, "
            "σa = {sigma_a:.3f}, σb = {sigma_b:.3f} and A = {normalization:.3f}. Use these four only together. For a "
            "program that takes γ alone, use the design table.".format(**plain)
        )
    if laws := document.get("liu_laws"):
        blocks.append(
            f"Liu's two laws, refitted to these spectra in SI units: fa = {laws['mean_scale']:.3g}·fm^"
            f"{laws['mean_power']:.3g} and S(fm) = {laws['peak_scale']:.3g}·E^{laws['peak_power']:.3g}. "
            "He published 0.82·fm^0.74 and 17.0·E^1.13 for Lake Superior."
        )
    return blocks


def class_mean_blocks(result: StoredRun) -> list[Block]:
    if "class_means" not in result.tables:
        return []
    about = result.document["class_means"]
    read = "; ".join(f"{_PEAK_FROM[source]} ({count:,})" for source, count in about["peak_from"].items())
    text = (
        f"The fit is to the mean spectra of {counted(about['classes'], 'class', 'classes')} of Hs and Tp, which hold "
        f"{counted(about['count'], 'record')}. Each record's peak was read {read}."
    )
    if about["peak_error"]:
        text += (
            f" That peak is uncertain by about {100 * about['peak_error']:.0f} %, which the fit allows for."
        )
    blocks: list[Block] = [text]
    for name, seas in (
        ("storm_means", "the highest 1 % of seas"),
        ("class_means", "common seas and of high ones"),
    ):
        if (rows := result.tables.get(name)) is not None:
            caption = f"Mean spectra of {seas}, from a short Tp to a long one."
            height_in = 0.4 + 2.1 * ((len(rows.drop_duplicates(["hs_m", "tp_s", "count"])) + 2) // 3)
            blocks.append(Figure(name, caption, rows, spectra_figures.class_means, (7.5, height_in)))
    return blocks


def _scores(result: StoredRun) -> list[Block]:
    board, tables = result.document["leaderboard"], result.tables
    ends = board["gain_interval"]
    margin = " (95 % interval: {:.1f} to {:.1f})".format(*ends) if ends else ""
    blocks: list[Block] = [
        f"{_method(board)} The gain over the best standard spectrum ({model_name(board['best_standard'])}) is "
        f"{board['gain']:.1f} points of the deviation index{margin}.",
        Table(_board(tables["leaderboard"], board["held_out"]), _meanings(board)),
    ]
    for name, caption, draw, size_in in (
        (
            "leaderboard_by_period",
            "Each spectrum's result over that of the data, by the structure's natural period. Under 1 (grey), the "
            "spectrum gives too little, which is unsafe.",
            spectra_figures.by_period,
            (7.5, 3.2),
        ),
        (
            "leaderboard_by_class",
            "The deviation index against Hs. Lower is better.",
            spectra_figures.by_class,
            (7.5, 3.2),
        ),
        (
            "storm_examples",
            "Single storms that were left out of the fit, from the best fitted to the worst.",
            spectra_figures.examples,
            (7.5, 2.6),
        ),
        (
            "examples",
            "Single records that were left out of the fit, from the best fitted to the worst.",
            spectra_figures.examples,
            (7.5, 4.6),
        ),
    ):
        blocks += [Figure(name, caption, tables[name], draw, size_in)] if name in tables else []
    return blocks


def _board(rows: pd.DataFrame, unit: str) -> pd.DataFrame:
    columns = {
        "Spectrum": [model_name(model) for model in rows["model"]],
        "Deviation index (%)": column_text(rows["deviation_index"], 1),
        "Its 95 % interval": ranges_text(rows["low"], rows["high"], 1),
    }
    if "response_error" in rows:
        columns["Response error (%)"] = column_text(rows["response_error"], 1)
        columns["Storm error (%)"] = column_text(rows["storm_error"], 1)
        columns["Fatigue ratio"] = ranges_text(rows["lowest_fatigue_ratio"], rows["highest_fatigue_ratio"], 2)
    else:
        columns[f"Even {unit} only"] = column_text(rows["on_even_blocks"], 1)
    return pd.DataFrame({name: cells for name, cells in columns.items() if set(cells) != {ABSENT}})


def _method(board: Mapping[str, Any]) -> str:
    peak_from, unit = board.get("peak_from", "highest_bin"), board["held_out"]
    text = (
        f"The shape was fitted to the odd {unit} and tested on the even ones, and then the other way round. Every "
        f"spectrum is given the record's Hm0 and its peak, which was read {_PEAK_FROM[peak_from]}."
    )
    if peak_from != "highest_bin":
        text += (
            " The scores are computed from a summary of the spectra, and estimate those of single records."
        )
    return text


def _meanings(board: Mapping[str, Any]) -> str:
    text = "The deviation index is the error in shape: the area between model and data, as a share of the energy."
    if "response_error" in board:
        text += (
            " The response error is the root mean square error in the response of eight simple structures, with "
            "natural periods of 4 to 16 s. The storm error is the same for Hs above "
            f"{board['storms_from_hs_m']:.2g} m. The fatigue ratio is the model's damage over that of the data, "
            "from the lowest of the eight to the highest."
        )
    return f"{text} Data: leaderboard.csv."
