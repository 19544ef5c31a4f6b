"""A column's numbers and their unit, wherever the table states it: in a cell, a column, a heading or a note."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.units import Array
from optim.readers.cells import is_value, number_in, text_of
from optim.readers.table.tables import Table
from optim.readers.vocabulary import OTHER_THINGS, meaning_of, split_unit, unit_of, words_of

_UNIT_WORDS = re.compile(r"\b(units?|uom|eenheid|unita|unidad(es)?|unites?|einheit(en)?|jedinica)\b")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?(\D.*)")
# "Depth 60 ft", "cm/s", "yyyy-mm-dd" and "converted from feet" state no unit of a wave column.
_NO_UNIT = re.compile(
    r"(?<![A-Za-z\d])[\d.]+[ -]?[A-Za-z]+|\b(?!rad)\w+/s\b|\b[ymdh]{2,4}([-/:. ][ymdhs]{2,4})+\b|from \w+|'s\b",
    re.I,
)
_STATED_CODE = re.compile(
    r"(?:missing|no ?data|null|nul[lo]o?|fill|exception|absent|manquant|mancant|fehl)"
    r"[\w ]{0,30}?[ :=]+(-?\d+(?:\.\d+)?)"
    r"(?![\d.]| ?%| [a-z])|(-?\d+(?:\.\d+)?) ?(?:=|:|means|marks|indicates|is) ?(?:a )?(?:missing|no ?data)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Scale:
    """The units of one quantity. `subject` matches the words for it, and `advice` says how to state its unit."""

    subject: str
    units: tuple[str, ...]
    advice: str

    def unit_in(self, text: str) -> str:
        unit = {"°": "deg", "%": "%", "′": "ft"}.get(text) or unit_of(text)
        return unit if unit in self.units else ""

    def units_in_notes(self, notes: str, name: str) -> set[str]:
        """What lines such as `Wave heights in feet` say of the column with this name."""
        ours = re.compile(rf"\b({self.subject}|{re.escape(' '.join(split_unit(name)[0])) or 'values'})\b")
        found = set()
        for line in notes.splitlines():
            clauses = [
                " ".join(words_of(_NO_UNIT.sub(" ", part))) for part in re.split(r"[,;\t|]|\. ", line[:500])
            ]
            clauses = [text for text in clauses if ours.search(text) or not OTHER_THINGS.search(text)]
            words = " ".join(clauses).replace("rad s", "rads").split()
            general = re.match(r"(notes? )?(all )?(units?|values|data)\b", " ".join(words))
            if general or ours.search(" ".join(words)) or (len(clauses) == 1 and all(map(unit_of, words))):
                found |= {self.unit_in(word) for word in words if word != "in"}
        return found - {""}


class Measure:
    """Reads the columns that hold one quantity. `stated` is the unit in their heading, or "".

    A cell's own unit comes first, then a column of units, the heading, a note, and last the `default`.
    With `fixed`, the user has stated the unit, and the file is not asked. `unit` is that of the first rows.
    """

    def __init__(
        self,
        table: Table,
        places: Sequence[int],
        scale: Scale,
        stated: str,
        default: str,
        *,
        fixed: bool = False,
    ) -> None:
        self._table, self._places, self._scale, self._fixed = table, list(places), scale, fixed
        self._name = table.columns[places[0]].name
        self._label = repr(self._name) if self._name and len(places) == 1 else "the values"
        self._codes = [float(one or other) for one, other in _STATED_CODE.findall(table.notes)]
        self._units_at = None if fixed else self._column_of_units()
        self._text: Counter[str] = Counter()
        self._cells, self._plain, self._is_stated = 0, stated or default, bool(stated)
        self.origin = ""
        noted = set() if fixed else scale.units_in_notes(table.notes, self._name)
        if len(noted) == 1 and not stated:
            self._plain, self.origin = next(iter(noted)), "a note"
        elif noted and (stated not in noted):
            self._warn_of_notes(noted)
        own = [unit for unit in self._parsed(table.head.head(20))[2] if unit]
        if own and own != [stated]:
            self.origin, self._is_stated = (
                "its cells" if self._units_at is None else "a column of units",
                True,
            )
        self.unit, self._noted = own[0] if own else self._plain, noted
        if self.origin not in ("", "its cells") and self.unit != (stated or default) != "":
            message = f"{self._label} was read in {self.unit}, going by {self.origin}."
            table.warn("unit_inferred", f"{message} To confirm or correct that, {scale.advice}.")

    @property
    def kinds(self) -> dict[int, str]:
        return ({} if self._units_at is None else {self._units_at: "text"}) | dict.fromkeys(
            self._places, "number"
        )

    def read(self, frame: pd.DataFrame) -> tuple[Array, Array | None, dict[str, Array | None]]:
        """The numbers, a column for each; which cells hold other text; and the cells in each unit (None for all)."""
        values, text, units = self._parsed(frame)
        self._cells += values.size
        if text is not None:
            cells = frame[self._places].to_numpy()[text]
            line = f" in line {frame.index[int(text.any(axis=1).argmax())]:,}" if self._table.body else ""
            self._text.update({f"{text_of(cells[0])[:40]!r}{line}": len(cells)})
        if self._codes:
            values = np.where(np.isin(values, self._codes) & (values != 0), np.nan, values)
        if "" in units:
            bare, same = units.pop(""), units.get(self._plain)
            units[self._plain] = bare if same is None else bare | same
        return values, text, units if len(units) > 1 else dict.fromkeys(units or [self.unit])

    def in_si(
        self, frame: pd.DataFrame, convert: Callable[[Array, str], Array]
    ) -> tuple[Array, Array | None]:
        """One column through `convert(values, unit)`, a unit at a time; and which of its cells hold text."""
        values, text, units = self.read(frame)
        if len(units) == 1:
            return convert(values[:, 0], *units), None if text is None else text[:, 0]
        converted = np.full(values.shape, np.nan)
        for unit, cells in units.items():
            converted[cells] = convert(values[cells], unit)
        return converted[:, 0], None if text is None else text[:, 0]

    def finish(self, *, essential: bool = True) -> None:
        """Refuse, or warn of, what only the whole table shows."""
        table, scale = self._table, self._scale
        later = set() if self._fixed else scale.units_in_notes("\n".join(table.remarks), self._name)
        if (
            (later := later - {self.unit})
            and not self._is_stated
            and (len(self._noted) < 2 or later - self._noted)
        ):
            raise InputError(
                f"{table.where}: a line below its first rows gives {self._label} the unit {min(later)}, but the "
                f"rows above it were read in {self.unit or 'another'}. If that line is true of every row, "
                f"{scale.advice}. If not, split the file there."
            )
        if later - self._noted:
            self._warn_of_notes(later)
        if self._text:
            count, example = self._text.total(), next(iter(self._text))
            message = f"{count:,} cells of {self._label} hold text in place of a number, such as {example}"
            if essential and self._text.total() > 0.9 * self._cells:
                advice = "Write plain numbers, and put their unit in the heading."
                raise InputError(f"{table.where}: {message}. {advice}")
            if essential or self._text.total() > 0.5 * self._cells:
                table.warn("not_a_number", f"{message}. They were left out.")

    def _warn_of_notes(self, noted: set[str]) -> None:
        self._table.warn(
            "unknown_unit",
            f"its notes speak of {' and '.join(sorted(noted))}, and {self._label} was read in "
            f"{self._plain or 'another unit'}. To confirm or correct that, {self._scale.advice}.",
        )

    def _parsed(self, frame: pd.DataFrame) -> tuple[Array, Array | None, dict[str, Array | None]]:
        columns = [frame[place] for place in self._places]
        columns = [column.dt.total_seconds() if column.dtype.kind == "m" else column for column in columns]
        shape, text, own = (len(frame), len(columns)), None, None
        if all(column.dtype.kind in "fiu" for column in columns):
            each = [column.to_numpy(dtype=float, na_value=np.nan) for column in columns]
            values = each[0][:, None] if len(each) == 1 else np.column_stack(each)
        else:
            codes, distinct = pd.factorize(
                np.column_stack([c.to_numpy(dtype=object) for c in columns]).ravel()
            )
            numbers, units = zip(
                *map(self._number, [*distinct, ""]), strict=True
            )  # an absent cell's code is -1
            values, own = np.array(numbers)[codes].reshape(shape), np.array(units)[codes].reshape(shape)
            text = own == "?" if "?" in units else None
        if self._units_at is not None:
            codes, stated = pd.factorize(frame[self._units_at])
            cells = [text_of(cell) for cell in (*stated, "")]
            beside = np.array([self._scale.unit_in(c) or ("" if is_value(c) else f"?{c}") for c in cells])[
                codes, None
            ]
            own = np.broadcast_to(beside, shape) if own is None else np.where(own == "", beside, own)
        if own is None or self._fixed:
            return values, text, {"": None}
        found = sorted(pd.unique(own[~np.isnan(values)]))
        if wrong := next((unit for unit in found if unit.startswith("?")), None):
            raise InputError(
                f"{self._table.where}: a column gives {self._label} the unit {wrong[1:41]!r}, which is not known "
                f"as one of its units. Correct that column, or {self._scale.advice}."
            )
        return values, text, {str(unit): own == unit for unit in found}

    def _number(self, cell: object) -> tuple[float, str]:
        """The cell's number and its own unit; `?` for other text."""
        if isinstance(cell, float):
            return cell, ""
        text, unit = re.sub(r"(?<=\d)'$", " ft", cell) if isinstance(cell, str) else cell, ""
        text = text_of(text)
        if not is_value(text) and (match := _WITH_UNIT.fullmatch(text)) and self._scale.unit_in(match[2]):
            text, unit = match[1], self._scale.unit_in(match[2])
        number = number_in(
            text, grouped=(unit or self._plain) == "mm" and "," in text and "heights?" in self._scale.subject
        )
        return (number, unit) if number is not None else (np.nan, "" if is_value(text) else "?")

    def _column_of_units(self) -> int | None:
        """One that is named for this column or stands next to it; or one whose units suit nothing beside it."""
        table, scale, place, found = self._table, self._scale, self._places[-1], {}
        for index, column in enumerate(table.columns[:200]):
            words = " ".join(words_of(column.name))
            if index in self._places or (column.meaning and not _UNIT_WORDS.search(words)):
                continue
            cells = {cell for cell in map(text_of, set(table.head[index].head(20))) if not is_value(cell)}
            suits = bool(cells) and all(scale.unit_in(cell) and cell not in ("M", "S") for cell in cells)
            about = (
                re.sub(r"\b(of|code)\b", "", _UNIT_WORDS.sub("", words)).strip()
                if _UNIT_WORDS.search(words)
                else None
            )
            if about:
                named = about == " ".join(split_unit(self._name)[0])
                others = any(about == " ".join(split_unit(other.name)[0]) for other in table.columns)
                if named or (
                    re.search(rf"\b({scale.subject})\b", about) and not (others or OTHER_THINGS.search(about))
                ):
                    found[index] = 2 + named
            elif index == place + 1 and (suits or (about == "" and not any(map(unit_of, cells)))):
                found[index] = 1
            elif suits and (index == 0 or meaning_of(table.columns[index - 1].name)):
                found[index] = 0
            elif suits and not OTHER_THINGS.search(" ".join(words_of(table.columns[index - 1].name))):
                message = f"{column.name or 'a column'!r} holds units, but it is not clear which column they are of."
                table.warn(
                    "unknown_unit", f"{message} It was not used. If it is of {self._label}, {scale.advice}."
                )
        return max(found, key=found.__getitem__, default=None)
