"""Region files: how people save them, what overrides do, ties and laws."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optim
from optim.region.case import open_case, open_region
from optim.region.files import read_region_file, region_text, shipped_regions
from optim.region.parameters import make_space
from optim.region.validation import validate
from tests.known_records import hindcast, weather
from tests.seas import NO_SEARCH, QUICK, codes, region_file, sea

ADRIATIC = shipped_regions()["adriatic"].read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "content",
    [
        ADRIATIC.encode("utf-8-sig"),
        ADRIATIC.encode("utf-16"),
        ADRIATIC.replace("\n", "\r\n").encode(),
        ADRIATIC.replace("\n", "\r").encode(),
        ADRIATIC.replace(" = ", "\xa0=\t").encode(),
    ],
    ids=["bom", "utf-16", "windows", "old mac", "odd spaces"],
)
def test_a_region_saved_by_another_editor_is_the_same_region(content, tmp_path):
    (tmp_path / "saved.toml").write_bytes(content)
    assert open_case(tmp_path / "saved.toml").identity == open_case("adriatic").identity


@pytest.mark.parametrize("name", shipped_regions())
def test_a_resolved_region_reads_back_as_itself(name, tmp_path):
    region = open_region(name)[0].region
    (tmp_path / "again.toml").write_text(region_text(region.to_document(), "heading"), encoding="utf-8")
    assert validate(read_region_file(tmp_path / "again.toml")) == region
    assert region.name == name


def test_files_are_relative_to_the_region_file(tmp_path, monkeypatch):
    (tmp_path / "project/buoy").mkdir(parents=True)
    sea().to_csv(tmp_path / "project/buoy/a.csv", index=False)
    region_file(tmp_path / "project", '[data]\nfiles = ["buoy/*.csv"]\n')
    monkeypatch.chdir(tmp_path)
    assert optim.run("project/sea.toml", overrides=QUICK).document["data"]["count"] == 5840


def test_choosing_another_plugin_drops_the_settings_that_it_lacks():
    changed = open_case(
        "lake-superior", overrides={"relation.form": "power_law", "spectrum.family": "jonswap_free"}
    )
    document = changed.region.to_document()
    assert set(document["relation"]) == {"form", "a", "b"}
    assert document["spectrum"]["gamma"] == {"start": 3.3, "min": 1.0, "max": 7.0}


def test_a_parameter_that_the_normalisation_ignores_is_not_reported():
    assert "e0" not in optim.run("lake-superior", overrides=QUICK).parameters
    assert (
        optim.run("lake-superior", overrides=QUICK | {"spectrum.normalization": "log"}).parameters["e0"]
        == 0.287
    )


@given(st.floats(0.0, 0.1), st.floats(0.5, 2.0), st.floats(0.05, 0.2))
def test_a_chain_of_ties_composes(offset, factor, value):
    spectrum = {
        "family": "jonswap",
        "normalization": "log",
        "sigma_a": {"start": value, "min": 0.05, "max": 0.2},
        "sigma_b": {"tied_to": "sigma_a", "offset": offset},
        "e0": {"tied_to": "sigma_b", "factor": factor, "offset": 0.1},
    }
    space = make_space(validate({"name": "x", "spectrum": spectrum, "objective": {"hs": 1}}).spectrum)
    assert space.values(space.start)["e0"] == pytest.approx(factor * (value + offset) + 0.1)


def test_a_fixed_coefficient_is_kept_and_the_rest_fitted():
    result = optim.run("lake-superior", overrides=NO_SEARCH | {"relation.c": 0.7})
    assert result.coefficients["c"] == 0.7
    assert set(result.document["uncertainty"]["coefficients"]) == {"a", "b"}


def test_a_law_follows_gamma_down_the_classes_and_is_held_beyond_them():
    records = weather(4000)
    records = hindcast(records, 1 + 3 * np.exp(-((records["Hs"].to_numpy() / 2) ** 2)))
    one, varying = (
        optim.run("lake-superior", records, QUICK | {"data.band_hz": [0.03, 0.495]} | extra)
        for extra in ({}, {"spectrum.gamma.varies_with": ["hs"]})
    )
    assert varying.document["objective"]["total"] < 0.5 * one.document["objective"]["total"]
    assert "gamma_varies" in codes(one) - codes(varying)
    law = varying.tables["laws"]["value"]
    assert law.is_monotonic_decreasing
    assert law.iloc[0] > 2.4
    assert 1 <= law.iloc[-1] < 1.2
    assert isinstance(varying.parameters["gamma"], float)

    def peakedness(hs_m):
        return varying.sea_state(hs_m, 6.0).density(np.array([2 * np.pi / 6]))[0] / hs_m**2

    assert peakedness(0.3) == pytest.approx(peakedness(1.0))
    assert peakedness(1.0) > 1.2 * peakedness(2.5)
    assert "shape_held" in {notice.code for notice in varying.sea_state(0.3).notices}
