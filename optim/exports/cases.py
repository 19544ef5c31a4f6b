"""A file for each sea state of a table, and the index that lists them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from optim.assessment.plain_gamma import best_plain_jonswap
from optim.core.errors import InputError, Notice
from optim.core.progress import Progress
from optim.core.sea_state import SeaState
from optim.exports.exporting import FORMATS, Export, export
from optim.exports.format import codes_of
from optim.studies.cases.table import SeaStateTable

_STRICTEST: Mapping[str, Callable[..., float]] = {
    **dict.fromkeys(("WvHiCOff", "fhigh", "mdc"), max),
    **dict.fromkeys(("WaveDT", "WvLowCOff", "flow"), min),
}


@dataclass(frozen=True, eq=False)
class CaseFiles:
    """`index` has a row for each of `files`. `settings` suit every file, and `notices` has each code once."""

    index: pd.DataFrame
    files: dict[str, bytes]
    settings: dict[str, float]
    notices: tuple[Notice, ...]


def export_cases(
    table: SeaStateTable,
    curve_of: Callable[[int], SeaState],
    format: str,
    options: Mapping[str, Any],
    progress: Progress,
) -> CaseFiles:
    """`curve_of` gives the sea state of a row. Seeds count up, so that the cases' random errors average out."""
    rows, files, seeded = [], {}, "seed" in FORMATS[format].options
    concerned: dict[str, dict[str, Notice]] = defaultdict(dict)
    settings: dict[str, float] = {}
    for number, probability in enumerate(table.probability):
        progress("Cases", number, len(table))
        own = {"seed": options.get("seed", 0) + number} if seeded else {}
        try:
            sea_state = curve_of(number)
            exported = export(sea_state, format, **{**options, **own})
        except InputError as error:
            where = f"Hs = {table.sea.hs_m[number]:.3g} m, Tp = {table.sea.tp_s[number]:.3g} s"
            raise InputError(f"Case {number + 1} of {len(table)} ({where}): {error}") from None
        name = f"case-{number + 1:0{max(3, len(str(len(table))))}d}{FORMATS[format].suffix}"
        files[name] = exported.content
        rows.append({"file": name, "probability": probability, **_figures(sea_state, exported), **own})
        for key, value in exported.settings.items():
            rows[-1][key], settings[key] = value, _STRICTEST.get(key, max)(value, settings.get(key, value))
        for notice in exported.notices:
            concerned[notice.code].setdefault(name, notice)
    return CaseFiles(pd.DataFrame(rows), files, settings, tuple(_once_each(concerned, len(table))))


def _figures(sea_state: SeaState, exported: Export) -> dict[str, Any]:
    plain = best_plain_jonswap(sea_state.density, sea_state.tp_s, sea_state.band_hz)
    return {
        "hs_m": sea_state.hs_m,
        "tp_s": sea_state.tp_s,
        "tm02_s": round(float(exported.spectrum.mean_period_s("tm02")), 4),
        "gamma": round(float(plain.gamma), 3),
        "warnings": codes_of(exported.notices),
        "te_s": round(float(exported.spectrum.mean_period_s("te")), 4),
        "file_hm0_m": float(f"{exported.hm0_m:.6g}"),
        "gamma_deviation_index": round(float(plain.deviation_index), 1),
    }


def _once_each(concerned: Mapping[str, Mapping[str, Notice]], count: int) -> Iterator[Notice]:
    """Worded for the last case that has it. In a scatter diagram that is the highest sea."""
    for code, by_file in concerned.items():
        name, notice = next(reversed(list(by_file.items())))
        alike = len(by_file) == count and len(set(by_file.values())) == 1
        yield Notice(
            code, f"{len(by_file):,} of {count:,} cases, such as {name}: " * (not alike) + notice.message
        )
