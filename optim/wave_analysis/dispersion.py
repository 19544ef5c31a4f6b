"""The linear dispersion relation, ω² = g·k·tanh(k·d)."""

import numpy as np

from optim.core.units import GRAVITY_M_S2, Array, Value

_NEWTON_STEPS = 4  # the first guess is within 5 %, so this reaches rounding error


def wavenumber_rad_m(omega_rad_s: Value, depth_m: Value) -> Array:
    """k for each frequency and finite, positive depth; 0 at ω = 0."""
    deep_kd = np.asarray(np.square(omega_rad_s) * depth_m / GRAVITY_M_S2, dtype=float)
    target = np.where(deep_kd > 0, deep_kd, 1.0)
    kd = target / np.sqrt(np.tanh(target))
    for _ in range(_NEWTON_STEPS):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - target) / (tanh + kd * (1 - tanh**2))
    return np.where(deep_kd > 0, kd, 0.0) / depth_m
