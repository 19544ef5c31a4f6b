"""Headings that only tables have: those of spectra and of elevation, and frequencies that head columns."""

import re
from collections.abc import Sequence

from optim.readers.cells import number_in
from optim.readers.columns import Column, find_column
from optim.readers.options import ReadOptions
from optim.readers.vocabulary import split_unit

FREQUENCY = re.compile(
    r"((wave|band|bin|cent(er|re|ral)) )*(f|fr|fre[qck]\w*|(?P<angular>w|omega|(ang\w*|circ\w*) freq\w*))"
    r"( (f|w|omega|band|bin|cent(er|re)|in|dir\w*))*"
)
DENSITY = re.compile(
    r"((wave|variance|power|band|directional|log|log10|ln) )*(s|e|sf|ef|sw|szz|c11|psd|efth|vadens|energ\w*"
    r"|e?spe[ckt]\w*|dens\w*|\w*dichte|gustoca)"
    r"( (f|w|omega|theta|eta|of|in|energy|wave|log|log10|dens\w*|e?spe[ckt]\w*|ordinate))*"
)
ELEVATION = re.compile(
    r"\b(\w*elev\w*|eta|zeta|heave|sse|ssh|surface( height)?|auslenkung|wasserspiegel\w*|denivel\w*|izdizanje"
    r"|(xyz ?)?z ?displacement|vertical( displacement)?|displacement z)\d*\b"
)
_NUMBERED = re.compile(
    r"(?:(?P<label>[fsexwωd]|sf|freq|frequency|omega|density|psd|dir)[ _=(\[]*)?"
    r"(?P<number>-?[\d.,]*\d(e[-+]\d+)?)[ _(\[]*(?P<unit>hz|rad[/_]s|deg|°)?[)\]]?",
    re.IGNORECASE,
)


def numbered(names: Sequence[str]) -> tuple[dict[int, float], str]:
    """The number in each heading such as `0.05`, `f_0.05` or `0.05 Hz`; and their unit, or else their label."""
    matches = {index: match for index, name in enumerate(names) if (match := _NUMBERED.fullmatch(name))}
    values = {index: n for index, match in matches.items() if (n := number_in(match["number"])) is not None}
    return values, next((match["unit"] or match["label"] or "" for match in matches.values()), "").lower()


def is_ordered(values: Sequence[float]) -> bool:
    ordered = sorted(values)
    return len(set(values)) > max(2, len(values) / 2) and list(values) in (ordered, ordered[::-1])


def quantities_of(columns: Sequence[Column], options: ReadOptions) -> list[str]:
    """What each column holds, by its name or by an option; "" where that is not known."""
    found = [column.meaning.quantity if column.meaning else _of_series(column.name) for column in columns]
    for quantity in ("hs", "tp", "mean_period", "elevation"):
        name = getattr(options, f"{quantity}_column")
        if name and not name.isdecimal() and (index := find_column(columns, name)) is not None:
            found[index] = quantity
    return found


def records_named(found: Sequence[str]) -> int:
    """How many of Hs and a period there are. A table with one quantity a row may hold both."""
    if {"label", "value"} <= set(found):
        return 2
    return ("hs" in found) + bool({"tp", "mean_period"} & set(found))


def _of_series(name: str) -> str:
    words = " ".join(split_unit(name)[0]).partition(" m2")[0]
    if ELEVATION.search(words):
        return "elevation"
    return "frequency" if FREQUENCY.fullmatch(words) else "density" * bool(DENSITY.fullmatch(words))
