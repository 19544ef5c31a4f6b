"""A rerun leaves alone whatever seafit did not write, however it ends and whoever wrote the manifest."""

import errno
import itertools
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import optim
from optim import InputError
from optim.storage import files
from optim.storage.files import netcdf_target, sha256_of, write_file, writing_file
from optim.storage.folders import claim_folder, read_manifest, write_folder
from tests.storage.killing import NEW, OLD, STRIDE, filling, was_killed
from tests.systems import link, posix_only

USERS = ("", "notes.txt", ".git", ".git/refs", "parts", "parts/mine.txt")


def used_folder(out):
    write_folder(out, "result", filling(OLD))
    (out / ".git/refs").mkdir(parents=True)
    for name in ("notes.txt", "parts/mine.txt", "edited.csv"):
        (out / name).write_text(f"my {name}")
    out.chmod(0o700)
    return identities(out)


def identities(out):
    return {name: ((out / name).stat().st_ino, (out / name).stat().st_mode) for name in USERS}


def texts(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name != "manifest.json")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in found}


def whole_result(out):
    """OLD or NEW, as a reader finds it."""
    names = read_manifest(out)[1]
    found = {name: (out / name).read_text() for name in names}
    assert found in (OLD | {"edited.csv": "my edited.csv"}, NEW)
    return "new" if found == NEW else "old"


def assert_rerun_is_complete(out, before):
    mine = {
        "notes.txt": "my notes.txt",
        "parts/mine.txt": "my parts/mine.txt",
        "edited.edited.csv": "my edited.csv",
    }
    assert texts(out) == NEW | mine
    assert identities(out) == before
    assert {path.name for path in out.iterdir() if any(path.glob("*"))} == {".git", "parts", "more"}
    assert list(out.parent.iterdir()) == [out]


def test_a_rerun_keeps_inodes_modes_empty_folders_and_edits(tmp_path, caplog):
    before = used_folder(out := tmp_path / "out")
    write_folder(out, "result", filling(NEW))
    assert_rerun_is_complete(out, before)
    assert not (out / "gone").exists()
    assert "'edited.csv' was changed after seafit wrote it. It is kept as 'edited.edited.csv'" in caplog.text
    (out / "edited.csv").write_text("again")
    (out / "added.csv").write_text("edited, and no longer written")
    write_folder(out, "result", filling({"edited.csv": "third"}))
    assert [(out / f"edited.{n}.csv").read_text() for n in ("edited", "edited-2")] == [
        "my edited.csv",
        "again",
    ]
    assert (out / "added.csv").read_text() == "edited, and no longer written"


def test_a_kill_at_every_step_of_a_rerun_is_safe(tmp_path):
    seen = []
    for step in itertools.count(0, STRIDE):
        before = used_folder(out := tmp_path / str(step) / "out")
        if not was_killed(out, step):
            break
        assert identities(out) == before
        assert "my edited.csv" in texts(out).values()
        shutil.copytree(out, copy := tmp_path / f"copy{step}")
        seen.append(whole_result(copy))
        was_killed(out, step % 12)  # and again, while it clears up after the first
        write_folder(out, "result", filling(NEW))
        assert_rerun_is_complete(out, before)
    assert seen == sorted(seen, reverse=True)
    assert min(seen.count("old"), seen.count("new")) > 10 // STRIDE


@pytest.mark.parametrize("exists", [False, True])
def test_a_kill_at_every_step_of_a_first_run_is_safe(tmp_path, exists):
    for step in itertools.count(0, STRIDE):
        out = tmp_path / str(step) / "out"
        (out if exists else out.parent).mkdir(parents=True)
        if not was_killed(out, step):
            break
        assert exists or not out.exists() or texts(out) == NEW
        write_folder(out, "result", filling(NEW))
        assert texts(out) == NEW
        assert list(out.parent.iterdir()) == [out]
    assert step > 15


def half_replaced(out, monkeypatch, fill):
    with monkeypatch.context() as patch:
        patch.setattr("optim.storage.folders.finish", lambda folder: None)
        write_folder(out, "result", fill)


def test_a_half_replaced_folder_without_its_new_files_is_refused_and_can_be_rerun(tmp_path, monkeypatch):
    before = used_folder(out := tmp_path / "out")
    half_replaced(out, monkeypatch, filling(NEW))
    (out / ".seafit-new/a.csv").replace(out / "a.csv")
    shutil.rmtree(out / ".seafit-new")
    with pytest.raises(InputError, match="Run it again"):
        read_manifest(out)
    write_folder(out, "result", filling(NEW))
    assert_rerun_is_complete(out, before)


def test_load_completes_a_half_replaced_result(tmp_path, monkeypatch):
    frozen = Path(__file__).parents[1] / "frozen/format-1/result"
    out = write_folder(tmp_path / "out", "result", filling(OLD))
    no_manifest = shutil.ignore_patterns("manifest.json")
    half_replaced(
        out, monkeypatch, lambda to: shutil.copytree(frozen, to, ignore=no_manifest, dirs_exist_ok=True)
    )
    assert optim.load(out).document == optim.load(frozen).document
    assert not (out / "a.csv").exists()


def test_other_ends_of_lines_are_no_edit(tmp_path):
    out = write_folder(tmp_path / "out", "result", filling({"a.csv": "1\n2\n"}))
    (out / "a.csv").write_bytes(b"1\r\n2\r\n")
    assert texts(write_folder(out, "result", filling({"a.csv": "3"}))) == {"a.csv": "3"}


@posix_only
def test_a_private_file_or_folder_stays_private(tmp_path):
    used_folder(out := tmp_path / "out")
    (out / "a.csv").chmod(0o600)
    with claim_folder(out, "result") as folder:
        assert folder.workspace.stat().st_mode & 0o777 == 0o700
        folder.publish(filling(NEW))
    write_file(out / "a.csv", b"again", lambda head: True)
    assert (out / "a.csv").stat().st_mode & 0o777 == 0o600


def test_output_redirected_into_the_folder_arrives(tmp_path):
    (out := tmp_path / "out").mkdir()
    write = f"write_folder({str(out)!r}, 'result', lambda folder: (folder / 'a').touch())"
    program = f"from optim.storage.folders import write_folder; {write}; print('done')"
    for _ in ("the first run", "a rerun"):
        with (out / "mine.json").open("w") as stream:
            subprocess.run([sys.executable, "-c", program], stdout=stream, check=True)
        assert (out / "mine.json").read_text() == "done\n"


def test_notes_in_the_workspace_outlive_the_job(tmp_path):
    notes = {"note.txt": "mine", "1.npz": "mine", "tiles/note.txt": "mine", "drafts/journal.log": "mine"}
    with claim_folder(tmp_path / "out", "result") as folder:
        filling(notes | {"journal.log": "", "tiles/1.npz": ""})(folder.workspace)
    for _ in range(2):
        write_folder(tmp_path / "out", "result", filling(NEW))
        assert {name: text for name, text in texts(folder.workspace).items() if "lock" not in name} == notes


@pytest.mark.parametrize("renames_done", [1, 2])
def test_what_version_1_0_left_between_its_renames_is_taken_up(tmp_path, renames_done):
    used_folder(out := tmp_path / "out")
    (workspace := tmp_path / "out.partial").mkdir()
    filling({".seafit.lock/lock": "", "journal.log": "trials", ".new/a.csv": "half"})(workspace)
    out.rename(workspace / ".previous")
    if renames_done == 2:
        write_folder(tmp_path / "new", "result", filling(NEW)).rename(out)
    with claim_folder(out, "result"):
        assert (workspace / "journal.log").read_text() == "trials"
        assert whole_result(out) == ("old", "new")[renames_done - 1]
    kept = (out, workspace / ".previous")[renames_done - 1]
    assert (kept / "notes.txt").read_text() == "my notes.txt"
    assert (kept / "a.csv").exists() == (renames_done == 1)


@pytest.mark.parametrize("unfinished", [False, True])
def test_a_strangers_manifest_reaches_nothing_outside(tmp_path, unfinished):
    filling({"private/a.txt": "secret"})(tmp_path)
    out, secret = write_folder(tmp_path / "out", "result", filling(OLD)), tmp_path / "private/a.txt"
    link(out / "door", secret.parent)
    link(out / "added.csv", secret)
    names = ["../private/a.txt", "parts/../../private/a.txt", r"..\private\a.txt", str(secret), "door/a.txt"]
    listed = dict.fromkeys([*names, "added.csv", "", ".", "..", "a\0b", "x" * 999], sha256_of(secret))
    manifest = json.loads((out / "manifest.json").read_bytes())
    manifest["files"] |= listed
    if unfinished:
        filling({".seafit-new/manifest.json": json.dumps(manifest), ".seafit-new/door/a.txt": "theirs"})(out)
        manifest["replacing"] = list(listed.items())
    (out / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="door: seafit needs this name"):
        write_folder(out, "result", filling({"door/a.txt": "through the link"}))
    write_folder(out, "result", filling(NEW))
    assert texts(secret.parent) == {"a.txt": "secret"}
    assert (out / "added.csv").read_text() == "new"


@pytest.mark.parametrize("name", ["", "tiles", "journal.log", ".seafit.lock/lock", ".previous"])
def test_a_workspace_with_a_link_is_refused(tmp_path, name):
    filling({"private/1.npz": "secret"})(tmp_path)
    if name:
        (tmp_path / "out.partial/.seafit.lock").mkdir(parents=True)
    link(tmp_path / "out.partial" / name, tmp_path / "private")
    with pytest.raises(InputError, match="did not write it"):
        write_folder(tmp_path / "out", "result", filling(NEW))
    assert texts(tmp_path / "private") == {"1.npz": "secret"}


@pytest.mark.parametrize(
    "error",
    [OSError(errno.ENOSPC, "No space"), RuntimeError("NetCDF: HDF error"), PermissionError(13, "Denied")],
)
def test_a_full_disk_is_called_so_and_costs_nothing(tmp_path, monkeypatch, error):
    def fail(folder):
        (folder / "a.csv").write_text("half")
        raise error

    used_folder(out := tmp_path / "out")
    before = texts(tmp_path)
    if not isinstance(error, OSError) or error.errno != errno.ENOSPC:
        with pytest.raises((RuntimeError, InputError), match=r"HDF error|Denied"):
            write_folder(out, "result", fail)
        monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(used=10**9, free=0))
    with pytest.raises(InputError, match="the disk is full"):
        write_folder(out, "result", fail)
    with pytest.raises(InputError, match="the disk is full"), writing_file(out / "a.csv", lambda head: True):
        raise error
    assert texts(tmp_path) == before


def test_a_disk_that_fills_during_a_job_keeps_its_journal(tmp_path):
    def job():
        with claim_folder(tmp_path / "out", "result") as folder:
            (folder.workspace / "journal.log").write_text("trials")
            raise OSError(errno.ENOSPC, "No space")

    with pytest.raises(InputError, match="the disk is full"):
        job()
    assert (tmp_path / "out.partial/journal.log").read_text() == "trials"


@pytest.mark.parametrize("windows", sorted({True, os.name == "nt"}))
def test_a_netcdf_file_is_streamed_into_place_under_any_name(tmp_path, monkeypatch, windows):
    import netCDF4

    monkeypatch.setattr(files, "WINDOWS", windows)
    path = tmp_path / "Ćorak" / "海.nc"
    with writing_file(path, lambda head: False) as draft, netcdf_target(draft) as target:
        assert str(target).isascii() == windows
        with netCDF4.Dataset(target, "w") as dataset:
            dataset.title = "streamed"
        assert not path.exists()
    assert list(path.parent.iterdir()) == [path]
    with netCDF4.Dataset("read", memory=path.read_bytes()) as dataset:
        assert dataset.title == "streamed"


@pytest.mark.parametrize("held", ["parts/1.txt", "stale.csv"])
def test_a_file_that_another_program_holds_stops_the_rerun_before_it_starts(tmp_path, monkeypatch, held):
    used_folder(out := tmp_path / "out")
    before, rename = texts(out), Path.rename

    def as_on_windows(path, target):
        if path == out / held:
            raise PermissionError(errno.EACCES, "In use", str(path))
        return rename(path, target)

    if os.name != "nt":
        monkeypatch.setattr(files, "WINDOWS", True)
        monkeypatch.setattr(Path, "rename", as_on_windows)
    with (out / held).open(), pytest.raises(InputError, match=f"If {Path(held).name} is open in another"):
        write_folder(out, "result", filling(NEW))
    assert texts(out) == before
