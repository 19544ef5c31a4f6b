"""The report on the waves of elevation records."""

import numpy as np
import pandas as pd

from optim.report import waves_figures as figures
from optim.report.page import Block, Page, Section, Table
from optim.report.waves_density import FORMULAE, SHIFT_NOTE
from optim.wave_analysis.gauges import Gauges
from optim.wave_analysis.record import WaveRecord

_RECORDS_DRAWN = 6
_HEADINGS = {
    "name": "Record",
    "count": "Waves",
    "h13_m": "H1/3 (m)",
    "hmax_m": "Hmax (m)",
    "hm0_m": "Hm0 (m)",
    "mean_period_s": "Mean T (s)",
    "t13_s": "T1/3 (s)",
    "tp_s": "Tp (s)",
    "nu": "ν",
    "depth_m": "Depth (m)",
    "depth_over_length": "d/L",
    "velocity_error": "Velocity: model/data − 1",
    "breaking_share": "Share above Miche's limit",
    "misplaced_share": "Share misplaced",
    "misplaced_by_chance": "By chance alone",
    "rate_hz": "Rate (Hz)",
    "duration_s": "Time used (s)",
    "level_range_m": "Tide or trend (m)",
    "degrees_of_freedom": "Degrees of freedom",
}
_TP_FROM = {
    "stated": "Tp is as stated.",
    "deepest_gauge": "Tp is the peak period at the deepest gauge.",
    "own_spectrum": "Tp is the peak period of the record's own spectrum.",
}


def waves_page(found: Gauges) -> Page:
    table, drawn = found.table, _drawn(found.records)
    summary = ("count", "h13_m", "hmax_m", "hm0_m", "mean_period_s", "t13_s", "tp_s", "nu")
    caption = f"{_TP_FROM[found.tp_from]} Every wave is in waves.csv, and every figure here in records.csv."
    lead: list[Block] = [_finding(found), _shown(table, summary, caption)]
    if len(drawn) < len(found.records):
        lead.append(
            f"Figures of single records show {len(drawn)} of the {len(found.records)}, evenly spread."
        )
    spectrum_file = "spectrum.csv" if len(found.records) == 1 else "the files spectrum-*.csv"
    sections = [
        Section("Shoaling" if len(found.records) > 1 else "Depth", _shoaling(table)),
        Section("Heights and periods", _joint_density(found, table, drawn)),
        Section(
            "Spectrum",
            [
                f"Welch's method with Hann segments that overlap by half. seafit fit reads {spectrum_file}.",
                figures.spectrum_figure(drawn),
                figures.cut_off_figure(drawn),
            ],
        ),
        Section("What was measured", [_quality(found, table), figures.excerpt_figure(drawn)]),
    ]
    subtitle = found.records[0].name if len(found.records) == 1 else f"{len(found.records)} records"
    return Page("Individual waves", lead, found.warnings, sections, subtitle)


def _finding(found: Gauges) -> str:
    highest = max(found.records, key=lambda record: record.hmax_m)
    waves, count = highest.measured.counted, sum(record.count for record in found.records)
    where = f", in {highest.name}" if len(found.records) > 1 else ""
    return (
        f"{count:,} zero {found.crossing}-crossing waves were counted. "
        f"The highest is {highest.hmax_m:.3g} m, "
        f"with a period of {waves.period_s[waves.height_m.argmax()]:.3g} s{where}."
    )


def _drawn(records: tuple[WaveRecord, ...]) -> list[WaveRecord]:
    deepest_first = sorted(records, key=lambda record: -(record.depth_m or 0))
    places = np.linspace(0, len(records) - 1, min(len(records), _RECORDS_DRAWN))
    return [deepest_first[round(place)] for place in places]


def _shoaling(table: pd.DataFrame) -> list[Block]:
    if table.depth_m.isna().all():
        return []
    columns = ("depth_m", "depth_over_length", "nu", "velocity_error", "breaking_share")
    rows = table.sort_values("depth_m", ascending=False, kind="stable")[["name", *columns]]
    text = (
        "The time average of the squared surface velocity drives drag. It is taken by linear theory over "
        "the counted waves and over the joint density, up to τ = 3. Doering & Donelan (1991) recommend the "
        "density where d/L is above 0.1; L is the wavelength of Tp at the gauge."
    )
    return [
        text,
        _shown(rows, columns),
        *([figures.shoaling_figure(rows)] if rows.depth_m.nunique() > 1 else []),
    ]


def _joint_density(found: Gauges, table: pd.DataFrame, drawn: list[WaveRecord]) -> list[Block]:
    shift = f" {SHIFT_NOTE}" if found.period_shift else ""
    caption = (
        "The model is cut into 25 cells of equal probability. This share of the waves would have to move to "
        "another cell to match it; waves drawn from the model itself would give the second figure."
    )
    return [
        "Longuet-Higgins' (1983) density is not fitted to the waves. It comes from three moments of the "
        f"spectrum, between 0.5 and 3 times the peak frequency.{shift}",
        *FORMULAE,
        figures.density_figure(drawn),
        figures.fit_figure(drawn),
        _shown(table, ("misplaced_share", "misplaced_by_chance"), caption),
    ]


def _quality(found: Gauges, table: pd.DataFrame) -> Table:
    rows = _shown(table, ("rate_hz", "duration_s", "level_range_m", "degrees_of_freedom")).rows
    for reason, heading in (
        ("missing", "Missing"),
        ("flat", "Flat"),
        ("spike", "Spikes"),
        ("level_step", "Steps"),
    ):
        rows[heading] = [record.measured.faults[reason] for record in found.records]
    caption = "The tide or trend was removed. The last four columns count samples, which were left out."
    return Table(rows, caption)


def _shown(table: pd.DataFrame, columns: tuple[str, ...], caption: str = "") -> Table:
    shares = [column for column in columns if column.endswith(("_share", "_chance", "_error"))]
    rows = table[["name", *columns]].round(dict.fromkeys([*shares, "nu", "depth_over_length"], 3))
    return Table(rows.rename(columns=_HEADINGS), caption)
