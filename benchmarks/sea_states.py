"""Spectra for many sea states at once, against wavespectra."""

import tracemalloc
import warnings

import numpy as np
import xarray as xr
from wavespectra.construct.frequency import jonswap

import optim
from benchmarks.measure import best_seconds, row

FREQ_HZ = np.linspace(0.03, 0.5, 100)


def sea_states(count: int) -> tuple[np.ndarray, np.ndarray]:
    generator = np.random.default_rng(0)
    hs_m = generator.uniform(0.5, 7, count)
    return hs_m, np.sqrt(hs_m) * generator.uniform(3.8, 5.5, count)


def peer_seconds(hs_m: np.ndarray, tp_s: np.ndarray) -> float:
    hs, peak = xr.DataArray(hs_m, dims="state"), xr.DataArray(1 / tp_s, dims="state")
    return best_seconds(lambda: jonswap(FREQ_HZ, peak, gamma=1.78, hs=hs))


def working_mb(result: optim.Result, count: int) -> float:
    hs_m, tp_s = sea_states(count)
    tracemalloc.start()
    output = result.spectrum(hs_m, tp_s, freq_hz=FREQ_HZ).density_m2_s_rad.nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - output) / 2**20


if __name__ == "__main__":
    warnings.simplefilter("ignore", optim.ResultWarning)
    result, (hs_m, tp_s) = optim.run("adriatic", overrides={"search.trials": 0}), sea_states(100_000)
    ours, theirs = (
        best_seconds(lambda: result.spectrum(hs_m, tp_s, freq_hz=FREQ_HZ)),
        peer_seconds(hs_m, tp_s),
    )
    row(
        "100,000 JONSWAP sea states on 100 frequencies, over wavespectra's time",
        f"{ours / theirs:.2f} ({ours:.2f} s against {theirs:.2f} s)",
        "≤ 1; aim 0.33",
        ours <= theirs,
    )
    small, large = working_mb(result, 10_000), working_mb(result, 100_000)
    row(
        "Memory beyond the output, for 10,000 and 100,000 (outputs of 8 and 76 MB)",
        f"{small:.1f} and {large:.1f} MB",
    )
