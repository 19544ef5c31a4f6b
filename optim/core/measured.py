"""Measured spectra. They stay in Hz, on the bins and band widths that the instrument states."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from optim.core.bins import BUOY_BINS
from optim.core.display import html_table, html_view
from optim.core.errors import counted
from optim.core.records import Account, PeriodSource, Records
from optim.core.spectrum import PeriodKind
from optim.core.units import Array

RECONSTRUCTED = (
    "Spectra reconstructed from Hs, Tp and mean periods. They were not measured."  # a file's title
)


@dataclass(frozen=True, eq=False, repr=False)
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

    def __repr__(self) -> str:
        site, band = f" at {self.site!r}" * bool(self.site), "{:.3g} to {:.3g} Hz".format(*self.band_hz)
        return f"<SpectraChunk: {counted(len(self), 'spectrum', 'spectra')}{site}; {len(self.freq_hz)} bins, {band}>"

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


@dataclass(frozen=True, eq=False, repr=False)
class Spectra:
    """Every spectrum that was read, good or bad, in chunks that each have one grid and one site."""

    chunks: tuple[SpectraChunk, ...]
    account: Account = field(default_factory=lambda: Account(kind="spectra"))

    def __len__(self) -> int:
        return sum(map(len, self.chunks))

    def __repr__(self) -> str:
        complete = sum(int((chunk.defect == "").sum()) for chunk in self.chunks)
        counts = f"{len(self):,} in {counted(len(self.chunks), 'chunk')}, {complete:,} complete"
        return f"<Spectra: {counts}; {counted(len(self.account.notices), 'warning')}>"

    def _repr_html_(self) -> str:
        dropped = [(reason, f"{count:,}") for reason, count in self.account.dropped.most_common()]
        parts = [html_table(dropped, ("Left out because", "Spectra"))] if dropped else []
        return html_view(repr(self)[1:-1], self.account.notices, parts)

    def complete(self) -> "Spectra":
        """Only the spectra without a defect: those that `inspect` counts and regional fits use."""
        chunks = (chunk.select(chunk.defect == "") for chunk in self.chunks)
        return Spectra(tuple(chunk for chunk in chunks if len(chunk)), self.account)


def deviation_index(measured_m2_hz: Array, model_m2_hz: Array, band_width_hz: Array) -> Array:
    """Liu's DI = 100·Σ|S − S_model|·Δf/E for each row, over the bins that were measured."""
    misplaced = np.nansum(np.abs(measured_m2_hz - model_m2_hz) * band_width_hz, axis=-1)
    index: Array = 100 * misplaced / np.nansum(measured_m2_hz * band_width_hz, axis=-1)
    return index
