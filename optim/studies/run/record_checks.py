"""Signs that records cannot carry one curve, or do not describe a climate."""

import calendar

import numpy as np

from optim.core.classes import Classes, class_index
from optim.core.errors import Notice, counted
from optim.core.summary import UNDATED, Summary
from optim.core.units import Array, period_of_omega
from optim.region.observations import Observations

_FEWEST_SOUND_CLASSES = 5
_CLIMATE_DAYS = 360
# A split into two groups explains 0.64 of the variance of a normal population, and 0.75 of a uniform one.
_SPLIT_EXPLAINS, _SPLIT_RATIO, _SPLIT_MINORITY, _SPLIT_RECORDS, _SPLIT_CLIMATE_SHARE = (
    0.78,
    1.45,
    0.15,
    40,
    0.2,
)


def check_records(observations: Observations, classes: Classes, width_m: float) -> list[Notice]:
    notices = [*_too_short(observations), *two_populations(observations.summary, width_m)]
    if len(classes) < _FEWEST_SOUND_CLASSES:
        message = (
            f"The relation rests on only {counted(len(classes), 'Hs class', 'Hs classes')}. "
            "Narrow classes.width_m, or add records."
        )
        notices.append(Notice("few_classes", message))
    return notices


def two_populations(summary: Summary, width_m: float) -> list[Notice]:
    """Warn when, in classes that hold a fair share of the records, Tp falls into two separate groups."""
    pooled = summary.pooled()
    index, count = class_index(pooled, width_m), pooled.cells["count"].to_numpy()
    log_tp = np.log(period_of_omega(pooled.omega_rad_s))
    splits = []
    for rows in (index == value for value in np.unique(index)):
        groups = _two_groups(log_tp[rows], count[rows]) if count[rows].sum() >= _SPLIT_RECORDS else None
        if groups:
            splits.append((count[rows].sum(), np.average(pooled.hs_m[rows], weights=count[rows]), *groups))
    if sum(split[0] for split in splits) < _SPLIT_CLIMATE_SHARE * summary.count:
        return []
    _, hs_m, short_s, long_s = max(splits)
    message = (
        f"The records fall into two groups of Tp at the same Hs (near {short_s:.1f} s and {long_s:.1f} s "
        f'at {hs_m:.1f} m), so one curve describes neither. Separate them with strata.by = "sector" or '
        '"season", fit measured spectra, or design for each period with --tp-s.'
    )
    return [Notice("two_populations", message)]


def _two_groups(log_tp: Array, count: Array) -> tuple[float, float] | None:
    """The typical periods on each side of the best split (Otsu's), if it is a clear one."""
    order = np.argsort(log_tp)
    values, share = log_tp[order], count[order] / count.sum()
    mean, below = share @ values, np.cumsum(share)[:-1]
    if not len(below):
        return None
    low = np.cumsum(share * values)[:-1] / below
    high = (mean - low * below) / (1 - below)
    between = below * (1 - below) * (high - low) ** 2
    best = int(between.argmax())
    clear = (
        between[best] > _SPLIT_EXPLAINS * (share @ (values - mean) ** 2)
        and high[best] - low[best] > np.log(_SPLIT_RATIO)
        and _SPLIT_MINORITY < below[best] < 1 - _SPLIT_MINORITY
    )
    return (float(np.exp(low[best])), float(np.exp(high[best]))) if clear else None


def _too_short(observations: Observations) -> list[Notice]:
    first, last = observations.facts["first_time"], observations.facts["last_time"]
    if first is None:
        return []
    days = float((np.datetime64(last) - np.datetime64(first)) / np.timedelta64(1, "D"))
    if days < _CLIMATE_DAYS:
        span = f"{days:.0f} days" if days >= 1.5 else "about a day or less"
        message = (
            f"The records span {span}. Less than a year does not represent the wave climate, so the result "
            "describes only that period."
        )
        return [Notice("short_record", message)]
    blocks = observations.summary.blocks
    absent = [
        calendar.month_name[month + 1] for month in range(12) if month not in blocks[blocks != UNDATED] % 12
    ]
    message = f"No record falls in {', '.join(absent)}, so the result leaves out part of the year."
    return [Notice("missing_months", message)] if absent else []
