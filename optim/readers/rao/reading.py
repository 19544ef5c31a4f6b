"""An RAO from a file of any known format, told by its content, or from an object in memory."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import xarray as xr

from optim.core.errors import InputError, unknown_name
from optim.core.rao import RAO
from optim.readers.netcdf import naming_damage, open_dataset
from optim.readers.rao.frames import frame_of_table, frame_of_xarray
from optim.readers.rao.hydrostar import is_hydrostar, read_hydrostar
from optim.readers.rao.options import FREQUENCY_UNITS, RAOOptions
from optim.readers.rao.orcaflex import is_orcaflex, read_orcaflex
from optim.readers.rao.samples import Samples, to_rao
from optim.readers.rao.table import read_table
from optim.readers.rao.wamit import is_wamit, read_wamit
from optim.readers.source import container_of, text_blocks

RAOSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series | xr.Dataset | xr.DataArray"
_MAX_CHARACTERS = 2**28


def read_rao(source: RAOSource, options: RAOOptions) -> RAO:
    """The one response that `options.dof` names, per metre of wave amplitude."""
    if (unit := options.rao_frequency_unit) is not None:
        options = replace(options, rao_frequency_unit=str(unit).lower().replace("_", "/"))
        if options.rao_frequency_unit not in FREQUENCY_UNITS:
            raise unknown_name("rao_frequency_unit", str(unit), FREQUENCY_UNITS)
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        return to_rao(_from_file(path, options), options, path.name, path.name)
    where = f"the {type(source).__name__}"
    if isinstance(source, xr.Dataset | xr.DataArray):
        frame = frame_of_xarray(source, options, where)
    elif isinstance(source, pd.DataFrame | pd.Series):
        whole = source.to_frame(source.name or "rao") if isinstance(source, pd.Series) else source
        frame = frame_of_table(whole, options, where)
    else:
        raise InputError(f"rao must be a path, a DataFrame or an xarray object; it is {source!r:.60}.")
    return to_rao(read_table(frame, options, where), options, where, where)


def _from_file(path: Path, options: RAOOptions) -> Samples:
    where, container = path.name, container_of(path)
    if container not in ("text", "workbook", "netcdf"):
        kind = "folder" if container == "folder" else f"{container} file"
        raise InputError(f"{path}: this is a {kind}. Give the RAO as a text file, a workbook or NetCDF.")
    if container == "netcdf":
        with open_dataset(path) as dataset, naming_damage(where):
            frame = frame_of_xarray(dataset, options, where)
        return read_table(frame, options, where, path.name)
    if container == "text":
        lines = _text_lines(path)
        filled = [line for line in lines if line.strip()] or [""]
        if is_orcaflex(filled) or path.suffix.lower() in (".yml", ".yaml"):
            return read_orcaflex(lines, options, where)
        if is_hydrostar(filled):
            return read_hydrostar(lines, options, where)
        if re.fullmatch(r"\.([1-35-9]|hst|12[ds])", path.suffix.lower()):
            raise InputError(f"{where}: WAMIT's {path.suffix} file holds no motions. Give its .4 file.")
        if is_wamit(filled) or path.suffix == ".4":
            return read_wamit(lines, options, where)
    return read_table(frame_of_table(path, options, where), options, where, path.name)


def _text_lines(path: Path) -> list[str]:
    lines, characters = [], 0
    for block in text_blocks(path):
        if (characters := characters + len(block)) > _MAX_CHARACTERS:
            raise InputError(
                f"{path}: it is over {_MAX_CHARACTERS >> 20} MB. Export only the RAO that you need."
            )
        lines += block.splitlines()
    return lines
