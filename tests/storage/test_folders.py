"""Nothing is lost: folders and files are replaced whole, and only if seafit wrote them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optim import InputError
from optim.storage.files import write_file
from optim.storage.folders import claim_folder, write_folder
from optim.storage.text import csv_text, file_stem, json_text
from tests.systems import link


def writing(**files):
    def fill(folder):
        for name, text in files.items():
            (folder / name).write_text(text)

    return fill


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_text()
        for p in folder.rglob("*")
        if p.is_file() and p.suffix != ".json"
    }


def test_a_second_write_replaces_seafits_files_and_keeps_the_users(tmp_path):
    out = write_folder(tmp_path / "out", "result", writing(a="1", stale="1"))
    (out / "notes").mkdir()
    (out / "notes/mine").write_text("mine")
    write_folder(out, "result", writing(a="2"))
    assert contents(tmp_path) == {"out/a": "2", "out/notes/mine": "mine"}
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


@pytest.mark.parametrize("own", ["thesis.txt", "manifest.json", "result.json"])
def test_a_folder_that_seafit_did_not_write_is_left_alone(tmp_path, own):
    (tmp_path / own).write_text("{}")
    with pytest.raises(InputError, match="did not write"):
        write_folder(tmp_path, "result", writing(a="1"))
    assert [path.name for path in tmp_path.iterdir()] == [own]


def test_other_things_in_the_way_are_left_alone(tmp_path):
    write_folder(tmp_path / "atlas", "atlas", writing(a="1"))
    (tmp_path / "atlas/b").write_text("mine")
    (tmp_path / "file").write_text("mine")
    (tmp_path / "out.partial").mkdir()
    (tmp_path / "out.partial/draft").write_text("mine")
    before = contents(tmp_path)
    for name, kind in (
        ("atlas", "result"),
        ("atlas", "atlas"),
        ("file", "result"),
        ("file/x", "result"),
        ("out", "result"),
    ):
        with pytest.raises(InputError):
            write_folder(tmp_path / name, kind, writing(b="2"))
    assert contents(tmp_path) == before


def test_an_interrupted_write_leaves_the_previous_result_whole(tmp_path):
    def interrupted(folder):
        (folder / "a").write_text("half")
        raise KeyboardInterrupt

    out = write_folder(tmp_path / "out", "result", writing(a="1"))
    with pytest.raises(KeyboardInterrupt):
        write_folder(out, "result", interrupted)
    assert contents(tmp_path) == {"out/a": "1"}


def test_a_second_job_cannot_claim_the_folder(tmp_path):
    with claim_folder(tmp_path / "out", "result") as folder:
        with pytest.raises(InputError, match="another seafit job"):
            write_folder(tmp_path / "out", "result", writing(a="2"))
        folder.publish(writing(a="1"))
    assert contents(tmp_path) == {"out/a": "1"}


def test_the_current_folder_and_a_link_can_be_written_twice(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    link(tmp_path / "link", "here")
    monkeypatch.chdir(tmp_path / "here")
    for target, text in ((".", "1"), (".", "2"), (tmp_path / "link", "3")):
        write_folder(target, "result", writing(a=text))
        assert Path("a").read_text() == text
    assert (tmp_path / "link").is_symlink()


def test_a_folder_whose_parent_is_read_only_is_worked_on_from_inside(tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    monkeypatch.setattr("os.access", lambda path, mode: False)
    for files in ({"a": "1", "stale": "1"}, {"a": "2"}):
        with claim_folder(tmp_path / "out", "result") as folder:
            assert [path.name for path in tmp_path.iterdir()] == ["out"]
            folder.publish(writing(**files))
    assert contents(tmp_path) == {"out/a": "2"}


def test_a_file_is_replaced_only_if_it_is_recognised(tmp_path):
    def is_ours(head):
        return head.startswith(b"seafit")

    write_file(tmp_path / "a", b"seafit 1", is_ours)
    write_file(tmp_path / "a", b"theirs", is_ours)
    with pytest.raises(InputError, match="left alone"):
        write_file(tmp_path / "a", b"seafit 3", is_ours)
    assert contents(tmp_path) == {"a": "theirs"}


def test_json_is_strict_and_csv_holds_no_formula():
    assert json.loads(json_text({"a": np.array([np.nan, np.inf, 1.5])})) == {"a": [None, None, 1.5]}
    table = pd.DataFrame({"=x": ["=1+1", "@a", "-b", "-1.5", "plain"], "n": [-1.0] * 5})
    assert csv_text(table).split() == ["'=x,n", "'=1+1,-1", "'@a,-1", "'-b,-1", "-1.5,-1", "plain,-1"]


@given(st.text())
def test_a_file_stem_cannot_leave_its_folder(text):
    stem = file_stem(text)
    assert stem == Path(stem).name != ""
    assert not set(stem) & set("./\\:\0")


def test_a_file_stem_is_no_device_of_windows():
    assert [file_stem(text) for text in ("Aux", "com1", "Console")] == ["Aux-sea", "com1-sea", "Console"]
