"""The public sample files, against counts and means computed without seafit."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import optim
from tests.readers.sea_tables import read
from tests.systems import import_or_skip


def test_every_sample_of_records(data_dir):
    expected = pd.read_csv(data_dir / "expected.csv").query("kind == 'records'")
    assert len(expected) >= 13
    for row in expected.to_dict("records"):
        found = optim.inspect(data_dir / row["files"])
        assert (found.kind, found.count) == ("records", row["count"]), row["files"]
        assert found.mean_hs_m == pytest.approx(row["mean_hs_m"], abs=1e-4)
        assert found.mean_tp_s == pytest.approx(row["mean_tp_s"], abs=1e-3)
        if "42040" in row["files"]:
            assert (found.dropped["repeated"], found.max_hs_m) == (22, 16.91)


@pytest.mark.parametrize("name", ["tz-only.txt", "scatter-hs-te-hawaii.csv"])
def test_a_mean_period_needs_a_stated_conversion(data_dir, name):
    with pytest.raises(optim.InputError, match=r"only the mean period.*--tp-over-mean-period"):
        read(data_dir / "records" / name)
    found = read(data_dir / "records" / name, tp_over_mean_period=1.2)
    assert "converted_period" in found.codes
    assert found.mean_period_s is None


def test_the_queensland_dates_run_forward_through_their_switch(data_dir):
    steps = np.diff(read(data_dir / "records/queensland-mixed-dates.csv.gz").time)
    assert np.timedelta64(30, "m") <= steps.min() < steps.max() < np.timedelta64(2, "D")


def test_nora3_storm_waves_come_from_where_the_wind_does(data_dir):
    path = data_dir / "records/nora3-north-sea.csv.gz"
    wind = pd.read_csv(path, comment="#")
    apart_deg = (read(path).direction_deg - wind.wind_direction_10m + 180) % 360 - 180
    assert apart_deg[wind.wind_speed_10m > 12].abs().median() < 20


def test_cdip_bulk_values_follow_their_flags(data_dir):
    path, names = data_dir / "spectra/cdip-028.nc", {"hs_column": "waveHs", "tp_column": "waveTp"}
    with pytest.raises(optim.InputError, match=r"7 flagged.*--ignore-flags"):
        read(path, **names)
    found = read(path, ignore_flags=True, **names)
    with xr.open_dataset(path) as file:
        np.testing.assert_allclose(found.hs_m, file.waveHs)
    assert found.band_hz == (0.0225, 0.585)


def test_every_sample_of_the_other_formats(data_dir):
    for library in ("eccodes", "mikeio", "pyarrow"):
        import_or_skip(library)
    expected = pd.read_csv(data_dir / "expected-more.csv")
    assert len(expected) >= 7
    for row in expected.to_dict("records"):
        found = optim.inspect(data_dir / row["files"])
        assert (found.kind, found.count) == (row["kind"], row["count"]), row["files"]
        assert found.mean_hs_m == pytest.approx(row["mean_hs_m"], abs=1e-4)
        assert np.isnan(row["mean_tp_s"]) or found.mean_tp_s == pytest.approx(row["mean_tp_s"], abs=1e-3)
