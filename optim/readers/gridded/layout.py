"""The cells of all the files as one list, and the cells and time steps of each file that are to be read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.core.errors import InputError, unknown_name
from optim.core.records import Account
from optim.core.units import Array
from optim.readers.gridded.survey import Survey
from optim.readers.options import ReadOptions
from optim.readers.selection import within_area
from optim.readers.sites import position_name
from optim.readers.times import time_limits

UNUSED = -1


@dataclass(frozen=True, eq=False)
class File:
    """`steps` marks the time steps to read. `repeats` are (steps, cells) that an earlier file also holds."""

    survey: Survey
    steps: Array
    repeats: tuple[tuple[Array, Array], ...]


@dataclass(frozen=True, eq=False)
class Grid:
    """Files with the same cells. `numbers` gives each cell's row among all the places, or `UNUSED`."""

    numbers: Array
    files: list[File]


def lay_out(
    surveys: Sequence[Survey], options: ReadOptions, account: Account
) -> tuple[pd.DataFrame, list[Grid]]:
    """A cell is known by its position, so files may differ in box, order or convention of longitude."""
    alike: dict[object, list[Survey]] = {}
    for survey in surveys:
        alike.setdefault(survey.grid, []).append(survey)
    cells = [_cells(group[0], options) for group in alike.values()]
    places = pd.concat(cells).query("unused == ''").drop_duplicates("site").reset_index(drop=True)
    _check_sites(options, pd.concat(cells)["site"], surveys[0].where)
    grids: list[Grid] = []
    seen: list[Array] = []
    for group, own in zip(alike.values(), cells, strict=True):
        numbers = np.where(
            own["unused"] == "", pd.Index(places["site"]).get_indexer(pd.Index(own["site"])), UNUSED
        )
        numbers = numbers.reshape(group[0].space)
        shared = [(times, np.isin(numbers, grid.numbers)) for times, grid in zip(seen, grids, strict=True)]
        grids.append(Grid(numbers, _files(group, numbers, shared, options, account)))
        seen.append(np.concatenate([survey.time for survey in group]))
        for reason, count in own["unused"].value_counts().items():
            account.drop(str(reason), count * len(seen[-1]) if reason else 0)
    return places.drop(columns="unused"), grids


def _cells(survey: Survey, options: ReadOptions) -> pd.DataFrame:
    north, east = (
        np.broadcast_to(p, survey.space).ravel() for p in (survey.latitude_deg, survey.longitude_deg)
    )
    north, east = north.astype(float), east.astype(float)
    names = pd.Series(list(map(position_name, north.tolist(), east.tolist())), dtype=object)
    wanted = {name.casefold() for name in options.sites or ()}
    faults = {
        "no_position": ~((abs(north) <= 90) & (abs(east) <= 360)),
        "outside_area": ~np.broadcast_to(within_area(north, east, options), north.shape),
        "other_site": ~names.str.casefold().isin(wanted).to_numpy() if wanted else np.zeros(len(names), bool),
        "repeated": names.duplicated().to_numpy(),  # such as 0° and 360°
    }
    unused = np.select(list(faults.values()), list(faults), "")
    return pd.DataFrame(
        {"site": names, "latitude": north.round(5), "longitude": east.round(5), "unused": unused}
    )


def _check_sites(options: ReadOptions, names: "pd.Series[str]", where: str) -> None:
    known = set(names.str.casefold()) if options.sites else set()
    for name in options.sites or ():
        if name.casefold() not in known:
            raise InputError(f"{where}: --sites: {unknown_name('site', name, set(names))}")


def _files(
    surveys: list[Survey],
    numbers: Array,
    shared: list[tuple[Array, Array]],
    options: ReadOptions,
    account: Account,
) -> list[File]:
    time, used = np.concatenate([survey.time for survey in surveys]), numbers != UNUSED
    dated, steps = ~np.isnat(time), np.ones(len(time), dtype=bool)
    if options.time_range:
        start, stop = time_limits(options.time_range)
        steps = (time >= start) & (time < stop)
        account.drop("undated", (~dated).sum() * used.sum())
        account.drop("outside_time_range", (dated & ~steps).sum() * used.sum())
    repeats = [(pd.Index(time).duplicated() & dated, used)]
    repeats += [(np.isin(time, earlier), cells & used) for earlier, cells in shared if (cells & used).any()]
    ends = np.cumsum([len(survey.time) for survey in surveys])
    own = [slice(end - len(survey.time), end) for survey, end in zip(surveys, ends, strict=True)]
    return [
        File(
            survey, steps[rows], tuple((again[rows], cells) for again, cells in repeats if again[rows].any())
        )
        for survey, rows in zip(surveys, own, strict=True)
    ]
