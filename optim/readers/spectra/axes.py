"""The axes of a variable that holds spectra: frequency, direction, time, and the rest, which are sites."""

import math
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from optim.core.units import Array
from optim.readers.cells import text_of
from optim.readers.sites import position_name

if TYPE_CHECKING:
    import xarray as xr

_FREQUENCY = re.compile(r"^n?(f|omega)$|freq", re.IGNORECASE)
_DIRECTION = re.compile(r"^(n?dir|theta)|direction", re.IGNORECASE)
_SITE_NAMES = ("station_name", "site_name", "metaStationName", "station", "site")


def frequency_axis(dataset: "xr.Dataset", variable: "xr.DataArray") -> "tuple[str, xr.DataArray] | None":
    """The dimension along which frequency runs, and the variable that holds the frequencies."""
    for dim in map(str, variable.dims):
        if not _FREQUENCY.search(dim):
            continue
        for key in (dim, "frequency", "FREQUENCY", "freq", "omega", "SPSIG"):
            if key in dataset.variables and dim in dataset[key].dims and dataset[key].dtype.kind in "fiu":
                return dim, dataset[key]
    return None


def direction_axis(variable: "xr.DataArray") -> str | None:
    return next((str(dim) for dim in variable.dims if _DIRECTION.search(str(dim))), None)


def time_axis(dataset: "xr.Dataset", variable: "xr.DataArray", frequency: str) -> tuple[str, Array | None]:
    """The dimension along which one site's spectra follow each other ("" if none), and their times."""
    dims = [str(dim) for dim in variable.dims if dim != frequency]
    for dim in dims:
        for key in (dim, *dataset.variables):
            times = dataset.variables.get(key)
            if times is not None and times.dims == (dim,) and times.dtype.kind == "M":
                return dim, times.to_numpy()
    undated = next((dim for dim in dims if "time" in dim.lower()), "")
    moment = dataset.variables.get("time")
    if not undated and moment is not None and moment.size == 1 and moment.dtype.kind == "M":
        return "", moment.to_numpy().reshape(1)
    return undated, None


def rows_by_site(variable: "xr.Variable", sizes: dict[str, int], trailing: int = 1) -> Array:
    """The values spread over `sizes`, with all but the trailing dimensions folded into one of sites."""
    shape = tuple(sizes.values())
    loaded: Any = variable.to_base_variable().compute()
    values: Array = loaded.set_dims(sizes).to_numpy()
    return values.reshape(math.prod(shape[:-trailing]), *shape[-trailing:])


def site_name(
    dataset: "xr.Dataset", sizes: dict[str, int], latitude_deg: Array | None, longitude_deg: Array | None
) -> list[str]:
    """Each site's own name; or else, if there are several, its position or its number."""
    *site_dims, _ = sizes
    count = math.prod(sizes[dim] for dim in site_dims)
    for key in _SITE_NAMES:
        labels = dataset.variables.get(key)
        if labels is None:
            continue
        values = labels.to_numpy()
        if labels.dtype == "S1" and labels.ndim and labels.dims[-1] not in sizes:
            values = np.array([b"".join(row) for row in values.reshape(-1, values.shape[-1])])
        if values.size == count and (count > 1 or values.dtype.kind in "SUO"):
            return [text_of(value) for value in values.ravel()]
    if count == 1:
        return [str(dataset.attrs.get("station", dataset.attrs.get("platform_code", "")))]
    if latitude_deg is None or longitude_deg is None or not latitude_deg.size:
        return [str(number + 1) for number in range(count)]
    return [position_name(lat, lon) for lat, lon in zip(latitude_deg[:, 0], longitude_deg[:, 0], strict=True)]
