"""Datasets that each hold some of the wave variables, put side by side by grid and time."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Account
from optim.readers.columns import find_column
from optim.readers.netcdf import naming_damage, open_dataset
from optim.readers.options import ReadOptions
from optim.readers.records.dataset import columns_of
from optim.readers.source import Paired, Source, is_dataset

_WAVES = ("hs", "tp", "mean_period", "direction")


@dataclass(frozen=True, eq=False)
class _Part:
    """`waves` names its variable for each quantity. `grid` is equal for files at the same places."""

    path: Path
    waves: dict[str, str]
    grid: tuple[object, ...]
    placed: bool
    times: pd.Index


def paired(sources: Sequence[Source], options: ReadOptions, account: Account) -> list[Source]:
    """The sources, with each file of Hs alone joined to those that hold its periods and direction."""
    parts = [p for s in sources if isinstance(s, Path) and is_dataset(s) and (p := _part(s, options))]
    joined: dict[Path, list[Source]] = {}
    for grid in dict.fromkeys(part.grid for part in parts if "hs" in part.waves):
        series: dict[str, list[_Part]] = {}
        for part in sorted(parts, key=lambda part: [quantity not in part.waves for quantity in _WAVES]):
            if part.grid == grid and part.waves:
                series.setdefault(str(part.waves), []).append(part)
        heights, *others = series.values()
        _refuse_lookalikes(heights if others else [])
        for first in heights if others else ():
            groups = [([first.path], first.times)]
            for files in others:
                met = [([*paths, f.path], at.intersection(f.times)) for paths, at in groups for f in files]
                groups = [group for group in met if len(group[1])] or groups
            joined |= {path: [] for paths, _ in groups for path in paths}
            joined[first.path] = [Paired(tuple(paths)) if paths[1:] else first.path for paths, _ in groups]
            if (lost := len(first.times) - sum(len(times) for _, times in groups)) > 0:
                message = (
                    f"{lost:,} of its times are not in the files of the other variables, and were left out."
                )
                account.warn("unpaired_times", f"{first.path.name}: {message}")
    unused = [part.path for part in parts if "hs" not in part.waves and part.path not in joined]
    if len(unused) == len(sources):
        return list(sources)
    if unused:
        names = ", ".join(path.name for path in unused[:5]) + (", ..." if unused[5:] else "")
        account.warn(
            "files_left_out",
            f"These were left out, because no file holds Hs for their grid and times: {names}.",
        )
    joined |= {path: [] for path in unused}
    return [one for s in sources for one in (joined.get(s, [s]) if isinstance(s, Path) else [s])]


def _part(path: Path, options: ReadOptions) -> _Part | None:
    """None for a file that has both Hs and Tp."""
    with open_dataset(path) as dataset, naming_damage(str(path)):
        columns = columns_of(dataset)
        names = {c.meaning.quantity: c.name for c in reversed(columns) if c.meaning}
        for quantity in _WAVES:
            if named := getattr(options, f"{quantity}_column"):
                index = find_column(columns, named)
                names = {q: name for q, name in names.items() if q != quantity}
                names |= {} if index is None else {quantity: columns[index].name}
        waves = {quantity: names[quantity] for quantity in _WAVES if quantity in names}
        if {"hs", "tp"} <= waves.keys():
            return None
        time = names.get("time") if names.get("time") in dataset.indexes else None
        places = [names[quantity] for quantity in ("latitude", "longitude", "site") if quantity in names]
        axes = [dataset[key] for key in (*places, *filter(None, [names.get("time")])) if key != time]
        sizes = dataset[next(iter(waves.values()))].sizes if waves else {}
        station = dataset.attrs.get("platform_code")
        grid = (
            time,
            str(station),
            frozenset((dim, size) for dim, size in sizes.items() if dim != time),
            *(axis.to_numpy().astype(str).tobytes() for axis in axes if time not in axis.dims),
        )
        return _Part(
            path, waves, grid, bool(places or station), dataset.indexes[time] if time else pd.Index([0])
        )


def _refuse_lookalikes(heights: list[_Part]) -> None:
    """Without positions, files of Hs for the same times could each belong with any file of Tp."""
    if (
        heights
        and not heights[0].placed
        and pd.concat(p.times.to_series() for p in heights).duplicated().any()
    ):
        raise InputError(
            f"{heights[0].path}: several files hold Hs for the same times, and none names its place, so they "
            "cannot be matched with the files of Tp. Give one site at a time."
        )
