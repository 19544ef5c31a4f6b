"""Providers' own files, against counts and means computed with pandas, xarray and wavespectra."""

import numpy as np
import pandas as pd
import pytest

import optim
from optim.readers.options import ReadOptions
from optim.readers.spectra import holds_spectra
from tests.systems import import_or_skip


def hm0_m(spectra):
    return np.concatenate([chunk.hm0_m for chunk in spectra.complete().chunks])


def test_every_file_gives_its_count_and_mean_height(data_dir):
    pytest.importorskip("wavespectra")
    expected = pd.read_csv(data_dir / "expected.csv").query("kind == 'spectra'")
    assert len(expected) >= 16
    for row in expected.itertuples():
        spectra = optim.read_spectra(data_dir / row.files)
        assert spectra.account.count == len(spectra.complete()) == row.count, row.files
        assert len(spectra) == row.count + spectra.account.dropped.total(), row.files
        assert hm0_m(spectra).mean() == pytest.approx(row.mean_hs_m, rel=0.001), row.files


def test_records_grids_and_elevations_are_not_taken_for_spectra(data_dir):
    import_or_skip("mikeio")
    others = [path for kind in ("records", "grids", "elevation") for path in (data_dir / kind).rglob("*.*")]
    assert len(others) > 70
    assert [path.name for path in others if holds_spectra(path, ReadOptions())] == []


def test_cdip_rows_are_flagged_unless_flags_are_ignored(data_dir):
    path = data_dir / "spectra" / "cdip-028.nc"
    with pytest.warns(optim.ResultWarning, match="--ignore-flags"):
        flagged = optim.read_spectra(path)
    assert (len(flagged), flagged.account.count, flagged.account.dropped) == (7, 0, {"flagged": 7})
    assert hm0_m(optim.read_spectra(path, ignore_flags=True)).mean() == pytest.approx(0.8726, abs=1e-4)


def test_swan_1d_has_a_spectrum_for_each_location(data_dir):
    path = data_dir / "spectra" / "swan-1d.sp1"
    freq_hz = np.loadtxt(path, skiprows=11, max_rows=47)
    tables = [np.loadtxt(path, skiprows=70 + 48 * location, max_rows=47) for location in range(4)]
    by_trapezoid = [4 * np.sqrt(np.trapezoid(table[:, 0], freq_hz)) for table in tables]
    assert hm0_m(optim.read_spectra(path)) == pytest.approx(by_trapezoid, rel=0.002)
    assert hm0_m(optim.read_spectra(path, sites=["3"])) == pytest.approx(by_trapezoid[2:3], rel=0.002)


def test_a_cut_netcdf_file_is_named(data_dir, tmp_path):
    for name in ("ww3-north-sea-1d.nc", "cdip-028.nc"):
        whole = (data_dir / "spectra" / name).read_bytes()
        (tmp_path / name).write_bytes(whole[: len(whole) * 3 // 4])
        with pytest.raises(optim.InputError, match=f"{name}.*truncated"):
            optim.read_spectra(tmp_path / name)


def test_elevation_gives_its_spectrum(data_dir):
    spectra = optim.read_spectra(data_dir / "elevation" / "buoy}2005-07-01T00h00Z.raw")
    assert hm0_m(spectra) == pytest.approx([3.25], rel=0.03)
