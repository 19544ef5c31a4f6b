"""Putting time-stamped samples on an even grid, with a gap wherever the stamps show one."""

import numpy as np

from optim.core.errors import InputError
from optim.core.records import Account
from optim.core.units import Array
from optim.wave_analysis.elevation import NO_TIME, PAUSE_SAMPLES, Elevation

SLOWEST_RATE_HZ = 0.2
_GAP_STEPS = 1.75  # a step this much longer than usual has lost a sample
_OTHER_RATE, _STEPS_AT_ONE_RATE = 1.4, 64
_PAUSE_S = 60.0
_RATE_TOLERANCE = 0.01
_JITTER_STEPS = 0.1  # stamps rounded to 0.1 s at 1.28 Hz are off by up to 0.064 of a step


def on_even_grid(
    name: str,
    time_s: Array,
    elevation_m: Array,
    stated_rate_hz: float | None,
    account: Account,
    start: np.datetime64 = NO_TIME,
) -> Elevation:
    """`time_s` counts from `start`, in any order. It is NaN where a row's time could not be read."""
    time_s, elevation_m = _in_order(name, time_s, elevation_m, account)
    if _times_clash(time_s, elevation_m):
        time_s = _spread_coarse_stamps(name, time_s, stated_rate_hz)
    time_s, elevation_m = _without_repeats(name, time_s, elevation_m, account)
    steps = np.diff(time_s)
    if not len(steps):
        raise InputError(f"{name}: the record is constant, in time and in elevation. Check the sensor.")
    usual_s = _usual_steps_s(steps)
    unbroken, slowest = steps < _GAP_STEPS * usual_s, usual_s > usual_s.max() / _OTHER_RATE
    rate_hz = _agreed_rate(name, 1 / steps[unbroken & slowest].mean(), stated_rate_hz)

    # Each stretch keeps its own phase, so that samples after a gap need not be interpolated.
    firsts = np.append(0, np.flatnonzero(~unbroken) + 1)
    stretch = np.append(0, np.cumsum(~unbroken))
    elapsed = (time_s - time_s[firsts][stretch]) * rate_hz
    place = np.arange(len(time_s)) - firsts[stretch]
    if not slowest.all():
        account.warn(
            "rate_changes",
            f"{name}: the sampling rate changes, between {rate_hz:.4g} and {1 / usual_s.min():.4g} Hz. "
            "The whole record was interpolated to the lower rate.",
        )
        elevation_m, stretch, place = _resampled(elapsed, elevation_m, firsts)
    elif np.abs(elapsed - place).max() > 2 * _JITTER_STEPS:
        account.warn(
            "uneven_sampling",
            f"{name}: the time step runs from {steps[unbroken].min():.4g} to {steps[unbroken].max():.4g} s. "
            f"The record was interpolated to an even {rate_hz:.4g} Hz.",
        )
        elevation_m, stretch, place = _resampled(elapsed, elevation_m, firsts)
    return _laid_out(name, elevation_m, stretch, place, time_s[firsts], rate_hz, start)


def _usual_steps_s(steps: Array) -> Array:
    """The step to expect at each sample: one for the whole record, unless its logger changes rate."""
    blocks = steps[: len(steps) // _STEPS_AT_ONE_RATE * _STEPS_AT_ONE_RATE].reshape(-1, _STEPS_AT_ONE_RATE)
    steady = blocks[blocks.max(axis=1) < 1.3 * blocks.min(axis=1)].mean(axis=1)
    if not len(steady) or steady.max() < _OTHER_RATE * steady.min():
        return np.asarray(np.median(steps))
    from scipy.ndimage import median_filter

    return np.asarray(median_filter(steps, 15, mode="mirror").clip(steady.min(), steady.max()))


def _in_order(name: str, time_s: Array, elevation_m: Array, account: Account) -> tuple[Array, Array]:
    timed = np.isfinite(time_s)
    if lost := int((~timed & ~np.isnan(elevation_m)).sum()):
        account.warn(
            "unreadable_time", f"{name}: {lost:,} rows have no time that can be read, and were left out."
        )
    time_s, elevation_m = time_s[timed], elevation_m[timed]
    if len(time_s) < 2:
        raise InputError(
            f"{name}: the record is too short, with {len(time_s)} rows whose time can be read. "
            "Give a longer record, with times in seconds or as dates."
        )
    if (np.diff(time_s) < 0).sum() > (np.diff(time_s) > 0).sum():
        time_s, elevation_m = time_s[::-1], elevation_m[::-1]
    if (np.diff(time_s) < 0).any():
        order = np.argsort(time_s, kind="stable")
        if _times_clash(time_s[order], elevation_m[order]):
            raise InputError(
                f"{name}: the time jumps back after {time_s[np.argmax(np.diff(time_s) < 0)]:g} s and "
                "repeats with other elevations. Save each run or gauge in a file of its own."
            )
        account.warn("rows_out_of_order", f"{name}: some rows were out of order, and were sorted by time.")
        return time_s[order], elevation_m[order]
    return time_s, elevation_m


def _times_clash(time_s: Array, elevation_m: Array) -> bool:
    """Whether many rows share a time but not an elevation, and so are no mere repeats."""
    return bool(((np.diff(time_s) == 0) & (np.abs(np.diff(elevation_m)) > 0)).mean() > 0.1)


def _spread_coarse_stamps(name: str, time_s: Array, rate_hz: float | None) -> Array:
    """Several rows share a stamp, as when a logger prints whole seconds: count the rows instead."""
    if rate_hz is None:
        raise InputError(
            f"{name}: many rows share one time stamp, which is too coarse to give the sampling rate. "
            "State it with --rate-hz."
        )
    stamps, firsts, rows = np.unique(time_s, return_index=True, return_counts=True)
    if len(stamps) == 1:
        return np.asarray(stamps[0] + np.arange(len(time_s)) / rate_hz)
    ticks = np.diff(stamps)
    lost = ticks * rate_hz - rows[:-1] >= 1
    lost[0] &= ticks[0] > 1.5 * np.median(ticks)  # the first stamp may be only partly filled
    if lost.mean() > 0.5 or (rows[:-1] - ticks * rate_hz >= 1).mean() > 0.5:
        _agreed_rate(name, float(np.median(rows[:-1] / ticks)), rate_hz)
    anchor = np.repeat(np.maximum.accumulate(np.where(np.append(True, lost), firsts, 0)), rows)
    return np.asarray(time_s[anchor] + (np.arange(len(time_s)) - anchor) / rate_hz)


def _without_repeats(name: str, time_s: Array, elevation_m: Array, account: Account) -> tuple[Array, Array]:
    first = np.append(True, np.diff(time_s) > 0)
    if repeats := int((~first).sum()):
        account.warn("repeated_time", f"{name}: {repeats:,} rows repeat a time. The first of each was kept.")
    return time_s[first], elevation_m[first]


def _agreed_rate(name: str, found_hz: float, stated_hz: float | None) -> float:
    if stated_hz is not None and abs(found_hz / stated_hz - 1) > _RATE_TOLERANCE:
        raise InputError(
            f"{name}: its times give {found_hz:.5g} Hz, but the stated rate is {stated_hz:g} Hz. "
            "Leave out --rate-hz, or put the time's unit in its column name, as in 'time (ms)'."
        )
    if found_hz < SLOWEST_RATE_HZ:
        raise InputError(
            f"{name}: its samples are {1 / found_hz:.5g} s apart, too far to show single waves. "
            "If the times are not in seconds, put the unit in the column name, as in 'time (ms)'."
        )
    return stated_hz or float(f"{found_hz:.8g}")


def _resampled(elapsed: Array, elevation_m: Array, firsts: Array) -> tuple[Array, Array, Array]:
    """Cubic interpolation within each stretch; a straight line would shave the crests."""
    from scipy.interpolate import CubicSpline

    parts = []
    for at, values in zip(np.split(elapsed, firsts[1:]), np.split(elevation_m, firsts[1:]), strict=True):
        grid, known = np.arange(int(at[-1] + 1e-6) + 1), ~np.isnan(values)
        even = CubicSpline(at[known], values[known])(grid) if known.sum() > 1 else np.full(len(grid), np.nan)
        parts.append(np.where(np.interp(grid, at, ~known) > 0, np.nan, even))
    stretch = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return np.concatenate(parts), stretch, np.concatenate([np.arange(len(part)) for part in parts])


def _laid_out(
    name: str,
    elevation_m: Array,
    stretch: Array,
    place: Array,
    stretch_start_s: Array,
    rate_hz: float,
    start: np.datetime64,
) -> Elevation:
    lengths = np.bincount(stretch)
    apart = np.diff(np.rint((stretch_start_s - stretch_start_s[0]) * rate_hz))
    lost = np.maximum(apart - lengths[:-1], 1)
    pause = lost > _PAUSE_S * rate_hz
    firsts = np.append(0, np.cumsum(lengths[:-1] + np.where(pause, PAUSE_SAMPLES, lost))).astype(int)
    samples = np.full(firsts[-1] + lengths[-1], np.nan)
    samples[firsts[stretch] + place] = elevation_m
    begins = np.append(True, pause)
    return Elevation(name, samples, rate_hz, start, firsts[begins], stretch_start_s[begins])
