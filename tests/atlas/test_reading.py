"""However the same records are stored, the table is the same, and they are the records that a run takes."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import optim
from optim.readers.gridded import folding
from tests.atlas import seas
from tests.atlas.seas import cells_of, warning_codes

COMPARED = ["status", "count", "tp_s_at_1_m", "tp_s_at_3_m", "sub_region"]


@pytest.fixture(scope="module")
def grid(home):
    return xr.load_dataset(home / "grid.nc").drop_encoding()


def write(folder, *datasets):
    paths = [folder / f"{index}.nc" for index in range(len(datasets))]
    for dataset, path in zip(datasets, paths, strict=True):
        dataset.to_netcdf(path)
    return paths


def east_of_greenwich(grid):
    return grid.assign_coords(longitude=grid["longitude"] % 360).sortby("longitude")


def as_zarr(grid, folder):
    pytest.importorskip("zarr")
    grid.chunk({"time": 400, "longitude": 4}).to_zarr(folder / "grid.zarr", consolidated=False)
    return folder / "grid.zarr"


def with_versions(grid):
    """As ERA5 gives its newest months: each time has values under one version alone."""
    late = grid["time"] >= grid["time"][1200]
    return xr.concat([grid.where(~late), grid.where(late)], pd.Index([1, 5], name="expver")).transpose(
        "time", ...
    )


def curvilinear(grid):
    north, east = xr.broadcast(grid["latitude"], grid["longitude"])
    bare = grid.drop_vars(["latitude", "longitude"]).rename(latitude="y", longitude="x")
    return bare.assign_coords(latitude=(("y", "x"), north.data), longitude=(("y", "x"), east.data))


FORMS = {
    "split by time": lambda g, f: write(f, g.isel(time=slice(900, None)), g.isel(time=slice(900))),
    "boxes that share an edge": lambda g, f: write(
        f, g.isel(longitude=slice(5)), g.isel(longitude=slice(4, 8))
    ),
    "overlapping files in both conventions": lambda g, f: write(
        f,
        g.isel(time=slice(800)),
        east_of_greenwich(g.isel(time=slice(700, None), latitude=slice(None, None, -1))),
    ),
    "time last": lambda g, f: write(f, g.transpose("longitude", "latitude", "time")),
    "two versions": lambda g, f: write(f, with_versions(g)),
    "curvilinear": lambda g, f: write(f, curvilinear(g)),
    "a mesh of nodes": lambda g, f: write(f, g.stack(node=("latitude", "longitude")).reset_index("node")),
    "zarr": as_zarr,
    "a Dataset on Dask arrays": lambda g, f: g.chunk({"time": 500}),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_the_files_changes_nothing(
    form, grid, two_seas, home, tmp_path, small_tiles, monkeypatch
):
    monkeypatch.setattr("optim.readers.gridded.plan._READ_VALUES", 4000)
    monkeypatch.setattr(folding, "_SLAB_VALUES", 3000)
    atlas = optim.atlas(home / "plain.toml", FORMS[form](grid, tmp_path))
    pd.testing.assert_frame_equal(cells_of(atlas)[COMPARED], cells_of(two_seas)[COMPARED], rtol=1e-5)
    assert ("overlapping_files" in warning_codes(atlas)) == ("overlap" in form or "share" in form)


def test_a_map_larger_than_a_slab_is_folded_in_bands(grid, home, monkeypatch):
    data = grid.isel(time=slice(40))
    whole = optim.atlas(home / "plain.toml", data)
    monkeypatch.setattr(folding, "_SLAB_VALUES", 20)
    pd.testing.assert_frame_equal(cells_of(optim.atlas(home / "plain.toml", data)), cells_of(whole))


def test_a_table_with_a_station_column(grid, two_seas, home, tmp_path):
    table = grid.isel(latitude=[1], longitude=[1, 2, 7]).to_dataframe().reset_index()
    table["station"] = table["longitude"].map({-1.5: "=1+1", -1.0: "007", 1.5: "<b>$x^$"})
    table.to_csv(tmp_path / "buoys.csv", index=False)
    cells = cells_of(optim.atlas(home / "gamma.toml", tmp_path / "buoys.csv"))
    same = cells_of(two_seas).loc[["42.5N 1W", "42.5N 1.5E", "42.5N 1.5W"]].set_axis(cells.index)
    assert list(cells.index) == ["007", "<b>$x^$", "=1+1"]
    columns = [*COMPARED, "latitude", "longitude", "gamma"]
    pd.testing.assert_frame_equal(cells[columns], same[columns], rtol=1e-4)


@pytest.mark.parametrize(
    "reading",
    [
        {},
        {"ignore_flags": True},
        {"latitude_deg": (42.4, 43.1), "longitude_deg": (359, 0.6), "time_range": ("2019-03", "2020-02-10")},
        {"sites": ["42.5n 1w", "43N 0E"]},
    ],
    ids=["all", "flags ignored", "a box across Greenwich", "named cells"],
)
def test_it_takes_the_records_that_a_run_takes(grid, home, tmp_path, reading):
    data = east_of_greenwich(grid.copy(deep=True))
    data["VHM0"][:30, 1], data["VHM0"][200:210, 2], data["VTPK"][300:320, 1] = 0.0, -999.0, 0.3
    data["VTM02"][:900, 2] = np.nan
    data["VHM0_QC"] = xr.ones_like(data["VHM0"], dtype="int8").drop_attrs(deep=False)
    data["VHM0_QC"][400:450, 2] = 4
    paths = write(tmp_path, data)
    atlas = optim.atlas(home / "gamma.toml", paths, {f"data.{key}": value for key, value in reading.items()})
    run = optim.run(home / "gamma.toml", paths, seas.AS_ALONE | {f"data.{k}": v for k, v in reading.items()})
    for key in ("count", "sites", "first_time", "last_time"):
        assert atlas.document["data"][key] == run.document["data"][key]
    dropped = atlas.document["data"]["dropped"]
    assert atlas.document["data"]["count"] + sum(dropped.values()) == data["VHM0"].size
    assert "sites" in reading or dropped == run.document["data"]["dropped"]
    assert atlas.document["relation"]["coefficients"] == pytest.approx(run.coefficients, rel=1e-5)
    assert atlas.document["parameters"] == pytest.approx(run.parameters, rel=1e-3)  # a run bins Tp


def test_a_region_may_name_its_own_files(home, two_seas):
    (home / "own.toml").write_text(seas.PLAIN + '[data]\nfiles = ["grid.nc"]\n')
    assert optim.atlas(home / "own.toml").document["cells"] == two_seas.document["cells"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], "--data"),
        (["--data", "absent.nc"], "no such file"),
        (["--data", "cut.nc"], "cut.nc: the file is truncated"),
        (["--data", "GRID", "--latitude-deg", 0, 10], "widen --latitude-deg"),
        (["--data", "GRID", "--time-range", 1990, 1991], "widen --time-range"),
        (["--data", "GRID", "--sites", "42N 1.4W"], "Did you mean"),
        (["--data", "GRID", "--hs-unit", "mm"], "too few Hs classes"),
        (["--data", "GRID", "--tp-unit", "hz"], "impossible"),
        (["--data", "GRID", "--workers", 0], "--workers"),
        (["--data", "GRID", "--workers", 2, "--scheduler", "unused"], "not both"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(seafit, home, tmp_path, arguments, said):
    (tmp_path / "cut.nc").write_bytes((home / "grid.nc").read_bytes()[:50_000])
    arguments = [home / "grid.nc" if argument == "GRID" else argument for argument in arguments]
    assert said in seafit("atlas", "adriatic", *arguments, code=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["cut.nc"]


def test_spectra_become_records_as_in_a_run(data_dir, home):
    paths = sorted((data_dir / "spectra").glob("45001*"))
    overrides = {"data.band_hz": [0.05, 0.35], "data.mean_period_kind": "tm01"}
    atlas, run = (
        optim.atlas(home / "gamma.toml", paths, overrides),
        optim.run(home / "gamma.toml", paths, overrides | seas.AS_ALONE),
    )
    assert atlas.tables["atlas"]["gamma"].tolist() == pytest.approx([run.parameters["gamma"]], rel=1e-3)
    assert "one_site" in warning_codes(atlas)
