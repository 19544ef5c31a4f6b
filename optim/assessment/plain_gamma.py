"""The γ of the plain JONSWAP that comes closest to a spectrum, for programs that take only that."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optim.core.units import Array, Value, omega_of_period, to_hz
from optim.families.jonswap import SIGMA_A, SIGMA_B
from optim.families.shapes import peak_factor, power_exponential

GAMMA_LIMITS = (1.0, 20.0)
_LOG_GAMMA = np.log(np.geomspace(*GAMMA_LIMITS, 121))
_OVER_PEAK = np.geomspace(0.15, 20, 800)
_WIDTHS = np.gradient(_OVER_PEAK)


class PlainJonswap(NamedTuple):
    """`deviation_index` is 100·∫|S − JONSWAP| dω/∫S dω: 0 for a JONSWAP, and 200 at most."""

    gamma: Array
    deviation_index: Array


def best_plain_jonswap(
    density: Callable[[Array], Array], tp_s: Value, band_hz: tuple[float, float] | None = None
) -> PlainJonswap:
    """By least squares on the density, with the same Tp, the same energy within the band, and σ of 0.07 and 0.09.

    `density` gets frequencies in rad/s, with a row for each of `tp_s` if that is an array.
    """
    omega = omega_of_period(np.asarray(tp_s, dtype=float))[..., None] * _OVER_PEAK
    low_hz, high_hz = band_hz or (0, np.inf)
    widths = _WIDTHS * ((to_hz(omega) >= low_hz) & (to_hz(omega) <= high_hz))
    shape = density(omega)
    shape = shape / (shape * widths).sum(-1, keepdims=True)
    table, squares = _jonswaps()
    areas = widths @ table.T
    loss = widths @ squares.T / areas**2 - 2 * (shape * widths) @ table.T / areas
    middle = loss.argmin(-1).clip(1, len(_LOG_GAMMA) - 2)[..., None]
    before, at, after = (np.take_along_axis(loss, middle + step, -1)[..., 0] for step in (-1, 0, 1))
    # The vertex of the parabola through three neighbours; at a limit, that limit.
    shift = ((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-15)).clip(-1, 1)
    gamma = np.exp(_LOG_GAMMA[middle[..., 0]] + shift * (_LOG_GAMMA[1] - _LOG_GAMMA[0]))
    best = _jonswap(gamma[..., None])
    best /= (best * widths).sum(-1, keepdims=True)
    return PlainJonswap(gamma, 100 * (np.abs(shape - best) * widths).sum(-1))


def _jonswap(gamma: Array) -> Array:
    return np.asarray(
        power_exponential(_OVER_PEAK, 5.0, 4.0)
        * peak_factor(_OVER_PEAK, gamma, SIGMA_A.default, SIGMA_B.default)
    )


@functools.cache
def _jonswaps() -> tuple[Array, Array]:
    table = _jonswap(np.exp(_LOG_GAMMA)[:, None])
    table[table < 1e-30] = 0  # subnormal numbers are a hundred times slower
    return table, table**2
