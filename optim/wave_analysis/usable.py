"""Whether a record holds waves at all, and the cause if it does not."""

import numpy as np

from optim.core.errors import InputError
from optim.wave_analysis.cleaning import Cleaned, clean
from optim.wave_analysis.elevation import Elevation, variance_m2

LEAST_SAMPLES, LEAST_WAVES = 64, 10
MAX_HM0_M = 30.0  # the highest that a buoy has measured is about 19 m
_ROUNDING = 1e-5  # of the trend: what is left of a ramp printed to six figures


def usable(raw: Elevation) -> Cleaned:
    """The cleaned record. One that is too short, is constant, or does not cross its mean level is refused."""
    name, present = raw.name, np.count_nonzero(~np.isnan(raw.elevation_m))
    if present < LEAST_SAMPLES:
        raise InputError(
            f"{name}: the record is too short, with {present} samples that have a value. "
            f"Give at least {LEAST_SAMPLES}, and at least {LEAST_WAVES} waves."
        )
    cleaned = clean(raw)
    samples = cleaned.record.elevation_m
    if present - cleaned.faults["flat"] < LEAST_SAMPLES:
        steps = "" if np.nanmin(raw.elevation_m) == np.nanmax(raw.elevation_m) else " except for a few steps"
        raise InputError(
            f"{name}: the record is constant{steps}, so it has no crossings and no waves. "
            "Check the sensor, or choose another column with --elevation-column."
        )
    if variance_m2(samples) <= (_ROUNDING * cleaned.level_range_m) ** 2 or _never_turns(raw):
        raise InputError(
            f"{name}: the record only drifts, so once its trend is removed it has no crossings and no waves. "
            "Check that this is the elevation and not the time; --elevation-column chooses the column."
        )
    if (hm0_m := 4 * variance_m2(samples) ** 0.5) > MAX_HM0_M:
        raise InputError(
            f"{name}: its Hm0 would be {hm0_m:,.0f} m, and no sea is above {MAX_HM0_M:g} m. If it is in cm or mm, "
            "say so with --unit; if another column is the elevation, choose it with --elevation-column."
        )
    crossings = np.count_nonzero((samples[:-1] < 0) & (samples[1:] >= 0))
    require_count(name, max(int(crossings) - 1, 0), cleaned)
    return cleaned


def require_count(name: str, waves: int, cleaned: Cleaned) -> None:
    if waves < LEAST_WAVES:
        held = (
            f"is too short, with {waves} whole waves" if waves else "has no two crossings that enclose a wave"
        )
        where = " between its gaps" if cleaned.faults or len(cleaned.record.burst_index) > 1 else ""
        raise InputError(f"{name}: the record {held}{where}. Give one with at least {LEAST_WAVES} waves.")


def _never_turns(raw: Elevation) -> bool:
    for samples in (raw.elevation_m[:4096], raw.elevation_m):  # the start nearly always settles it
        steps = np.diff(samples)
        if (steps > 0).any() and (steps < 0).any():
            return False
    return True
