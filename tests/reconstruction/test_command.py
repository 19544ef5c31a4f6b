"""`seafit reconstruct`: a NetCDF file that wavespectra and seafit both read."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.reconstruction.seas import FREQ_HZ, TOTALS, mixed_sea

BAND = ("--band-hz", 0.02, 5)


def codes(outcome):
    return {warning["code"] for warning in outcome.json["warnings"]}


def test_wavespectra_and_seafit_read_the_records_back(seafit):
    import wavespectra

    records = mixed_sea(60)[0][TOTALS]
    records.to_csv("sea.csv", index=False)
    outcome = seafit("reconstruct", "sea.csv", *BAND, "--json")
    assert (outcome.json["status"], codes(outcome)) == ({"matched": 60}, {"sharpness_borrowed"})
    # A copy, because wavespectra leaves the file open, and Windows then cannot replace it.
    with wavespectra.read_netcdf(shutil.copy("spectra.nc", "copy.nc")) as spectra:
        assert spectra.spec.hs(tail=False).to_numpy() == pytest.approx(records["hs_m"], rel=0.005)
        assert spectra.spec.tm02().to_numpy() == pytest.approx(records["tm02_s"], rel=0.01)
        assert (spectra["time"].to_numpy() == records["time"].to_numpy()).all()
    again = seafit("inspect", "spectra.nc", "--json")
    assert (again.json["kind"], again.json["count"]) == ("spectra", 60)
    assert again.json["mean_hs_m"] == pytest.approx(records["hs_m"].mean(), rel=0.005)
    assert codes(again) == {"reconstructed_spectra"}
    seafit("reconstruct", "sea.csv", *BAND)  # it replaces its own file


@pytest.mark.parametrize("layout", ["by site", "by time", "undated", "times not shared"])
def test_each_spectrum_lands_at_its_own_time_and_site(seafit, layout):
    records = mixed_sea(48)[0][TOTALS].assign(station=np.repeat(list("ABCDEF"), 8))
    if layout != "times not shared":
        records["time"] = np.tile(records["time"][:8][::-1], 6)
    records = records.sort_values("time") if layout == "by time" else records
    records = records.drop(columns="time") if layout == "undated" else records
    records = records.drop(index=3)
    records.to_csv("sea.csv", index=False)
    seafit("reconstruct", "sea.csv", *BAND)
    with xr.open_dataset("spectra.nc") as spectra:
        found = (
            (4 * np.sqrt(spectra["efth"].integrate("freq")))
            .to_dataset(name="hm0")
            .assign(site=spectra["site"])
        )
        found = found.assign(time=spectra["time"]) if layout != "undated" else found
        table = found.to_dataframe().reset_index().dropna()
    if layout != "undated":
        table = records.merge(table, left_on=["time", "station"], right_on=["time", "site"])
    assert table["hm0"].to_numpy() == pytest.approx(records["hs_m"], rel=0.005)
    assert table["site"].tolist() == records["station"].tolist()
    assert seafit("inspect", "spectra.nc", "--json").json["count"] == 47


def test_partitions_bring_the_true_spectra_closer_and_are_checked(seafit):
    records, true = mixed_sea(80)
    records.loc[:9, "hs_swell"] *= 0.4

    def misplaced(columns):
        records[columns].to_csv("sea.csv", index=False)
        outcome = seafit("reconstruct", "sea.csv", *BAND, "--json")
        with xr.open_dataset("spectra.nc") as spectra:
            ours = spectra["efth"].interp(freq=FREQ_HZ).fillna(0).to_numpy()
        return outcome, np.mean(np.trapezoid(abs(ours - true), FREQ_HZ) / np.trapezoid(true, FREQ_HZ))

    (outcome, with_parts), (_, without) = misplaced(records.columns), misplaced(TOTALS)
    assert outcome.json["method"] == {"two_periods": 10, "partitions": 70}
    assert "partitions_not_used" in codes(outcome)
    assert with_parts < 0.6 * without


def test_an_impossible_record_has_its_status_and_no_spectrum(seafit):
    records = mixed_sea(20)[0][TOTALS]
    records.loc[4, "te_s"] = 0.8 * records.loc[4, "tm02_s"]
    records.to_csv("sea.csv", index=False)
    outcome = seafit("reconstruct", "sea.csv", "--json")
    assert {"impossible_periods", "band_assumed"} <= codes(outcome)
    with xr.open_dataset("spectra.nc") as spectra:
        meanings = spectra["status"].attrs["flag_meanings"].split()
        assert meanings[int(spectra["status"][4])] == "impossible_periods"
        assert np.flatnonzero(spectra["efth"].isnull().all("freq")).tolist() == [4]


def test_swapped_columns_write_nothing(seafit):
    mixed_sea(20)[0][TOTALS].rename(columns={"te_s": "tm02_s", "tm02_s": "te_s"}).to_csv(
        "sea.csv", index=False
    )
    assert "swapped" in seafit("reconstruct", "sea.csv", code=2).stderr
    assert [path.name for path in Path().iterdir()] == ["sea.csv"]


def test_a_file_without_periods_is_told_what_to_download(seafit):
    pd.DataFrame({"hs_m": [1.0, 2.0], "tp_s": [6.0, 8.0]}).to_csv("sea.csv", index=False)
    assert "mp2 and mwp" in seafit("reconstruct", "sea.csv", code=2).stderr


def test_a_users_netcdf_file_is_left_alone(seafit):
    records = mixed_sea(5)[0][TOTALS].set_index("time")
    records.to_xarray().to_netcdf("spectra.nc")
    before = Path("spectra.nc").read_bytes()
    assert "left alone" in seafit("reconstruct", "spectra.nc", code=2).stderr
    assert Path("spectra.nc").read_bytes() == before


def test_the_dutch_grid_is_written_by_time_and_site(seafit, data_dir):
    outcome = seafit("reconstruct", data_dir / "grids/era5-dutch-coast.nc", "--json")
    assert outcome.json["status"]["matched"] > 0.95 * 7504
    with (
        xr.open_dataset("spectra.nc") as spectra,
        xr.open_dataset(data_dir / "grids/era5-dutch-coast.nc") as era5,
    ):
        one = spectra.isel(site=40, time=30)
        given = era5.sel(latitude=one["lat"], longitude=one["lon"], time=one["time"])
        assert 4 * np.sqrt(float(one["efth"].integrate("freq"))) == pytest.approx(
            float(given["swh"]), rel=0.005
        )
