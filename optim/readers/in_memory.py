"""The ways that Python users hold data, each as the DataFrame or xarray Dataset that the readers take."""

import sys
from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from optim.core.errors import InputError


def is_in_memory(data: object) -> bool:
    return isinstance(data, pd.DataFrame) or _is_xarray(data, "Dataset")


def as_table(data: Any) -> Any:
    """Columns or rows by name, DataArrays, Series, or another library's table. The rest is unchanged."""
    several = list(data) if isinstance(data, list | tuple) else [data]
    if is_in_memory(data) or not several:
        return data
    try:
        if all(_is_xarray(array, "DataArray") for array in several):
            return _of_arrays(several)
        if isinstance(data, Mapping):
            return _of_columns(data)
        if all(isinstance(row, dict) and not any(map(np.ndim, row.values())) for row in several):
            return pd.DataFrame(several)
        if all(isinstance(column, pd.Series) for column in several):
            holds_paths = all(isinstance(value, str | PathLike) for value in several[0])
            return list(several[0]) if holds_paths and len(several) == 1 else pd.concat(several, axis=1)
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        raise InputError(
            f"The data do not form one table ({error}). Pass a DataFrame or a Dataset."
        ) from None
    if isinstance(data, np.ndarray) and data.dtype.names:
        return pd.DataFrame(data)
    return data.to_pandas() if hasattr(data, "to_pandas") else data


def _of_arrays(arrays: list[Any]) -> Any:
    """Different quantities make one Dataset, and pieces of one quantity stay apart."""
    if len(arrays) > 1:
        named = {array.name: array for array in arrays}
        return _of_columns(named) if len(named) == len(arrays) else arrays
    (array,) = arrays
    if "variable" in array.dims:
        return array.to_dataset("variable")
    # A name may state a provider's units, so it is kept. With none, an array over frequency is a spectrum.
    is_spectrum = any(str(name).lower().startswith(("freq", "omega")) for name in array.dims)
    return array.to_dataset(name=array.name or ("density" if is_spectrum else "value"))


def _of_columns(columns: Mapping[Any, Any]) -> Any:
    if columns and all(_is_xarray(column, "DataArray") for column in columns.values()):
        arrays = [column.rename(name) for name, column in columns.items()]
        return sys.modules["xarray"].merge(arrays, join="exact", compat="no_conflicts")
    lengths = {name: len(one) for name, one in columns.items() if isinstance(one, Mapping) or np.ndim(one)}
    if not lengths:
        raise InputError(
            'A dict of data needs a list or an array for each column, as in {"hs_m": [...], "tp_s": [...]}. '
            "A region's settings go in overrides=."
        )
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length:,}" for name, length in lengths.items())
        raise InputError(f"The columns differ in length: {listed}. Give each one value for every record.")
    return pd.DataFrame(dict(columns))


def _is_xarray(data: object, kind: str) -> bool:
    xarray = sys.modules.get("xarray")  # whoever made one has imported it
    return xarray is not None and isinstance(data, getattr(xarray, kind))
