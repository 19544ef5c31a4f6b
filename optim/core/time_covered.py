"""The time that each record stands for, so that a year logged every 10 minutes does not count six times."""

import numpy as np
import pandas as pd

from optim.core.units import Array

_USUAL_STEPS_H = np.array([1 / 60, 1 / 30, 1 / 12, 1 / 6, 1 / 4, 1 / 3, 1 / 2, 1, 2, 3, 4, 6, 12, 24])
_FEWEST_STEPS = 6
_REGULAR_SHARE = 0.6
_MOST_SITES = 64


def covered_hours(time: Array, block: Array, site: Array | None) -> Array:
    """The logging step of each record's site in its block; 0 where the records are too few or irregular to tell.

    A gap does not lengthen the records beside it. Very many sites are a grid, so one stands for all.
    """
    hours, dated = np.zeros(len(time)), ~np.isnat(time)
    codes = np.empty(0) if site is None else pd.unique(site)
    for code in codes if 1 < len(codes) <= _MOST_SITES else [None]:
        served = dated if code is None else dated & (site == code)
        asked = served & (site == codes[0]) if len(codes) > _MOST_SITES else served
        seconds, blocks = time[asked].astype("M8[s]").view(np.int64), block[asked]
        if not len(seconds):
            continue
        if (np.diff(seconds) <= 0).any():
            seconds, first = np.unique(seconds, return_index=True)
            blocks = blocks[first]
        starts = np.flatnonzero(np.diff(blocks, prepend=-1))
        steps = np.zeros(int(block.max()) + 1)
        steps[blocks[starts]] = [_step_h(np.diff(part)) for part in np.split(seconds, starts[1:])]
        hours[served] = steps[block[served]]
    return hours


def nearest_step_h(block: Array, known_block: Array, known_step_h: Array) -> Array:
    """For blocks whose step is not known, that of the nearest one whose step is; 1 h if there is none."""
    if not len(known_block):
        return np.ones(len(block))
    distinct, position = np.unique(block, return_inverse=True)
    return np.asarray(known_step_h[np.abs(distinct[:, None] - known_block).argmin(axis=1)][position])


def _step_h(gaps_s: Array) -> float:
    """Some buoys alternate two gaps, such as 20 and 40 minutes, so the two commonest may share the work."""
    if len(gaps_s) < _FEWEST_STEPS:
        return 0.0
    hours = gaps_s / 3600
    counts = np.bincount(_nearest(hours), minlength=len(_USUAL_STEPS_H))
    if (
        np.sort(counts)[-2:].sum() < _REGULAR_SHARE * len(hours)
        or np.median(hours) > 1.5 * _USUAL_STEPS_H[-1]
    ):
        return 0.0
    longest = np.sort(hours)[len(hours) * 2 // 3]
    return float(_USUAL_STEPS_H[_nearest(hours[hours <= longest].mean())])


def _nearest(hours: Array) -> Array:
    return np.searchsorted(np.sqrt(_USUAL_STEPS_H[1:] * _USUAL_STEPS_H[:-1]), hours)
