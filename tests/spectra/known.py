"""Known seas, as a simulated buoy measures them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from optim.core.measured import Spectra
from optim.core.sea_states import SeaStates
from optim.core.simulation import NDBC_47_BINS, simulate_weather
from optim.core.spectra_folding import summarise_spectra
from optim.families.jonswap import JONSWAP


def jonswap(gamma):
    return partial(JONSWAP, gamma=gamma)


def two_peaks(omega, hs_m, omega_peak):
    """A swell with a third of the energy in a wind sea at twice its frequency. No family of the fit has it."""
    swell = JONSWAP(omega, hs_m * np.sqrt(2 / 3), omega_peak, gamma=3.0)
    return swell + JONSWAP(omega, hs_m * np.sqrt(1 / 3), 2 * omega_peak, gamma=1.3)


def measured(sea=None, count=1500, freedom=22.0, buoy=NDBC_47_BINS, seed=0, **weather):
    weather = simulate_weather(count, seed=seed, **weather)
    buoy = replace(buoy, degrees_of_freedom=freedom)
    return buoy.measure(sea or jonswap(3.3), weather.hs_m, weather.tp_s, weather.time, seed=seed + 1000)


def summary_of(*chunks, **settings):
    return summarise_spectra(Spectra(chunks), **settings)


def write(path, chunk):
    """In NDBC's layout."""
    times = pd.DatetimeIndex(chunk.time).strftime("%Y %m %d %H %M")
    row = " %.5f" * len(chunk.freq_hz)
    lines = ["#YY  MM DD hh mm" + row % tuple(chunk.freq_hz)]
    lines += [time + row % tuple(values) for time, values in zip(times, chunk.density_m2_hz, strict=True)]
    path.write_text("\n".join(lines) + "\n")
    return path


def against_truth(model, sea):
    """At five sea states that the weather holds: the peak's height over the truth's, and the deviation index."""
    states = SeaStates.of([1.2, 1.5, 1.5, 2.5, 4.0], [6.5, 6.0, 9.5, 8.5, 10.0]).column
    omega = 2 * np.pi * np.linspace(0.015, 0.495, 961)
    fitted, true = model.density(omega, states), sea(omega, states.hs_m, states.omega_peak_rad_s)
    fitted, true = (density / density.sum(axis=1, keepdims=True) for density in (fitted, true))
    return fitted.max(axis=1) / true.max(axis=1), 100 * abs(fitted - true).sum(axis=1)
