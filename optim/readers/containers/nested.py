"""Finding the wave data among the nested names and lists of a JSON or MAT file."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from optim.core.errors import InputError
from optim.readers.containers.tree import (
    DENSITY,
    FREQUENCY,
    cells,
    is_column,
    is_list,
    quantity_of,
    unit_for,
    units_in,
    with_unit,
)
from optim.readers.vocabulary import flagged_name

if TYPE_CHECKING:
    import xarray as xr


def found_in(node: Any, where: str) -> "pd.DataFrame | xr.Dataset | None":
    """What is likeliest to be wave data: spectra, then whatever has Hs, then the longest table."""
    if isinstance(node, dict):
        return _in_mapping(node, where)
    if not (is_list(node) and isinstance(node[0], dict)):
        return _of_rows(node) if is_list(node) else None
    records = [record for record in node if isinstance(record, dict)]
    inner = found_in(records[0], where)
    if not isinstance(inner, pd.DataFrame) or not _rank(inner)[0]:
        return pd.DataFrame([dict(cells(record)) for record in records])
    parts = (found_in(item, where) for item in records)  # a table for each site, or a spectrum for each time
    return pd.concat([part for part in parts if isinstance(part, pd.DataFrame)], ignore_index=True)


def _in_mapping(whole: Mapping[str, Any], where: str) -> "pd.DataFrame | xr.Dataset | None":
    node = {key: _unwrapped(child) for key, child in whole.items()}
    grid = {key: child for key, child in node.items() if FREQUENCY.fullmatch(key) and is_column(child)}
    matrices = [key for key, child in node.items() if is_list(child) and is_list(child[0])]
    if main := [key for key in matrices if (grid and DENSITY.fullmatch(key)) or quantity_of(key) == "hs"]:
        from optim.readers.containers.arrays import dataset_around

        return dataset_around(main[0], {**node, "units": units_in(whole)}, where)
    tables: dict[str, Any] = {"": _of_columns(node)}
    for key, child in node.items():
        shares_grid = grid and is_list(child) and isinstance(child[0], dict)
        if not is_column(child):
            tables[key] = found_in([grid | item for item in child] if shares_grid else child, where)
    ranks = {key: _rank(table) for key, table in tables.items() if table is not None}
    if not ranks:
        return None
    key = max(ranks, key=ranks.__getitem__)
    table, rivals = tables[key], {name: tables[name] for name in ranks if ranks[name][0] == ranks[key][0] > 0}
    if len(rivals) > 1:
        if ranks[key][0] > 2 or len(set(map(tuple, rivals.values()))) > 1:
            names = " and ".join(repr(name or "its top level") for name in list(rivals)[:6])
            raise InputError(f"{where}: {names} each hold wave data. Save the one that you need on its own.")
        table = pd.concat(rivals, names=["station"]).reset_index(level=0)
    if not isinstance(table, pd.DataFrame):
        return table  # type: ignore[no-any-return]
    return described(table, {name: child for name, child in whole.items() if name != key}, own=not key)


def _unwrapped(node: Any) -> Any:
    """The list in `{units: m, values: [...]}`."""
    inner = node.get("values", node.get("data")) if isinstance(node, dict) else None
    return inner if is_column(inner) else node


def _rank(table: "pd.DataFrame | xr.Dataset") -> tuple[int, int]:
    if not isinstance(table, pd.DataFrame):
        return 3, 0
    names = list(map(str, table))
    spectral = any(map(FREQUENCY.fullmatch, names)) and any(map(DENSITY.fullmatch, names))
    return 2 if spectral else int("hs" in map(quantity_of, names)), len(table)


def _of_rows(rows: Any, names: Any = None) -> pd.DataFrame | None:
    if not is_column(rows) and not all(map(is_column, rows)):
        return None
    if names is None and not is_column(rows) and all(isinstance(cell, str) for cell in rows[0]):
        names, rows = rows[0], rows[1:]
    frame = pd.DataFrame(rows)
    if names is None:
        return frame.T if len(frame) < min(frame.shape[1], 10) else frame  # MATLAB's vectors often lie flat
    return frame.set_axis(list(names), axis=1) if len(names) == frame.shape[1] else None


def _of_columns(node: Mapping[str, Any]) -> pd.DataFrame | None:
    """Names above rows (ERDDAP, CKAN, pandas), a mapping of mappings (pandas), or lists of one length."""
    names, rows = (
        next((node[key] for key in keys if is_list(node.get(key))), None)
        for keys in (
            ("columnNames", "columns", "fields", "colheaders"),
            ("rows", "data", "records", "values"),
        )
    )
    if names is not None and rows is not None and is_list(rows[0]):
        names = [str(name.get("id", name.get("name")) if isinstance(name, dict) else name) for name in names]
        units = next((node[key] for key in ("columnUnits", "units") if is_list(node.get(key))), None)
        frame = _of_rows(rows, names if units is None else list(map(with_unit, names, units)))
        return frame if frame is None or "index" not in node else _indexed(frame.set_axis(node["index"]))
    inner = list(node.values())
    if len(inner) > 1 and all(isinstance(one, dict) and one.keys() == inner[0].keys() for one in inner):
        if any(isinstance(cell, dict) or is_list(cell) for cell in inner[0].values()):
            return None
        by_column = any(map(quantity_of, list(node)[:100]))
        if by_column and not all(key[:1].isdecimal() for key in inner[0]):
            return None  # each describes a column
        return _indexed(pd.DataFrame.from_dict(dict(node), orient="columns" if by_column else "index"))
    columns = {key: value for key, value in node.items() if is_column(value)}
    lengths = {len(column) for column in columns.values()}
    tables = (pd.DataFrame({k: v for k, v in columns.items() if len(v) == length}) for length in lengths)
    return max(tables, key=_rank, default=None)


def _indexed(frame: pd.DataFrame) -> pd.DataFrame:
    """Labels too long to be the numbers of rows are their times."""
    timed = len(frame) and len(str(frame.index[0])) >= 8 and "time" not in map(quantity_of, frame)
    return frame.reset_index(names="time") if timed else frame.reset_index(drop=True)


def described(frame: pd.DataFrame, around: Mapping[str, Any], own: bool = False) -> pd.DataFrame:
    """With what the names around a table say of all its rows. Its `own` neighbours may also flag it."""
    units, held = units_in(around), set(map(quantity_of, frame))
    if renamed := {name: with_unit(name, unit) for name in frame if (unit := unit_for(name, units))}:
        frame = frame.rename(columns=renamed)
    wanted = {"site", "latitude", "longitude", *([] if "hs" in held else ["time"])} - held
    for name, value in cells(around):
        if value is not None and (quantity_of(name) in wanted or (own and flagged_name(name) is not None)):
            frame[name] = value
    if (offset_s := around.get("utc_offset_seconds")) and "time" in frame and frame["time"].dtype.kind == "O":
        frame["time"] = pd.to_datetime(frame["time"], errors="coerce") - pd.Timedelta(seconds=offset_s)
    return frame
