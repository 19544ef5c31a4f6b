"""Text, and xarray objects, as the one kind of table that RAOs are read from."""

import re

import numpy as np
import pandas as pd
import xarray as xr

from optim.core.errors import InputError
from optim.core.rao import ROTATIONS
from optim.readers.cells import DELIMITERS, SPACES, check_width, number_in, split_cells
from optim.readers.rao.options import RAOOptions
from optim.readers.rao.samples import choose_dof, dof_name
from optim.readers.rao.titles import title_of
from optim.readers.table.layout import SPACED_NAMES
from optim.readers.table.lines import is_comment, unmarked

_HEAD_LINES = 200
_MAX_VALUES = 5_000_000
_SPEED_REMARK = re.compile(r"speed[^\d\n]{0,12}(\d+[.,]?\d*)", re.IGNORECASE)
# Capytaine's own units, which its older releases do not record.
_CAPYTAINE_UNITS = {"wave_direction": "rad", "freq": "Hz", "forward_speed": "m/s"}


def frame_of_lines(lines: list[str], where: str) -> pd.DataFrame:
    """The rows below the line that names a frequency, or that leaves the corner above the frequencies blank."""
    filled = [(number, line) for number, line in enumerate(lines) if not is_comment(line)]
    last = filled[-1][1] if filled else ""
    delimiter = next((mark for mark in DELIMITERS if mark in last), SPACES)
    header, names = _header(lines, delimiter, len(split_cells(last.rstrip(delimiter), delimiter)), where)
    for remark in _SPEED_REMARK.finditer("\n".join(lines[:header])):
        if number_in(remark[1].rstrip(".,")) and not any(title_of(name).role == "speed" for name in names):
            raise InputError(
                f"{where}: a remark gives a forward speed ({remark[0]!r}). Add it as a column speed_m_s, with "
                "wave frequencies and with 180° as head seas."
            )
    rows = [(number, split_cells(line, delimiter)) for number, line in filled if number > header]
    if rows and not any(re.search(r"^\W*\d", cell) and cell != "1/s" for cell in rows[0][1]):
        units = [cell.strip("()[]") for cell in rows.pop(0)[1]] + [""] * len(names)
        names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=False)]
    for number, cells in rows:
        if len(cells) < len(names) or any(cells[len(names) :]):
            raise InputError(
                f"{where}: line {number + 1:,} has {len(cells)} cells, and the header has {len(names)}. "
                "Give each row one cell a column."
            )
    return pd.DataFrame([cells[: len(names)] for _, cells in rows], columns=names, dtype=object)


def _header(lines: list[str], delimiter: str, width: int, where: str) -> tuple[int, list[str]]:
    check_width(width, where)
    found = None
    for number, line in enumerate(map(unmarked, lines[:_HEAD_LINES])):
        names = SPACED_NAMES[0].findall(line) if delimiter == SPACES else split_cells(line, delimiter)
        while names and not names[-1]:
            names.pop()
        if len(names) < max(width, 2):
            continue
        roles = {title_of(name).role for name in names}
        corner = not names[0] and all(names[1:])
        is_units = found is not None and any(name.lower() == "hz" for name in names)
        if {"frequency", "encounter"} & roles and not is_units:
            found = number, names
        elif corner and found is None:
            return number, names
        elif found and any(number_in(name) is not None for name in names) and not is_comment(lines[number]):
            break
    if found is None:
        raise InputError(
            f"{where}: this is no RAO that seafit reads. A table needs a header such as 'omega_rad_s,heading_deg,"
            "heave (m/m)'. WAMIT .4, HydroStar .rao and OrcaFlex .yml files are read as they are."
        )
    return found


def frame_of_xarray(data: xr.Dataset | xr.DataArray, options: RAOOptions, where: str) -> pd.DataFrame:
    """A row for each point, with the dimensions as columns, and each unit in its column's name."""
    is_array = isinstance(data, xr.DataArray)
    dataset = data.to_dataset(name=data.name or "rao") if isinstance(data, xr.DataArray) else data
    frequencies = [name for name in dataset.dims if title_of(str(name)).role in ("frequency", "encounter")]
    if not frequencies or frequencies[0] not in dataset.coords:
        raise InputError(
            f"{where}: it has no dimension of frequency with values. Name one omega_rad_s, freq_hz or period_s."
        )
    names = [name for name in dataset.data_vars if frequencies[0] in dataset[name].dims]
    is_capytaine = "radiating_dof" in dataset.coords
    names = [name for name in names if "rao" in str(name).lower()] if is_capytaine and not is_array else names
    if not names:
        raise InputError(f"{where}: it holds no RAO. From Capytaine, give the result of post_pro.rao.")
    dataset = dataset[names]
    if "complex" in dataset.dims and dataset.sizes["complex"] == 2:
        real, imaginary = (dataset.isel(complex=part, drop=True) for part in (0, 1))
        dataset = dataset.isel(complex=0, drop=True).copy(
            data={n: (real[n] + 1j * imaginary[n]).data for n in names}
        )
    stated = [
        name
        for name, values in dataset.coords.items()
        if name in dataset.dims
        or (not values.ndim and title_of(str(name)).role in ("heading", "dof", "speed", "depth"))
    ]
    for name, size in dataset.sizes.items():
        if size > 1 and (name not in stated or title_of(str(name)).role in ("amplitude", "other")):
            raise InputError(
                f"{where}: its dimension {name!r} is not a frequency, heading or degree of freedom with values. "
                "Rename it, or select one of its points."
            )
    if np.prod(list(dataset.sizes.values()), dtype=float) * len(names) > _MAX_VALUES:
        raise InputError(f"{where}: it holds over {_MAX_VALUES:,} values. Select the RAO that you need.")
    units = {name: str(dataset[name].attrs.get("units", "")) for name in (*stated, *names)}
    if is_capytaine:
        motions = [dof_name(name) for name in np.ravel(dataset["radiating_dof"])]
        own = "rad/m" if choose_dof(motions, options, where) in ROTATIONS else ""
        units = {
            name: unit or _CAPYTAINE_UNITS.get(str(name), own * (name in names))
            for name, unit in units.items()
        }
    kept = [name for name in units if name in names or title_of(str(name)).role not in ("amplitude", "other")]
    arrays = xr.broadcast(*(dataset[name] for name in kept))
    return pd.DataFrame(
        {
            f"{name} ({units[name]})" if units[name] else str(name): array.to_numpy().ravel()
            for name, array in zip(kept, arrays, strict=True)
        }
    )
