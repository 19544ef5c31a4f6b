"""The table, or the arrays, among the nested names and lists of a JSON or MAT file."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.readers.vocabulary import flagged_name, meaning_of, split_unit

if TYPE_CHECKING:
    import xarray as xr

_WRAPPERS = ("properties", "attributes", "data", "instant", "details", "value", "values", "fields")
_FREQUENCY = re.compile(r"(f|(?P<rad>w|omega)|freq(s|uenc(y|ies))?)([_ ].*)?", re.IGNORECASE)
_DENSITY = re.compile(r"([se]f?|szz|efth|psd|spec(tr(um|a))?|energy)([_ ].*)?|.*density.*", re.IGNORECASE)
_DIRECTION = re.compile(r"dirs?|directions?|theta", re.IGNORECASE)
_MATLAB_DAY_OF_1970 = 719_529


def found_in(node: Any, where: str) -> "pd.DataFrame | xr.Dataset | None":
    """What is likeliest to be wave data: spectra, then whatever has Hs, then the longest table."""
    if isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        inner = found_in(node[0], where)
        if not isinstance(inner, pd.DataFrame) or not _rank(inner)[0]:
            return pd.DataFrame([dict(_cells(record)) for record in node])
        parts = (found_in(item, where) for item in node)  # a table for each site, or a spectrum for each time
        return pd.concat([part for part in parts if isinstance(part, pd.DataFrame)], ignore_index=True)
    if not isinstance(node, dict):
        return _of_rows(node) if _is_list(node) else None
    if (dataset := _of_arrays(node, where)) is not None:
        return dataset
    tables = {"": _of_columns(node)}
    tables |= {key: found_in(child, where) for key, child in node.items() if not _is_column(child)}
    found = {key: table for key, table in tables.items() if table is not None}
    if not found:
        return None
    key = max(found, key=lambda key: _rank(found[key]))
    rivals = {name: t for name, t in found.items() if _rank(t)[0] == _rank(found[key])[0] > 0}
    if len(rivals) > 1:
        if (
            len({tuple(table) if isinstance(table, pd.DataFrame) else id(table) for table in rivals.values()})
            > 1
        ):
            names = " and ".join(repr(name or "its top level") for name in list(rivals)[:6])
            raise InputError(f"{where}: {names} each hold wave data. Save the one that you need on its own.")
        found[key] = pd.concat(rivals, names=["station"]).reset_index(level=0)
    table = found[key]
    return _described(table, node, key) if isinstance(table, pd.DataFrame) else table


def _quantity(name: object) -> str:
    meaning = meaning_of(str(name))
    return meaning.quantity if meaning else ""


def _rank(table: "pd.DataFrame | xr.Dataset") -> tuple[int, int]:
    if not isinstance(table, pd.DataFrame):
        return 3, 0
    names = list(map(str, table))
    spectral = any(map(_FREQUENCY.fullmatch, names)) and any(map(_DENSITY.fullmatch, names))
    return 2 if spectral else int("hs" in map(_quantity, names)), len(table)


def _is_list(node: Any) -> bool:
    return isinstance(node, list | np.ndarray) and np.ndim(
        node[:0] if isinstance(node, list) else node
    ) > 0 < len(node)


def _is_column(node: Any) -> bool:
    return _is_list(node) and not isinstance(node[0], dict) and not _is_list(node[0])


def _cells(record: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, Any]]:
    """A record's single values, each named by the keys that lead to it."""
    if record.get("type") == "Point" and _is_column(record.get("coordinates")):  # GeoJSON
        yield from zip(("longitude", "latitude"), record["coordinates"], strict=False)
        return
    unit = record.get("unit", record.get("units")) if path and "value" in record else None
    for key, value in ({f"({unit})": record["value"]} if unit else record).items():
        name = path if key in _WRAPPERS and (path or isinstance(value, dict)) else f"{path} {key}".strip()
        if isinstance(value, dict):
            yield from _cells(value, name)
        elif not isinstance(value, list) and np.ndim(value) == 0:
            yield key if _quantity(key) in ("latitude", "longitude") else name, value


def _of_rows(rows: Any, names: Any = None) -> pd.DataFrame | None:
    if not _is_column(rows) and not all(map(_is_column, rows)):
        return None
    if names is None and not _is_column(rows) and all(isinstance(cell, str) for cell in rows[0]):
        names, rows = rows[0], rows[1:]
    frame = pd.DataFrame(rows)
    if names is None:
        return frame.T if len(frame) < min(frame.shape[1], 10) else frame  # MATLAB's vectors often lie flat
    return frame.set_axis(list(names), axis=1) if len(names) == frame.shape[1] else None


def _of_columns(node: Mapping[str, Any]) -> pd.DataFrame | None:
    """Names above rows (ERDDAP, CKAN, pandas), a mapping of mappings (pandas), or lists of one length."""
    names = next((node[key] for key in ("columnNames", "columns", "fields") if _is_list(node.get(key))), None)
    rows = next((node[key] for key in ("rows", "data", "records", "values") if _is_list(node.get(key))), None)
    if names is not None and rows is not None and _is_list(rows[0]):
        names = [str(name.get("id", name.get("name")) if isinstance(name, dict) else name) for name in names]
        units = node.get("columnUnits") or [None] * len(names)
        frame = _of_rows(rows, [_with_unit(name, unit) for name, unit in zip(names, units, strict=False)])
        return frame if frame is None or "index" not in node else _indexed(frame.set_axis(node["index"]))
    inner = list(node.values())
    if len(inner) > 1 and all(isinstance(v, dict) and v.keys() == inner[0].keys() for v in inner):
        if any(isinstance(cell, dict) or _is_list(cell) for cell in inner[0].values()):
            return None
        by_column = any(map(_quantity, list(node)[:100]))
        return _indexed(pd.DataFrame.from_dict(dict(node), orient="columns" if by_column else "index"))
    columns = {key: value for key, value in node.items() if _is_column(value)}
    lengths = {len(column) for column in columns.values()}
    tables = (pd.DataFrame({k: v for k, v in columns.items() if len(v) == length}) for length in lengths)
    return max(tables, key=_rank, default=None)


def _indexed(frame: pd.DataFrame) -> pd.DataFrame:
    """Labels too long to be the numbers of rows are their times."""
    timed = len(frame) and len(str(frame.index[0])) >= 8 and "time" not in map(_quantity, frame)
    return frame.reset_index(names="time") if timed else frame.reset_index(drop=True)


def _units(node: Mapping[str, Any], key: str = "") -> dict[str, Any]:
    """The unit of each name: from `hourly_units`, `units` or `meta.units`, or from such as `hs_unit`."""
    meta = node.get("meta")
    stated = (node.get(f"{key}_units"), node.get("units"), isinstance(meta, dict) and meta.get("units"))
    own = {
        found[1]: unit for name, unit in node.items() if (found := re.fullmatch(r"(.+?)_?[uU]nits?", name))
    }
    return own | next((units for units in stated if isinstance(units, dict)), {})


def _with_unit(name: Any, unit: Any) -> Any:
    plain = isinstance(unit, str) and unit and _quantity(name) != "time" and not split_unit(str(name))[2]
    return f"{name} ({unit})" if plain or " since " in str(unit) else name


def _described(frame: pd.DataFrame, node: Mapping[str, Any], key: str) -> pd.DataFrame:
    """With what the names around the table say of all its rows."""
    units, held = _units(node, key), set(map(_quantity, frame))
    if units:
        frame = frame.rename(columns=lambda name: _with_unit(name, units.get(name)))
    wanted = {"site", "latitude", "longitude", "unit", "" if "hs" in held else "time"} - held - {""}
    for name, value in _cells({name: child for name, child in node.items() if name != key}):
        if value is not None and (_quantity(name) in wanted or (not key and flagged_name(name) is not None)):
            frame[name] = value
    if (offset_s := node.get("utc_offset_seconds")) and "time" in frame and frame["time"].dtype.kind == "O":
        frame["time"] = pd.to_datetime(frame["time"], errors="coerce") - pd.Timedelta(seconds=offset_s)
    return frame


def _of_arrays(node: Mapping[str, Any], where: str) -> "xr.Dataset | None":
    """Hs or a density with several axes. These have no names, so they are told by their lengths."""
    vectors = {key: np.asarray(value) for key, value in node.items() if _is_column(value)}
    frequency = next((found for key in vectors if (found := _FREQUENCY.fullmatch(key))), None)
    matrices = [key for key, value in node.items() if _is_list(value) and _is_list(value[0])]
    density = next(filter(_DENSITY.fullmatch, matrices), None) if frequency else None
    main = density or next((key for key in matrices if _quantity(key) == "hs"), None)
    if main is None:
        return None
    import xarray as xr

    from optim.readers.spectra.units import frequency_unit_in, is_density_unit

    shape, units = np.shape(node[main]), _units(node)
    if len(set(shape)) < len(shape):
        raise InputError(
            f"{where}: two axes of {main!r} are equally long, so they cannot be told apart. Use NetCDF."
        )
    axes = {
        len(v): "direction"
        for key, v in vectors.items()
        if density and _DIRECTION.fullmatch(key) and len(shape) > 1
    }
    axes |= {len(vectors[frequency[0]]): "frequency"} if frequency and density else {}
    axes |= {len(v): "time" for key, v in vectors.items() if _quantity(key) == "time"}
    dataset = xr.Dataset()
    for key, value in (dict(_cells(node)) | vectors | {key: node[key] for key in matrices}).items():
        values = np.asarray(value, dtype=float if key == main else None)
        if not set(values.shape) <= set(shape) or len(set(values.shape)) < values.ndim or value is None:
            continue
        dims, name = [axes.get(size, f"axis_{size}") for size in values.shape], key
        if values.dtype.kind == "O" and values.ndim > 1:  # JSON's null
            values = values.astype(float)
        ends = (key[at + 1 :] for at, mark in enumerate(key) if mark in "_ ")
        attrs = {
            "units": units.get(key)
            or next((e for e in ends if frequency_unit_in(e) or is_density_unit(e)), "")
        }
        if key == density:
            attrs["standard_name"] = "sea_surface_wave_variance_spectral_density"
        elif dims == ["frequency"] and frequency and key == frequency[0]:
            name, attrs["units"] = "frequency", attrs["units"] or ("rad/s" if frequency["rad"] else "")
        elif dims == ["direction"] and _DIRECTION.fullmatch(key):
            name = "direction"
        elif _quantity(key) == "time":
            name = "time"
            if values.dtype.kind in "fiu" and not attrs["units"] and 600_000 < np.nanmedian(values) < 800_000:
                values, attrs["units"] = values - _MATLAB_DAY_OF_1970, "days since 1970-01-01"
        dataset[name] = xr.Variable(dims, values, attrs)
    return dataset
