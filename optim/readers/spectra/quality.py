"""Why a row of densities is not a complete spectrum of a sea state."""

import numpy as np

from optim.core.units import Array
from optim.readers.spectra.grids import MIN_FREQUENCIES

MAX_HM0_M = 30.0  # the highest that a buoy has measured is about 19 m
_NEAR_PEAK = 0.5
_CUT_OFF_LEVEL = 0.1  # of the peak density; a higher end would leave much energy beyond it
_CUT_OFF_SHARE = 0.25


def defects_of(density_m2_hz: Array, band_width_hz: Array) -> Array:
    """The reason for each row, or "" for a complete spectrum."""
    missing = np.isnan(density_m2_hz)
    present = np.where(missing, 0.0, density_m2_hz)
    highest = present.max(axis=1)
    with np.errstate(over="ignore", invalid="ignore"):
        variance_m2 = present @ band_width_hz
    tests = {
        "all_missing": missing.all(axis=1),
        "negative_density": (present < 0).any(axis=1),
        "all_zero": highest == 0,
        "impossible_hs": variance_m2 > (MAX_HM0_M / 4) ** 2,
        "missing_peak": _highest_beside_gap(present, missing) >= _NEAR_PEAK * highest,
        "missing_bins": missing.any(axis=1),
    }
    first_failed = np.select(list(tests.values()), list(range(1, len(tests) + 1)), 0)
    defects: Array = np.array(["", *tests], dtype=object)[first_failed]
    return defects


def own_bands(density_m2_hz: Array) -> Array:
    """The first bin of each row's band, and the one past its last.

    Where many rows lack an end of the grid, and hold little energy there, it is a cut-off and not a fault.
    """
    present = ~np.isnan(density_m2_hz)
    rows, peak = present.any(axis=1), np.fmax.reduce(density_m2_hz, axis=1)
    cuts = []
    for way in (slice(None), slice(None, None, -1)):
        cut = present[:, way].argmax(axis=1)
        low = density_m2_hz[:, way][np.arange(len(cut)), cut] <= _CUT_OFF_LEVEL * peak
        usual = np.count_nonzero(cut) >= max(_CUT_OFF_SHARE * rows.sum(), min(rows.sum(), 2))
        cuts.append(cut * (low & usual & (present.sum(axis=1) >= MIN_FREQUENCIES)))
    return np.stack([cuts[0], present.shape[1] - cuts[1]], axis=1)


def _highest_beside_gap(present: Array, missing: Array) -> Array:
    """A gap beside a high bin may hide the peak, and with it much of the energy."""
    beside = np.zeros_like(missing)
    beside[:, 1:] |= missing[:, :-1]
    beside[:, :-1] |= missing[:, 1:]
    highest: Array = present.max(axis=1, where=beside, initial=0.0)
    return highest
