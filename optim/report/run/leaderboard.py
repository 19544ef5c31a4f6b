"""The report's section on held-out measured spectra."""

from typing import TYPE_CHECKING

import pandas as pd

from optim.report.drawing import BLUE, COLOURS, GREY, VERMILION
from optim.report.page import Block, Figure, Section, Table
from optim.report.run.lead import interval_text, label
from optim.report.run.shape_figures import panels
from optim.studies.run.leaderboard_warnings import PLAIN, REGIONAL
from optim.studies.stored import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_NAMES = {
    REGIONAL: "This region's spectrum",
    PLAIN: "This region's plain JONSWAP",
    "regional_liu": "Liu, with this region's laws",
    "jonswap": "JONSWAP, γ = 3.3",
    "jonswap_dnv": "JONSWAP, DNV's γ rule",
    "pierson_moskowitz": "Pierson–Moskowitz",
}
_BY_CLASS = (REGIONAL, PLAIN, "jonswap_dnv", "jonswap", "torsethaugen")


def leaderboard_section(result: StoredRun) -> Section:
    document = result.document
    blocks = _scores(result) if "leaderboard" in document else []
    if "plain_jonswap" in document:
        values = pd.DataFrame([{label(name): value for name, value in document["plain_jonswap"].items()}])
        caption = (
            "The best plain JONSWAP, for programs that take only γ and σ. Use this A, or let the program scale "
            "to Hs: the usual 1 − 0.287·ln γ holds only for σ = 0.07 and 0.09."
        )
        blocks.append(Table(values, caption))
    if laws := document.get("liu_laws"):
        blocks.append(
            f"Liu's two laws, refitted to these spectra in SI units: fa = {laws['mean_scale']:.3g}·fm^"
            f"{laws['mean_power']:.3g} and S(fm) = {laws['peak_scale']:.3g}·E^{laws['peak_power']:.3g}. "
            "He published 0.82·fm^0.74 and 17.0·E^1.13 for Lake Superior."
        )
    return Section("Against the standard spectra", blocks)


def _name(model: str) -> str:
    return _NAMES.get(model, model.title())


def _scores(result: StoredRun) -> list[Block]:
    board, tables = result.document["leaderboard"], result.tables
    scores, standard, unit = board["deviation_index"], board["best_standard"], board["held_out"]
    verdict = "beats" if board["gain"] > 0 else "loses to"
    ends = board["gain_interval"]
    margin = (
        f" The gain's 95 % interval is {ends[0]:.1f} to {ends[1]:.1f}."
        if ends
        else " Too few blocks for an interval."
    )
    rows = tables["leaderboard"]
    shown = pd.DataFrame(
        {
            "Spectrum": rows["model"].map(_name),
            "Deviation index": rows["deviation_index"].round(1),
            "95 % interval": [
                interval_text(None if pd.isna(low) else [round(low, 1), round(high, 1)])
                for low, high in zip(rows["low"], rows["high"], strict=True)
            ],
            f"Even {unit} only": rows["on_even_blocks"].round(1),
        }
    )
    method = (
        f"Fitted on odd {unit} and scored on even ones, then the other way round. Each model gets a record's Hm0 "
        "and Tp alone. The index is the misplaced energy in per cent; lower is better. Data: leaderboard.csv."
    )
    examples = "Held-out records at fixed ranks, from the best fitted to the worst."
    return [
        f"On {board['count']:,} spectra that its fit never saw, the regional spectrum {verdict} the best standard "
        f"one, {_name(standard)}: {scores[REGIONAL]:.1f} against {scores[standard]:.1f}.{margin}",
        Table(shown.dropna(axis=1, how="all"), method),
        Figure(
            "leaderboard_by_class",
            "The same score by class of Hs.",
            tables["leaderboard_by_class"],
            _by_class,
        ),
        Figure("examples", examples, tables["examples"], _examples, (7.5, 5.0)),
    ]


def _by_class(canvas: "Canvas", rows: pd.DataFrame) -> None:
    axes = canvas.subplots()
    for model, colour, marker in zip(_BY_CLASS, (VERMILION, BLUE, *COLOURS[2:5]), "os^vD", strict=True):
        part = rows[rows["model"] == model]
        axes.plot(
            part["hs_m"], part["deviation_index"], color=colour, marker=marker, ms=4, label=_name(model)
        )
        axes.fill_between(part["hs_m"], part["low"], part["high"], color=colour, alpha=0.12, lw=0)
    axes.set(xlabel="Hs (m)", ylabel="Mean deviation index (%)", ylim=(0, None))
    canvas.legend(loc="outside upper center", ncols=3)


def _examples(canvas: "Canvas", rows: pd.DataFrame) -> None:
    groups = rows.groupby("rank")
    for axes, (_, part) in zip(panels(canvas, groups.ngroups, 3), groups, strict=True):
        freq_hz, first = part["freq_hz"], part.iloc[0]
        axes.fill_between(
            freq_hz, part["measured_m2_hz"], step="mid", color=GREY, alpha=0.3, lw=0, label="Measured"
        )
        axes.plot(freq_hz, part[f"{REGIONAL}_m2_hz"], color=VERMILION, label=_name(REGIONAL))
        axes.plot(freq_hz, part["jonswap_dnv_m2_hz"], color=BLUE, ls="--", lw=1, label=_name("jonswap_dnv"))
        title = f"Rank {first['rank']:.0%}: index {first['deviation_index']:.0f}\nHs = {first['hs_m']:.2g} m"
        axes.set(title=title, xlabel="f (Hz)", ylabel="S (m²/Hz)", ylim=(0, None))
    canvas.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
