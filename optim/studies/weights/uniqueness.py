"""Whether other weights would give the same target."""

import numpy as np

from optim.core.units import Array
from optim.studies.sensitivity.stationary import Slopes, extreme_shares
from optim.studies.weights.nearest import Inverse

_SAME_SHARE = 5e-3


def is_unique(inverse: Inverse, x: Array, weights: Array) -> bool:
    """Whether, to first order, no other ratios of weights leave the named parameters where they are."""
    objective = inverse.runs.base.objective
    slopes, inside = Slopes.at(objective, x, inverse.terms), ~objective.space.on_bound(x)
    unit, lengths = slopes.unit_gradients()
    unnamed = inside.copy()
    unnamed[inverse.target.named] = False
    # An imbalance that the unnamed parameters can take up by moving does not show in the named ones.
    taken_up = np.tensordot(weights, slopes.curvatures, 1)[np.ix_(inside, unnamed)]
    system = unit[inside] - taken_up @ np.linalg.pinv(taken_up) @ unit[inside]
    shares = weights * lengths / (weights @ lengths)
    system = system if len(system) else np.zeros((1, len(shares)))
    return bool(np.abs(np.array(extreme_shares(system, shares, len(shares))) - shares).max() < _SAME_SHARE)
