"""A source's tables of samples as an elevation record: in metres, on an even grid, with what is missing as NaN."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from optim.core.errors import InputError
from optim.core.records import Choice
from optim.core.units import Array
from optim.readers.cells import number_in
from optim.readers.columns import Column
from optim.readers.elevation.clock import sample_times, time_columns
from optim.readers.elevation.columns import elevation_column, is_datawell
from optim.readers.elevation.sampling import SLOWEST_RATE_HZ, on_even_grid
from optim.readers.missing import FILL_VALUE, is_code
from optim.readers.options import ReadOptions
from optim.readers.table.body import MISFIT
from optim.readers.table.labels import Flags
from optim.readers.table.measures import Measure, Scale
from optim.readers.table.tables import Table
from optim.readers.vocabulary import METRES_PER_LENGTH
from optim.wave_analysis.elevation import NO_TIME, Elevation

_SCALE = Scale(
    r"\w*elev\w*|eta|heave|displacements?|surface|water levels?",
    tuple(METRES_PER_LENGTH),
    "state the unit with --unit",
)
_CODE_SDS, _SECOND = 6, np.timedelta64(1, "s")
_FASTEST_RATE_HZ = 1e5
_DATAWELL_COLUMNS = tuple(map(Column, ("error code", "heave (cm)", "north", "west")))
_DATAWELL_RATE_HZ = 1.28
_DATAWELL_NAME = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d)h(\d\d)")
_RATE_IN_TITLE = re.compile(
    r"\b(?:sampl\w*[ _](?:rate|freq\w*|at)|rate|fs)\W{1,4}(\d+(?:[.,]\d+)?) ?hz\b", re.I
)
_NO_LENGTH = re.compile(r"[(\[]\s*(v|volts?|mv|counts?|dbar|bar|k?pa|hpa|psi|m/s\S*)\s*[)\]]", re.I)


def elevation_of(tables: Iterable[Table], options: ReadOptions) -> Elevation:
    """Tables that follow each other in one file are one record."""
    parts = [(table, *_samples(table, options)) for table in tables]
    table, _, _, start, rate_hz = parts[0]
    if any((time_s is None, rate) != (parts[0][2] is None, rate_hz) for _, _, time_s, _, rate in parts):
        raise InputError(
            f"{table.where}: its headers differ in their times or their rate. Give each its own file."
        )
    values = np.concatenate([part[1] for part in parts]) if len(parts) > 1 else parts[0][1]
    if parts[0][2] is None and rate_hz:
        return Elevation(table.name, _trimmed(values), rate_hz, start)
    times = [np.asarray(time_s) + np.nan_to_num((own - start) / _SECOND) for _, _, time_s, own, _ in parts]
    return on_even_grid(table.name, np.concatenate(times), values, rate_hz, table.account, start)


def _samples(table: Table, options: ReadOptions) -> tuple[Array, Array | None, np.datetime64, float | None]:
    """The elevations in metres, their times if it has any, its start, and its stated rate."""
    if not table.columns:
        table.check_is_text()
        raise InputError(
            f"{table.where}: no elevation record was found in it. Give one column of elevations, "
            "a table of time and elevation, or a Datawell .raw file."
        )
    rate_hz = _stated_rate_hz(table, options)
    start: np.datetime64 = NO_TIME
    if options.elevation_column is None and is_datawell(table):
        table, rate_hz, start = _as_datawell(table, rate_hz)
    place, reason = elevation_column(table, options)
    times = time_columns(table, options)
    times = {} if place in times.values() else times
    if not times and rate_hz is None:
        raise InputError(
            f"{table.where}: it has no times, so its sampling rate is unknown. State it with --rate-hz "
            "(rate_hz in Python and in a region's [data]), or name a column of seconds with --time-column."
        )
    measure, flags = _measure(table, place, options), Flags(table, {"elevation": place}, options)
    table.account.provider = table.provider or table.account.provider
    table.account.choose(Choice("elevation", table.heading(place), measure.unit, reason))
    kinds = flags.kinds | dict.fromkeys(times.values(), "any") | measure.kinds
    frames = list(table.frames(kinds, keep_misfits=True)) or [table.head[:0]]
    frame = pd.concat(frames) if len(frames) > 1 else frames[0]
    values = measure.in_si(frame, lambda own, unit: _in_metres(own, unit, table))[0]
    measure.finish(most_text=0.2)  # if every trough is text, the rest are no waves
    if (flagged := flags.bad(frame).get("elevation")) is not None and flagged.any():
        table.warn("flagged", f"{flagged.sum():,} samples are flagged as bad. They are treated as gaps.")
        values = np.where(flagged, np.nan, values)
    flags.finish()
    values = np.where(frame[MISFIT].eq(True), np.nan, values) if MISFIT in frame else values
    if not times:
        return values, None, start, rate_hz
    columns = ", ".join(table.heading(at) for at in sorted(times.values()))
    table.account.choose(Choice("time", columns, "", "it gives the time of each sample"))
    return values, *sample_times(frame, times, table, options), rate_hz


def _as_datawell(table: Table, rate_hz: float | None) -> tuple[Table, float, np.datetime64]:
    """A .raw file, with the header that it lacks, its rate, and the time in its name."""
    table.account.provider = "Datawell"
    if rate_hz not in (None, _DATAWELL_RATE_HZ):
        message = f"Datawell .raw files are sampled at {_DATAWELL_RATE_HZ} Hz, but {rate_hz:g} Hz was stated"
        table.warn("rate_overridden", f"{message}, and is used.")
    stamp = _DATAWELL_NAME.search(table.name)
    try:
        start = np.datetime64("{}T{}:{}".format(*stamp.groups()), "ms") if stamp else NO_TIME
    except ValueError:
        start = NO_TIME
    return replace(table, columns=_DATAWELL_COLUMNS + table.columns[4:]), rate_hz or _DATAWELL_RATE_HZ, start


def _stated_rate_hz(table: Table, options: ReadOptions) -> float | None:
    in_title = _RATE_IN_TITLE.search(" ".join([table.notes, *table.names]))
    own_hz = number_in(in_title[1]) if in_title else None
    if own_hz and options.rate_hz and abs(own_hz / options.rate_hz - 1) > 0.01:
        raise InputError(
            f"{table.where}: its header says {own_hz:g} Hz, but --rate-hz says {options.rate_hz:g}. "
            "Correct one of them."
        )
    rate_hz = options.rate_hz or own_hz or None
    if rate_hz is not None and not SLOWEST_RATE_HZ <= rate_hz <= _FASTEST_RATE_HZ:
        raise InputError(
            f"{table.where}: a rate of {rate_hz:g} Hz is not possible for a wave record. --rate-hz is in "
            f"samples per second, from {SLOWEST_RATE_HZ} to {_FASTEST_RATE_HZ:,.0f}; a step of 0.05 s is "
            "20 Hz."
        )
    return rate_hz


def _measure(table: Table, place: int, options: ReadOptions) -> Measure:
    other = _NO_LENGTH.search(table.names[place])
    own = other[1] if other else table.columns[place].written_unit
    if own and own not in METRES_PER_LENGTH:
        raise InputError(f"{table.where}: its elevation is in {own!r}. Convert it to m, cm, mm or ft.")
    measure = Measure(table, [place], _SCALE, own, options.unit or "m")
    if options.unit not in (None, measure.unit):
        raise InputError(
            f"{table.where}: its elevation is in {measure.unit}, but --unit says {options.unit}. Leave --unit out."
        )
    if not (own or measure.origin or options.unit):
        message = "No unit is stated for the elevation, so metres are assumed. State it with --unit."
        table.account.warn("unit_assumed", message)
    return measure


def _in_metres(values: Array, unit: str, table: Table) -> Array:
    """99 is a crest among centimetres and a code among metres, so a code must stand clear of the waves."""
    if max(np.fmax.reduce(values, initial=0), -np.fmin.reduce(values, initial=0)) >= 9:
        values = np.where(np.abs(values) < FILL_VALUE, values, np.nan)
        suspect = is_code(values)
        others = values[~suspect & ~np.isnan(values)]
        if len(others):
            # Beyond every other sample too, or the storm in a long, calm record would lose its crests.
            reach = max(_CODE_SDS * others.std(), np.quantile(np.abs(others - others.mean()), 0.9999))
            suspect &= np.abs(values - others.mean()) > reach
        if suspect.any():
            message = (
                f"{suspect.sum():,} samples hold a code for a missing value, such as {values[suspect][0]:g}."
            )
            table.warn("missing_codes", f"{message} They are gaps.")
        values = np.where(suspect, np.nan, values)
    return values if unit == "m" else values * METRES_PER_LENGTH[unit]


def _trimmed(values: Array) -> Array:
    """Blank rows and footers after the last sample are no gap."""
    if not len(values) or not np.isnan(values[-1]):
        return values
    return values[: np.flatnonzero(~np.isnan(values)).max(initial=0) + 1]
