"""From a raw record to waves about a zero level. A faulty sample becomes a gap, and is never repaired."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from optim.core.errors import Notice
from optim.core.units import Array
from optim.wave_analysis.elevation import Elevation, positions_in, runs_of
from optim.wave_analysis.jumps import find_jumps, shifts_at, spikes_at
from optim.wave_analysis.mean_level import pieces_of, remove_mean_level

_SPIKE_PASSES = 4  # large spikes hide small ones
_FLAT_SAMPLES, _FLAT_SECONDS, _FLAT_OVER_USUAL = 5, 0.5, 5
_CLIPPED_SAMPLES, _CLIPPED_CRESTS = 3, 3


@dataclass(frozen=True, eq=False)
class Cleaned:
    """`faults` counts the samples that are not used, by reason. `level_range_m` is the tide or trend."""

    record: Elevation
    faults: Counter[str]
    level_range_m: float
    notices: tuple[Notice, ...]

    @property
    def samples_used(self) -> int:
        return len(self.record.elevation_m) - len(self.record.pauses) - self.faults.total()


@dataclass(frozen=True, eq=False)
class _Levelled:
    """One stretch about its own mean level. Positions count from the start of the record."""

    samples: Array
    levels_m: Array
    spikes: Array
    shifts: Array


def clean(raw: Elevation) -> Cleaned:
    """Blank flat stretches and spikes, and take away the mean level of each burst."""
    flat, clipped_crests = _flat_stretches(raw)
    parts, shifts = [], []
    for burst in raw.bursts():
        whole = _levelled(raw, burst, flat)
        if not len(whole.shifts):
            parts.append(whole)
            continue
        # Each side of a shift has its own level, and the sample after it is blanked to part their waves.
        edges, blank = [burst.start, *whole.shifts, burst.stop], np.union1d(flat, whole.shifts)
        parts += [_levelled(raw, slice(start, stop), blank) for start, stop in pairwise(edges)]
        shifts.append(whole.shifts)
    samples = parts[0].samples if len(parts) == 1 else np.concatenate([part.samples for part in parts])
    found = {
        "missing": _missing(raw),
        "flat": flat,
        "spike": np.concatenate([part.spikes for part in parts]),
        "level_step": np.concatenate([flat[:0], *shifts]),
    }
    levels_m = np.concatenate([part.levels_m for part in parts])
    return Cleaned(
        replace(raw, elevation_m=samples),
        +Counter({reason: len(at) for reason, at in found.items()}),
        float(np.ptp(levels_m)) if len(levels_m) else 0.0,
        _notices(raw, found, clipped_crests),
    )


def _levelled(raw: Elevation, span: slice, blank: Array) -> _Levelled:
    blank = blank[slice(*np.searchsorted(blank, [span.start, span.stop]))] - span.start
    spikes = blank[:0]
    for passes_left in reversed(range(_SPIKE_PASSES + 1)):
        pieces = pieces_of(raw.elevation_m[span], raw.rate_hz)
        samples = pieces.ravel()[: span.stop - span.start]
        samples[blank], samples[spikes] = np.nan, np.nan
        knots = remove_mean_level(pieces)
        jumps, sizes = find_jumps(pieces)
        found = spikes_at(samples, jumps, sizes, raw.rate_hz)
        if not (len(found) and passes_left):
            break
        spikes = np.union1d(spikes, found)
    starts, stops = runs_of(np.isnan(samples))
    shifts = shifts_at(samples, np.append(starts, jumps + 1), np.append(stops, jumps + 1), raw.rate_hz)
    return _Levelled(samples, knots if knots.any() else knots[:0], spikes + span.start, shifts + span.start)


def _missing(raw: Elevation) -> Array:
    return np.setdiff1d(np.flatnonzero(np.isnan(raw.elevation_m)), raw.pauses, assume_unique=True)


def _flat_stretches(raw: Elevation) -> tuple[Array, int]:
    """The samples of a stuck sensor, and the number of crests or troughs cut off at one level."""
    samples = raw.elevation_m
    starts, stops = runs_of(samples[1:] == samples[:-1])
    lengths = stops + 1 - starts
    # A coarsely rounded record repeats values by chance, so a flat must far outlast 99 % of its runs.
    rank = (len(samples) - (lengths - 1).sum()) // 100
    usual = np.partition(lengths, -rank)[-rank] if 0 < rank <= len(lengths) else 1
    flat = lengths >= max(_FLAT_SAMPLES, _FLAT_SECONDS * raw.rate_hz, _FLAT_OVER_USUAL * usual)
    levels = samples[starts[~flat & (lengths >= _CLIPPED_SAMPLES)]]
    clipped = np.isin(levels, [np.nanmin(samples), np.nanmax(samples)]).sum() if len(levels) else 0
    return positions_in(starts[flat], stops[flat] + 1), int(clipped)


def _notices(raw: Elevation, found: dict[str, Array], clipped: int) -> tuple[Notice, ...]:
    notices = []
    for code, noun, nouns, at in (
        ("gaps", "gap", "gaps", np.union1d(found["missing"], raw.pauses)),
        ("flat_stretches", "flat stretch", "flat stretches", found["flat"]),
        ("spikes", "spike", "spikes", found["spike"]),
        ("level_step", "step in the mean level", "steps in the mean level", found["level_step"]),
    ):
        if len(at):
            count, first_s = 1 + int((np.diff(at) > 1).sum()), float(raw.time_s(at[:1])[0])
            where = f"1 {noun}, at" if count == 1 else f"{count:,} {nouns}, the first at"
            message = f"{raw.name}: {where} {first_s:.2f} s. Waves that cross these places are not counted."
            notices.append(Notice(code, message))
    if clipped >= _CLIPPED_CRESTS:
        message = (
            f"{raw.name}: {clipped:,} crests or troughs are flat at the record's extreme value. "
            "If the sensor ran out of range, the largest heights are too low."
        )
        notices.append(Notice("clipped", message))
    return tuple(notices)
