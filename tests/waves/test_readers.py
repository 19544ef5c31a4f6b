"""One sea, saved in many ways, gives one answer; and other kinds of file are not taken for elevation."""

import gzip

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import optim
from optim.readers.elevation import elevation_spectra, holds_elevation, inspect_elevation
from optim.readers.options import ReadOptions
from tests.systems import import_or_skip

START = pd.Timestamp("2021-03-14 23:58")
TIME_S = np.arange(1200) / 4
STAMPS = START + pd.to_timedelta(TIME_S, "s")
RATE = {"rate_hz": 4}


def lines(header, row):
    return lambda sea: (
        header
        + "".join(
            row.format(
                t=t, z=z, cm=100 * z, mm=1000 * z, ft=z / 0.3048, n=n, ms=250 * n, at=at, unix=at.timestamp()
            )
            for n, (t, z, at) in enumerate(zip(TIME_S, sea, STAMPS, strict=True))
        )
    )


def commas(text):
    return lambda sea: text(sea).replace(".", ",")


LAYOUTS = {
    "one column": (lines("", "{z:10.5f}\r\n"), RATE),
    "one column in cm": (lines("Gauge 3 of run 12\n\neta\n[cm]\n", "{cm:.2f}\n"), RATE),
    "one column, decimal comma": (commas(lines("", "{z:.3f}\n")), RATE),
    "one column, doubled line ends": (lines("", "{z}\r\r\n"), RATE),
    "rate and unit in comments": (lines("# sampling rate: 4 Hz\n# units: mm\n", "{mm:.3f}\n"), {}),
    "row numbers": (lines("", "{n},{cm:.1f}\n"), RATE | {"unit": "cm"}),
    "index column": (lines(",heave\n", "{n},{z}\n"), RATE),
    "bare time and elevation": (lines("", "{t:8.2f} {z:8.3f}\n"), {}),
    "semicolons": (commas(lines("Flume;\n;\nZeit [s];Auslenkung [cm]\n", "{t};{cm:.1f}\n")), {}),
    "spaces, decimal comma": (commas(lines("t(s) η(m)\n", "{t} {z}\n")), {}),
    "units row": (lines("Time\tWave1Elev\n(s)\t(ft)\n", "{t}\t{ft}\n"), {}),
    "milliseconds": (lines("% time (ms), z (m)\n", "{ms}, {z}\n"), {}),
    "empty last column": (lines("time,elevation_cm,remarks\n", "{t},{cm},\n"), {}),
    "text columns": (lines("site,time,level,by,note\n", "A,{at},{z},B,checked\n"), {}),
    "units in cells": (lines("time (s),eta (m)\n", "{t} s,{z} m\n"), {}),
    "unix time": (lines("Epoch Time,x (m),y (m),z (m)\n", "{unix},0.1,0.2,{z}\n"), {}),
    "date and clock": (lines("Date Time Heave(m)\n", "{at:%d/%m/%Y %H:%M:%S.%f} {z}\n"), {}),
    "clock past midnight": (lines("time;eta\n", "{at:%H:%M:%S.%f};{z}\n"), {}),
    "split time": (lines("year,month,day,hour,min,sec,z (m)\n", "{at:%Y,%m,%d,%H,%M,%S.%f},{z}\n"), {}),
    "chosen gauge": (lines("t,WG1 (m),WG2 (m)\n", "{t},{cm},{z}\n"), {"elevation_column": "wg2"}),
    "chosen by number": (lines("", "{cm} {z} {t}\n"), {"elevation_column": "2", "time_column": "3"}),
}


@pytest.fixture
def short(sea):
    return sea[:1200]


def assert_same(source, short, **keywords):
    record, expected = optim.waves(source, **keywords).records[0], optim.waves(short, **RATE).records[0]
    assert record.waves.to_numpy() == pytest.approx(expected.waves.to_numpy(), abs=1e-4)
    assert not record.measured.faults
    return record


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_text(layout, short, tmp_path):
    text, keywords = LAYOUTS[layout]
    path = tmp_path / "record"
    path.write_bytes(text(short).encode())
    assert_same(path, short, **keywords)
    assert holds_elevation(path, ReadOptions(**{k: v for k, v in keywords.items() if "column" in k}))


def test_encodings_and_containers(short, tmp_path):
    frame = pd.DataFrame({"time": STAMPS, "Élévation (m)": short})
    (tmp_path / "a.gz").write_bytes(gzip.compress(frame.to_csv(index=False).encode("utf-16")))
    frame.to_csv(tmp_path / "b.csv", index=False, encoding="cp1252")
    with pd.ExcelWriter(tmp_path / "c.xlsx") as book:
        pd.DataFrame({"About": ["A flume run"]}).to_excel(book, sheet_name="Notes", index=False)
        frame.to_excel(book, sheet_name="Run", index=False, startrow=2)
    heave = xr.DataArray(100 * short, {"time": STAMPS}, name="heave", attrs={"units": "cm"})
    heave.to_netcdf(tmp_path / "d.nc")
    in_memory = (frame, frame.set_index("time"), heave.to_dataset())
    for source in (*sorted(tmp_path.iterdir()), *in_memory):
        assert holds_elevation(source, ReadOptions())
        assert assert_same(source, short).measured.start == START
    for source in (heave, pd.Series(short, STAMPS.tz_localize("UTC")), np.column_stack([TIME_S, short])):
        assert_same(source, short)
    assert_same(list(short), short, **RATE)


def test_blank_and_masked_samples_are_gaps_not_shorter_records(short, tmp_path):
    masked = np.ma.masked_array(short, np.arange(1200) // 10 == 50)
    pd.DataFrame({"eta": masked}).to_csv(tmp_path / "one.csv", index=False)
    (tmp_path / "two.txt").write_text(
        "".join(
            f"{t} {z} 7.5\n"
            for t, z in zip(TIME_S, np.where(masked.mask, "", short.astype(str)), strict=True)
        )
    )
    for source in (masked, tmp_path / "one.csv"):
        assert optim.waves(source, **RATE).records[0].measured.faults == {"missing": 10}
    shifted = optim.waves(tmp_path / "two.txt", elevation_column="2")
    assert shifted.records[0].measured.faults == {"missing": 10}


def test_an_unstated_unit_is_assumed_aloud(short):
    assert "unit_assumed" in [notice.code for notice in optim.waves(short, **RATE).warnings]
    assert "unit_assumed" not in [notice.code for notice in optim.waves(short, unit="m", **RATE).warnings]


@pytest.mark.parametrize(
    ("text", "keywords", "cause"),
    [
        (lines("", "{z}\n"), {}, "--rate-hz"),
        (lines("", "{n} {z}\n"), {}, "--rate-hz"),
        (lines("", "{z}\n"), {"rate_hz": 0.05}, "samples per second"),
        (lines("t,eta\n", "{t},{z}\n"), {"rate_hz": 20}, "times give 4 Hz"),
        (lines("t,eta\n", "{ms},{z}\n"), {}, "250 s apart"),
        (lines("# fs = 4 Hz\n", "{z}\n"), {"rate_hz": 20}, "header says 4 Hz"),
        (lines("t,eta (cm)\n", "{t},{cm}\n"), {"unit": "m"}, "is in cm"),
        (lines("t,probe (V)\n", "{t},{z}\n"), {}, "is in 'V'"),
        (lines("t,WG1,WG2\n", "{t},{z},{z}\n"), {}, "'WG1', 'WG2'.*--elevation-column"),
        (lines("t,eta\n", "{t},{z}\n"), {"elevation_column": "etta"}, "Did you mean 'eta'"),
        (lines("t,eta\n", "{t},({z})\n"), {}, "plain numbers"),
        (lines("time,Hs,Tp\n", "{at},1.5,7\n"), {}, "sea states or spectra"),
        (lambda sea: "Dear reader,\nno numbers here.\n", {}, "no elevation record"),
    ],
)
def test_refusals_name_the_file_and_the_cause(text, keywords, cause, short, tmp_path):
    (tmp_path / "run.txt").write_text(text(short))
    with pytest.raises(optim.InputError, match=f"run.txt: .*{cause}"):
        optim.waves(tmp_path / "run.txt", **keywords)


@pytest.mark.parametrize(
    "text",
    [
        lines("time,Hs,Tp,elevation\n", "{at},1.5,7,{z}\n"),
        lines("Hs (m)\n", "1.{n}\n"),
        lambda sea: "".join(f"{2 + z:.2f} {9 + z:.2f}\n" for z in sea[::7]),
        lines("freq_hz,density_m2_hz\n", "{t},0.{n}\n"),
        lines("", "{t} 0.{n}\n"),
    ],
)
def test_sea_states_and_spectra_are_not_claimed(text, short, tmp_path):
    (tmp_path / "table").write_text(text(short))
    assert not holds_elevation(tmp_path / "table", ReadOptions())


def test_only_the_elevation_samples_are_claimed(data_dir):
    import_or_skip("mikeio")
    for pattern in ("records/*.*", "records/*/*2004*", "spectra/*.*", "grids/era5*", "elevation/**/*.*"):
        for path in data_dir.glob(pattern):
            assert holds_elevation(path, ReadOptions()) == pattern.startswith("elevation"), path


def write_datawell(path, heave_m, status=0):
    motion = [np.roll(heave_m, shift) * 100 for shift in (0, 300, 700)]
    rows = np.column_stack([np.broadcast_to(status, len(heave_m)), *motion]).round()
    np.savetxt(path, rows, fmt="%2d,%5d,%5d,%5d", newline="\r\n")
    return path


def test_datawell_files_give_dated_sea_states(sea_at, tmp_path):
    heave_m = sea_at(np.arange(2304) / 1.28)
    files = [
        write_datawell(tmp_path / "buoy}2005-07-01T00h00Z.raw", heave_m),
        write_datawell(
            tmp_path / "buoy}2005-07-01T00h30Z.raw", heave_m / 2, 2 * (np.arange(2304) // 5 == 99)
        ),
        write_datawell(tmp_path / "buoy}2005-07-01T01h00Z.raw", heave_m[:40]),
    ]
    spectra = elevation_spectra([*files, files[0]], ReadOptions())
    (chunk,) = spectra.chunks
    assert chunk.time.astype(str).tolist() == ["2005-07-01T00:00:00", "2005-07-01T00:30:00"]
    assert chunk.hm0_m == pytest.approx([4 * heave_m.std(), 2 * heave_m.std()], rel=0.01)
    assert spectra.account.dropped == {"no_waves": 1, "repeated": 1}
    assert inspect_elevation(files[1:2], ReadOptions())["dropped_samples"] == {"missing": 5}
    assert inspect_elevation(files[1:2], ReadOptions(ignore_flags=True))["dropped_samples"] == {}
    assert len(elevation_spectra(files[:2], ReadOptions(time_range=("2005-07-01T00:30", "2006")))) == 1


def test_datawell_sample(data_dir):
    found = inspect_elevation([data_dir / "elevation/buoy}2005-07-01T00h00Z.raw"], ReadOptions())
    assert (found["kind"], found["count"], found["warnings"]) == ("elevation", 1, [])
    assert found["mean_hs_m"] == pytest.approx(3.25, rel=0.005)


def test_a_long_record_is_cut_into_half_hours(sea):
    elevation_m = np.concatenate([sea, 2 * sea, np.full(7200, np.nan), 3 * sea])
    frame = pd.DataFrame(
        {"time": START + pd.to_timedelta(np.arange(4 * 7200) / 4, "s"), "eta_m": elevation_m}
    )
    spectra = elevation_spectra([frame], ReadOptions())
    (chunk,) = spectra.complete().chunks
    assert chunk.hm0_m == pytest.approx(4 * sea.std() * np.array([1, 2, 3]), rel=0.005)
    assert (chunk.time - START.to_datetime64()) / np.timedelta64(1, "m") == pytest.approx([0, 30, 90])
    assert (spectra.account.count, spectra.account.dropped) == (3, {"too_many_gaps": 1})
    assert spectra.account.band_hz == chunk.band_hz


@pytest.mark.parametrize("data", [pd.DataFrame(), np.zeros((3, 3, 3)), np.array([]), None, {"eta": 1}, []])
def test_what_is_no_record_is_refused(data):
    with pytest.raises(optim.InputError):
        optim.waves(data, **RATE)
