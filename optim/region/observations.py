"""A region's data: the class summary, the facts about how it was read, and any measured spectra."""

import gzip
import hashlib
import io
import json
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError, Notice
from optim.core.measured import Spectra, SpectraChunk
from optim.core.records import Records
from optim.core.summary import KEYS, SUM_DECIMALS, SUMS, Folding, Summary, summarise
from optim.core.units import Array
from optim.readers.reading import Source, fingerprints, read_data
from optim.readers.source import open_bytes
from optim.region.schema import Region
from optim.storage.text import plain

SUMMARY_FILE = "summary.csv.gz"
_SUMMARY_FORMAT = 1
_FACTS_READ = ("kind", "count", "read_with", "files", "warnings", "band_hz", "mean_period_kind", "first_time")


@dataclass(frozen=True, eq=False)
class Observations:
    """`facts` is the `data` part of `result.json`. `spectra` are complete ones, and are never stored."""

    summary: Summary
    facts: dict[str, Any]
    spectra: Spectra | None = None

    @property
    def notices(self) -> list[Notice]:
        return [Notice(**notice) for notice in self.facts["warnings"]]

    @cached_property
    def sha256(self) -> str:
        """Of the cells alone, so that it is the same whether they came from records or from a file."""
        return hashlib.sha256(
            np.rint(self.summary.cells.to_numpy() * 10**SUM_DECIMALS).astype("<i8").tobytes()
        ).hexdigest()


def reading_settings(region: Region, kind: str) -> dict[str, Any]:
    """The region's keys that change what a summary holds, so that a change needs the files again."""
    settings = {f"data.{k}": v for k, v in region.data.reading.model_dump(exclude_defaults=True).items()}
    if kind != "records":
        settings |= {
            "data.band_hz": region.data.band_hz,
            "data.mean_period_kind": region.data.mean_period_kind,
        }
    if _folding(region):
        settings["strata.by"] = region.strata.by
        settings["strata.sectors"] = region.strata.sectors if region.strata.by == "sector" else None
    return {key: plain(value) for key, value in settings.items() if value is not None}


def stale_settings(observations: Observations, region: Region) -> list[str]:
    """The keys in which the region differs from what these observations were read with."""
    then, now = observations.facts["read_with"], reading_settings(region, observations.facts["kind"])
    keys = now.keys() | {key for key in then if not key.startswith("strata.")}
    return sorted(key for key in keys if then.get(key) != now.get(key))


def observe(sources: tuple[Source, ...], region: Region) -> Observations:
    reading = read_data(sources, region.data.reading)
    account, spectra = reading.account, None
    chunks: Iterator[Records] = reading.records()
    if reading.spectra is not None:
        spectra = _within_band(reading.spectra.complete(), region.data.band_hz)
        if len(spectra):
            account.mean_period_kind = region.data.mean_period_kind or "tm02"
            bands = np.array([chunk.band_hz for chunk in spectra.chunks])
            account.band_hz = float(bands[:, 0].min()), float(bands[:, 1].max())
            chunks = (chunk.as_records(account.mean_period_kind) for chunk in spectra.chunks)
    extent = _Extent()
    summary = summarise(map(extent.note, chunks), _folding(region), region.strata.sectors)
    facts = {
        "kind": account.kind,
        "count": account.count if spectra is None else len(spectra),
        "dropped": dict(account.dropped),
        "sites": len(extent.sites) or 1,
        "first_time": min(extent.times, default=None),
        "last_time": max(extent.times, default=None),
        "provider": account.provider,
        "mean_period_kind": account.mean_period_kind,
        "band_hz": account.band_hz,
        "columns": account.choices,
        "read_with": reading_settings(region, account.kind),
        "files": fingerprints(sources),
        "warnings": [_without_folders(notice, sources) for notice in account.notices],
    }
    return Observations(summary, plain(facts), spectra)


def spectra_where(spectra: Spectra, chosen: Callable[[SpectraChunk], Array]) -> Spectra:
    chunks = (chunk.select(chosen(chunk)) for chunk in spectra.chunks)
    return Spectra(tuple(chunk for chunk in chunks if len(chunk)), spectra.account)


def summary_bytes(observations: Observations) -> bytes:
    """Gzipped CSV, under one comment line of JSON that says what was read."""
    header = {"format": _SUMMARY_FORMAT, "strata": observations.summary.strata, "data": observations.facts}
    cells = observations.summary.cells.to_csv(index=False, lineterminator="\n", float_format="%.15g")
    return gzip.compress(f"# {json.dumps(header)}\n{cells}".encode(), compresslevel=6, mtime=0)


def read_summary(path: Path) -> Observations:
    with open_bytes(path) as stream:
        content = stream.read()
    try:
        first_line, _, table = content.partition(b"\n")
        header = json.loads(first_line.removeprefix(b"#"))
        if header["format"] > _SUMMARY_FORMAT:
            raise InputError(f"{path}: a newer seafit wrote this summary. Upgrade seafit.")
        types = dict.fromkeys(KEYS, "int64") | dict.fromkeys(SUMS, "float64")
        cells = pd.read_csv(io.BytesIO(table), dtype=types)[[*KEYS, *SUMS]]
        if cells.empty or not (cells >= 0).all(axis=None) or not (cells[list(SUMS[:3])] > 0).all(axis=None):
            raise ValueError("no positive sums")
        facts = header["data"] | {key: header["data"][key] for key in _FACTS_READ}
        return Observations(Summary(cells, tuple(header["strata"])), facts)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, zlib.error):
        raise InputError(
            f"{path}: not a class summary that seafit wrote, or damaged. Give the records with --data."
        ) from None


class _Extent:
    """The sites and the span of time, gathered as the chunks pass."""

    def __init__(self) -> None:
        self.sites: set[str] = set()
        self.times: list[str] = []

    def note(self, records: Records) -> Records:
        if records.site is not None:
            self.sites.update(records.site_names[code] for code in pd.unique(records.site))
        if records.time is not None and not np.isnat(records.time).all():
            ends = np.nanmin(records.time), np.nanmax(records.time)
            self.times += [str(end.astype("datetime64[m]")) for end in ends]
        return records


def _folding(region: Region) -> Folding | None:
    """Seasons need no folding of their own, since blocks are months."""
    return None if region.strata.by == "season" else region.strata.by


def _within_band(spectra: Spectra, band_hz: tuple[float, float] | None) -> Spectra:
    low_hz, high_hz = band_hz or (0.0, np.inf)

    def cropped(chunk: SpectraChunk) -> SpectraChunk:
        bins = (chunk.freq_hz > 0) & (chunk.freq_hz >= low_hz) & (chunk.freq_hz <= high_hz)
        density = chunk.density_m2_hz[:, bins]
        if bins.sum() < 3 or not density.any():
            raise InputError(
                f"data.band_hz = [{low_hz:g}, {high_hz:g}] leaves almost nothing of spectra that run from "
                f"{chunk.freq_hz[0]:g} to {chunk.freq_hz[-1]:g} Hz. Widen it, or remove it."
            )
        widths = chunk.band_width_hz[bins]
        inside = replace(chunk, freq_hz=chunk.freq_hz[bins], band_width_hz=widths, density_m2_hz=density)
        return inside.select(density.sum(axis=1) > 0)

    return Spectra(tuple(map(cropped, spectra.chunks)), spectra.account)


def _without_folders(notice: Notice, sources: tuple[Source, ...]) -> Notice:
    """A stored warning names a file, but not where it lay on this machine."""
    message = notice.message
    for source in sources:
        if isinstance(source, Path):
            message = message.replace(str(source), source.name)
    return Notice(notice.code, message)
