"""The tide or trend under the waves: a least-squares broken line with a knot about every ten minutes."""

import math

import numpy as np
from scipy.linalg import solveh_banded

from optim.core.units import Array

KNOT_SPACING_S = 600.0  # follows a semidiurnal tide to 0.06 % of its amplitude, and leaves surf beat alone
_STIFFNESS = 1e-3  # holds a knot that has few samples near it; against a full piece it is negligible
_BLOCK_SAMPLES = 2**16  # work that fits the processor's cache keeps the cost linear


def pieces_of(samples: Array, rate_hz: float) -> Array:
    """A copy with one row for each piece between knots, padded with NaN."""
    length = math.ceil(len(samples) / max(1, round(len(samples) / (KNOT_SPACING_S * rate_hz))))
    padded = np.empty(math.ceil(len(samples) / length) * length)
    padded[: len(samples)], padded[len(samples) :] = samples, np.nan
    return padded.reshape(-1, length)


def blocks_of(pieces: Array) -> list[slice]:
    step = max(1, _BLOCK_SAMPLES // pieces.shape[1])
    return [slice(start, start + step) for start in range(0, len(pieces), step)]


def remove_mean_level(pieces: Array) -> Array:
    """Subtract the line in place, and return its height at each knot."""
    along = np.arange(pieces.shape[1]) / pieces.shape[1]
    hats = np.stack([1 - along, along])
    products = np.stack([hats[0] ** 2, hats[0] * hats[1], hats[1] ** 2], axis=1)
    sums, weights = pieces @ hats.T, np.tile(products.sum(axis=0), (len(pieces), 1))
    for block in blocks_of(pieces):
        if np.isnan(sums[block]).any():
            present = ~np.isnan(pieces[block])
            sums[block], weights[block] = np.where(present, pieces[block], 0) @ hats.T, present @ products
    knots = _solve_knots(sums, weights, _STIFFNESS * pieces.shape[1])
    ends = np.stack([knots[:-1], knots[1:]], axis=1)
    for block in blocks_of(pieces):
        pieces[block] -= ends[block] @ hats
    return knots


def _solve_knots(sums: Array, weights: Array, stiffness: float) -> Array:
    """The normal equations, with a penalty on second differences, as a banded system."""
    bands, right = np.zeros((3, len(sums) + 1)), np.zeros(len(sums) + 1)
    right[:-1] += sums[:, 0]
    right[1:] += sums[:, 1]
    bands[0, :-1] += weights[:, 0]
    bands[0, 1:] += weights[:, 2]
    bands[1, :-1] += weights[:, 1]
    inner = len(sums) - 1
    for band, first, factor in ((0, 0, 1), (0, 1, 4), (0, 2, 1), (1, 0, -2), (1, 1, -2), (2, 0, 1)):
        bands[band, first : first + inner] += factor * stiffness
    # A trace of resistance to slope settles a burst of one sample; a trace of ridge, one of none.
    trace = 1e-9 * stiffness
    bands[0, :-1] += trace
    bands[0, 1:] += trace
    bands[1, :-1] -= trace
    bands[0] += 0 if weights.any() else 1
    return np.asarray(solveh_banded(bands, right, lower=True))
