"""`fit_spectra` beside wavespectra's `fit_jonswap` on a year of NDBC 41013, with the same bounds and loss."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from wavespectra.core import npstats

import optim
from benchmarks.measure import best_seconds, row, sample_data
from optim.core.measured import Spectra, SpectraChunk
from optim.families.jonswap import JONSWAP

BOUNDS = {"gamma": (0.1, 20.0)}  # wavespectra's own; both also hold the peak on the grid


def fit(chunk: SpectraChunk, family: optim.Family = JONSWAP) -> pd.DataFrame:
    return optim.fit_spectra(Spectra((chunk,)), family, bounds=BOUNDS)


def peer(chunk: SpectraChunk) -> tuple[float, np.ndarray]:
    """wavespectra's seconds, and its sum of squares for each record by its own JONSWAP; NaN if it failed."""
    coordinates = {"time": chunk.time, "freq": chunk.freq_hz}
    spectra = xr.DataArray(chunk.density_m2_hz, coordinates, ("time", "freq"), name="efth")
    spectra[:3].spec.fit_jonswap(spectra=False).compute()  # its imports are not timed
    start = time.perf_counter()
    fits = spectra.spec.fit_jonswap(spectra=False).compute()
    seconds = time.perf_counter() - start
    parameters = np.stack([fits[name].values for name in ("fp", "hs", "gamma")], axis=1).astype(float)
    curves = np.array([npstats.jonswap(chunk.freq_hz, *values) for values in parameters])
    return seconds, np.square(curves - chunk.density_m2_hz).sum(axis=1)


def working_mb(chunk: SpectraChunk) -> float:
    """The most memory that a fit holds at once, beyond its input and the table that it returns."""
    tracemalloc.start()
    table = fit(chunk)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del table
    return (peak - kept) / 2**20


def main() -> None:
    (year,) = optim.read_spectra(sample_data() / "spectra/41013w2020.txt.gz").complete().chunks
    peer_seconds, peer_squares = peer(year)
    seconds = best_seconds(lambda: fit(year), 5)
    speed = f"{seconds:.2f} s against {peer_seconds:.1f} s: {peer_seconds / seconds:.0f} times as fast"
    row(
        f"JONSWAP fitted to {len(year):,} spectra, beside wavespectra",
        speed,
        "50 times; aim 100",
        peer_seconds >= 50 * seconds,
    )

    # A record that only the peer fails counts for us, and any that we fail counts against us.
    ratio = fit(year)["sum_of_squares"].to_numpy() / np.nan_to_num(peer_squares, nan=np.inf)
    as_good = np.mean(ratio <= 1.01)
    row("Records no more than 1 % worse in sum of squares", f"{as_good:.2%}", "99.5 %", as_good >= 0.995)
    row("Records more than 1 % better", f"{np.mean(ratio < 0.99):.1%}")

    plain_seconds = best_seconds(lambda: fit(year, replace(JONSWAP, slopes=None)), 2)
    row(
        "The same by finite differences, as for a plug-in",
        f"{plain_seconds:.2f} s: {peer_seconds / plain_seconds:.0f} times as fast",
    )

    decade = year.select(np.tile(np.arange(len(year)), 10))
    # Ten runs of one year last as long as one of ten, so other work disturbs both alike.
    growth = 10 * best_seconds(lambda: fit(decade)) / best_seconds(lambda: [fit(year) for _ in range(10)])
    row("Time for ten times the records", f"{growth:.1f} times", "12 times", growth <= 12)
    small, large = working_mb(year), working_mb(decade)
    row(
        "Working memory for one and ten years",
        f"{small:.0f} MB and {large:.0f} MB",
        "flat",
        large <= 1.25 * small,
    )


if __name__ == "__main__":
    main()
