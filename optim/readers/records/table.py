"""One table's cells as rows of records, whether it came from text, a workbook or a DataFrame."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Account, Choice, Records
from optim.core.units import Array
from optim.readers.cells import to_numbers
from optim.readers.columns import Column, Pick
from optim.readers.flags import BAD_FLAGS, bad_flags
from optim.readers.options import ReadOptions
from optim.readers.records.columns import WAVES, choose_columns, flag_columns, record_choices
from optim.readers.records.origins import NDBC
from optim.readers.records.providers import position_in_titles, recognise
from optim.readers.records.rows import Rows, convert, with_sites
from optim.readers.sites import ndbc_station, site_codes
from optim.readers.table_clock import TableClock, with_unnamed_dates
from optim.readers.vocabulary import height_unit_in

_NUMBERS = (*WAVES, "latitude", "longitude")


class Table:
    """Chooses the columns once, and then converts frames whose columns are labelled by their index."""

    def __init__(
        self,
        columns: Sequence[Column],
        first_row: Sequence[str],
        titles: str,
        options: ReadOptions,
        where: str,
        account: Account,
    ) -> None:
        picks = with_unnamed_dates(choose_columns(columns, options, where), columns, first_row)
        picks = {**picks, "hs": _with_unit_nearby(picks["hs"], first_row, titles, where, account)}
        self._provider, picks = recognise(columns, picks, titles)
        self._clock = TableClock(picks, options, where, account)
        unused = ("weight",) if self._clock.picks else ()
        self._picks = {quantity: pick for quantity, pick in picks.items() if quantity not in unused}
        several = len(self._clock.picks) > 1
        record_choices(
            {q: p for q, p in self._picks.items() if not (several and q == "time")}, options, account
        )
        self._flags = [] if options.ignore_flags else flag_columns(columns, picks)
        for index, quantity in self._flags:
            account.choose(
                Choice("flag", columns[index].name, "", f"a quality flag that bears on {quantity}")
            )
        self._station = ndbc_station(Path(where).name) if self._provider.name == NDBC else ""
        self._position = position_in_titles(titles)
        self._columns, self._options, self._where, self._account = columns, options, where, account
        self._sites_by_position: bool | None = None
        self._unreadable: list[tuple[int, str]] = []

    @property
    def weighted(self) -> bool:
        """Whether a row stands for a number of records."""
        return "weight" in self._picks

    @property
    def kinds(self) -> dict[int, str]:
        """The columns to read: each is a `number`, a `date` or `text`."""
        kinds = {index: "text" for index, _ in self._flags} | self._clock.kinds
        kinds |= {self._picks["site"].index: "text"} if "site" in self._picks else {}
        return kinds | {self._picks[q].index: "number" for q in (*_NUMBERS, "weight") if q in self._picks}

    def rows(self, frame: pd.DataFrame) -> Rows:
        values, unreadable = self._numbers(frame)
        if self._position and not {"latitude", "longitude"} <= values.keys():
            values["latitude"], values["longitude"] = (np.full(len(frame), angle) for angle in self._position)
        records, flagged = convert(
            values, self._bad(frame), self._picks, self._options, self._provider.source
        )
        time, stamp = self._clock.read(frame)
        records = replace(records, time=time, weight=values.get("weight"))
        if records.weight is not None and len(frame) > 3 and (np.diff(records.weight) == 1).all():
            records = replace(records, weight=None)  # `count` only numbers the rows
        if time is None and not self.weighted:
            self._refuse_unweighted_classes(records)
        self._clock.note_undated(records)
        if "site" in self._picks:
            records = with_sites(records, *site_codes(frame[self._picks["site"].index]))
        elif self._station:
            records = with_sites(records, np.zeros(len(frame), dtype=int), [self._station])
        if self._sites_by_position is None:
            self._sites_by_position = records.site is None and _stays_in_place(records)
        faults = {"not_a_number": unreadable}
        return Rows(self._where, records, self._provider, flagged, faults, stamp, self._sites_by_position)

    def finish(self) -> None:
        self._clock.finish()
        if self._unreadable:
            self._account.warn(
                "not_a_number",
                f"{self._where}: {sum(rows for rows, _ in self._unreadable):,} cells hold text in place of "
                f"a number, such as {self._unreadable[0][1]}. Their rows were left out.",
            )

    def _refuse_unweighted_classes(self, records: Records) -> None:
        read = self.kinds
        unread = [column.name for index, column in enumerate(self._columns) if index not in read]
        if unread and _is_lattice(records):
            raise InputError(
                f"{self._where}: its rows are the cells of a scatter table, but no column is known to say "
                f"how often each occurs. If {unread[-1]!r} does, name it count or percent; if not, remove it."
            )

    def _numbers(self, frame: pd.DataFrame) -> tuple[dict[str, Array], Array]:
        values, unreadable = {}, np.zeros(len(frame), dtype=bool)
        for quantity in (*_NUMBERS, "weight"):
            if pick := self._picks.get(quantity):
                unit = {"deg": "°", "mean_period": "s"}.get(
                    pick.unit, "%" if quantity == "weight" else pick.unit
                )
                values[quantity], text = to_numbers(frame[pick.index], unit)
                if text is not None and quantity in ("hs", "tp") and text.any():
                    example = str(frame[pick.index].iloc[text.argmax()])[:40]
                    self._unreadable.append((int(text.sum()), f"{example!r} under {pick.name!r}"))
                    unreadable |= text
        return values, unreadable

    def _bad(self, frame: pd.DataFrame) -> dict[str, Array]:
        bad: dict[str, Array] = {}
        for index, quantity in self._flags:
            marked, unusual = bad_flags(frame[index], self._provider.bad_flags)
            bad[quantity] = bad.get(quantity, False) | marked
            if unusual and self._provider.bad_flags == BAD_FLAGS:
                self._account.warn(
                    "unknown_flags",
                    f"{self._where}: the scale of {self._columns[index].name!r} is unknown. Only 3, 4 and 9 "
                    "were taken as bad. If other codes mean bad, remove those rows.",
                )
        return bad


def _with_unit_nearby(hs: Pick, first_row: Sequence[str], titles: str, where: str, account: Account) -> Pick:
    """Where its heading gives Hs no unit, the cell beside it or a line around the header may."""
    beside = "".join(first_row[hs.index + 1 : hs.index + 2])
    for text, origin in ((beside, "the next column"), (titles, "the lines around the header")):
        if hs.unit_assumed and (unit := height_unit_in(text)):
            if unit != "m":
                account.warn(
                    "unit_inferred",
                    f"{where}: {hs.name!r} was read in {unit}, going by {origin}. "
                    "State its unit with --hs-unit, to confirm or correct that.",
                )
            return replace(hs, unit=unit, reason=f"{hs.reason}; unit from {origin}", unit_assumed=False)
    return hs


def _is_lattice(records: Records) -> bool:
    """Whether the rows list pairs of classes, each once, as no series of records does."""
    heights, periods, rows = len(np.unique(records.hs_m)), len(np.unique(records.tp_s)), len(records.hs_m)
    filled = rows >= 9 and min(heights, periods) >= 3 and heights * periods <= 2 * rows
    return filled and len(np.unique(records.hs_m + 1j * records.tp_s)) == rows


def _stays_in_place(records: Records) -> bool:
    """Whether positions are those of fixed sites, and not the track of a buoy on its mooring."""
    if records.latitude_deg is None or records.longitude_deg is None:
        return False
    places = len(pd.unique(np.nan_to_num(records.latitude_deg + 1j * records.longitude_deg)))
    times = len(records.hs_m) if records.time is None else len(pd.unique(records.time))
    return places == 1 or times <= 0.6 * len(records.hs_m) or places <= len(records.hs_m) / 200
