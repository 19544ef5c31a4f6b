"""Fits to public buoy spectra, against figures computed apart from seafit."""

import numpy as np
import pytest

import optim
from optim.core.measured import Spectra, deviation_index
from tests.fitting.seas import sea


@pytest.mark.parametrize(
    ("family", "mean", "deviation"),
    [("liu", 35.8, 11.0), ("liu_two_input", 40.4, 12.2), ("jonswap", 26.2, 7.1)],
)
def test_lake_superior_above_one_metre(data_dir, family, mean, deviation):
    fits = optim.fit_spectra(data_dir / "spectra/45001w2011-october.txt", family)
    index = fits.deviation_index[fits.measured_hs_m > 1]
    assert len(index) == 136
    assert (index.mean(), index.std(ddof=0)) == pytest.approx((mean, deviation), abs=0.2)


def test_a_few_real_spectra_have_no_four_input_solution(data_dir):
    fits = optim.fit_spectra(data_dir / "spectra/45001w2011-october.txt", "liu")
    assert 0.03 < (fits.status == "failed:no_solution").mean() < 0.06


@pytest.mark.parametrize(
    ("name", "indices"), [("41013w2020", (49.0, 46.7, 43.7)), ("46042w1996", (57.4, 44.6, 44.4))]
)
def test_the_standard_families_on_even_months(data_dir, name, indices):
    (chunk,) = optim.read_spectra(data_dir / f"spectra/{name}.txt.gz").complete().chunks
    chunk = chunk.select((chunk.time.astype("M8[M]").astype(int) % 2 == 1) & (chunk.hm0_m > 1))
    for family, index in zip(("jonswap", "pierson_moskowitz", "jonswap_dnv"), indices, strict=True):
        model = sea(chunk.hm0_m[:, None], chunk.tp_s[:, None], family, chunk.freq_hz)
        model *= (chunk.moment(0) / (model @ chunk.band_width_hz))[:, None]
        assert deviation_index(chunk.density_m2_hz, model, chunk.band_width_hz).mean() == pytest.approx(
            index, abs=0.1
        )


def test_a_year_converges_and_no_search_of_a_grid_does_better(data_dir):
    (chunk,) = optim.read_spectra(data_dir / "spectra/41013w2020.txt.gz").complete().chunks
    fits = optim.fit_spectra(Spectra((chunk,)), "jonswap")
    assert fits.sum_of_squares.notna().sum() == 8609
    curves = sea(
        1.0,
        np.geomspace(2.1, 30, 400)[:, None, None],
        freq_hz=chunk.freq_hz,
        gamma=np.geomspace(1, 20, 25)[:, None],
    )
    curves = curves.reshape(-1, len(chunk.freq_hz))
    density = chunk.density_m2_hz[::20]
    explained = np.square(density @ curves.T) / np.square(curves).sum(axis=1)
    searched = np.square(density).sum(axis=1) - explained.max(axis=1)
    assert (fits.sum_of_squares[::20] <= 1.01 * searched).mean() >= 0.995
