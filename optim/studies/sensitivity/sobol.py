"""Sobol indices of any function on the unit cube, by SciPy, with seeded intervals."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from optim.core.units import Array

_RESAMPLES = 999


@dataclass(frozen=True, eq=False)
class Indices:
    """Each is indexed [first-order or total, output, input]. `low` to `high` is the 95 % interval."""

    value: Array
    low: Array
    high: Array


def design(inputs: int, samples: int, seed: int) -> Array:
    """Saltelli's points, indexed [matrix, sample, input]: A, B, then A with each column in turn from B."""
    points = stats.qmc.Sobol(2 * inputs, rng=seed).random(samples)
    a, b = points[:, :inputs], points[:, inputs:]
    return np.stack([a, b, *(np.where(np.arange(inputs) == column, b, a) for column in range(inputs))])


def usable_samples(values: Array) -> Array:
    """The first samples with a value in every matrix, as many as make a power of two.

    One NaN would make SciPy return zero for every index, without a word.
    """
    whole = np.flatnonzero(np.isfinite(values).all(axis=(0, 2)))
    return whole[: 2 ** (len(whole).bit_length() - 1)] if len(whole) else whole


def indices(values: Array, seed: int) -> Indices:
    """`values` is indexed [matrix, sample, output], on a `design`. All must be finite."""
    if not np.isfinite(values).all():
        raise ValueError("Sobol indices need finite values; choose the usable samples first.")
    by_output = values.transpose(0, 2, 1)
    shape, count = (2, values.shape[2], len(values) - 2), values.shape[1]

    def estimate(samples: Array) -> Array:
        chosen = by_output[..., samples]
        # SciPy squeezes away an axis of length one and then fails on it, so each output goes in twice.
        chosen = np.concatenate([chosen, chosen], axis=1)
        found = stats.sobol_indices(func={"f_A": chosen[0], "f_B": chosen[1], "f_AB": chosen[2:]}, n=count)
        return np.array([found.first_order, found.total_order]).reshape(2, -1, shape[2])[:, : shape[1]]

    # The result's own bootstrap() takes no seed.
    draws = np.random.default_rng(seed).integers(count, size=(_RESAMPLES, count))
    low, high = np.quantile([estimate(draw) for draw in draws], [0.025, 0.975], axis=0)
    return Indices(estimate(np.arange(count)), low, high)
