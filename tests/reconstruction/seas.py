"""Spectra and their periods by plain integration, with none of the package's code."""

import numpy as np
import pandas as pd

FREQ_HZ = np.geomspace(0.01, 10, 1500)


def jonswap(hs_m, tp_s, gamma, freq_hz=FREQ_HZ):
    """A row for each sea state, in m²/Hz."""
    hs_m, tp_s = np.atleast_1d(hs_m)[:, None], np.atleast_1d(tp_s)[:, None]

    def shape(f):
        x = f * tp_s
        return (
            x**-5
            * np.exp(-1.25 * x**-4)
            * gamma ** np.exp(-((x - 1) ** 2) / np.where(x <= 1, 0.0098, 0.0162))
        )

    return shape(freq_hz) * hs_m**2 / 16 / np.trapezoid(shape(FREQ_HZ), FREQ_HZ)[:, None]


def integrals(density, freq_hz=FREQ_HZ):
    m = {n: np.trapezoid(density * freq_hz**n, freq_hz) for n in (-1.0, 0, 1, 2)}
    return {
        "hs_m": 4 * np.sqrt(m[0]),
        "tm02_s": np.sqrt(m[0] / m[2]),
        "tm01_s": m[0] / m[1],
        "te_s": m[-1] / m[0],
    }


def mixed_sea(count=1500, seed=0, step_h=6):
    """A swell under a smaller wind sea: the records as NORA3 names them, and the true spectra."""
    rng = np.random.default_rng(seed)
    swell_m = 1.8 * np.exp(0.35 * rng.normal(size=count))
    swell_s, wind_m = (
        9 * swell_m**0.3 * np.exp(0.1 * rng.normal(size=count)),
        swell_m * rng.uniform(0.4, 0.7, count),
    )
    wind_s = 4.6 * np.sqrt(wind_m)
    density = jonswap(swell_m, swell_s, 2.5) + jonswap(wind_m, wind_s, 1.5)
    columns = integrals(density) | {"tp_s": 1 / FREQ_HZ[density.argmax(axis=1)]}
    columns |= {"hs_swell": swell_m, "tp_swell": swell_s, "hs_sea": wind_m, "tp_sea": wind_s}
    time = pd.date_range("2001-01-01", periods=count, freq=f"{step_h}h", name="time")
    return pd.DataFrame(columns, time).drop(columns="tm01_s").reset_index(), density


TOTALS = ["time", "hs_m", "tp_s", "tm02_s", "te_s"]
