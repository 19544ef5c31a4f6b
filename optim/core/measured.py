"""Measured spectra. They stay in Hz, on the bins and band widths that the instrument states."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from optim.core.bins import BUOY_BINS
from optim.core.records import Account, PeriodSource, Records
from optim.core.spectrum import PeriodKind
from optim.core.units import Array

RECONSTRUCTED = (
    "Spectra reconstructed from Hs, Tp and mean periods. They were not measured."  # a file's title
)


@dataclass(frozen=True, eq=False)
class SpectraChunk:
    """Spectra on one ascending frequency grid: a row for each, NaN where a bin is missing.

    `time` is datetime64, NaT where unknown. `defect` is "" for a complete spectrum, "missing_bins" for
    one that can still be fitted without its missing bins, and otherwise the reason it is no sea state.
    `modelled` spectra come from a wave model, so they have no sampling noise; the others were measured.
    `file` numbers the source among those that were read together.
    """

    freq_hz: Array
    band_width_hz: Array
    density_m2_hz: Array
    time: Array
    defect: Array
    site: str = ""
    modelled: bool = False
    file: int = 0

    def __len__(self) -> int:
        return len(self.density_m2_hz)

    def select(self, rows: Array | slice) -> "SpectraChunk":
        return replace(
            self, density_m2_hz=self.density_m2_hz[rows], time=self.time[rows], defect=self.defect[rows]
        )

    @property
    def band_hz(self) -> tuple[float, float]:
        """The outer edges of the first and last bins."""
        low, high = self.freq_hz[0] - self.band_width_hz[0] / 2, self.freq_hz[-1] + self.band_width_hz[-1] / 2
        return round(max(float(low), 0.0), 6), round(float(high), 6)

    def moment(self, order: int) -> Array:
        """Σ fⁿ·S·Δf over the bins that are present. A negative order leaves out f = 0."""
        freq_hz = np.where(self.freq_hz > 0, self.freq_hz, np.inf) if order < 0 else self.freq_hz
        moments: Array = np.nan_to_num(self.density_m2_hz) @ (freq_hz**order * self.band_width_hz)
        return moments

    @cached_property
    def hm0_m(self) -> Array:
        hm0_m: Array = 4 * np.sqrt(self.moment(0))
        return hm0_m

    @cached_property
    def tp_s(self) -> Array:
        """The period of the highest bin above f = 0."""
        density = np.where(self.freq_hz > 0, np.nan_to_num(self.density_m2_hz), -np.inf)
        tp_s: Array = 1 / self.freq_hz[density.argmax(axis=1)]
        return tp_s

    def mean_period_s(self, kind: PeriodKind = "tm02") -> Array:
        order = {"tm01": 1, "tm02": 2, "te": -1}[kind]
        return (self.moment(0) / self.moment(order)) ** (1 / order)

    def as_records(self, kind: PeriodKind = "tm02") -> Records:
        """These spectra, which must be complete, as (Hs, Tp) records."""
        site = np.zeros(len(self), dtype=int) if self.site else None
        names = (self.site,) if self.site else ()
        bins = next((name for name, known in BUOY_BINS.items() if known.holds(self.freq_hz)), None)
        source = PeriodSource("model" if self.modelled else "buoy", bins and self.band_hz, bins, kind)
        return Records(
            self.hm0_m, self.tp_s, self.time, self.mean_period_s(kind), None, site, names, source=source
        )


@dataclass(frozen=True, eq=False)
class Spectra:
    """Every spectrum that was read, good or bad, in chunks that each have one grid and one site."""

    chunks: tuple[SpectraChunk, ...]
    account: Account = field(default_factory=lambda: Account(kind="spectra"))

    def __len__(self) -> int:
        return sum(map(len, self.chunks))

    def complete(self) -> "Spectra":
        """Only the spectra without a defect: those that `inspect` counts and regional fits use."""
        chunks = (chunk.select(chunk.defect == "") for chunk in self.chunks)
        return Spectra(tuple(chunk for chunk in chunks if len(chunk)), self.account)


def deviation_index(measured_m2_hz: Array, model_m2_hz: Array, band_width_hz: Array) -> Array:
    """Liu's DI = 100·Σ|S − S_model|·Δf/E for each row, over the bins that were measured."""
    misplaced = np.nansum(np.abs(measured_m2_hz - model_m2_hz) * band_width_hz, axis=-1)
    index: Array = 100 * misplaced / np.nansum(measured_m2_hz * band_width_hz, axis=-1)
    return index
