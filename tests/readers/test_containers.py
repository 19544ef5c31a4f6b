"""JSON, MAT, Parquet, dfs0 and GRIB, in the layouts that providers and programs write."""

import gzip
import json
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import xarray as xr

import optim
from optim.readers import source
from tests.readers.test_spectra_formats import FREQ_HZ, hm0_m
from tests.readers.test_spectra_formats import sea as density
from tests.systems import import_or_skip

TIMES = pd.date_range("2021-03-01", periods=12, freq="h")
ISO = [time.isoformat() for time in TIMES]
HS, TP = np.linspace(1, 2.1, 12).round(1).tolist(), np.linspace(6, 11.5, 12).tolist()
FEET = [hs / 0.3048 for hs in HS]
ROWS = list(zip(ISO, HS, TP, strict=True))
FRAME = pd.DataFrame({"Hs": HS, "Tp": TP}, index=TIMES.rename("time"))
DATENUM = (TIMES - pd.Timestamp("1970")) / pd.Timedelta(days=1) + 719_529


def assert_sea(data, sites=1, dated=True, **options):
    found = optim.inspect(data, **options)
    assert (found.kind, found.count) == ("records", 12 * sites)
    assert (found.mean_hs_m, found.mean_tp_s) == pytest.approx((1.55, 8.75), rel=1e-4)
    assert found.time_range == (("2021-03-01T00:00:00", "2021-03-01T11:00:00") if dated else None)
    return found


def open_meteo(latitude=51.0):
    return {
        "latitude": latitude,
        "longitude": -55.0,
        "generationtime_ms": 0.2,
        "utc_offset_seconds": 7200,
        "elevation": 0.0,
        "hourly_units": {"time": "iso8601", "wave_height": "ft", "wave_peak_period": "s", "wave_period": "s"},
        "hourly": {
            "time": [(time + pd.Timedelta(hours=2)).isoformat()[:16] for time in TIMES],
            "wave_height": FEET,
            "swell_wave_height": [0.5] * 12,
            "wave_period": [5.0] * 12,
            "wave_peak_period": TP,
            "swell_wave_peak_period": [14.0] * 12,
        },
        "daily": {"time": ["2021-03-01"], "wave_height_max": [9.0]},
    }


RECORDS = [{"time": time, "hs": hs, "tp": tp} for time, hs, tp in ROWS]
IN_FEET = [record | {"hs": record["hs"] / 0.3048} for record in RECORDS]
JSON = {
    "Open-Meteo, in feet and local time": open_meteo(),
    "ERDDAP": {
        "table": {
            "columnNames": ["time", "station_id", "SignificantWaveHeight", "PeakPeriod"],
            "columnTypes": ["String", "String", "float", "float"],
            "columnUnits": ["UTC", None, "cm", "s"],
            "rows": [[f"{time}Z", "M2", 100 * hs, tp] for time, hs, tp in ROWS]
            + [[ISO[0], "M3", None, None]],
        }
    },
    "CKAN": {
        "success": True,
        "result": {
            "fields": [{"id": name, "type": "text"} for name in ("_id", "DateTime", "Hsig", "Tp")],
            "records": [{"_id": 1, "DateTime": t, "Hsig": str(hs), "Tp": str(tp)} for t, hs, tp in ROWS],
            "total": 12,
        },
    },
    "CKAN dump": {"fields": [{"id": name} for name in ("DateTime", "Hsig", "Tp")], "records": ROWS},
    "records": RECORDS,
    "rows under a header": [["time", "Hs", "Tp"], *ROWS],
    "a unit beside the records": {"units": {"hs": "ft"}, "data": IN_FEET},
    "a unit beside each value": [
        {"time": time, "waveHeight": {"value": hs / 0.3048, "unit": "ft"}, "peakPeriod": {"value": tp}}
        for time, hs, tp in ROWS
    ],
    "a unit beside the lists": {"time": ISO, "hs": FEET, "hs_units": "ft", "tp": TP},
    "one unit for all": {"units": "imperial", "data": IN_FEET},
    "units among the metadata": {"metadata": {"station": "X", "units": {"hs": "ft"}}, "data": IN_FEET},
    "fields with units": {
        "fields": [{"name": "hs", "unit": "ft"}, {"name": "tp", "unit": "s"}],
        "data": IN_FEET,
    },
    "variables with units": {"time": ISO, "hs": {"units": "ft", "values": FEET}, "tp": {"values": TP}},
    "nested parts": [
        {"time": time, "swell": {"hs": 0.2, "tp": 15}, "waves": {"hs": hs, "tp": tp}} for time, hs, tp in ROWS
    ],
    "a unit that changes": [
        record | {"hs": {"value": record["hs"] * scale, "unit": unit}}
        for record, (scale, unit) in zip(RECORDS, [(1, "m"), (100, "cm")] * 6, strict=True)
    ],
    "GeoJSON": {
        "type": "FeatureCollection",
        "features": [
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-3, 50]}, "properties": record}
            for record in RECORDS
        ],
    },
    "Spotter without spectra": {
        "data": {
            "spotterId": "SPOT-1",
            "track": [{"latitude": 1, "longitude": 2, "timestamp": time} for time in ISO * 2],
            "waves": [{"significantWaveHeight": hs, "peakPeriod": tp, "timestamp": t} for t, hs, tp in ROWS],
            "frequencyData": [],
        }
    },
    "xarray": FRAME.to_xarray().assign_coords(time=ISO).to_dict(),
    **{
        f"pandas, {orient}": json.loads(FRAME.to_json(orient=orient, date_format="iso"))
        for orient in ("columns", "index", "split", "table")
    },
}


@pytest.mark.parametrize("layout", JSON)
def test_json_layouts_give_one_sea(layout, tmp_path):
    (tmp_path / "download").write_text(json.dumps(JSON[layout]))
    assert_sea(tmp_path / "download")


def test_json_lines_packed_and_in_utf16(tmp_path):
    (tmp_path / "a").write_bytes(gzip.compress("\r\n".join(map(json.dumps, RECORDS)).encode("utf-16")))
    assert_sea(tmp_path / "a")


@pytest.mark.parametrize(
    ("tree", "sites"),
    [
        ([open_meteo(51), open_meteo(52)], ("51N 55W", "52N 55W")),
        ([{"station": name, "data": RECORDS} for name in "AB"], ("A", "B")),
        ({"A": RECORDS, "B": RECORDS}, ("A", "B")),
    ],
)
def test_json_of_several_sites(tree, sites, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(tree))
    assert assert_sea(tmp_path / "a.json", sites=2).sites == sites


def test_spotter_spectra_keep_their_own_times_and_bands(tmp_path):
    def spectrum(time, widths):
        bins = {"frequency": [0.1, 0.2, 0.3, 0.4][: len(widths)], "varianceDensity": [1] * len(widths)}
        return bins | {"df": widths, "timestamp": f"{time}.000Z", "latitude": 40, "longitude": 10}

    spectra = [spectrum(ISO[0], [0.01, 0.01, 0.02]), spectrum(ISO[3], [0.01, 0.01, 0.02, 0.05])]
    waves = [{"significantWaveHeight": 9, "peakPeriod": 9, "timestamp": time} for time in ISO[5:7]]
    tree = {"data": {"spotterId": "SPOT-1", "waves": waves, "frequencyData": spectra}}
    (tmp_path / "a.json").write_text(json.dumps(tree))
    found = optim.inspect(tmp_path / "a.json")
    assert (found.mean_hs_m, found.max_hs_m) == pytest.approx((1.0, 1.2))
    assert (found.time_range, found.sites) == ((ISO[0], ISO[3]), ("SPOT-1",))


@pytest.mark.parametrize(
    "tree",
    [
        [{"time": time, "freq_hz": list(FREQ_HZ), "density_m2_hz": list(density())} for time in ISO[:2]],
        {
            "freq_hz": list(FREQ_HZ),
            "spectra": [{"time": time, "density": list(density())} for time in ISO[:2]],
        },
        {"time": ISO[:2], "freq_hz": list(FREQ_HZ), "density_cm2_hz": [list(1e4 * density())] * 2},
    ],
)
def test_spectra_in_json(tree, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(tree))
    assert hm0_m(tmp_path / "a.json") == pytest.approx([2, 2], rel=1e-4)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (json.dumps(RECORDS)[:-20].encode(), "line 1: this JSON is truncated"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"error": true, "reason": "No data"}', "no table was found"),
        (json.dumps({"buoy": RECORDS, "model": {"Hm0": HS, "Tp": TP}}).encode(), "'buoy' and 'model' each"),
        (np.random.default_rng(0).bytes(5000), "binary file"),
        (np.arange(2000.0).tobytes(), "binary file"),
        (np.arange(2000, dtype="i4").tobytes(), "binary file"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "binary file"),
    ],
    ids=range(8),
)
def test_a_refusal_names_the_cause_in_plain_text(content, cause, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(optim.InputError, match=cause) as refusal:
        optim.inspect(tmp_path / "a.csv")
    assert str(refusal.value).isprintable()


GRID = np.array(HS)[:, None, None] * np.ones((3, 3)), np.array(TP)[:, None, None] * np.ones((3, 3))
MAT = {
    "vectors": ({"t": np.arange(3), "time": DATENUM, "Hs": np.c_[HS], "Tp": TP, "depth": 20}, 1),
    "datevec": (
        {"time": [time.timetuple()[:6] for time in TIMES], "Hs": FEET, "Tp": TP, "units": {"Hs": "ft"}},
        1,
    ),
    "importdata": ({"data": np.c_[DATENUM, HS, TP], "colheaders": np.array(["time", "Hs", "Tp"], "O")}, 1),
    "a struct": ({"buoy": {"time": DATENUM, "wave": 1, "Hm0": HS, "Tp": TP, "name": "x"}}, 1),
    "an array of structs": (
        {"wave": np.array(list(zip(DATENUM, HS, TP, strict=True)), [(n, "O") for n in ("time", "hs", "tp")])},
        1,
    ),
    "stations": (
        {"time": DATENUM, "lat": [1, 2], "lon": [3, 4], "Hs": np.array([HS] * 2), "Tp": np.array([TP] * 2)},
        2,
    ),
    "SWAN's BLOCK": (
        dict(zip(("Xp", "Yp"), np.meshgrid([1.0, 2, 3], [40.0, 41, 42]), strict=True))
        | {
            f"{name}_{time:%Y%m%d_%H%M%S}": field
            for name, fields in zip(("Hsig", "RTpeak"), GRID, strict=True)
            for time, field in zip(TIMES, fields, strict=True)
        },
        9,
    ),
}


@pytest.mark.parametrize("layout", MAT)
def test_mat_layouts_give_one_sea(layout, tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", MAT[layout][0], do_compression=True)
    assert_sea(tmp_path / "a.mat", sites=MAT[layout][1])


def test_mat_of_version_4(tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"Hs": HS, "Tp": TP}, format="4")
    assert_sea(tmp_path / "a.mat", dated=False)


def test_spectra_in_mat(tmp_path):
    path = tmp_path / "a.mat"
    scipy.io.savemat(path, {"time": DATENUM[:2], "w": 2 * np.pi * FREQ_HZ, "S": np.c_[density(), density()]})
    assert hm0_m(path) == pytest.approx([2 * np.sqrt(2 * np.pi)] * 2, rel=1e-4)
    scipy.io.savemat(path, {"spectrum": np.c_[FREQ_HZ, density()]})
    assert hm0_m(path, frequency_unit="hz") == pytest.approx([2], rel=1e-4)


def test_elevation_in_mat_and_json(tmp_path):
    record = {"t": np.arange(3600) / 2, "eta": np.sin(np.pi * np.arange(3600) / 8)}
    scipy.io.savemat(tmp_path / "a", record)
    (tmp_path / "b").write_text(json.dumps({name: values.tolist() for name, values in record.items()}))
    for name in "ab":
        assert optim.inspect(tmp_path / name, unit="m").mean_hs_m == pytest.approx(4 / np.sqrt(2), rel=0.01)


def write_mat73(path):
    import h5py

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in {"time": DATENUM, "Hs": HS, "Tp": TP}.items():
            file[f"buoy/{name}"] = np.array([values])
        file["buoy/station"] = np.c_[list(b"M2")].astype("u2")
        file["buoy/station"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")


def write_parquet(path):
    FRAME.assign(Tp=pd.to_timedelta(TP, unit="s")).tz_localize("UTC").tz_convert("+02:00").to_parquet(path)


def write_dfs0(path):
    import mikeio

    items = [
        mikeio.ItemInfo(
            "Point 1: Sign. Wave Height", mikeio.EUMType.Significant_wave_height, mikeio.EUMUnit.feet
        ),
        mikeio.ItemInfo("Point 1: Peak Wave Period", mikeio.EUMType.Wave_period),
    ]
    arrays = [
        mikeio.DataArray(np.array(v), time=TIMES, item=i) for v, i in zip((FEET, TP), items, strict=True)
    ]
    mikeio.Dataset(arrays).to_dfs(path.parent / "written.dfs0")
    (path.parent / "written.dfs0").rename(path)


def grib_message(parameter, time, values, edition=1, **keys):
    import eccodes

    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    rows, columns = values.shape
    keys |= {"paramId": parameter, "dataDate": int(f"{time:%Y%m%d}"), "dataTime": 100 * time.hour}
    keys |= {"Ni": columns, "Nj": rows, "bitmapPresent": 1, "bitsPerValue": 24}
    keys |= {"iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1}
    for corner, north, east in (("First", 44, 13), ("Last", 45 - rows, 12 + columns)):
        keys |= {
            f"latitudeOf{corner}GridPointInDegrees": north,
            f"longitudeOf{corner}GridPointInDegrees": east,
        }
    for key, value in keys.items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, np.nan_to_num(values, nan=9999).ravel())
    message = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return message


def write_grib(path, wet=((1, np.nan, np.nan), (np.nan,) * 3), parameters=(140229, 140231)):
    """As ERA5 comes: edition 1, with the wind on a finer grid and land masked."""
    with path.open("wb") as file:
        for time, *values in zip(TIMES, HS, TP, strict=True):
            file.write(grib_message(165, time, np.ones((4, 6))))
            for parameter, value in zip((140229, 140231), values, strict=True):
                if parameter in parameters:
                    file.write(grib_message(parameter, time, value * np.array(wet)) + bytes(6))


BINARY = {
    "matlab": (write_mat73, "h5py"),
    "parquet": (write_parquet, "pyarrow.parquet"),
    "mike": (write_dfs0, "mikeio"),
    "grib": (write_grib, "eccodes"),
}


@pytest.mark.parametrize("extra", BINARY)
def test_binary_formats_by_content_packed_cut_and_without_their_extra(extra, tmp_path, monkeypatch):
    write, library = BINARY[extra]
    import_or_skip(library)
    (folder := tmp_path / "Ćorak").mkdir()
    write(tmp_path / "plain")
    (path := folder / "download").write_bytes(whole := (tmp_path / "plain").read_bytes())
    assert_sea(path)
    assert list(folder.iterdir()) == [path]
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, "data")
    assert_sea(tmp_path / "a.zip")
    for kept in (len(whole) // 2 + 30, len(whole) - 30):
        (tmp_path / "cut").write_bytes(whole[:kept])
        with pytest.raises(optim.InputError, match=r"cut: .*truncated"):
            optim.inspect(tmp_path / "cut")
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(optim.InputError, match=rf'pip install "seafit\[{extra}\]"'):
        optim.inspect(path)


def test_sizes_are_checked_before_loading(tmp_path, monkeypatch):
    pytest.importorskip("pyarrow")
    monkeypatch.setattr(source, "MAX_HELD_VALUES", 20)
    write_parquet(tmp_path / "a")
    scipy.io.savemat(tmp_path / "b.mat", {"Hs": HS, "Tp": TP})
    for name in ("a", "b.mat"):
        with pytest.raises(optim.InputError, match="more than the limit of 20"):
            optim.inspect(tmp_path / name)


def test_a_partitioned_parquet_folder_keeps_its_stations(tmp_path):
    pytest.importorskip("pyarrow")
    both = pd.concat([FRAME.assign(station="A"), FRAME.assign(station="B")])
    both.to_parquet(tmp_path, partition_cols=["station"])
    (tmp_path / "_SUCCESS").touch()
    assert assert_sea(tmp_path, sites=2).sites == ("A", "B")


def test_parquet_with_units_in_its_attributes_or_a_spectrum_in_each_row(tmp_path):
    pytest.importorskip("pyarrow")
    frame = FRAME.assign(Hs=FEET)
    frame.attrs = {"units": {"Hs": "ft"}}
    frame.to_parquet(tmp_path / "a")
    assert_sea(tmp_path / "a")
    spectra = {"time": TIMES[:2], "freq_hz": [FREQ_HZ] * 2, "density_m2_hz": [density()] * 2}
    pd.DataFrame(spectra).to_parquet(tmp_path / "b")
    assert hm0_m(tmp_path / "b") == pytest.approx([2, 2], rel=1e-4)


def test_the_points_of_a_mike_series_are_sites(tmp_path):
    mikeio = import_or_skip("mikeio")
    items = {"Sign. Wave Height": HS, "Peak Wave Period": TP}
    series = {f"{point}: {name}": values for point in ("P1", "P2") for name, values in items.items()}
    mikeio.from_pandas(pd.DataFrame(series, index=TIMES)).to_dfs(tmp_path / "a.dfs0")
    assert assert_sea(tmp_path / "a.dfs0", sites=2).sites == ("P1", "P2")


def test_grib_forecasts_stand_at_their_valid_times(tmp_path):
    pytest.importorskip("eccodes")
    messages = [
        grib_message(parameter, TIMES[0], np.full((2, 2), value), edition=2, forecastTime=step)
        for step in range(12)
        for parameter, value in ((140229, HS[step]), (140231, TP[step]))
    ]
    (tmp_path / "a").write_bytes(b"".join(messages))
    found = assert_sea(tmp_path / "a", latitude_deg=(43, 43), longitude_deg=(14, 14))
    assert (found.sites, found.dropped) == (("43N 14E",), {"outside_area": 36})


def test_era5_spectra_in_grib(tmp_path):
    pytest.importorskip("eccodes")
    per_rad = density(0.03453 * 1.1 ** np.arange(30)) / (2 * np.pi)
    messages = [
        grib_message(
            140251,
            TIMES[0],
            np.log10([[per_rad[band] + 1e-20, np.nan]]),
            localDefinitionNumber=13,
            directionNumber=direction + 1,
            frequencyNumber=band + 1,
        )
        for band in range(6, 20)
        for direction in range(24)
    ]
    (tmp_path / "a").write_bytes(b"".join(messages))
    found = optim.inspect(tmp_path / "a")
    assert (found.count, found.mean_hs_m) == (1, pytest.approx(2, rel=0.005))


def test_the_atlas_folds_grib_and_paired_files_as_it_does_one_netcdf(tmp_path):
    pytest.importorskip("eccodes")
    from optim.core.jobs import Pool
    from optim.readers.gridded.hindcast import read_hindcast
    from optim.readers.options import make_read_options

    wet = np.array([[1, 1.2, np.nan], [0.8, np.nan, 1.1]])
    write_grib(tmp_path / "both", wet)
    write_grib(tmp_path / "hs", wet, [140229])
    write_grib(tmp_path / "tp", wet, [140231])
    fields = {n: (("time", "lat", "lon"), np.multiply.outer(v, wet)) for n, v in (("swh", HS), ("pp1d", TP))}
    xr.Dataset(fields, {"time": TIMES, "lat": [44, 43], "lon": [13, 14, 15]}).to_netcdf(tmp_path / "nc")
    for names in (["nc"], ["both"], ["tp", "hs"]):
        sites = read_hindcast([tmp_path / name for name in names], make_read_options(), 0.5, Pool(), None)
        assert sites.account.count == 48
        assert sites.places.query("land")["site"].tolist() == ["44N 15E", "43N 14E"]
        assert sorted(file["name"] for file in sites.files) == sorted(names)
