"""Choosing a dataset's wave variables and coordinates."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from optim.core.errors import InputError
from optim.readers.columns import Column, Picks
from optim.readers.netcdf import open_dataset
from optim.readers.options import ReadOptions
from optim.readers.records.columns import FURTHER, WAVES, choose_columns, flag_columns
from optim.readers.records.providers import Provider, recognise
from optim.readers.source import Source


@dataclass(frozen=True)
class Variables:
    """`picks` name a variable for each quantity found. `flags` name the flag variables that judge each."""

    picks: Picks
    flags: Mapping[str, tuple[str, ...]]
    provider: Provider


def holds_hs(source: Source) -> bool:
    with open_dataset(source) as dataset:
        columns = _columns(dataset, list(dataset.variables))
    return any(column.meaning and column.meaning.quantity == "hs" for column in columns)


def choose_variables(dataset: xr.Dataset, options: ReadOptions, where: str) -> Variables:
    """By CF standard name first, then by name and long name. Only what lies on Hs's own axes is taken."""
    offered = _columns(dataset, [name for name in dataset.variables if not _is_spectral(dataset, name)])
    hs = dataset[choose_columns(offered, options, where)["hs"].name]
    if parts := [dim for dim in hs.dims if "partition" in str(dim).lower() and hs.sizes[dim] > 1]:
        raise InputError(
            f"{where}: {hs.name!r} is split along {parts[0]!r} into wind sea and swells. Name the Hs of the "
            "whole sea with --hs-column, or select that part of the file first."
        )
    columns = [column for column in offered if set(dataset[column.name].dims) <= _axes(dataset, hs)]
    titles = " ".join(str(dataset.attrs.get(key, "")) for key in ("title", "institution", "credit", "source"))
    provider, picks = recognise(columns, choose_columns(columns, options, where), titles)
    picks = {q: p for q, p in picks.items() if q in (*WAVES, "time", "site", "latitude", "longitude")}
    if not all(_lies_on(dataset[picks[quantity].name], hs) for quantity in picks.keys() & set(FURTHER)):
        picks = {quantity: pick for quantity, pick in picks.items() if quantity not in FURTHER}
    for quantity in picks.keys() & set(WAVES):
        if dataset[picks[quantity].name].dtype.kind not in "fium":
            raise InputError(f"{where}: {picks[quantity].name!r} holds no numbers. Name another variable.")
    if "direction" in picks and not set(dataset[picks["direction"].name].dims) <= set(hs.dims):
        del picks["direction"]
    flags: dict[str, tuple[str, ...]] = {}
    for quantity in () if options.ignore_flags else picks.keys() & set(WAVES):
        linked = str(dataset[picks[quantity].name].attrs.get("ancillary_variables", "")).split()
        names = [columns[index].name for index, judged in flag_columns(columns, picks) if judged == quantity]
        names += [c.name for c in columns if c.name in linked and _is_flag(dataset[c.name])]
        flags[quantity] = tuple(dict.fromkeys(names))
    if provider.source.band_hz and (band := _stated_band(dataset)):
        provider = replace(provider, source=replace(provider.source, band_hz=band))
    return Variables(picks, flags, provider)


def _lies_on(variable: xr.DataArray, hs: xr.DataArray) -> bool:
    return variable.dtype.kind in "fium" and set(variable.dims) <= set(hs.dims)


def _axes(dataset: xr.Dataset, hs: xr.DataArray) -> set[Hashable]:
    """Hs's axes, and those on which in-situ files keep one position, or one for each time."""
    steps = {hs.sizes[dim] for dim in hs.dims if "time" in str(dim).lower()}
    places = (
        dim for dim, size in dataset.sizes.items() if size in steps and str(dim) in ("LATITUDE", "LONGITUDE")
    )
    return {*hs.dims, *places, *(dim for dim, size in dataset.sizes.items() if size == 1)}


def _columns(dataset: xr.Dataset, names: list[Hashable]) -> list[Column]:
    columns = []
    for name in (name for name in names if isinstance(name, str)):
        variable = dataset[name]
        unit, standard, long = (
            str(variable.attrs.get(key, "")) for key in ("units", "standard_name", "long_name")
        )
        if variable.dtype.kind == "M" and name != "valid_time" and "valid_time" in dataset.variables:
            continue  # beside valid_time, `time` is when the forecast began
        if variable.dtype.kind == "M" and name in dataset.dims and not Column(name, "", standard).meaning:
            standard = "time"
        if variable.attrs.get("cf_role") == "timeseries_id":
            long = "station"
        columns.append(Column(name, "s" if variable.dtype.kind == "m" else unit, standard, long))
    return columns


def _is_spectral(dataset: xr.Dataset, name: Hashable) -> bool:
    return any("freq" in str(dim).lower() for dim in dataset[name].dims)


def _is_flag(variable: xr.DataArray) -> bool:
    words = str(variable.attrs.get("flag_meanings", "")).lower()
    return "good" in words or "pass" in words


def _stated_band(dataset: xr.Dataset) -> tuple[float, float] | None:
    if "waveFrequencyBounds" not in dataset.variables:
        return None
    bounds_hz = dataset["waveFrequencyBounds"].to_numpy()
    return round(float(np.nanmin(bounds_hz)), 5), round(float(np.nanmax(bounds_hz)), 5)
