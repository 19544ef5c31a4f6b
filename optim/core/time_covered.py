"""The time that each record stands for, so that a year logged every 10 minutes does not count six times."""

import numpy as np

from optim.core.units import Array

_USUAL_STEPS_H = np.array([1 / 60, 1 / 30, 1 / 12, 1 / 6, 1 / 4, 1 / 3, 1 / 2, 1, 2, 3, 4, 6, 12, 24])
_LONGEST_H = 1.5 * _USUAL_STEPS_H[-1]
_FEWEST_STEPS = 6
_REGULAR_SHARE = 0.6
_MOST_SITES = 64


def covered_hours(time: Array, block: Array, site: Array | None) -> Array:
    """The logging step of each record's site in its block; 0 where the records are too few or irregular to tell.

    A gap does not lengthen the records beside it. Very many sites are a grid, so one stands for all.
    """
    if not len(time):
        return np.zeros(0)
    ticks, dated = time.view(np.int64), ~np.isnat(time)
    if not dated.all():
        hours = np.zeros(len(time))
        hours[dated] = covered_hours(time[dated], block[dated], None if site is None else site[dated])
        return hours
    unit, multiple = np.datetime_data(time.dtype)
    tick_h = np.timedelta64(multiple, unit) / np.timedelta64(1, "h")  # type: ignore[call-overload]
    if site is not None and np.count_nonzero(np.bincount(site)) > _MOST_SITES:
        first, by_block = site == site[0], np.zeros(int(block.max()) + 1)
        by_block[block[first]] = covered_hours(time[first], block[first], None)
        return np.asarray(by_block[block])
    group = block if site is None else site * (int(block.max()) + 1) + block
    gaps, same = np.diff(ticks), np.diff(group) == 0
    if (np.diff(group) < 0).any() or (gaps[same] < 0).any():
        order, hours = np.lexsort((ticks, group)), np.empty(len(time))
        hours[order] = covered_hours(time[order], block[order], None if site is None else site[order])
        return hours
    starts = np.append(0, np.flatnonzero(~same) + 1)
    sizes = np.diff(starts, append=len(time))
    return np.repeat(_steps_h(np.append(gaps, 0) * tick_h, starts, sizes), sizes)


def _steps_h(gaps_h: Array, starts: Array, sizes: Array) -> Array:
    """For each run of records. The last gap of a run leads to the next run, and means nothing."""
    gaps_h[starts + sizes - 1] = gaps_h[starts]
    first_h = gaps_h[starts]
    even = np.minimum.reduceat(gaps_h, starts) == np.maximum.reduceat(gaps_h, starts)
    even &= (first_h > 0) & (first_h <= _LONGEST_H) & (sizes > _FEWEST_STEPS)
    steps_h = np.where(even, _USUAL_STEPS_H[_nearest(first_h)], 0.0)
    for run in np.flatnonzero(~even & (sizes > _FEWEST_STEPS)):
        own_h = gaps_h[starts[run] : starts[run] + sizes[run] - 1]
        steps_h[run] = _uneven_step_h(own_h[own_h > 0])
    return steps_h


def nearest_step_h(block: Array, known_block: Array, known_step_h: Array) -> Array:
    """For blocks whose step is not known, that of the nearest one whose step is; 1 h if there is none."""
    if not len(known_block):
        return np.ones(len(block))
    distinct, position = np.unique(block, return_inverse=True)
    return np.asarray(known_step_h[np.abs(distinct[:, None] - known_block).argmin(axis=1)][position])


def _uneven_step_h(hours: Array) -> float:
    """Some buoys alternate two gaps, such as 20 and 40 minutes, so the two commonest may share the work."""
    if len(hours) < _FEWEST_STEPS:
        return 0.0
    counts = np.bincount(_nearest(hours), minlength=len(_USUAL_STEPS_H))
    if np.sort(counts)[-2:].sum() < _REGULAR_SHARE * len(hours) or np.median(hours) > _LONGEST_H:
        return 0.0
    longest = np.sort(hours)[len(hours) * 2 // 3]
    return float(_USUAL_STEPS_H[_nearest(hours[hours <= longest].mean())])


def _nearest(hours: Array) -> Array:
    return np.searchsorted(np.sqrt(_USUAL_STEPS_H[1:] * _USUAL_STEPS_H[:-1]), hours)
