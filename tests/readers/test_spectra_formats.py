"""NetCDF, SWAN and instrument formats, in files that the tests write."""

import json
import math
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import optim

FREQ_HZ = np.arange(5, 69) / 200
DIRECTION_DEG = np.arange(0, 360, 15.0)
SPREADING = (1 + np.cos(np.radians(DIRECTION_DEG))) / 360  # per degree; it integrates to 1
TIMES = pd.date_range("2020-01-01", periods=2, freq="h")
STANDARD_NAME = "sea_surface_wave_variance_spectral_density"


def sea(freq_hz=FREQ_HZ):
    """A Gaussian peak at 0.12 Hz that holds Hs 2 m."""
    return 0.25 * np.exp(-(((freq_hz - 0.12) / 0.02) ** 2) / 2) / (0.02 * math.sqrt(2 * math.pi))


DIRECTIONAL = np.outer(sea(), SPREADING)


def hm0_m(data, **options):
    return [
        height for chunk in optim.read_spectra(data, **options).complete().chunks for height in chunk.hm0_m
    ]


def ndbc_dataset():
    density = np.array([sea(), np.full(64, 999.0)], dtype="f4")[:, :, None, None]
    dims = ("time", "frequency", "latitude", "longitude")
    return xr.Dataset(
        {"spectral_wave_density": (dims, density, {"units": "(meter * meter)/Hz"})},
        {"time": TIMES, "frequency": FREQ_HZ.astype("f4"), "latitude": [33.4], "longitude": [-77.7]},
        {"station": "41013"},
    )


def wavespectra_dataset():
    efth = np.broadcast_to(DIRECTIONAL, (2, 1, 64, 24))
    return xr.Dataset(
        {"efth": (("time", "site", "freq", "dir"), efth), "lat": ("site", [40.0]), "lon": ("site", [5.0])},
        {"time": TIMES, "site": [1], "freq": FREQ_HZ, "dir": DIRECTION_DEG},
    )


def test_ndbc_netcdf_needs_no_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "wavespectra", None)
    ndbc_dataset().to_netcdf(tmp_path / "buoy.nc")
    spectra = optim.read_spectra(tmp_path / "buoy.nc", sites=["41013"], latitude_deg=(33, 34))
    (chunk,) = spectra.chunks
    assert chunk.defect.tolist() == ["", "all_missing"]
    assert chunk.freq_hz.tolist() == FREQ_HZ.tolist()
    assert chunk.hm0_m[0] == pytest.approx(2, rel=1e-4)


def test_only_instrument_files_need_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "wavespectra", None)
    assert hm0_m(wavespectra_dataset()) == pytest.approx([2, 2], rel=1e-4)
    (tmp_path / "buoy.spt").write_text(DATAWELL)
    with pytest.raises(optim.InputError, match=r"seafit\[formats\]"):
        optim.read_spectra(tmp_path / "buoy.spt")


def test_grid_cells_are_sites_whatever_the_order_of_the_axes():
    scale = xr.DataArray([[1, 4], [9, np.nan]], coords={"lat": [40.0, 41.0], "lon": [5.0, 6.0]})
    per_rad = xr.DataArray(sea() / (2 * math.pi), coords={"omega": 2 * math.pi * FREQ_HZ})
    density = (scale * per_rad).expand_dims(time=TIMES).transpose("lon", "omega", "time", "lat")
    dataset = density.assign_attrs(units="m2 s rad-1").to_dataset(name="S")
    assert hm0_m(dataset, latitude_deg=(40.5, 42)) == pytest.approx([6, 6], rel=1e-4)
    assert hm0_m(dataset, sites=["40N 6E"], time_range=("2020", "2020-01-01T00")) == pytest.approx(
        [4], rel=1e-4
    )


def test_in_situ_files_with_frequencies_bounds_and_flags_for_each_time():
    dims = ("TIME", "nb_frequencies")
    edges_hz = [[0.0975, 0.1025], [0.145, 0.155], [0.19, 0.21]]
    flags = {"flag_values": [1, 4], "flag_meanings": "good_data bad_data"}
    dataset = xr.Dataset(
        {
            "VSPEC1D": (dims, [[1.0, 2, 1]] * 2, {"standard_name": STANDARD_NAME, "units": "m2 s"}),
            "VSPEC1D_QC": (dims, [[1, 1, 1], [1, 4, 1]], flags),
            "FREQUENCY": (dims, [[0.1, 0.15, 0.2]] * 2, {"units": "s-1", "bounds": "edges"}),
            "edges": ((*dims, "nv"), [edges_hz] * 2),
        },
        {"TIME": TIMES},
    )
    assert hm0_m(dataset) == pytest.approx([0.8485], abs=1e-4)
    assert len(hm0_m(dataset, ignore_flags=True)) == 2


def test_a_dataset_without_units_is_refused_until_they_are_stated():
    dataset = xr.Dataset({"density": ("frequency", sea())}, {"frequency": FREQ_HZ})
    with pytest.raises(optim.InputError, match="--frequency-unit"):
        optim.read_spectra(dataset)
    assert hm0_m(dataset, frequency_unit="hz") == pytest.approx([2], rel=1e-4)


def test_directional_conventions_give_one_height():
    pytest.importorskip("wavespectra")
    own = wavespectra_dataset()
    per_rad = own.efth * 180 / math.pi
    ww3 = own.assign(efth=per_rad).rename(freq="frequency", dir="direction", site="station")
    swan = ww3.rename(efth="density", station="points").assign_coords(direction=np.radians(DIRECTION_DEG))
    logarithms = np.log10(np.outer(sea(0.03453 * 1.1 ** np.arange(30)), SPREADING * 180 / math.pi) + 1e-30)
    era5 = xr.Dataset(
        {"d2fd": (("valid_time", "frequencyNumber", "directionNumber"), [logarithms] * 2)},
        {"valid_time": TIMES, "frequencyNumber": np.arange(1, 31), "directionNumber": np.arange(1, 25)},
    )
    for dataset in (
        own,
        own.roll(dir=1, roll_coords=True),
        own.efth.spec.oned().to_dataset(name="efth"),
        ww3,
        swan,
        era5,
    ):
        assert hm0_m(dataset) == pytest.approx([2, 2], rel=0.002)


def test_a_missing_direction_is_not_a_lower_sea():
    pytest.importorskip("wavespectra")
    dataset = wavespectra_dataset().copy(deep=True)
    dataset.efth[1, 0, 19, 0] = np.nan
    assert optim.read_spectra(dataset).chunks[0].defect.tolist() == ["", "missing_peak"]


def lines_of(table, mark=" "):
    return "".join(mark.join(f"{value:.6E}" for value in np.atleast_1d(row)) + "\n" for row in table)


def swan_1d(quantity="VaDens", scale=1):
    header = (
        f"SWAN   1\n$ note\nTIME\n1\nLONLAT\n2\n5.0 40.0\n6.0 41.0\nRFREQ\n64\n{lines_of(FREQ_HZ)}QUANT\n3\n"
    )
    header += f"{quantity}\nunit\n-99\nNDIR\ndegr\n-999\nDSPRDEGR\ndegr\n-9\n"
    table = lines_of([[scale * density if density > 1e-12 else -99, 270, 30] for density in sea()])
    first, second = f"LOCATION 1\n{table}NODATA\n", f"ZERO\nLOCATION 2\n{table}"
    return f"{header}20200101.000000  date and time\n{first}20200101.030000\n{second}"


@pytest.mark.parametrize("text", [swan_1d(), swan_1d("EnDens", 1025 * 9.81)], ids=["variance", "energy"])
def test_swan_1d_in_time_needs_no_extra(text, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "wavespectra", None)
    (tmp_path / "sea").write_text(text)
    spectra = optim.read_spectra(tmp_path / "sea")
    assert [chunk.defect.tolist() for chunk in spectra.chunks] == [["", "all_zero"], ["all_missing", ""]]
    assert str(spectra.chunks[1].time[1]) == "2020-01-01T03:00:00"
    assert hm0_m(tmp_path / "sea", longitude_deg=(5.5, 7)) == pytest.approx([2], rel=1e-4)


@pytest.mark.parametrize("kept", [20, 500, 2000, -20])
def test_a_cut_swan_file_is_named(kept, tmp_path):
    (tmp_path / "cut.sp1").write_text(swan_1d()[:kept])
    with pytest.raises(optim.InputError, match=r"cut\.sp1, line \d+.*truncated"):
        optim.read_spectra(tmp_path / "cut.sp1")


def test_files_that_wavespectra_writes(tmp_path):
    pytest.importorskip("wavespectra")
    dataset = wavespectra_dataset()
    dataset.spec.to_swan(str(tmp_path / "swan"))
    dataset.spec.to_octopus(str(tmp_path / "octopus"))
    for name in ("swan", "octopus"):
        assert hm0_m(tmp_path / name) == pytest.approx([2, 2], rel=0.002)
    dataset.isel(freq=slice(12, 26)).spec.to_octopus(str(tmp_path / "small"))
    assert optim.inspect(tmp_path / "small").kind == "spectra"  # though it also tabulates Hs and periods


DATAWELL = "10\n200.0\n8.1\n2.0\n25\n19\n7\n0.1\n0.1\n0.1\n213\n68\n" + lines_of(
    [[freq_hz, sea(freq_hz) / 2, 270, 30, 0, 2] for freq_hz in FREQ_HZ], ","
)
INSTRUMENTS = {
    "Datawell": DATAWELL,
    "TRIAXYS": "TRIAXYS BUOY DATA REPORT\nTYPE = DIRECTIONAL SPECTRUM\nDATE = 2020-01-01 00:00(UTC)\n"
    "NUMBER OF FREQUENCIES = 64\nINITIAL FREQUENCY (Hz) = 0.025\nFREQUENCY SPACING (Hz) = 0.005\n"
    "DIRECTION SPACING (DEG) = 15\nROWS = FREQUENCY\n" + lines_of(np.c_[DIRECTIONAL, DIRECTIONAL[:, 0]]),
    "Obscape": "# Timestamp = 1577836800\n# Columns [deg] = 0,15,30\n# Rows [Hz] = "
    + lines_of([FREQ_HZ], ",")
    + lines_of(DIRECTIONAL * 180 / math.pi, ","),
    "WAVEWATCH III": f"'WAVEWATCH III SPECTRA'  64  24  1 'points'\n{lines_of([FREQ_HZ])}"
    f"{lines_of([np.radians(DIRECTION_DEG)])}20200101 000000\n'41013 ' 33.4 -77.7 30 5 270 0 0\n"
    + lines_of(DIRECTIONAL.T * 180 / math.pi),
    "Sofar Spotter": json.dumps(
        {
            "data": {
                "waves": [{"timestamp": "2020-01-01T00:00:00.000Z", "significantWaveHeight": 2}],
                "frequencyData": [
                    {"frequency": list(FREQ_HZ), "varianceDensity": list(sea())}
                    | {key: [0] * 64 for key in ("direction", "directionalSpread", "a1", "b1", "a2", "b2")}
                ],
            }
        }
    ),
}


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_instrument_files_are_known_by_content_and_named_when_cut(name, tmp_path):
    pytest.importorskip("wavespectra")
    path, text = tmp_path / "any [name].dat", INSTRUMENTS[name]
    path.write_text(text)
    spectra = optim.read_spectra(path)
    assert spectra.account.provider == name
    assert spectra.chunks[0].hm0_m == pytest.approx([2], rel=0.002)
    assert str(spectra.chunks[0].time[0]) == ("NaT" if name == "Datawell" else "2020-01-01T00:00:00")
    path.write_text(text[: len(text) * 2 // 3])
    with pytest.raises(optim.InputError, match=r"name\]\.dat.*truncated"):
        optim.read_spectra(path)
