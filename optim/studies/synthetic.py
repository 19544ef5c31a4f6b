"""Synthetic (Hs, Tp) records about a known curve, for showing that a fit gives it back."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from optim.core.units import Array, period_of_omega
from optim.problem.model import Curve

_STORM_HOURS = 36.0


def synthetic_records(
    curve: Curve, *, sites: int = 1, logs: int = 34_460, step_h: int = 6, seed: int = 0
) -> pd.DataFrame:
    """Lognormal Hs with a median of 0.8 m. The mean of ωm at each Hs lies exactly on the curve.

    Hs and the 15 % scatter of ωm each persist for about a day and a half, as storms do.
    """
    generator = np.random.default_rng(seed)
    memory = np.exp(-step_h / _STORM_HOURS)

    def weather() -> Array:
        shocks = generator.standard_normal((sites, logs))
        shocks[:, 1:] *= np.sqrt(1 - memory**2)
        return np.asarray(lfilter([1.0], [1.0, -memory], shocks)).ravel()

    hs_m = (0.8 * np.exp(0.65 * weather())).clip(0.05, 12)
    omega_rad_s = curve(hs_m) * np.exp(0.15 * weather() - 0.15**2 / 2)
    time = np.datetime64("1992-09-01T00", "s") + np.arange(logs) * np.timedelta64(step_h, "h")
    columns = {"time": np.tile(time, sites), "station": np.repeat(np.arange(sites), logs)}
    return pd.DataFrame(columns | {"hs_m": hs_m, "tp_s": period_of_omega(omega_rad_s)})
