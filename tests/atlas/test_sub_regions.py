"""One sea or several, and the region file of each."""

import shutil

import numpy as np
import pytest
import xarray as xr

import optim
from optim.readers.gridded import plan
from tests.atlas import seas
from tests.atlas.seas import AS_ALONE


def test_two_seas_and_their_border_come_back(two_seas):
    found = two_seas.tables["atlas"]["sub_region"][1:].to_numpy(int)
    assert (found == np.where(seas.in_east(4, 8).ravel()[1:], 2, 1)).all()
    hs_m = np.linspace(0.5, 4, 8)
    for part, known, gamma in zip(
        two_seas.document["sub_regions"], (seas.WEST, seas.EAST), (2.0, 3.3), strict=True
    ):
        tp_s = seas.tabain_tp_s(hs_m, **part["relation"]["coefficients"])
        assert tp_s == pytest.approx(seas.tabain_tp_s(hs_m, *known), rel=0.02)  # the seas are 12 % apart
        assert part["parameters"]["gamma"] == pytest.approx(gamma, rel=0.06)
    assert "2 sub-regions" in two_seas.document["rests_on"]["sub_regions"]


@pytest.mark.parametrize("seed", range(2))
def test_one_sea_is_not_split(home, seed):
    data = seas.hindcast(east=seas.WEST, steps=730, scatter=0.15, seed=seed)
    atlas = optim.atlas(home / "plain.toml", data)
    assert len(atlas.document["sub_regions"]) == 1
    assert atlas.document["rests_on"]["sub_regions"].startswith("This is one sea")


def test_a_difference_in_one_month_is_weather_and_makes_no_border(home):
    data = seas.hindcast(east=seas.WEST, steps=730)
    data["VTPK"][:60, :, 4:] *= 1.8
    assert len(optim.atlas(home / "plain.toml", data).document["sub_regions"]) == 1


def test_a_small_third_sea_and_a_sheltered_cell_are_placed_rightly(home):
    data = seas.hindcast()
    data["VTPK"][:, 3, :2] *= 0.85
    data["VHM0"][:, 1, 1] = data["VHM0"][:, 1, 1].where(data["VHM0"][:, 1, 1] < 1)  # lower waves, same curve
    known = np.where(seas.in_east(4, 8), 2, 1)
    known[3, :2] = 3
    found = optim.atlas(home / "plain.toml", data).tables["atlas"]["sub_region"]
    assert found[1:].tolist() == known.ravel()[1:].tolist()


def test_under_ten_months_nothing_is_grouped(home):
    atlas = optim.atlas(home / "plain.toml", seas.hindcast(steps=500))
    assert len(atlas.document["sub_regions"]) == 1
    assert "9 calendar months" in atlas.document["not_grouped_because"]


def test_a_region_file_runs_unedited_and_equals_a_run_on_its_cells(two_seas, saved, home, tmp_path):
    moved = shutil.copytree(saved, tmp_path / "elsewhere")
    part, cells = two_seas.document["sub_regions"][1], two_seas.tables["atlas"]
    result = optim.run(moved / part["file"], overrides={"search.trials": 0, "uncertainty.replicates": 20})
    sites = cells["site"][cells["sub_region"] == 2].tolist()
    direct = optim.run(home / "gamma.toml", home / "grid.nc", AS_ALONE | {"data.sites": sites})
    assert result.coefficients == pytest.approx(direct.coefficients, rel=1e-5)
    assert result.coefficients == pytest.approx(part["relation"]["coefficients"], rel=1e-5)
    assert result.parameters == pytest.approx(direct.parameters, rel=1e-5)
    assert result.document["relation"]["record_r2"] == pytest.approx(direct.document["relation"]["record_r2"])
    assert result.document["uncertainty"]["blocks"] == 24


@pytest.mark.parametrize("chunk_steps", [8, 730], ids=["skipping chunks", "skipping steps"])
def test_a_sampled_summary_keeps_every_class_mean(home, tmp_path, monkeypatch, chunk_steps):
    path = seas.write_packed(
        seas.hindcast(rows=2, columns=4, steps=2920), tmp_path / "g.nc", (chunk_steps, 2, 4)
    )
    whole = optim.atlas(home / "gamma.toml", path)
    monkeypatch.setattr(plan, "_SAMPLED_ABOVE_VALUES", 0)
    sampled = optim.atlas(home / "gamma.toml", path)
    for ours, full in zip(sampled.sub_regions, whole.sub_regions, strict=True):
        assert len(ours.observations.summary.cells) < len(full.observations.summary.cells) / 2
        assert ours.observations.summary.count == pytest.approx(full.observations.summary.count)
        assert "one time step in 7" in ours["notes"][1]
    for ours, full in zip(sampled.document["sub_regions"], whole.document["sub_regions"], strict=True):
        assert ours["relation"]["coefficients"] == pytest.approx(full["relation"]["coefficients"], rel=1e-3)
        assert ours["parameters"] == pytest.approx(full["parameters"], rel=2e-3)
        assert ours["valid_hs_m"] == pytest.approx(full["valid_hs_m"])


def test_a_sub_region_too_sheltered_for_the_region_still_has_a_file_that_runs(home, tmp_path):
    data = seas.hindcast(rows=1, columns=4, east=seas.WEST)
    lagoon = data["longitude"] == -0.5
    data["VHM0"] = xr.where(lagoon, data["VHM0"].clip(max=2.2) / 5, data["VHM0"], keep_attrs=True)
    atlas = optim.atlas(home / "gamma.toml", data)
    part = atlas.document["sub_regions"][1]
    result = optim.run(atlas.save(tmp_path / "atlas") / part["file"], overrides=AS_ALONE)
    assert (part["cells"], result.document["relation"]["form"]) == (1, "steepness")
    assert result.document["spectrum"]["basis"] == "assumed"
