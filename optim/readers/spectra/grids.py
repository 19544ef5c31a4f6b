"""Frequency grids: their checks, and the width of each band."""

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array
from optim.readers.spectra.block import MAX_FREQUENCIES

MIN_FREQUENCIES = 3

_NDBC_FREQ_HZ: Array = np.r_[200, 325:926:50, 1000:3501:100, 3650:4851:200] / 10_000
_NDBC_WIDTH_HZ = np.repeat([0.01, 0.005, 0.01, 0.02], [1, 13, 26, 7])
_NDBC_ROUNDING_HZ = 0.00051


def ascending_order(name: str, freq_hz: Array) -> Array:
    """The indices that sort a grid. A grid that no sorting mends is refused."""
    if not MIN_FREQUENCIES <= len(freq_hz) <= MAX_FREQUENCIES:
        raise InputError(
            f"{name}: a spectrum needs {MIN_FREQUENCIES} to {MAX_FREQUENCIES:,} frequencies, and this has "
            f"{len(freq_hz):,}. Check that the file is whole, or average a finer one into bands."
        )
    if not np.isfinite(freq_hz).all():
        raise InputError(f"{name}: a frequency is missing or is not a number. Fill it in, or remove its bin.")
    if freq_hz.min() < 0:
        raise InputError(
            f"{name}: the frequency {freq_hz.min():g} Hz is negative. For a two-sided spectrum, keep the "
            "positive frequencies and double their densities."
        )
    order = np.argsort(freq_hz, kind="stable")
    repeated = freq_hz[order][1:][np.diff(freq_hz[order]) == 0]
    if len(repeated):
        raise InputError(
            f"{name}: the frequency {repeated[0]:g} Hz is repeated. Give each frequency once, with enough "
            "digits to tell them apart; several spectra need a time column, or a row each."
        )
    return order


def ndbc_bands(freq_hz: Array) -> tuple[Array, Array] | None:
    """NDBC's exact centres and widths, if this is its 47-band grid or the rounded 46 of realtime files."""
    if len(freq_hz) not in (46, 47):
        return None
    centres_hz, widths_hz = _NDBC_FREQ_HZ[-len(freq_hz) :], _NDBC_WIDTH_HZ[-len(freq_hz) :]
    return (centres_hz, widths_hz) if np.abs(freq_hz - centres_hz).max() < _NDBC_ROUNDING_HZ else None


def bands(name: str, freq_hz: Array, stated_width_hz: Array | None) -> tuple[Array, Array, str]:
    """The centres and widths of an ascending grid's bands, and where the widths come from."""
    if stated_width_hz is not None:
        if not (np.isfinite(stated_width_hz) & (stated_width_hz > 0)).all():
            raise InputError(
                f"{name}: a band width is missing or not positive. Mend it, or remove the widths."
            )
        return freq_hz, stated_width_hz, "stated in the file"
    if ndbc := ndbc_bands(freq_hz):
        return *ndbc, "NDBC's published bands"
    return freq_hz, np.gradient(freq_hz), "from midway to each neighbouring frequency"


def direction_step_deg(direction_deg: Array) -> float:
    """The step of evenly spaced directions, in any order, over the whole circle or a sector of it."""
    around = np.sort(np.asarray(direction_deg, dtype=float) % 360)
    steps = np.sort(np.diff(around, append=around[0] + 360))[:-1]
    if not len(steps) or steps[-1] - steps[0] > 0.01 * steps[0]:
        raise ValueError("its directions are not evenly spaced")
    return float(steps.mean())
