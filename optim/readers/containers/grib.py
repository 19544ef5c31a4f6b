"""GRIB, through ecCodes, as a Dataset whose fields are unpacked only when they are asked for."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.core import indexing

from optim.core.errors import InputError, import_extra
from optim.core.units import Array
from optim.readers.variables import column_of

_START = re.compile(rb"GRIB...[\x01\x02]", re.DOTALL)
_AXES = ("time", "number", "directionNumber", "frequencyNumber")
_Index = tuple[pd.DataFrame, dict[str, dict[str, str]], dict[str, xr.Dataset]]
# GRIB has no index of its own, and the atlas opens a file once for each tile.
_INDEXES: dict[tuple[Path, int, int], _Index] = {}
_INDEXES_KEPT = 600


def grib_dataset(path: Path, file: IO[bytes]) -> xr.Dataset:
    """Every field on the grid of the waves. ERA5's weather, which is on a finer grid, is left out."""
    message = partial(_message, import_extra("eccodes", "grib", f"{path}: reading GRIB"), path, file)
    if (key := (path.resolve(), path.stat().st_size, path.stat().st_mtime_ns)) not in _INDEXES:
        if len(_INDEXES) >= _INDEXES_KEPT:
            _INDEXES.popitem()
        _INDEXES[key] = _index(message, file)
    messages, attributes, grids = _INDEXES[key]

    def holds_waves(name: str) -> bool:
        meaning = column_of(name, xr.Variable((), 0, attributes[name])).meaning
        return name == "d2fd" or bool(meaning and meaning.quantity in ("hs", "tp", "mean_period"))

    waves = messages[messages["name"].isin(list(filter(holds_waves, attributes)))]
    if waves["grid"].nunique() > 1:
        raise InputError(f"{path}: its wave fields are on several grids. Give each grid its own file.")
    waves = waves if len(waves) else messages
    grid = waves["grid"].iloc[0]
    coords = {
        axis: np.unique(waves[axis].dropna()) for axis in _AXES if axis == "time" or waves[axis].nunique() > 1
    }
    dataset = grids[grid].assign_coords(coords)
    for name, own in messages[messages["grid"] == grid].groupby("name", sort=False):
        axes, space = [axis for axis in coords if own[axis].notna().all()], dict(grids[grid].sizes)
        places = np.array([pd.Index(coords[axis]).get_indexer(own[axis]) for axis in axes])
        offsets, known = np.full([len(coords[axis]) for axis in axes], -1), (places >= 0).all(axis=0)
        offsets[tuple(places[:, known])] = own["offset"][known]  # of two for one time, the later is kept
        fields = indexing.LazilyIndexedArray(_Fields(message, offsets, tuple(space.values())))
        encoding = {"preferred_chunks": space}
        dataset[name] = xr.Variable([*axes, *space], fields, attributes[str(name)], encoding)
    return dataset


@contextmanager
def _message(eccodes: Any, path: Path, file: IO[bytes], offset: int) -> Iterator[Callable[..., Any]]:
    """The message that starts at `offset`, as a function that gives the value of a key, or None."""
    size, _ = file.seek(0, os.SEEK_END), file.seek(offset)
    head = file.read(16)
    length = int.from_bytes(head[4:7] if head[7] == 1 else head[8:16])
    long = head[7] == 1 and length >= 2**23  # then edition 1 may count in units of 120 bytes
    content = head + file.read(max(min(length, size - offset) - 16, 0))
    if long and not content.endswith(b"7777"):
        content = (content + file.read(max(120 * (length - 2**23) + 4 - length, 0))).rpartition(b"7777")[
            0
        ] + b"7777"
    if not content.endswith(b"7777") or (len(content) < length and not long):
        raise InputError(f"{path}: a GRIB message is truncated or corrupt. Download the file again.")

    def value(key: str, kind: type | None = None) -> Any:
        if key == "values":
            eccodes.codes_set(handle, "missingValue", 1e30)
        if key in ("values", "latitudes", "longitudes"):
            return eccodes.codes_get_array(handle, key)
        return eccodes.codes_get(handle, key, kind) if eccodes.codes_is_defined(handle, key) else None

    try:
        handle = eccodes.codes_new_from_message(content)
        try:
            eccodes.codes_get(handle, "7777")  # absent where the lengths of its sections are wrong
            yield value
        finally:
            eccodes.codes_release(handle)
    except eccodes.GribInternalError as error:
        raise InputError(
            f"{path}: ecCodes cannot read it ({error}). Download it again, or as NetCDF."
        ) from None


def _index(message: Callable[[int], Any], file: IO[bytes]) -> _Index:
    """A row for each message; the attributes of each variable; and the positions of each grid."""
    rows, attributes, grids, end = [], {}, {}, 0
    while file.seek(end) >= 0 and len(ahead := file.read(1024)) >= 8:
        if not (start := _START.search(ahead)):  # padding, or a bulletin's heading
            end += len(ahead) - 7
            continue
        with message(offset := end + start.start()) as value:
            name, grid = value("cfVarName"), value("md5GridSection")
            name = str(value("paramId")) if name in ("unknown", "~") else name
            if value("typeOfLevel") == "orderedSequenceData":  # the swells
                name += f"_{value('level')}"
            if name not in attributes:
                attributes[name] = {"long_name": value("name"), "units": value("units")}
            if grid not in grids:
                grids[grid] = _positions(value)
            time = f"{value('validityDate', int):08}{value('validityTime', int):04}"
            rows.append((name, grid, offset, time, *(value(axis, int) for axis in _AXES[1:])))
            end = offset + value("totalLength", int)
    messages = pd.DataFrame(rows, columns=["name", "grid", "offset", *_AXES])
    return messages.assign(time=pd.to_datetime(messages["time"], format="%Y%m%d%H%M")), attributes, grids


def _positions(value: Callable[..., Any]) -> xr.Dataset:
    """Rows and columns for a regular grid; a list of points for any other."""
    north, east = value("latitudes").round(6), value("longitudes").round(6)
    coords: dict[str, Any] = {"latitude": ("point", north), "longitude": ("point", east)}
    if (
        value("gridType") == "regular_ll"
        and not value("jPointsAreConsecutive")
        and not value("alternativeRowScanning")
    ):
        coords = {"latitude": north[:: value("Ni")], "longitude": east[: value("Ni")]}
    return xr.Dataset(coords=coords, attrs={"institution": value("centreDescription")})


class _Fields(xr.backends.BackendArray):
    """One variable. `offsets` gives the place of each of its messages, or -1 for one that is absent."""

    def __init__(self, message: Callable[[int], Any], offsets: Array, space: tuple[int, ...]) -> None:
        self._message, self._offsets, self._space = message, offsets, space
        self.shape, self.dtype = (*offsets.shape, *space), np.dtype("float32")

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        offsets, box = np.asarray(self._offsets[key[: self._offsets.ndim]]), key[self._offsets.ndim :]
        fields = np.full((*offsets.shape, *np.broadcast_to(0, self._space)[box].shape), np.nan, self.dtype)
        for place in map(tuple, np.argwhere(offsets >= 0)):
            with self._message(int(offsets[place])) as value:
                fields[place] = value("values").reshape(self._space)[box]
        return np.where(fields > 1e29, np.nan, fields)
