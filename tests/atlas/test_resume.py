"""Finished tiles outlive an interruption."""

import json

import numpy as np
import pandas as pd
import pytest

import optim
from optim.api import atlas as api


@pytest.fixture
def interrupted(home, tmp_path, small_tiles, monkeypatch):
    """Runs into a folder where five pieces of twelve are done. Returns the atlas, and where it began."""
    monkeypatch.setattr(api.Atlas, "report_files", lambda atlas: {})

    def stop(stage, done, total):
        if (stage, done) == ("Reading tiles", 5):
            raise KeyboardInterrupt

    def run(overrides=None, **keywords):
        reports = []
        keywords = {"out": tmp_path / "out", "progress": lambda *report: reports.append(report)} | keywords
        atlas = optim.atlas(home / "plain.toml", home / "grid.nc", overrides, **keywords)
        return atlas, next(report[1:] for report in reports if report[0] == "Reading tiles")

    with pytest.raises(KeyboardInterrupt):
        run(progress=stop)
    return run


def test_resume_does_only_the_rest(interrupted, tmp_path):
    resumed, began = interrupted(resume=True)
    assert began == (5, 12)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    afresh, began = interrupted(resume=True)
    assert began == (0, 12)
    pd.testing.assert_frame_equal(resumed.tables["atlas"], afresh.tables["atlas"], check_exact=True)
    assert resumed.document == afresh.document


def test_other_classes_are_refused_but_another_form_is_not(interrupted):
    with pytest.raises(optim.InputError, match="leave out --resume"):
        interrupted({"classes.width_m": 0.5}, resume=True)
    assert interrupted({"relation.form": "power_law"}, resume=True)[1] == (5, 12)


def test_without_resume_it_starts_afresh(interrupted):
    assert interrupted()[1] == (0, 12)


def test_a_damaged_tile_is_read_again(interrupted, tmp_path):
    tile = next((tmp_path / "out.partial" / "tiles").iterdir())
    tile.write_bytes(tile.read_bytes()[:200])
    atlas, began = interrupted(resume=True)
    assert began[0] < 5
    assert atlas.document["data"]["count"] == 31 * 1460


def test_tiles_of_version_1_0_are_read_again(interrupted, tmp_path):
    for tile in (tmp_path / "out.partial" / "tiles").iterdir():
        with np.load(tile) as stored:
            arrays = dict(stored)
        header = json.loads(arrays["header"].item()) | {"identity": "as 1.0 worked it out"}
        del header["version"]
        np.savez(tile, **arrays | {"header": json.dumps(header)})
    atlas, began = interrupted(resume=True)
    assert began == (0, 12)
    assert atlas.document["data"]["count"] == 31 * 1460
