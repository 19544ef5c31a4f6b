"""Named sums under whole-number keys, which merge by adding. A column that one part lacks is zero there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optim.core.units import Array


@dataclass(frozen=True, eq=False)
class SparseSums:
    keys: Array
    columns: dict[str, Array]

    def __len__(self) -> int:
        return len(self.keys)


def merged(parts: Sequence[SparseSums]) -> SparseSums:
    """Sums for each distinct key, in rising order of key."""
    keys, order = _sorted(np.concatenate([part.keys for part in parts]))
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    position = np.empty(len(keys), dtype=np.intp)
    position[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(keys)))

    def summed(name: str) -> Array:
        pieces = [part.columns.get(name, np.broadcast_to(0.0, len(part))) for part in parts]
        if not any(piece.any() for piece in pieces):
            return np.zeros(len(starts))
        return np.bincount(position, np.concatenate(pieces), len(starts))

    names = dict.fromkeys(name for part in parts for name in part.columns)
    return SparseSums(keys[starts], {name: summed(name) for name in names})


def _sorted(keys: Array) -> tuple[Array, Array]:
    """The keys in order, and where each came from. One sort of both in a word is far quicker than argsort."""
    row_bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + row_bits > 63:
        order = np.argsort(keys)
        return keys[order], order
    both = keys << row_bits
    both |= np.arange(len(keys))
    both.sort()
    return both >> row_bits, both & (2**row_bits - 1)
