"""Which column is the elevation, and in what unit."""

import re

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.readers.cells import to_numbers
from optim.readers.elevation.clock import time_columns
from optim.readers.elevation.headings import heading_of, place_of
from optim.readers.elevation.tables import Samples
from optim.readers.options import ReadOptions
from optim.readers.vocabulary import flagged_name, meaning_of, split_unit

DATAWELL_STATUS, DATAWELL_HEAVE, DATAWELL_RATE_HZ = 0, 1, 1.28
_STRONG = re.compile(
    r"\b(\w*elev\w*|eta|zeta|heave|sse|ssh|surface( height)?|auslenkung|wasserspiegel\w*|denivel\w*|izdizanje"
    r"|(xyz ?)?z ?displacement|vertical( displacement)?|displacement z)\d*\b"
)
_WEAK = re.compile(
    r"\b(z|outz|wl|level|livello|nivel|niveau|razina|wasserstand|displacement|wg|gauge|probe)\d*\b"
)
_SUMMARY = re.compile(r"\b(freq\w*|omega|hz|density|spectr\w*|efth|start s|period\w*)\b")
_COUNTERS = re.compile(r"(index|idx|sample|samples|sample (no|number)|n|no|nr|i|row|record|unnamed 0)")


def is_datawell(table: Samples) -> bool:
    """Four bare columns of whole numbers: a status that is mostly 0, then heave, north and west."""
    if len(table.names) != 4 or any(table.names):
        return False
    status, *motion = values = np.array([to_numbers(table.head[place])[0] for place in range(4)])
    whole = (values == np.round(values)).mean() > 0.9
    swings = all((axis < 0).any() and (axis > 0).any() for axis in motion)
    return bool(whole and swings and np.isin(status, range(10)).mean() > 0.9)


def holds_summaries(table: Samples) -> bool:
    """Whether a column's name shows that these are sea states or spectra, and not samples."""
    if len(table.names) == 1 and len(table.names[0].split()) > 4:
        return False  # a title
    meanings = {meaning.quantity for name in table.names if (meaning := meaning_of(name))}
    named = any(_SUMMARY.search(" ".join(split_unit(name)[0])) for name in table.names)
    return bool(meanings & {"hs", "tp", "mean_period"}) or (named and len(table.names) > 1)


def named_columns(table: Samples) -> list[int]:
    """The columns whose names say elevation; failing those, the ones whose names might."""
    words = {
        place: " ".join(
            word for part in split_unit(name.replace("η", "eta").replace("ζ", "zeta"))[:2] for word in part
        )
        for place, name in enumerate(table.names)
        if flagged_name(name) is None
    }
    found = ([place for place, text in words.items() if names.search(text)] for names in (_STRONG, _WEAK))
    return next(filter(None, found), [])


def elevation_column(table: Samples, name: str, options: ReadOptions) -> tuple[int, str]:
    """Its place, and the reason for the choice."""
    if options.elevation_column is not None:
        return place_of(table, options.elevation_column, name), "it was named"
    if holds_summaries(table):
        raise InputError(
            f"{name}: its columns are those of sea states or spectra, not of surface elevation. "
            "If one column is the elevation, name it with --elevation-column."
        )
    times = time_columns(table, name, options).values()
    named = [place for place in named_columns(table) if place not in times]
    others = named or [
        place
        for place, heading in enumerate(table.names)
        if place not in times
        and _is_numeric(table.head[place])
        and not _is_counter(heading, table.head[place])
    ]
    if len(others) == 1 or len(table.names) == 1:
        return (others or [0])[0], "a usual name for it" if named else "the only column of values"
    listed = ", ".join(repr(heading_of(table, place)) for place in (others or range(len(table.names)))[:12])
    raise InputError(
        f"{name}: {'several columns could be' if others else 'no column holds'} the elevation ({listed}). "
        "Choose one with --elevation-column, by name or by number from 1."
    )


def _is_numeric(head: pd.Series) -> bool:
    text = to_numbers(head)[1]
    return head.dtype.kind not in "Mm" and (text is None or bool(text.mean() < 0.5))


def _is_counter(heading: str, head: pd.Series) -> bool:
    named = _COUNTERS.fullmatch(" ".join(split_unit(heading)[0])) or flagged_name(heading) is not None
    return bool(named) or (len(head) > 2 and bool((np.diff(to_numbers(head)[0]) == 1).all()))
