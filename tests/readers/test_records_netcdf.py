"""Synthetic datasets in the layouts of ERA5, Copernicus Marine, CDIP and WAVEWATCH III."""

import gzip

import numpy as np
import pytest
import xarray as xr

from optim.core.errors import InputError
from optim.readers.records import grid
from tests.readers.sea_tables import assert_is, read, sea, write

SEA = sea(12)


def era5(time="time"):
    """Six cells, of which one is land. Every sea cell has the same series."""
    mask = np.array([[1, 1, np.nan], [1, 1, 1]])
    values = {"swh": SEA.Hs, "pp1d": SEA.Tp, "mwp": SEA.Tp * 0.9, "shww": SEA.Hs / 2, "tp": SEA.Hs * 1e-4}
    axes = {time: SEA.time.to_numpy(), "latitude": [44.5, 44.0], "longitude": [358.5, 359.0, 359.5]}
    cubes = {name: (list(axes), series.to_numpy()[:, None, None] * mask) for name, series in values.items()}
    return xr.Dataset(cubes, axes)


@pytest.mark.parametrize("time", ["time", "valid_time"])
@pytest.mark.parametrize("form", ["NETCDF3_64BIT", "NETCDF4"])
def test_packed_grid(tmp_path, time, form):
    packed = {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -32767}
    era5(time).to_netcdf(path := tmp_path / "era5.nc", format=form, encoding={"swh": packed})
    found = read(path)
    assert_is(found, SEA.loc[SEA.index.repeat(5)])
    assert found.dropped == {"land_or_ice": 12}
    assert (found.sites[0], found.mean_period_kind) == ("44.5N 1.5W", "te")
    assert read(write(tmp_path, gzip.compress(path.read_bytes()), "era5.nc.gz")).count == 60
    for lost in (200, path.stat().st_size // 2):
        with pytest.raises(InputError, match=r"cut\.nc.*(truncated|corrupt)"):
            read(write(tmp_path, path.read_bytes()[:-lost], "cut.nc"))


@pytest.mark.parametrize("block", [2, 4, 13])
def test_blocks_change_nothing(monkeypatch, block):
    monkeypatch.setattr(grid, "_BLOCK_VALUES", block)
    assert_is(read(era5()), SEA.loc[SEA.index.repeat(5)])


def test_the_two_versions_of_era5_are_one_series():
    early = era5().time < SEA.time[5]
    found = read(xr.concat([era5().where(early), era5().where(~early)], "expver").transpose("time", ...))
    assert_is(found, SEA.loc[SEA.index.repeat(5)])
    assert found.dropped == {"land_or_ice": 12}


def test_selection_accounts_for_every_value():
    found = read(era5(), latitude_deg=(43, 44), longitude_deg=(-1, -1), time_range=("2020-01-26", "2020"))
    assert_is(found, SEA[4:])
    assert found.dropped == {"outside_area": 60, "outside_time_range": 4}
    assert_is(read(era5(), sites=["44N 1W"]), SEA)
    assert read([era5(), era5().isel(time=[0, 1])]).dropped["repeated"] == 10
    assert_is(read(era5().sel(latitude=44, longitude=359)), SEA)
    with pytest.raises(InputError, match="72 outside_area"):
        read(era5(), latitude_deg=(0, 1))


def test_a_grid_exported_as_a_table_keeps_its_cells():
    found = read(era5().to_dataframe())
    assert (found.count, len(set(found.sites))) == (60, 5)


def test_zarr(tmp_path):
    pytest.importorskip("zarr")
    era5().to_zarr(tmp_path / "era5.zarr", consolidated=False)
    assert read(tmp_path / "era5.zarr").count == 60


def test_in_situ_file_with_depth_levels_and_flags(tmp_path):
    def level(values, **attrs):
        return ("TIME", "DEPTH"), np.stack([np.full(12, np.nan), values], axis=1), attrs

    height = {"standard_name": "sea_surface_wave_significant_height"}
    variables = {
        "VAVH": level(SEA.Hs * 0.9, **height),
        "VHM0": level(SEA.Hs, **height),
        "VHM0_QC": level([4] + [1] * 11),
        "VTPK": level(SEA.Tp, units="s"),
        "VTPK_QC": level([1, 3] + [1] * 10),
        "DEPH": level(np.zeros(12)),
    }
    axes = {"TIME": SEA.time.to_numpy(), "LATITUDE": np.full(12, 43.6), "LONGITUDE": np.full(12, 13.7)}
    xr.Dataset(variables, axes, {"platform_code": "61218"}).to_netcdf(path := tmp_path / "buoy.nc")
    found = read(path, latitude_deg=(43, 44))
    assert_is(found, SEA[2:])
    assert (found.dropped, set(found.sites)) == ({"flagged": 2}, {"61218"})
    assert_is(read(path, ignore_flags=True), SEA)


def test_standard_names_and_a_flag_s_own_scale():
    def series(values, name, **attrs):
        return "waveTime", np.asarray(values), {"standard_name": f"sea_surface_wave_{name}", **attrs}

    scale = {"flag_values": [0, 1, 4], "flag_meanings": "good bad good_after_repair"}
    variables = {
        "a": series(SEA.Hs * 100, "significant_height", units="cm", ancillary_variables="state"),
        "b": series(SEA.Tp, "period_at_variance_spectral_density_maximum"),
        "c": series([10] * 12, "to_direction"),
        "hs": ("waveTime", np.ones(12), {"long_name": "significant height of swell"}),
        "state": ("waveTime", [1, 4] + [0] * 10, scale),
    }
    found = read(xr.Dataset(variables, {"waveTime": SEA.time.to_numpy()}))
    assert_is(found, SEA[1:])
    assert set(found.direction_deg) == {190}


def test_stations_with_a_peak_frequency():
    def both(values, **attrs):
        return ("station", "time"), np.stack([values, values]), attrs

    variables = {
        "hs": both(SEA.Hs, long_name="significant height of wind and swell waves"),
        "fp": both(1 / SEA.Tp, units="s-1"),
    }
    unnamed = xr.Dataset(variables, {"time": SEA.time.to_numpy()})
    assert read(unnamed).count == 24
    assert_is(read(unnamed.assign(station_name=("station", [b"Vis ", b"Hvar"])), sites=["Vis"]), SEA)


def test_a_grid_past_the_limit_is_refused_unread():
    huge = ("time", "y", "x"), np.broadcast_to(np.float32(1), (3000, 1000, 1000))
    with pytest.raises(InputError, match="3,000,000,000 values"):
        read(xr.Dataset({"hs": huge, "tp": huge}))
