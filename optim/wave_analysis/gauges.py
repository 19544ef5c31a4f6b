"""Several records together. With differing depths they are gauges along one beach, in one sea."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from optim.core.errors import Notice
from optim.wave_analysis.breaking import SHALLOWEST_DEPTH_OVER_LENGTH
from optim.wave_analysis.crossings import Crossing
from optim.wave_analysis.elevation import Elevation
from optim.wave_analysis.notices import notices_about
from optim.wave_analysis.record import WaveRecord, compare, measure

PeakFrom = Literal["stated", "deepest_gauge", "own_spectrum"]
_OTHER_SEA_RATIO = 1.4
_SHOALED_DEPTH_OVER_LENGTH = 1.5 * SHALLOWEST_DEPTH_OVER_LENGTH


@dataclass(frozen=True, eq=False)
class Gauges:
    """`records` are in the order in which they were given."""

    records: tuple[WaveRecord, ...]
    crossing: Crossing
    period_shift: bool
    tp_from: PeakFrom
    warnings: Sequence[Notice]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each record."""
        return pd.DataFrame([record.document for record in self.records]).drop(columns="dropped_samples")

    def described(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in ("crossing", "period_shift", "tp_from")}
        return settings | {"records": [record.document for record in self.records]}


def analyse(
    records: Iterable[Elevation],
    depths_m: Sequence[float] = (),
    *,
    tp_s: float | None = None,
    crossing: Crossing = "up",
    period_shift: bool = False,
) -> Gauges:
    """Records are taken one at a time, and only their waves and spectra are kept."""
    measured = [measure(record, crossing) for record in records]
    tp_from: PeakFrom = "own_spectrum" if tp_s is None else "stated"
    if tp_s is None and len(set(depths_m)) > 1:
        # Shoaling moves the spectrum's peak, but not the period of the waves that arrive.
        tp_s, tp_from = measured[depths_m.index(max(depths_m))].welch.tp_s, "deepest_gauge"
    depths: Sequence[float | None] = depths_m or [None] * len(measured)
    compared = tuple(
        compare(one, tp_s or one.welch.tp_s, depth_m, period_shift)
        for one, depth_m in zip(measured, depths, strict=True)
    )
    notices = [
        notice
        for record in compared
        for notice in (*record.measured.notices, *notices_about(record), *_about_the_peak(record, tp_from))
    ]
    return Gauges(compared, crossing, period_shift, tp_from, tuple(notices))


def _about_the_peak(record: WaveRecord, tp_from: PeakFrom) -> list[Notice]:
    own_s = record.measured.welch.tp_s
    if max(own_s / record.tp_s, record.tp_s / own_s) > _OTHER_SEA_RATIO:
        origin = "as stated" if tp_from == "stated" else "from the deepest gauge"
        message = (
            f"{record.name}: its own peak is at {own_s:.3g} s, but ν and d/L use {record.tp_s:.3g} s, "
            f"{origin}. If it is another sea, analyse it by itself."
        )
        return [Notice("other_peak", message)]
    if tp_from == "own_spectrum" and (record.depth_over_length or 1) < _SHOALED_DEPTH_OVER_LENGTH:
        message = (
            f"{record.name}: ν and d/L use its own peak, {own_s:.3g} s, which shoaling may have moved. "
            "State the offshore peak with --tp-s, or add a deeper gauge."
        )
        return [Notice("shoaled_peak", message)]
    return []
