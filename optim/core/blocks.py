"""The one way to hold records out. Neighbouring hours are nearly copies, so whole blocks of time take turns."""

import numpy as np

from optim.core.units import Array


def fold_of(block: Array, folds: int = 2, *, shift_each_year: bool = False) -> Array:
    """The fold of each numbered block. Of two folds of calendar months, the first has January, March and so on.

    With `shift_each_year`, months move on by one fold each year, so that every fold holds every season.
    """
    return np.asarray((block + (block // 12 if shift_each_year else 0)) % folds)
