"""The columns of a table of spectra that say when and where: time, site, position and quality flag."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.core.records import Account, Choice
from optim.core.units import Array
from optim.readers.cells import tidy, to_numbers
from optim.readers.columns import Column, offered_columns
from optim.readers.flags import bad_flags
from optim.readers.options import ReadOptions, make_read_options
from optim.readers.sites import site_codes
from optim.readers.spectra.block import bare
from optim.readers.spectra.rows import Batch
from optim.readers.table_clock import TableClock, with_unnamed_dates
from optim.readers.vocabulary import flagged_name, meaning_of

_WAVE_QUANTITIES = ("hs", "tp", "mean_period", "direction")
_RECORD_NAME = re.compile(
    r"(record|spectrum|burst|run|case|gauge|file)?[ _]?(name|id|number|no)?", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Labels:
    """One value for each row, or None where the table has no such column."""

    time: Array | None
    site: Array
    latitude_deg: Array | None
    longitude_deg: Array | None
    flagged: Array


class LabelReader:
    def __init__(self, name: str, first: Batch, options: ReadOptions, account: Account) -> None:
        header = first.header
        numbers = set(header.layout.number_columns)
        names = [
            "" if index in numbers or _is_wave_value(text) else text
            for index, text in enumerate(header.names)
        ]
        columns = [Column(text) for text in names]
        stated = make_read_options(time_column=options.time_column, site_column=options.site_column)
        first_row = [
            "" if index in numbers else tidy(str(cell)) for index, cell in enumerate(first.cells.iloc[0])
        ]
        self._picks = with_unnamed_dates(offered_columns(columns, stated, name), columns, first_row)
        self._clock = TableClock(self._picks, options, bare(name), account)
        self._flags = [index for index, text in enumerate(names) if flagged_name(text) == ""]
        self._records = [index for index, text in enumerate(names) if text and _RECORD_NAME.fullmatch(text)]
        for quantity in ("site", *(["time"] if len(self._clock.picks) == 1 else [])):
            if pick := self._picks.get(quantity):
                account.choose(Choice(quantity, pick.name, "", pick.reason))
        for index in self._flags:
            account.choose(Choice("flag", names[index], "", "a quality flag of the whole row"))

    @property
    def key_columns(self) -> list[int]:
        """The columns that tell one spectrum from another when each row is one frequency."""
        picks = (*self._clock.picks.values(), *filter(None, [self._picks.get("site")]))
        places = [self._picks[angle].index for angle in ("latitude", "longitude") if angle in self._picks]
        return sorted({*(pick.index for pick in picks), *places, *self._records})

    def read(self, cells: pd.DataFrame) -> Labels:
        site = np.full(len(cells), "", dtype=object)
        if pick := self._picks.get("site"):
            codes, names = site_codes(cells[pick.index])
            site = np.array(names, dtype=object)[codes]
        latitude, longitude = (
            to_numbers(cells[self._picks[angle].index])[0] if angle in self._picks else None
            for angle in ("latitude", "longitude")
        )
        flagged = np.zeros(len(cells), dtype=bool)
        for index in self._flags:
            flagged |= bad_flags(cells[index])[0]
        return Labels(self._clock.read(cells)[0], site, latitude, longitude, flagged)

    def finish(self) -> None:
        self._clock.finish()


def _is_wave_value(name: str) -> bool:
    meaning = meaning_of(name)
    return meaning is not None and meaning.quantity in _WAVE_QUANTITIES
