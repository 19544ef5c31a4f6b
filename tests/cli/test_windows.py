"""Faults that were found on Windows. Elsewhere, its conditions are imitated."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import click
import pytest

import optim
from optim.cli import app
from optim.core.errors import import_extra
from optim.storage import files


def test_piped_output_is_utf_8_whatever_the_code_page():
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment.pop("PYTHONIOENCODING", None)
    ran = subprocess.run(
        [sys.executable, "-m", "optim", "list"], env=environment, capture_output=True, check=True
    )
    assert "γ" in ran.stdout.decode("utf-8")


def test_a_star_reaches_an_option_as_typed_and_still_finds_files(tmp_path, monkeypatch, capsys):
    from openpyxl import Workbook

    book = Workbook()
    for sheet in (book.active, book.create_sheet("more")):
        for row in [("hs_m", "tp_s"), *((1 + i / 10, 6 + i / 10) for i in range(20))]:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(sys, "argv", ["seafit", "inspect", "*.xlsx", "--sheet", "*", "--json"])
    monkeypatch.setattr(click.core, "os", type("os", (), vars(os) | {"name": "nt"}))
    with pytest.raises(SystemExit, match="0"):
        app.main()
    assert json.loads(capsys.readouterr().out)["count"] == 40


def test_scratch_files_avoid_a_temporary_folder_that_is_not_ascii(tmp_path, monkeypatch):
    (tmp_path / "Ćorak").mkdir()
    monkeypatch.setattr(files, "WINDOWS", True)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Ćorak"))
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
    with files.scratch_folder() as folder:
        assert Path(folder).parent == tmp_path


def test_a_library_that_does_not_load_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    (tmp_path / "lacks_a_dll.py").write_text("raise FileNotFoundError('eum.dll')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(optim.InputError, match=r"cannot load a library of its own \(eum.dll\)"):
        import_extra("lacks_a_dll", "mike", "Reading MIKE")
