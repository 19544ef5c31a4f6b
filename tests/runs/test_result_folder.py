"""A result folder stands on its own, and `verify` tells when it no longer does."""

import getpass
import gzip
import json
import shutil
import socket
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import optim
from tests.seas import NO_SEARCH, QUICK, region_file, sea

PERIODS = """
[data]
files = ["sea.csv"]
band_hz = [0.03, 0.495]
[spectrum]
family = "jonswap"
gamma = { start = 3.3, min = 1.0, max = 7.0 }
[objective]
mean_period = 1
[search]
trials = 10
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    sea(gamma=2.5).to_csv(folder / "sea.csv", index=False)
    return folder, optim.run(region_file(folder, PERIODS), out=folder / "result")


@pytest.fixture
def moved(original, tmp_path):
    return Path(shutil.copytree(original[0] / "result", tmp_path / "moved"))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_every_figure_has_its_table_and_both_formats(moved):
    figures = {path.stem for path in (moved / "figures").glob("*.png")}
    assert figures == {path.stem for path in (moved / "figures").glob("*.svg")}
    assert {"relation", "spectra", "residuals", "search", "gamma_by_class"} <= figures
    assert figures <= {path.stem for path in moved.glob("*.csv")}


def test_nothing_stored_names_this_machine(original):
    folder = original[0]
    private = [str(folder), socket.gethostname(), f'"{getpass.getuser()}"']
    for path in (folder / "result").glob("*.*"):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        text = content.decode().partition("base64")[0]
        assert [word for word in private if len(word) > 4 and word in text] == [], path.name


def test_a_loaded_result_is_the_one_that_was_saved(original, moved, tmp_path):
    fresh, loaded = original[1], optim.load(moved)
    assert (
        loaded.document
        == fresh.document
        == json.loads((moved / "result.json").read_bytes(), parse_constant=pytest.fail)
    )
    assert np.array_equal(loaded.spectrum(2.0).density_m2_hz, fresh.spectrum(2.0).density_m2_hz)
    for name, table in fresh.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[name], table.reset_index(drop=True), check_dtype=False)
    again = loaded.save(tmp_path / "again")
    assert {p.name for p in again.rglob("*")} == {p.name for p in moved.rglob("*")}
    assert optim.verify(again).verified


def test_the_resolved_region_runs_without_the_data_to_the_same_answer(original, moved):
    assert optim.run(moved / "region.toml").parameters == pytest.approx(original[1].parameters, rel=1e-9)


def test_run_from_python_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    optim.run("adriatic", overrides={"search.trials": 5})
    assert list(tmp_path.iterdir()) == []


def test_spectrum_units_and_arguments(original):
    result = original[1]
    by_hz, by_omega = (
        result.spectrum(2.0, 8.0, freq_hz=[0, 0.125]),
        result.spectrum(2.0, 8.0, omega_rad_s=[0, np.pi / 4]),
    )
    assert by_hz.density_m2_hz == pytest.approx(2 * np.pi * by_omega.density_m2_s_rad)
    assert by_hz.density_m2_hz[0] == 0
    default = result.spectrum(2.0, 8.0)
    assert default.freq_hz[default.density_m2_hz.argmax()] == pytest.approx(0.125)
    assert default.hm0_m == pytest.approx(2.0, rel=2e-4)
    bad = [
        {"hs_m": 0},
        {"hs_m": np.nan},
        {"hs_m": 400},
        {"hs_m": "3"},
        {"hs_m": np.ones((2, 2))},
        {"freq_hz": "a"},
        {"tp_s": -1},
        {"freq_hz": [2, 1]},
        {"freq_hz": [1], "omega_rad_s": [1]},
    ]
    for keywords in bad:
        with pytest.raises(optim.InputError):
            result.spectrum(**{"hs_m": 2.0} | keywords)


def test_an_earlier_result_as_the_reference_is_copied_into_the_folder(moved, tmp_path):
    gamma = optim.load(moved).parameters["gamma"]
    overrides = NO_SEARCH | {
        "reference.family": moved,
        "objective": {"peak_energy": 1},
        "uncertainty.replicates": 0,
    }
    out = optim.run(moved / "region.toml", overrides=overrides | {"grid.hs_m": None}).save(
        tmp_path / "second"
    )
    shutil.rmtree(moved)
    assert optim.load(out).parameters["gamma"] == pytest.approx(gamma, rel=1e-4)
    assert str(tmp_path) not in (out / "region.toml").read_text() + (out / "result.json").read_text(
        encoding="utf-8"
    )
    assert optim.verify(out).verified


def test_verify_says_what_it_ran_from(seafit, original, moved):
    assert "stored class summary" in seafit("verify", moved).stdout
    shutil.copy(original[0] / "sea.csv", "renamed.csv")
    assert seafit("verify", moved, "--data", "renamed.csv", "--json").json["ran_from"] == "data"


def test_verify_accepts_other_line_endings_comments_and_spacing(moved):
    for path in moved.glob("*.csv"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    edit(moved / "region.toml", "[search]", "# checked\n[search]")
    (moved / "result.json").write_text(json.dumps(json.loads((moved / "result.json").read_bytes())))
    assert optim.verify(moved).failures == ()


@pytest.mark.parametrize("keep_manifest", [True, False])
@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("result.json", '"gamma": 2.', '"gamma": 3.', "parameters.gamma"),
        ("result.json", '"count": 5840', '"count": 5841', "data.count"),
        ("design.csv", "\n1,", "\n1,1", "design.csv: tp_s in row"),
        ("region.toml", "max = 7.0", "max = 6.0", "region.toml"),
    ],
)
def test_verify_names_an_edited_number(seafit, moved, name, old, new, cause, keep_manifest):
    edit(moved / name, old, new)
    if not keep_manifest:
        (moved / "manifest.json").unlink()
    assert cause in seafit("verify", moved, code=1).stdout


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("report.html", "It holds for Hs", "It holds for any Hs"), ("result.json", "is assumed", "is known")],
)
def test_verify_names_edited_words(seafit, moved, name, old, new):
    edit(moved / name, old, new)
    assert f"{name} was changed" in seafit("verify", moved, code=1).stdout


@pytest.mark.parametrize(
    ("key", "part"), [("parameters", "gamma"), ("provenance", "changed_keys"), ("uncertainty", "level")]
)
def test_an_edit_to_the_document_shows_without_the_manifest(moved, key, part):
    document = json.loads((moved / "result.json").read_bytes())
    del document[key][part]
    (moved / "result.json").write_text(json.dumps(document))
    (moved / "manifest.json").unlink()
    assert "edited" in {failure.code for failure in optim.verify(moved).failures}
    with pytest.warns(optim.ResultWarning, match="was changed"):
        optim.load(moved).spectrum(2.0)


@pytest.mark.parametrize(("name", "code"), [("design.csv", 1), ("summary.csv.gz", 1), ("report.html", 0)])
def test_verify_names_a_missing_file(seafit, moved, name, code):
    (moved / name).unlink()
    outcome = seafit("verify", moved, code=code)
    assert name in outcome.stdout + outcome.stderr


def test_verify_names_a_changed_data_file_or_summary(seafit, original, moved):
    records = pd.read_csv(original[0] / "sea.csv")
    records.loc[5, "hs_m"] += 0.01
    records.to_csv("sea.csv", index=False)
    assert "sea.csv has changed" in seafit("verify", moved, "--data", "sea.csv", code=1).stdout
    summary = moved / "summary.csv.gz"
    summary.write_bytes(gzip.compress(gzip.decompress(summary.read_bytes()).rsplit(b"\n", 2)[0]))
    assert "class summary is not the one" in seafit("verify", moved, code=1).stdout
    summary.write_bytes(summary.read_bytes()[:200])
    assert "truncated" in seafit("verify", moved, code=1).stdout


def test_verify_lists_versions_that_differ_without_failing(seafit, moved):
    edit(moved / "result.json", f'"numpy": "{np.__version__}"', '"numpy": "1.0"')
    assert f"numpy was 1.0, and is {np.__version__}" in seafit("verify", moved).stdout


@pytest.mark.parametrize("command", [("verify",), ("spectrum", "--hs-m", 2)])
@pytest.mark.parametrize(
    ("content", "words"),
    [("{", "not valid JSON"), ("[]", "not a seafit result"), ('{"format": 2}', "Upgrade seafit")],
)
def test_a_damaged_or_newer_result_is_refused(seafit, moved, command, content, words):
    (moved / "result.json").write_text(content)
    assert words in seafit(command[0], moved, *command[1:], code=2).stderr


@pytest.mark.parametrize(
    "key", ["spectrum", "parameters", "laws", "relation", "valid_hs_m", "warnings", "provenance"]
)
@pytest.mark.parametrize("value", ["text", [1], {"x": None}])
def test_a_result_with_a_wrong_part_is_refused_without_a_traceback(moved, key, value):
    document = json.loads((moved / "result.json").read_bytes())
    (moved / "result.json").write_text(json.dumps(document | {key: value}))
    with pytest.raises(optim.InputError, match=r"result\.json"):
        optim.load(moved).spectrum(2.0)


def test_init_never_replaces_an_edited_region_and_keeps_its_name_in_the_folder(seafit):
    sea().to_csv("sea.csv", index=False)
    seafit("init", "../my sea", "--data", "sea.csv")
    seafit("init", "../my sea", "--data", "sea.csv")
    assert "shape is assumed" in Path("my-sea.toml").read_text(encoding="utf-8")
    edit(Path("my-sea.toml"), "min_count = 10", "min_count = 20")
    assert "left alone" in seafit("init", "my-sea", "--data", "sea.csv", code=2).stderr
    assert optim.run("my-sea.toml", overrides=QUICK).region["classes"]["min_count"] == 20
