"""Constant steepness: s = 2π·Hs/(g·Tp²) is the same in every sea state."""

import numpy as np

from optim.core.units import GRAVITY_M_S2, RAD_PER_CYCLE, Array, Value
from optim.plugins.contracts import Parameter, Relation


def constant_steepness(hs_m: Array, *, s: Value) -> Array:
    return np.asarray(np.sqrt(RAD_PER_CYCLE * GRAVITY_M_S2 * s / hs_m))


STEEPNESS = Relation(
    "steepness",
    constant_steepness,
    (Parameter("s", 0.03, 1e-5, 0.15, "", "Hs over the deep-water wavelength at the peak"),),
    source="Deep-water dispersion",
    description="Every sea state is equally steep",
    formula=r"\omega_m = \sqrt{2\pi g\,s / H_s}",
)
