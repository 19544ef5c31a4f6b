"""Reading GRIB and directional spectra, each against its library reading the same file."""

import sys
import tempfile
from pathlib import Path

import eccodes
import numpy as np
import pandas as pd
import xarray as xr

import optim
from benchmarks.measure import best_seconds, row, seconds_and_peak_mb
from optim.readers.containers import grib

GRIB_STEPS, SPECTRA = 2000, 30_000


def write_grib(path: Path) -> None:
    """Hourly Hs and Tp on a small box, as the Climate Data Store gives them."""
    handle, random = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1"), np.random.default_rng(0)
    with path.open("wb") as file:
        for time in pd.date_range("2020", periods=GRIB_STEPS, freq="h"):
            for parameter, least in ((140229, 1), (140231, 7)):
                keys = {"paramId": parameter, "dataDate": int(f"{time:%Y%m%d}"), "dataTime": 100 * time.hour}
                eccodes.codes_set_key_vals(handle, keys)
                eccodes.codes_set_values(
                    handle, least + random.random(eccodes.codes_get_size(handle, "values"))
                )
                eccodes.codes_write(handle, file)


def unpack_grib(path: Path) -> None:
    with path.open("rb") as file:
        while handle := eccodes.codes_grib_new_from_file(file):
            eccodes.codes_get(handle, "shortName")
            eccodes.codes_get_values(handle)
            eccodes.codes_release(handle)


def inspect_afresh(path: Path) -> None:
    grib._INDEXES.clear()
    optim.inspect(path)


def write_spectra(path: Path, count: int) -> None:
    efth = np.random.default_rng(0).random((count, 30, 24), dtype="f4") / 10
    coords = {
        "time": pd.date_range("2000", periods=count, freq="h"),
        "frequency": 0.04 * 1.1 ** np.arange(30),
        "direction": np.arange(0, 360, 15.0),
    }
    xr.Dataset({"efth": (tuple(coords), efth, {"units": "m2 s rad-1"})}, coords).to_netcdf(path)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "waves.grib")
        write_grib(path)
        peer_s, ours_s = best_seconds(lambda: unpack_grib(path)), best_seconds(lambda: inspect_afresh(path))
        row("Inspect 4,000 GRIB fields, against unpacking them", f"{ours_s:.2f} s: {ours_s / peer_s:.2f}×")

        path, peaks_mb = Path(folder, "spectra.nc"), []
        for count in (5 * SPECTRA, SPECTRA):
            write_spectra(path, count)
            peaks_mb.append(seconds_and_peak_mb([sys.executable, "-m", "optim", "inspect", path])[1])
        row(
            "Peak memory for 30,000 and 150,000 directional spectra",
            f"{peaks_mb[1]:.0f} and {peaks_mb[0]:.0f} MB",
        )
        peer_s = best_seconds(lambda: xr.load_dataset(path)["efth"].sum("direction"))
        ours_s = best_seconds(lambda: optim.inspect(path))
        row("Inspect 30,000 of them, against summing with xarray", f"{ours_s:.2f} s: {ours_s / peer_s:.2f}×")


if __name__ == "__main__":
    main()
