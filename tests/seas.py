"""Synthetic seas and region files that several test modules use."""

import numpy as np
import pandas as pd

from optim.core.spectrum import Spectrum
from optim.families.jonswap import JONSWAP
from optim.problem.model import Curve
from optim.relations.tabain import PUBLISHED, TABAIN
from optim.studies.synthetic import synthetic_records

ADRIATIC_CURVE = Curve(TABAIN, PUBLISHED["Adriatic"])
NO_SEARCH = {"search.trials": 0}
QUICK = NO_SEARCH | {"uncertainty.replicates": 0}


def sea(years=2.0, seed=0, gamma=None, band_hz=(0.03, 0.495)):
    """Three-hourly records about the Adriatic curve. With `gamma`, they also hold that JONSWAP's Tm02."""
    records = synthetic_records(ADRIATIC_CURVE, logs=round(2920 * years), step_h=3, seed=seed)
    records = records.drop(columns="station")
    if gamma is not None:
        tp_s, omega = np.geomspace(1.5, 30, 300), 2 * np.pi * np.linspace(*band_hz, 800)
        tm02_s = Spectrum(omega, JONSWAP(omega, 1.0, 2 * np.pi / tp_s[:, None], gamma=gamma)).mean_period_s()
        records["tm02_s"] = np.interp(records["tp_s"], tp_s, tm02_s)
    return records


def write_spectra(path, freq_hz, *, count=60, gamma=3.3, noise=0.0, step_h=12, start="2020-01-01", seed=0):
    """JONSWAP spectra in NDBC's layout, each with its peak on a bin. `gamma` may be a function of Hs."""
    generator = np.random.default_rng(seed)
    hs_m = generator.uniform(1.2, 5.0, (count, 1))
    peak_hz = freq_hz[abs(freq_hz - ADRIATIC_CURVE(hs_m) / (2 * np.pi)).argmin(axis=1)][:, None]
    gammas = gamma(hs_m) if callable(gamma) else gamma
    density = 2 * np.pi * JONSWAP(2 * np.pi * freq_hz, hs_m, 2 * np.pi * peak_hz, gamma=gammas)
    density *= np.exp(noise * generator.standard_normal(density.shape))
    times = pd.date_range(start, periods=count, freq=f"{step_h}h").strftime("%Y %m %d %H %M")
    lines = ["#YY  MM DD hh mm " + " ".join(f"{f:.5f}" for f in freq_hz)]
    lines += [
        f"{time} " + " ".join(f"{s:.5f}" for s in row) for time, row in zip(times, density, strict=True)
    ]
    path.write_text("\n".join(lines) + "\n")
    return path


def region_file(folder, text="", name="sea"):
    path = folder / f"{name}.toml"
    path.write_text(f'format = 1\nname = "{name}"\n{text}', encoding="utf-8")
    return path


def codes(result):
    return {warning.code for warning in result.warnings}


def warning(result, code):
    return next(notice.message for notice in result.warnings if notice.code == code)
