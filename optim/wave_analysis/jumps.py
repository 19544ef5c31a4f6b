"""Steps between samples that no wave makes: spikes, and shifts of the sensor's zero.

Height alone never makes a spike. A freak wave is high, and a breaker jumps up but falls slowly.
"""

import numpy as np

from optim.core.units import Array
from optim.wave_analysis.elevation import positions_in
from optim.wave_analysis.mean_level import blocks_of

_SD_PER_MEAN_ABS = 1.2533  # for a normal variable; the mean of |x| is swayed less by spikes than is x²
_JUMP_STEP_SDS, _JUMP_SDS = 7.0, 1.0
_NEARBY_SAMPLES, _NEARBY_QUARTILES = 64, 5.0
_SPIKE_SDS, _SPIKE_SAMPLES = 2.5, 3
_WILD_SDS, _WILD_SECONDS = 8.0, 60.0
_SHIFT_SDS, _SHIFT_SECONDS = 2.0, 60.0
_SHIFT_PROBES = np.linspace(0, 1, 64) ** 1.3  # uneven, so that regular waves cannot alias


def find_jumps(pieces: Array) -> tuple[Array, Array]:
    """The sample before each step far above the usual, and its size in s.d. of the elevation near it."""
    samples, length = pieces.ravel(), pieces.shape[1]
    positions, sizes = [], []
    for block in blocks_of(pieces):
        rows, first = pieces[block], block.start * length
        following = samples[first + 1 : first + rows.size + 1]
        if len(following) < rows.size:
            following = np.append(following, np.nan)
        steps = np.abs(following.reshape(rows.shape) - rows)
        at = np.flatnonzero(steps > _JUMP_STEP_SDS * _row_sds(steps)[:, None])
        positions.append(first + at)
        sizes.append(
            (following[at] - rows.ravel()[at]) / _row_sds(np.abs(rows))[at // length] if len(at) else []
        )
    at, size_sds = np.concatenate(positions), np.concatenate(sizes)
    large = np.abs(size_sds) > _JUMP_SDS
    large[large] = _stand_out_nearby(samples, at[large])
    return at[large], size_sds[large]


def _stand_out_nearby(samples: Array, at: Array) -> Array:
    """Where waves begin after a calm, every step is large for the piece, but none beside its neighbours."""
    around = samples.take(at[:, None] + np.arange(-_NEARBY_SAMPLES, _NEARBY_SAMPLES + 2), mode="clip")
    steps = np.nan_to_num(np.abs(np.diff(around)))
    return np.asarray(steps[:, _NEARBY_SAMPLES] > _NEARBY_QUARTILES * np.quantile(steps, 0.75, axis=1))


def spikes_at(samples: Array, at: Array, size_sds: Array, rate_hz: float) -> Array:
    """Samples that jump away and straight back, or that lie beside a wild jump."""
    large = np.abs(size_sds) > _SPIKE_SDS
    at, size_sds = at[large], size_sds[large]
    wild = np.abs(size_sds) > _WILD_SDS
    reach = np.where(wild[1:] & wild[:-1], max(_WILD_SECONDS * rate_hz, _SPIKE_SAMPLES), _SPIKE_SAMPLES)
    away = np.abs(samples[at + 1]) > np.abs(samples[at])
    returns = (size_sds[1:] * size_sds[:-1] < 0) & (np.diff(at) <= reach) & away[:-1]
    found = np.union1d(positions_in(at[:-1][returns] + 1, at[1:][returns] + 1), (at + away)[wild])
    return np.asarray(found[~np.isnan(samples[found])])


def shifts_at(samples: Array, starts: Array, stops: Array, rate_hz: float) -> Array:
    """Of these breaks, the ends of those across which the mean level of a minute moves clear of the waves."""
    reach = (_SHIFT_PROBES * _SHIFT_SECONDS * rate_hz).astype(int)
    inside = (starts > reach[-1] // 2) & (stops < len(samples) - reach[-1] // 2)
    starts, stops = starts[inside], stops[inside]
    if not len(starts):
        return np.zeros(0, dtype=int)
    sides = np.ma.masked_invalid(
        samples.take(np.stack([starts[:, None] - 1 - reach, stops[:, None] + reach]), mode="clip")
    )
    (before, after), spread = sides.mean(axis=2), sides.std(axis=2).max(axis=0)
    enough = (sides.count(axis=2) > len(reach) / 2).all(axis=0)
    return np.unique(stops[enough & np.ma.filled(np.abs(after - before) > _SHIFT_SDS * spread, False)])


def _row_sds(magnitudes: Array) -> Array:
    means: Array = magnitudes.mean(axis=1)
    holed = np.isnan(means)
    if holed.any():
        rows = magnitudes[holed]
        means[holed] = np.nansum(rows, axis=1) / np.maximum((~np.isnan(rows)).sum(axis=1), 1)
    return _SD_PER_MEAN_ABS * means
