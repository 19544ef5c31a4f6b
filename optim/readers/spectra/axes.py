"""The axes of a variable that holds spectra: frequency, direction, time, and the rest, which are sites."""

import math
import re
from collections.abc import Hashable

import numpy as np
import xarray as xr

from optim.core.units import Array
from optim.readers.cells import text_of
from optim.readers.sites import position_name
from optim.readers.variables import Sizes, column_of, spread

_FREQUENCY = re.compile(r"^n?(f|omega)$|freq", re.IGNORECASE)
_STANDARD = re.compile(r"(sea_surface_)?wave_frequency")
_DIRECTION = re.compile(r"^(n?dir|theta|angle)|direction", re.IGNORECASE)
_SITE_NAMES = ("station_name", "site_name", "metaStationName", "station", "site")


def frequency_axis(dataset: xr.Dataset, variable: xr.Variable) -> tuple[Hashable, str] | None:
    """The dimension along which frequency runs, and the variable that holds the frequencies."""
    standard = [
        str(k) for k, v in dataset.variables.items() if _STANDARD.fullmatch(str(v.attrs.get("standard_name")))
    ]
    for dim in variable.dims:
        for key in (
            str(dim),
            "frequency",
            "FREQUENCY",
            "Frequency",
            "freq",
            "f",
            "omega",
            "SPSIG",
            *standard,
        ):
            values = dataset.variables.get(key)
            if values is None or dim not in values.dims or values.dtype.kind not in "fiu":
                continue
            # Beside time, `frequency` is the peak's.
            if _FREQUENCY.search(str(dim)) or (key != dim and values.dims == (dim,) and variable.ndim > 1):
                return dim, key
    return None


def direction_axis(dataset: xr.Dataset, variable: xr.Variable) -> tuple[Hashable, xr.Variable | None] | None:
    for dim in filter(lambda dim: _DIRECTION.search(str(dim)), variable.dims):
        along = (dataset.variables.get(key) for key in (dim, "direction", "dir", "SPDIR"))
        return dim, next((found for found in along if found is not None and found.dims == (dim,)), None)
    return None


def time_axis(dataset: xr.Dataset, rows: Sizes) -> tuple[Hashable | None, xr.Variable | None]:
    """The dimension along which one site's spectra follow each other, and their times."""
    named = [dim for dim in rows if "time" in str(dim).lower()]
    dated = [key for key, v in dataset.variables.items() if v.dtype.kind == "M" and v.ndim]
    for key in ("valid_time", *named, *(dim for dim in rows if dim in dated), *dated, "time"):
        times = dataset.variables.get(key)
        if times is not None and times.dtype.kind in "MOSU" and lies_on(times, rows):
            along = [dim for dim in (*named, *reversed(times.dims)) if dim in times.dims and dim in rows]
            return next(iter(along or named), None), times if along or not named else None
    return next(iter(named), None), None


def lies_on(variable: xr.Variable, rows: Sizes) -> bool:
    return all(dim in rows or size == 1 for dim, size in variable.sizes.items())


def variable_for(quantity: str, dataset: xr.Dataset, rows: Sizes) -> xr.Variable | None:
    """The variable that gives each spectrum its `latitude`, `longitude`, or `hs` in metres."""
    found = []
    for key, variable in dataset.variables.items():
        if variable.dtype.kind in "fiu" and lies_on(variable, rows):
            meaning = (column := column_of(key, variable)).meaning
            if (
                meaning
                and meaning.quantity == quantity
                and (quantity != "hs" or column.written_unit in ("m", ""))
            ):
                found.append((meaning.rank, variable))
    return max(found, key=lambda ranked: ranked[0])[1] if found else None


def site_names(dataset: xr.Dataset, sites: Sizes, position: list[xr.Variable]) -> list[str]:
    """Each site's own name; or else, if there are several, its position or its number."""
    count = math.prod(sites.values())
    identifiers = (key for key, v in dataset.variables.items() if v.attrs.get("cf_role") == "timeseries_id")
    for labels in (
        dataset.variables[key] for key in (*identifiers, *_SITE_NAMES) if key in dataset.variables
    ):
        values: Array = labels.to_numpy()
        if labels.dtype == "S1" and labels.ndim and labels.dims[-1] not in sites:
            values = np.array([b"".join(row) for row in values.reshape(-1, values.shape[-1])])
        if values.size == count and (count > 1 or values.dtype.kind in "SUO"):
            return [text_of(value) for value in values.ravel()]
    if count == 1:
        return [str(dataset.attrs.get("station", dataset.attrs.get("platform_code", "")))]
    if not position:
        return [str(number + 1) for number in range(count)]
    return list(map(position_name, *(spread(angle, sites, [count]).astype(float) for angle in position)))
