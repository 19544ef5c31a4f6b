"""Reconstructions folded into a summary of spectra, so that a shape is fitted to them as to measured ones."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from optim.core.measured import SpectraChunk
from optim.core.peaks import Peaked, PeakSource
from optim.core.records import PERIOD_KINDS, Records
from optim.core.sea_states import SeaStates
from optim.core.spectra_summary import HS_STEP, NO_DAY, SpectraCells, SpectraSummary, joined, record_cells
from optim.core.summary import UNDATED, Summary, month_block, tp_bin
from optim.core.time_covered import covered_hours
from optim.core.units import Array, to_omega
from optim.problem.model import SpectrumModel
from optim.reconstruction.outcome import Outcome
from optim.reconstruction.quadrature import Band
from optim.reconstruction.records import Stated
from optim.reconstruction.spectra import Status, reconstruct

_EDGES_HZ = np.geomspace(0.025, 1.5, 71)
FREQ_HZ, WIDTHS_HZ = np.sqrt(_EDGES_HZ[1:] * _EDGES_HZ[:-1]).round(6), np.diff(_EDGES_HZ).round(6)
_ROWS_AT_ONCE = 20_000
_MOST_OF_A_CELL = 16  # records of one chunk; further ones would add time and next to nothing else


class ReconstructionFolder:
    """Add a class summary's cells, or else records with their partitions. Then take the `summary`."""

    def __init__(self, shape: SpectrumModel, stated: Stated) -> None:
        self.outcome, self._shape, self._stated = Outcome(), shape, stated
        self._parts: list[SpectraCells] = []

    def add_cells(self, summary: Summary) -> None:
        """Each class of Hs and Tp in each month is reconstructed once, from its mean periods."""
        for number, source in enumerate(summary.sources):
            own = summary.select(summary.column("source") == number)
            sums = {name: own.column(name) for name in ("count", "hours", "sum_hs_m", "sum_omega_rad_s")}
            for kind in PERIOD_KINDS:
                sums[f"{kind}_count"], sums[kind] = own.period_sums(kind, self._stated.kind_of(source))
            keys = [own.cells[key] for key in ("stratum", "block", "tp_bin")]
            cells = (
                pd.DataFrame(sums).groupby([*keys, np.floor(np.log(own.hs_m) / HS_STEP)]).sum().reset_index()
            )
            count, hours = cells["count"].to_numpy(), cells["hours"].to_numpy()
            sea = SeaStates(
                cells["sum_hs_m"].to_numpy() / count,
                cells["sum_omega_rad_s"].to_numpy() / count,
                {f"{kind}_s": (cells[kind] / cells[f"{kind}_count"]).to_numpy() for kind in PERIOD_KINDS},
            )
            columns = {key: cells[key].to_numpy() for key in ("stratum", "block")}
            self._add(
                sea,
                self._stated.band_of(source),
                count=count,
                hours=hours if hours.any() else count,
                **columns,
            )

    def add_records(self, records: Records, stratum: Array | int) -> None:
        count = len(records.hs_m)
        block = np.full(count, UNDATED) if records.time is None else month_block(records.time)
        hours = np.ones(count) if records.time is None else covered_hours(records.time, block, records.site)
        keys = {"stratum": np.broadcast_to(stratum, count), "block": block}
        classes = [*keys.values(), np.floor(np.log(records.hs_m) / HS_STEP), tp_bin(records.tp_s)]
        cell = pd.Series(0, range(count)).groupby(classes)
        size = cell.transform("size").to_numpy()
        stride = -(-size // _MOST_OF_A_CELL)
        rows = cell.cumcount().to_numpy() % stride == 0
        stands_for = (size / -(-size // stride))[rows]
        self._add(
            self._stated.sea_of(records.select(rows)),
            self._stated.band_of(records.source),
            count=stands_for,
            hours=stands_for * np.where(hours > 0, hours, 1.0)[rows],
            **{key: values[rows] for key, values in keys.items()},
        )

    def summary(self, strata: Iterable[str]) -> SpectraSummary | None:
        """None if no record has a spectrum."""
        return (
            SpectraSummary((joined(self._parts).merged().rounded(),), tuple(strata)) if self._parts else None
        )

    def _add(self, sea: SeaStates, band_hz: Band, **columns: Array) -> None:
        for first in range(0, len(sea), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            self._parts += self._cells(sea[rows], band_hz, {name: v[rows] for name, v in columns.items()})
            if sum(map(len, self._parts[1:])) > max(_ROWS_AT_ONCE, sum(map(len, self._parts[:1]))):
                self._parts = [joined(self._parts).merged()]

    def _cells(self, sea: SeaStates, band_hz: Band, columns: dict[str, Array]) -> Iterator[SpectraCells]:
        made = reconstruct(sea, band_hz, self._shape, to_omega(FREQ_HZ))
        self.outcome.add(made, columns["count"])
        rows = np.flatnonzero((made.status <= Status.NOT_MATCHED) & (sea.tp_s * FREQ_HZ[-1] > 1))
        if len(rows):
            density, every = made.density_m2_s_rad[rows], np.arange(len(rows))
            density *= (np.square(sea.hs_m[rows] / 4) / (density @ WIDTHS_HZ))[:, None]
            chunk = SpectraChunk(FREQ_HZ, WIDTHS_HZ, density, np.full(len(rows), "NaT", "M8[s]"), every)
            peaked = Peaked(PeakSource.RECONSTRUCTED, every, density, 1 / sea.tp_s[rows])
            own = {name: values[rows] for name, values in columns.items()}
            yield replace(
                record_cells(chunk, peaked, own["hours"]), day=np.full(len(rows), NO_DAY), **own
            ).merged()
