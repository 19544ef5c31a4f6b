"""One table of samples as an elevation record: in metres, on an even grid, with what is missing as NaN."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.core.units import METRES_PER_UNIT, Array
from optim.readers.cells import number_in, to_numbers
from optim.readers.elevation.clock import sample_times, time_columns
from optim.readers.elevation.columns import (
    DATAWELL_HEAVE,
    DATAWELL_RATE_HZ,
    DATAWELL_STATUS,
    elevation_column,
    is_datawell,
)
from optim.readers.elevation.headings import heading_of
from optim.readers.elevation.sampling import SLOWEST_RATE_HZ, on_even_grid
from optim.readers.elevation.tables import Samples
from optim.readers.flags import bad_flags
from optim.readers.options import ReadOptions
from optim.readers.vocabulary import flagged_name, split_unit
from optim.wave_analysis.elevation import NO_TIME, Elevation

_CODES = np.array([99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 32767, 32768])
_CODE_SDS, _FILL_VALUE = 6, 1e9
_MOST_TEXT = 0.2
_FASTEST_RATE_HZ = 1e5
_DATAWELL_NAME = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d)h(\d\d)")
_RATE_IN_TITLE = re.compile(
    r"\b(?:sampl\w*[ _](?:rate|freq\w*|at)|rate|fs)\W{1,4}(\d+(?:[.,]\d+)?) ?hz\b", re.I
)
_UNIT_IN_TITLE = re.compile(r"\b(?:units?|elevations? in)\W{1,4}(m|cm|mm|ft)\b(?!/)", re.I)


def elevation_of(
    table: Samples, source: object, name: str, options: ReadOptions, account: Account
) -> Elevation:
    if options.elevation_column is None and is_datawell(table):
        return _of_datawell(table, source, name, options, account)
    place, reason = elevation_column(table, name, options)
    times = {part: at for part, at in time_columns(table, name, options).items() if at != place}
    flags = [] if options.ignore_flags else _flag_columns(table, place)
    rate_hz = _stated_rate_hz(table, name, options)
    if not times and rate_hz is None:
        raise InputError(
            f"{name}: it has no times, so its sampling rate is unknown. State it with --rate-hz "
            "(rate_hz in Python and in a region's [data]), or name a column of seconds with --time-column."
        )
    unit = _unit(_unit_in(table, place), name, options, account)
    account.choose(Choice("elevation", heading_of(table, place), unit, reason))
    frame = table.load([place, *times.values(), *flags])
    values = _without_codes(_numbers(frame[place], unit, name, account), name, account)
    for flag in flags:
        values = _without(values, bad_flags(frame[flag])[0], name, account)
    values = values if unit == "m" else values * METRES_PER_UNIT[unit]
    if rate_hz is not None and not times:
        return Elevation(name, _trimmed(values), rate_hz)
    columns = ", ".join(heading_of(table, at) for at in sorted(times.values()))
    account.choose(Choice("time", columns, "", "it gives the time of each sample"))
    time_s, start = sample_times(frame, times, table, name, options, account)
    return on_even_grid(name, time_s, values, rate_hz, account, start)


def _of_datawell(
    table: Samples, source: object, name: str, options: ReadOptions, account: Account
) -> Elevation:
    frame = table.load([DATAWELL_STATUS, DATAWELL_HEAVE])
    unit = _unit("cm", name, options, account)
    values = _without_codes(_numbers(frame[DATAWELL_HEAVE], unit, name, account), name, account)
    if not options.ignore_flags:
        values = _without(values, to_numbers(frame[DATAWELL_STATUS])[0] != 0, name, account)
    account.provider = "Datawell"
    account.choose(Choice("elevation", "heave", unit, "the second column of a Datawell .raw file"))
    rate_hz = _stated_rate_hz(table, name, options) or DATAWELL_RATE_HZ
    if rate_hz != DATAWELL_RATE_HZ:
        message = (
            f"{name}: Datawell .raw files are sampled at {DATAWELL_RATE_HZ} Hz, but {rate_hz:g} Hz was stated"
        )
        account.warn("rate_overridden", f"{message}, and is used.")
    stamp = _DATAWELL_NAME.search(source.name) if isinstance(source, Path) else None
    try:
        start = np.datetime64("{}T{}:{}".format(*stamp.groups()), "ms") if stamp else NO_TIME
    except ValueError:
        start = NO_TIME
    return Elevation(name, values * METRES_PER_UNIT[unit], rate_hz, start)


def _stated_rate_hz(table: Samples, name: str, options: ReadOptions) -> float | None:
    in_title = _RATE_IN_TITLE.search(table.titles)
    own_hz = number_in(in_title[1]) if in_title else None
    if own_hz and options.rate_hz and abs(own_hz / options.rate_hz - 1) > 0.01:
        raise InputError(
            f"{name}: its header says {own_hz:g} Hz, but --rate-hz says {options.rate_hz:g}. "
            "Correct one of them."
        )
    rate_hz = options.rate_hz or own_hz or None
    if rate_hz is not None and not SLOWEST_RATE_HZ <= rate_hz <= _FASTEST_RATE_HZ:
        raise InputError(
            f"{name}: a rate of {rate_hz:g} Hz is no wave record's. --rate-hz is in samples a second, "
            f"from {SLOWEST_RATE_HZ} to {_FASTEST_RATE_HZ:,.0f}; a step of 0.05 s is 20 Hz."
        )
    return rate_hz


def _unit_in(table: Samples, place: int) -> str:
    heading = table.names[place]
    in_title = _UNIT_IN_TITLE.search(table.titles)
    bracket = re.search(r"[(\[]\s*(in|inch|inches|v|volts?|mv|dbar|bar|k?pa|hpa|psi)\s*[)\]]", heading, re.I)
    return split_unit(heading)[2] or (bracket[1] if bracket else in_title[1].lower() if in_title else "")


def _unit(own: str, name: str, options: ReadOptions, account: Account) -> str:
    if own and own not in METRES_PER_UNIT:
        raise InputError(f"{name}: its elevation is in {own!r}. Convert it to m, cm, mm or ft.")
    if own and options.unit and own != options.unit:
        raise InputError(
            f"{name}: its elevation is in {own}, but --unit says {options.unit}. Leave --unit out."
        )
    if not own and not options.unit:
        message = "No unit is stated for the elevation, so metres are assumed. State it with --unit."
        account.warn("unit_assumed", message)
    return own or options.unit or "m"


def _flag_columns(table: Samples, place: int) -> list[int]:
    about = ("", " ".join(split_unit(table.names[place])[0]))
    return [at for at, heading in enumerate(table.names) if at != place and flagged_name(heading) in about]


def _numbers(column: pd.Series, unit: str, name: str, account: Account) -> Array:
    values, text = to_numbers(column, "" if unit == "mm" else unit)  # 1.234 mm is no thousand here
    if text is not None and text[: np.flatnonzero(~text).max(initial=0) + 1].any():  # a footer is no fault
        example = str(column.iloc[text.argmax()])[:40]
        message = f"{name}: {text.sum():,} cells hold text in place of a number, such as {example!r}."
        if text.mean() > _MOST_TEXT:
            raise InputError(f"{message} Write the elevations as plain numbers.")
        account.warn("not_a_number", f"{message} They are gaps.")
    return values


def _without_codes(values: Array, name: str, account: Account) -> Array:
    """99 is a crest among centimetres and a code among metres, so a code must stand clear of the waves."""
    if max(np.fmax.reduce(values, initial=0), -np.fmin.reduce(values, initial=0)) < _CODES.min():
        return values
    values = np.where(np.abs(values) < _FILL_VALUE, values, np.nan)
    suspect = np.isin(np.abs(values).round(3), _CODES)
    others = values[~suspect & ~np.isnan(values)]
    if len(others):
        # Beyond every other sample too, or the storm in a long, calm record would lose its crests.
        reach = max(_CODE_SDS * others.std(), np.quantile(np.abs(others - others.mean()), 0.9999))
        suspect &= np.abs(values - others.mean()) > reach
    if suspect.any():
        message = f"{name}: {suspect.sum():,} samples hold a code for a missing value, such as "
        account.warn("missing_codes", f"{message}{values[suspect][0]:g}. They are gaps.")
    return np.where(suspect, np.nan, values)


def _without(values: Array, flagged: Array, name: str, account: Account) -> Array:
    if flagged.any():
        account.warn("flagged", f"{name}: {flagged.sum():,} samples are flagged as bad. They are gaps.")
    return np.where(flagged, np.nan, values)


def _trimmed(values: Array) -> Array:
    """Blank rows and footers after the last sample are no gap."""
    if not len(values) or not np.isnan(values[-1]):
        return values
    return values[: np.flatnonzero(~np.isnan(values)).max(initial=0) + 1]
