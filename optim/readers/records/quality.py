"""Which values are usable. Every function takes arrays of any shape, so a grid's block will do."""

import itertools
from collections.abc import Sequence

import numpy as np

from optim.core.units import RAD_PER_CYCLE, Array, steepness
from optim.readers.missing import is_code
from optim.readers.vocabulary import METRES_PER_LENGTH

# Wide on purpose: the highest Hs measured is about 20 m, and storm seas are no steeper than about 0.07.
MAX_HS_M = 30.0
MIN_TP_S, MAX_TP_S = 0.2, 40.0
MAX_STEEPNESS = 0.2
_STORM_STEEPNESS = 0.07
_ORDER_ALLOWANCE = 1.02  # for rounding, and for a Tz that was counted from the waves

REASONS = ("", "missing", "calm", "impossible", "flagged")
USABLE, MISSING, CALM, IMPOSSIBLE, FLAGGED = range(len(REASONS))
_CYCLES = {"hz": 1.0, "mhz": 1000.0, "rad_s": RAD_PER_CYCLE}


def heights_m(values: Array, unit: str) -> Array:
    """Heights in metres, NaN for a missing code. 99 is a code in metres, and a height in centimetres."""
    hs_m = values * METRES_PER_LENGTH[unit]
    hs_m = _without_codes(hs_m, values, (hs_m < 0) | (hs_m > MAX_HS_M))
    # 9.99 m, or 999 cm, is a code only if it stands far above every other height.
    nines = (hs_m > 9.9899) & (hs_m < 9.9991)
    if nines.sum() >= (3 if unit == "m" else 1) and not ((hs_m > 7) & (hs_m <= MAX_HS_M) & ~nines).any():
        hs_m[nines] = np.nan
    return hs_m


def periods_s(values: Array, unit: str, tp_over_mean_period: float | None = None) -> Array:
    """Periods in seconds from periods or frequencies, NaN for a missing code."""
    if unit in _CYCLES:
        with np.errstate(over="ignore"):
            period_s = np.divide(_CYCLES[unit], values, out=np.zeros(values.shape), where=values != 0)
    else:
        period_s = values * (tp_over_mean_period or 1.0 if unit == "mean_period" else 1.0)
    return _without_codes(period_s, values, (period_s < MIN_TP_S) | (period_s > MAX_TP_S))


def mean_periods_s(values: Array, unit: str = "s") -> Array:
    values = values if unit == "s" else periods_s(values, unit)
    return np.where((values >= MIN_TP_S) & (values <= MAX_TP_S), values, np.nan)


def part_heights_m(values: Array, unit: str) -> Array:
    hs_m = heights_m(values, unit)
    return np.where((hs_m >= 0) & (hs_m <= MAX_HS_M), hs_m, np.nan)


def out_of_order(periods_s: Sequence[Array]) -> Array:
    """Where periods that must rise in this order, as Tm02, Tm01 and Te do, fall by more than their error."""
    pairs = itertools.combinations(periods_s, 2)
    return np.asarray(np.logical_or.reduce([short > long * _ORDER_ALLOWANCE for short, long in pairs]))


def directions_deg(values: Array, unit: str, sense: str = "") -> Array:
    """Where waves come from, 0 to 360. A negative value is a bearing, unless it is a missing code."""
    degrees = np.degrees(values) if unit == "rad" else values
    valid = (degrees >= -180) & (degrees <= 360)
    if (negative := valid & (degrees < 0)).any() and _is_code(values[negative]).all():
        valid &= ~negative
    degrees = np.where(
        valid, 270 - degrees if sense == "cartesian" else degrees + 180 * (sense == "to"), np.nan
    )
    turned: Array = degrees + 360 * (degrees < 0) - 360 * (degrees >= 360)
    return turned


def verdicts(hs_m: Array, tp_s: Array, flagged: Array | None = None) -> Array:
    """For each pair, `USABLE` or the index in `REASONS` of what is wrong with it."""
    with np.errstate(all="ignore"):
        possible = (hs_m > 0) & (hs_m <= MAX_HS_M) & (tp_s >= MIN_TP_S) & (tp_s <= MAX_TP_S)
        possible &= steepness(hs_m, tp_s) <= MAX_STEEPNESS
    verdict = np.where(possible, np.int8(USABLE), np.int8(IMPOSSIBLE))
    verdict[(hs_m == 0) | (tp_s == 0)] = CALM
    if flagged is not None:
        verdict[flagged] = FLAGGED
    verdict[np.isnan(hs_m) | np.isnan(tp_s)] = MISSING
    return verdict


def count_steep(hs_m: Array, tp_s: Array, verdict: Array) -> int:
    """How many usable records are steeper than storm seas. Many mean a wrong unit or period."""
    with np.errstate(all="ignore"):
        return int(((steepness(hs_m, tp_s) > _STORM_STEEPNESS) & (verdict == USABLE)).sum())


def _is_code(values: Array) -> Array:
    coded: Array = (np.abs(values) >= 999) | is_code(values)
    return coded


def _without_codes(converted: Array, values: Array, suspect: Array) -> Array:
    converted[suspect] = np.where(_is_code(values[suspect]), np.nan, converted[suspect])
    return converted
