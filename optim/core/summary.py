"""The mergeable summary of a sea's records: a sparse histogram with sums, from which classes are made."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Records
from optim.core.units import Array, omega_of_period

HS_STEP_M = 0.05
TP_STEP = 0.02  # in ln Tp
UNDATED = 0
MAX_STRATA = 36
KEYS = ("stratum", "block", "hs_bin", "tp_bin")
SUMS = ("count", "sum_hs_m", "sum_omega_rad_s", "mean_period_count", "sum_mean_period_s")
SEASONS = ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov")

_KEY_SHAPE = (MAX_STRATA + 1, 2**17, 2**11, 2**10)
_SHORTEST_TP_S = 0.05
_MERGE_ABOVE_ROWS = 1_500_000
SUM_DECIMALS = 6  # so that a summary read from its file equals the one that was written

Folding = Literal["sector", "site"]
_Part = tuple[Array, list[Array]]  # a key for each row, and a column for each of the sums


@dataclass(frozen=True, eq=False)
class Summary:
    """`cells` has a row for each occupied bin, with the columns `KEYS` and `SUMS`.

    `block` is the calendar month, as 12·year + month − 1, or `UNDATED`. `stratum` indexes `strata`.
    """

    cells: pd.DataFrame
    strata: tuple[str, ...] = ("",)

    @property
    def count(self) -> float:
        return float(self.cells["count"].sum())

    @cached_property
    def blocks(self) -> Array:
        return np.unique(self.cells["block"])

    @property
    def hs_m(self) -> Array:
        """The mean Hs of each cell."""
        return (self.cells["sum_hs_m"] / self.cells["count"]).to_numpy()

    @property
    def omega_rad_s(self) -> Array:
        """The mean peak frequency of each cell."""
        return (self.cells["sum_omega_rad_s"] / self.cells["count"]).to_numpy()

    def select(self, rows: Array) -> "Summary":
        return Summary(self.cells[rows].reset_index(drop=True), self.strata)

    def pooled(self) -> "Summary":
        """The histogram over Hs and Tp alone."""
        return Summary(_table(*_merge([_packed(self.cells.assign(stratum=0, block=UNDATED))])))


def month_block(time: Array) -> Array:
    """The calendar is slow, so it is worked out once for each day in the span and looked up."""
    dated = ~np.isnat(time)
    if not dated.any():
        return np.full(time.shape, UNDATED)
    ticks_a_day = np.array([1], dtype="datetime64[D]").astype(time.dtype).view(np.int64)[0]
    days = time.view(np.int64) // ticks_a_day
    first, last = (days if dated.all() else days[dated]).min(), days.max()
    months = np.arange(first, last + 1).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    blocks = (months + 1970 * 12).clip(0, _KEY_SHAPE[1] - 1)
    return np.where(dated, blocks.take(days - first, mode="clip"), UNDATED)


def season_of(block: Array) -> Array:
    """An index into `SEASONS`; −1 for undated records."""
    return np.where(block == UNDATED, -1, (block + 1) % 12 // 3)


def hs_bin(hs_m: Array) -> Array:
    """Left-closed bins. The allowance keeps 0.75 in its own bin when it was stored in single precision."""
    return np.minimum(hs_m / HS_STEP_M + 1e-4, _KEY_SHAPE[2] - 1).astype(np.int64)


def tp_bin_edge_s(tp_bin: Array) -> Array:
    return np.asarray(_SHORTEST_TP_S * np.exp(TP_STEP * tp_bin))


def summarise(chunks: Iterable[Records], by: Folding | None = None, sectors: int = 4) -> Summary:
    """Fold records into a summary. Memory grows with the occupied bins, not with the records."""
    strata: dict[str, int] = {name: index for index, name in enumerate(_sector_names(sectors))}
    if by != "sector":
        strata = {} if by == "site" else {"": 0}
    parts: list[_Part] = [(np.empty(0, dtype=np.int64), [np.empty(0)] * len(SUMS))]
    for records in chunks:
        parts.append(_fold(records, _stratum(records, by, sectors, strata)))
        if sum(len(keys) for keys, _ in parts[1:]) > max(_MERGE_ABOVE_ROWS, len(parts[0][0])):
            parts = [_merge(parts)]
    return Summary(_table(*_merge(parts)), tuple(strata))


def _sector_names(sectors: int) -> list[str]:
    """Sectors are centred on north. The last, nameless stratum holds records without a direction."""
    edges = (np.arange(sectors + 1) - 0.5) * 360 / sectors % 360
    return [f"{edges[index]:g}–{edges[index + 1]:g}°" for index in range(sectors)] + [""]


def _stratum(records: Records, by: Folding | None, sectors: int, strata: dict[str, int]) -> Array | int:
    if by == "sector":
        if records.direction_deg is None:
            return sectors
        sector = np.floor(records.direction_deg * sectors / 360 + 0.5) % sectors
        return np.asarray(np.nan_to_num(sector, nan=sectors), dtype=np.int64)
    if by != "site" or records.site is None:
        return strata.setdefault("", len(strata))
    used, position = np.unique(records.site, return_inverse=True)
    indices = np.array([strata.setdefault(records.site_names[code], len(strata)) for code in used], dtype=int)
    if len(strata) > MAX_STRATA:
        raise InputError(
            f'strata.by = "site" compares at most {MAX_STRATA} sites. '
            "Choose some with data.sites or a box, or fit them all with `seafit atlas`."
        )
    return np.asarray(indices[position])


def _fold(records: Records, stratum: Array | int) -> _Part:
    hs_m, tp_s = np.asarray(records.hs_m, dtype=float), np.asarray(records.tp_s, dtype=float)
    block = UNDATED if records.time is None else month_block(records.time)
    tp_bin = (np.log(tp_s / _SHORTEST_TP_S) / TP_STEP).clip(0, _KEY_SHAPE[3] - 1).astype(np.int64)
    sums = [
        np.broadcast_to(1.0, hs_m.shape),
        hs_m,
        omega_of_period(tp_s),
        *[np.broadcast_to(0.0, hs_m.shape)] * 2,
    ]
    if records.mean_period_s is not None:
        sums[3:] = records.mean_period_s > 0, np.nan_to_num(records.mean_period_s)
    weighted = sums if records.weight is None else [values * records.weight for values in sums]
    return _key(stratum, block, hs_bin(hs_m), tp_bin), weighted


def _key(*indices: Array | int) -> Array:
    key: Array | int = 0
    for index, size in zip(indices, _KEY_SHAPE, strict=True):
        key = key * size + index
    return np.asarray(key)


def _packed(cells: pd.DataFrame) -> _Part:
    return _key(*(cells[key].to_numpy() for key in KEYS)), [cells[name].to_numpy() for name in SUMS]


def _merge(parts: list[_Part]) -> _Part:
    """Sums for each distinct key, in rising order of key."""
    keys, order = _sorted(np.concatenate([keys for keys, _ in parts]))
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    position = np.empty(len(keys), dtype=np.intp)
    position[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(keys)))

    def summed(pieces: tuple[Array, ...]) -> Array:
        if not any(piece.any() for piece in pieces):
            return np.zeros(len(starts))
        return np.bincount(position, np.concatenate(pieces), len(starts))

    return keys[starts], [summed(pieces) for pieces in zip(*(sums for _, sums in parts), strict=True)]


def _sorted(keys: Array) -> tuple[Array, Array]:
    """The keys in order, and where each came from. One sort of both in a word is far quicker than argsort."""
    row_bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + row_bits > 63:
        order = np.argsort(keys)
        return keys[order], order
    both = keys << row_bits
    both |= np.arange(len(keys))
    both.sort()
    return both >> row_bits, both & (2**row_bits - 1)


def _table(keys: Array, sums: list[Array]) -> pd.DataFrame:
    columns = (*np.unravel_index(keys, _KEY_SHAPE), *(values.round(SUM_DECIMALS) for values in sums))
    cells = pd.DataFrame(dict(zip(KEYS + SUMS, columns, strict=True)), copy=False)
    return cells if cells["count"].all() else cells[cells["count"] > 0].reset_index(drop=True)
