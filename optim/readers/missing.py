"""The numbers that providers write in place of a missing value: one list for every kind of data."""

import numpy as np

from optim.core.units import Array

_NINES = [float("9" * whole + "." + "9" * decimals) for whole in range(1, 10) for decimals in range(4)]
_CODES = np.sort([*_NINES[4:], *np.negative(_NINES), -1, -999.25, 32767, -32767, -32768, 65535])
FILL_VALUE = 1e9  # and beyond; NetCDF's own is 1e37


def is_code(values: Array) -> Array:
    """Which values look like a code, such as 99, 999.9 or −9999. Each is one only where it cannot be a value."""
    nearest = _CODES[np.searchsorted(_CODES, values - 4e-4).clip(max=len(_CODES) - 1)]
    return np.asarray((np.abs(values - nearest) < 4e-4) | (np.abs(values) >= FILL_VALUE))


def densities_of(stored: Array, log_offset: float | None) -> Array:
    """Spectral densities, NaN for a code. 99 is a density, unless it fills a row.

    With `log_offset`, what is stored is the log10 of each density plus that offset.
    """
    suspect = (stored >= 999) | (stored < (0 if log_offset is None else -90))
    suspect |= (
        (stored.shape[-1] > 2)
        & (stored[..., :1] > 0)
        & (stored == stored[..., :1]).all(axis=-1, keepdims=True)
    )
    suspect[suspect] = is_code(stored[suspect])
    values = np.where(suspect, np.nan, stored)
    return values if log_offset is None else np.maximum(10.0 ** values.clip(max=300) - log_offset, 0)
