"""A folder from a stranger reaches nothing outside itself, and cannot fill the memory."""

import gzip
import json
import os
import re
import shutil
import zipfile

import pytest

import optim
from optim.region.files import read_region_file, region_text
from optim.region.spectra_file import read_spectra_file
from optim.region.validation import with_overrides
from optim.results.provenance import region_sha256
from tests.results.test_kinds import rewrite
from tests.systems import link

SECRET = "salary_of_the_captain"
NESTED = "[" * 100_000 + "]" * 100_000


@pytest.fixture
def private(folders):
    (folders / "private.csv").write_text(f"{SECRET},bonus\n1,2\n")
    return folders / "private.csv"


def refusal(call, *arguments, **keywords):
    """What was said, whether as an error or as the failures of a verification."""
    try:
        said = " ".join(failure.message for failure in call(*arguments, **keywords).failures)
    except optim.InputError as error:
        said = str(error)
    assert SECRET not in said
    return said


def set_keys(path, changes):
    """With the hashes put right, so that only the guard can stop it."""
    keys = with_overrides(read_region_file(path), changes)
    path.write_text(region_text(keys, ""), encoding="utf-8")
    for document in path.parent.glob("[rsw]*.json"):
        rewrite(document, lambda stored: stored["provenance"].update(region_sha256=region_sha256(keys)))


@pytest.mark.parametrize(
    "file",
    [
        *(f"result/{name}" for name in ("result.json", "region.toml", "summary.csv.gz", "design.csv")),
        *("result/journal.log", "sensitivity/sweep.csv", "weights/region.toml", "waves/report.html"),
        *("atlas/atlas.csv", "atlas/sub_regions/sea-1.toml", "atlas/sub_regions/sea-1.summary.csv.gz"),
        "design waves/manifest.json",
    ],
)
def test_a_link_out_of_the_folder_is_not_followed(folders, private, file):
    link(folders / file, private)
    folder = folders / file.partition("/")[0]
    assert "will not follow it" in refusal(optim.load, folder)
    assert file.endswith("journal.log") or "will not follow it" in refusal(optim.verify, folder)


def test_nor_by_the_commands_that_open_less(seafit, folders, private):
    for file in ("result/region.toml", "atlas/atlas.csv", "weights/journal.log"):
        link(folders / file, private)
    for command in (
        ("run", folders / "result"),
        ("run", folders / "result/region.toml"),
        ("spectrum", folders / "atlas", "--hs-m", 2, "--latitude-deg", 43, "--longitude-deg", 15),
        ("weights", "adriatic", "--target", "gamma=1.8", "--out", folders / "weights", "--resume"),
    ):
        assert "will not follow it" in seafit(*command, code=2).stderr
    assert private.read_text().startswith(SECRET)


def test_a_linked_subfolder_is_not_followed_but_the_folder_itself_may_be_a_link(folders):
    link(folders / "latest", folders / "atlas")
    assert optim.run(folders / "latest/sub_regions/sea-1.toml").status == "converged"
    assert optim.load(folders / "latest").sub_regions
    link(folders / "atlas/sub_regions", shutil.move(folders / "atlas/sub_regions", folders / "elsewhere"))
    assert "will not follow it" in refusal(optim.load, folders / "atlas")
    assert "will not follow it" in refusal(optim.run, folders / "atlas/sub_regions/sea-1.toml")


@pytest.mark.parametrize(
    "file", ["result/region.toml", "sensitivity/region.toml", "atlas/sub_regions/sea-1.toml"]
)
@pytest.mark.parametrize(
    ("key", "path"),
    [
        *(("data.files", path) for path in ("../private.csv", "{}/private.csv", "~/*.csv")),
        *(("data.summary", path) for path in ("../../private.csv", "{}/private.csv", "..\\private.csv")),
        *(("reference.family", path) for path in ("../result", "{}/result", "./reference/../../result")),
    ],
)
def test_a_stored_region_names_nothing_outside(folders, private, file, key, path):
    set_keys(folders / file, {key: path.format(folders)})
    folder = folders / file.partition("/")[0]
    for call, given in ((optim.load, folder), (optim.verify, folder), (optim.run, folders / file)):
        assert re.search("does not follow|not inside it", refusal(call, given))


def test_nor_do_the_settings_in_a_studys_document(folders, private):
    rewrite(folders / "weights/weights.json", lambda d: d["provenance"].pop("region_sha256"))
    rewrite(
        folders / "weights/weights.json",
        lambda d: d["provenance"]["region"].update(data={"files": [str(private)]}),
    )
    assert "does not follow" in refusal(optim.verify, folders / "weights")


@pytest.mark.parametrize("name", ["../private", "{}/private", "C:private", "a\0"])
def test_a_document_names_no_table_or_sub_region_outside(folders, private, name):
    name = name.format(folders)
    rewrite(folders / "result/result.json", lambda document: document["tables"].append(name))
    rewrite(folders / "atlas/atlas.json", lambda d: d["sub_regions"][0].update(file=f"{name}.csv"))
    manifest = json.loads((folders / "waves/manifest.json").read_bytes())
    manifest["files"][f"{name}.csv"] = "0"
    (folders / "waves/manifest.json").write_text(json.dumps(manifest))
    for kind in ("result", "atlas", "waves"):
        for call in (optim.load, optim.verify):
            assert "not inside it" in refusal(call, folders / kind)


def test_saving_writes_nothing_outside(made, tmp_path, no_reports):
    result = optim.Result(
        made["result"].document, {"../../out": made["result"].tables["design"]}, made["result"].region
    )
    assert "not inside it" in refusal(result.save, tmp_path / "a/b")
    assert list(tmp_path.rglob("*.csv")) == []


@pytest.mark.parametrize("name", ["result.json", "design.csv", "journal.log", "summary.csv.gz"])
def test_a_huge_file_is_refused_by_its_size(folders, name):
    with (folders / "result" / name).open("ab") as file:
        file.truncate(2**30 + 1)  # a hole, which takes no room
    assert "too large" in refusal(optim.load, folders / "result")


def test_a_folder_or_a_pipe_in_place_of_a_file_is_not_opened(folders):
    (folders / "result/design.csv").unlink()
    getattr(os, "mkfifo", os.mkdir)(folders / "result/design.csv")
    assert "not an ordinary file" in refusal(optim.load, folders / "result")


@pytest.mark.parametrize(
    "content", [NESTED, '{"format": 1, "data": {"a": ' + "[" * 400 + "]" * 400 + "}}"], ids=["very", "less"]
)
@pytest.mark.parametrize("file", ["result/result.json", "atlas/atlas.json"])
def test_a_deeply_nested_document_gives_one_line(seafit, folders, file, content):
    (folders / file).write_text(content)
    assert re.fullmatch(r"Error: .*nested too deeply.*\n", seafit("verify", folders / file, code=2).stderr)


@pytest.mark.parametrize("file", ["summary.csv.gz", "manifest.json", "journal.log"])
def test_so_does_deep_nesting_elsewhere(seafit, folders, file):
    content = f"{'# ' * file.endswith('.gz')}{NESTED}\n{{}}\n".encode()
    (folders / "result" / file).write_bytes(gzip.compress(content) if file.endswith(".gz") else content)
    said = seafit("run", folders / "result", "--out", folders / "result", "--resume", code=2).stderr
    assert re.fullmatch(r"Error: .*\n", said)


def test_a_summary_that_unpacks_to_far_too_much_is_refused_unread(folders):
    (folders / "result/summary.csv.gz").write_bytes(gzip.compress(b"0\n" * 2**20) * 2000)
    assert re.search("too large|expands over", refusal(optim.load, folders / "result"))
    with zipfile.ZipFile(folders / "spectra.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("header.json", bytes(2**26))
    assert "too large" in refusal(read_spectra_file, folders / "spectra.npz")


@pytest.mark.parametrize("column", ["latitude", "status", "a", "hs_min_m"])
def test_a_damaged_table_of_cells_is_named(folders, column):
    path = folders / "atlas/atlas.csv"
    path.write_text(re.sub(rf"\b{column}\b", "other", path.read_text(encoding="utf-8"), count=1))
    atlas = optim.load(folders / "atlas")
    assert "damaged" in refusal(atlas.spectrum, 2.0, latitude_deg=43.0, longitude_deg=15.5)


@pytest.mark.parametrize(
    ("old", "new"),
    [(r"\n(\d+,\d+),\d+,", r"\n\1,99999999999,"), ('"warnings": .', '"warnings": [1], "x": [')],
)
def test_a_summary_with_impossible_content_is_refused(folders, old, new):
    path = folders / "result/summary.csv.gz"
    path.write_bytes(
        gzip.compress(re.sub(old, new, gzip.decompress(path.read_bytes()).decode(), count=1).encode())
    )
    assert "or damaged" in refusal(optim.run, folders / "result")
