"""A dataset's values, a block at a time: grids, station series and in-situ files alike."""

import itertools
import math
import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.core.units import Array
from optim.readers.date_order import DateOrder
from optim.readers.flags import stated_bad_codes
from optim.readers.netcdf import naming_damage, open_dataset
from optim.readers.options import ReadOptions
from optim.readers.records.columns import WAVES, record_choices
from optim.readers.records.dataset import Variables, choose_variables
from optim.readers.records.rows import Rows, convert, with_sites
from optim.readers.selection import within_area
from optim.readers.sites import site_codes
from optim.readers.source import Source, name_of
from optim.readers.stamps import NAT
from optim.readers.times import time_limits, to_times

MAX_GRID_VALUES = 2_000_000_000
_BLOCK_VALUES = 400_000
_VALUES_PER_BYTE = 1000
_LAYER = re.compile(r"depth|deph|expver|level|^z$|height", re.IGNORECASE)
Block = Mapping[Hashable, slice]


def block_rows(
    dataset: xr.Dataset, variables: Variables, block: Block, options: ReadOptions, where: str
) -> Rows:
    """One block as flat rows, in the order of Hs's axes. `quality.verdicts` says which are usable.

    An axis of depth or of ERA5 version, with data at one level, is folded away.
    """
    picks, part = variables.picks, dataset.isel(block, missing_dims="ignore")
    with naming_damage(where):
        hs = part[picks["hs"].name].variable.load()
        layers = [dim for dim in hs.dims if _LAYER.search(str(dim))]
        sizes = {dim: size for dim, size in hs.sizes.items() if dim not in layers}
        shape = (math.prod(hs.sizes[dim] for dim in layers), math.prod(sizes.values()))

        def spread(variable: xr.Variable) -> Array:
            """A level a row, and a record a column."""
            lone = [dim for dim in variable.dims if dim not in hs.dims]
            axes = {dim: hs.sizes[dim] for dim in (*layers, *sizes)}
            full = variable.isel(dict.fromkeys(lone, 0)).set_dims(axes)  # type: ignore[no-untyped-call]
            return np.reshape(full.transpose(*axes).to_numpy(), shape)

        values: dict[str, Array] = {}
        bad: dict[str, Array] = {}
        for quantity in (*WAVES, "latitude", "longitude"):
            if quantity in picks:
                levels = spread(_numbers(hs if quantity == "hs" else part[picks[quantity].name].variable))
                level = np.isfinite(levels).argmax(axis=0)[None] if layers else slice(1)
                values[quantity] = _at(levels, level)
                for name in variables.flags.get(quantity, ()):
                    marked = _at(spread(_is_bad(part[name].variable, variables)), level)
                    bad[quantity] = bad.get(quantity, False) | marked
        records, flagged = convert(values, bad, picks, options, variables.provider.source)
        if "time" in picks:
            records = replace(records, time=spread(_times(part[picks["time"].name].variable, options))[0])
        if sites := _sites(part, variables, sizes):
            records = with_sites(records, spread(sites[0])[0], sites[1])
    place_axes = {dim for q in ("latitude", "longitude") if q in picks for dim in dataset[picks[q].name].dims}
    time_axes = set(dataset[picks["time"].name].dims) if "time" in picks else set()
    gridded = len(place_axes & set(hs.dims)) > 1
    faults = {"land_or_ice": np.isnan(values["hs"]) & np.isnan(values["tp"])} if gridded else {}
    fixed = not sites and {"latitude", "longitude"} <= picks.keys() and not place_axes & time_axes
    return Rows(where, records, variables.provider, flagged, faults, sites_by_position=fixed)


def dataset_rows(source: Source, options: ReadOptions, account: Account) -> Iterator[Rows]:
    where = name_of(source)
    with open_dataset(source) as whole:
        variables = choose_variables(whole, options, where)
        record_choices(variables.picks, options, account)
        for name in dict.fromkeys(itertools.chain(*variables.flags.values())):
            account.choose(Choice("flag", name, "", "the quality flag of a chosen variable"))
        with naming_damage(where):
            dataset = _selected(_positions_along_time(whole, variables), variables, options, account)
        hs = dataset[variables.picks["hs"].name]
        _check_size(hs, source)
        for block in _blocks(hs):
            rows = block_rows(dataset, variables, block, options, where)
            if rows.records.time is not None and np.isnat(rows.records.time).any():
                account.warn(
                    "doubtful_dates", f"{where}: some of its times cannot be read. Their records are kept."
                )
            yield rows


def _at(levels: Array, level: Array | slice) -> Array:
    return np.asarray(levels[0] if isinstance(level, slice) else np.take_along_axis(levels, level, 0)[0])


def _numbers(variable: xr.Variable) -> xr.Variable:
    values = variable.to_numpy()
    seconds = values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values
    return xr.Variable(variable.dims, seconds.astype(float))


def _is_bad(flag: xr.Variable, variables: Variables) -> xr.Variable:
    """By the flag's own `flag_meanings`, if it has them."""
    stated = stated_bad_codes(flag.attrs)
    codes = variables.provider.bad_flags if stated is None else stated
    values = flag.to_numpy()
    numbers = (
        values if values.dtype.kind in "fiub" else pd.to_numeric(values.astype(str).ravel(), errors="coerce")
    )
    return xr.Variable(flag.dims, np.isin(numbers, codes).reshape(values.shape))


def _times(variable: xr.Variable, options: ReadOptions) -> xr.Variable:
    values = variable.to_numpy()
    times = np.full(values.size, NAT)
    if values.dtype.kind not in "fiu":  # other calendars, and text, are read as they print
        column = pd.Series(values.ravel())
        times = to_times(
            column.dt.round("s") if values.dtype.kind == "M" else column, DateOrder(options.date_order)
        )[0]
    return xr.Variable(variable.dims, times.reshape(values.shape))


def _sites(
    part: xr.Dataset, variables: Variables, sizes: Mapping[Hashable, int]
) -> tuple[xr.Variable, list[str]] | None:
    """Site codes and names: from a variable, an attribute, or an axis that is not time or place."""
    picks = variables.picks
    placed = {d for q in ("time", "latitude", "longitude") if q in picks for d in part[picks[q].name].dims}
    others = [dim for dim in sizes if dim not in placed] if "time" in picks else []
    if "site" in picks or (len(others) == 1 and "latitude" not in picks):
        variable = part[picks["site"].name if "site" in picks else others[0]].variable
        codes, names = site_codes(pd.Series(variable.to_numpy().ravel(), dtype=object))
        return xr.Variable(variable.dims, codes.reshape(variable.shape)), names
    if code := str(part.attrs.get("platform_code", "")).strip():
        return xr.Variable((), 0), [code]
    return None


def _positions_along_time(dataset: xr.Dataset, variables: Variables) -> xr.Dataset:
    """Older in-situ files give the position at each time an axis of its own."""
    picks = variables.picks
    for quantity in ("latitude", "longitude"):
        if quantity in picks and "time" in picks:
            place, time = dataset[picks[quantity].name], dataset[picks["time"].name]
            if place.size > 1 and not set(place.dims) <= set(dataset[picks["hs"].name].dims):
                dataset = dataset.drop_vars(picks[quantity].name).drop_dims(place.dims, errors="ignore")
                dataset = dataset.assign({picks[quantity].name: (time.dims, place.to_numpy())})
    return dataset


def _selected(
    dataset: xr.Dataset, variables: Variables, options: ReadOptions, account: Account
) -> xr.Dataset:
    """The dataset cut down along its axes to the box and time range, so that the rest is never read."""
    picks = variables.picks
    for quantity in ("latitude", "longitude", "time"):
        axis = dataset[picks[quantity].name].variable if quantity in picks else None
        hs = dataset[picks["hs"].name]
        if axis is None or axis.ndim != 1 or axis.dims[0] not in hs.dims:
            continue
        if quantity != "time":
            angles = axis.to_numpy().astype(float)
            keep = within_area(
                angles if quantity == "latitude" else None,
                angles if quantity == "longitude" else None,
                options,
            )
        elif options.time_range and axis.dtype.kind == "M":
            start, stop = time_limits(options.time_range)
            times = _times(axis, options).to_numpy().astype("M8[s]")
            keep = ~((times < start) | (times >= stop))
        else:
            continue
        if not keep.all():
            dataset = dataset.isel({axis.dims[0]: np.flatnonzero(keep)})
            lost = _records_in(hs) - _records_in(dataset[picks["hs"].name])
            account.drop("outside_time_range" if quantity == "time" else "outside_area", lost)
    return dataset


def _records_in(hs: xr.DataArray) -> int:
    return math.prod(size for dim, size in hs.sizes.items() if not _LAYER.search(str(dim)))


def _check_size(hs: xr.DataArray, source: Source) -> None:
    hollow = (
        isinstance(source, Path)
        and source.is_file()
        and hs.size > 5e7 + _VALUES_PER_BYTE * source.stat().st_size
    )
    if hs.size > MAX_GRID_VALUES or hollow:
        fault = (
            "far more than a file of its size can hold"
            if hollow
            else f"past the limit of {MAX_GRID_VALUES:,}"
        )
        raise InputError(
            f"{name_of(source)}: {hs.name!r} has {hs.size:,} values, {fault}. "
            "Choose a part with --latitude-deg, --longitude-deg or --time-range."
        )


def _blocks(hs: xr.DataArray) -> Iterator[Block]:
    """Slices of a few hundred thousand values, whole along the last axes, as files store them."""
    steps, room = {}, max(_BLOCK_VALUES * _records_in(hs) // max(hs.size, 1), 1)
    for dim in reversed([dim for dim in hs.dims if not _LAYER.search(str(dim))]):
        steps[dim] = max(min(hs.sizes[dim], room), 1)
        room //= steps[dim]
    slices = {
        dim: [slice(at, at + steps[dim]) for at in range(0, hs.sizes[dim], steps[dim])]
        for dim in reversed(steps)
    }
    for block in itertools.product(*slices.values()) if hs.size else ():
        yield dict(zip(slices, block, strict=True))
