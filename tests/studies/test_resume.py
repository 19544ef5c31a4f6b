"""Jobs that are killed or interrupted for real, and resumed."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import optuna
import psutil
import pytest
from optuna.storages.journal import JournalFileBackend

import optim
from optim.plugins.registry import load_plugin_file
from tests.processes import workers_of
from tests.systems import posix_only

JOURNAL = Path("out.partial/journal.log")

# In a process with STALL_AFTER set, the term hangs once the journal has that many lines.
PLUGIN = """
import os, pathlib, time
import optim

def residuals(candidate, evidence):
    if "STALL_AFTER" in os.environ:
        journal = pathlib.Path("out.partial/journal.log")
        if journal.exists() and journal.read_bytes().count(b"\\n") >= int(os.environ["STALL_AFTER"]):
            pathlib.Path("stalled").touch()
            time.sleep(120)
    return candidate.on_grid.nu - 0.38

NU = optim.Term("nu", residuals)
"""
REGION = """
spectrum = { family = "jonswap", normalization = "log", gamma = { min = 1, max = 7 }, e0 = { max = 0.5 } }
grid = { hs_m = { start = 2, stop = 4, step = 2 }, omega_rad_s = { start = 0.3, stop = 5, step = 0.05 } }
objective = { hs = 1, nu = 1 }
search = { trials = 32, starts = 2 }
"""


@pytest.fixture(autouse=True)
def _region(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if sys.dont_write_bytecode:  # each subprocess would spend seconds compiling SciPy again
        monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.getbasetemp() / "bytecode"))
    Path("nu.py").write_text(PLUGIN)
    Path("sea.toml").write_text(REGION)
    load_plugin_file(Path("nu.py"))
    # Drawing takes longer than all the rest, and other tests look at the pages.
    monkeypatch.setattr("optim.api.reported.render", lambda page: {})


@contextmanager
def stalled(lines, command, *arguments):
    Path("stalled").unlink(missing_ok=True)
    job = subprocess.Popen(
        [sys.executable, "-m", "optim", command, "sea.toml", "--plugin", "nu.py", "--out", "out", *arguments],
        env=os.environ | {"STALL_AFTER": str(lines)},
        stderr=subprocess.PIPE,
        text=True,
        # A shell that runs the tests in the background leaves SIGINT ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    try:
        deadline = time.monotonic() + 120
        while not Path("stalled").exists():
            assert job.poll() is None, job.stderr.read()
            assert time.monotonic() < deadline
            time.sleep(0.02)
        yield job
    finally:
        job.kill()
        job.communicate()


def trials_in(path):
    storage = optuna.storages.JournalStorage(JournalFileBackend(str(path)))
    names = optuna.get_all_study_names(storage)
    studies = (optuna.load_study(study_name=name, storage=storage) for name in names)
    return {study.study_name: [(t.state, t.params, t.values) for t in study.trials] for study in studies}


def interrupted(**keywords):
    def progress(stage, done, total):
        if stage == "Searching" and done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optim.run("sea.toml", out="out", progress=progress, **keywords)
    return JOURNAL.read_bytes()


@posix_only
@pytest.mark.parametrize("sampler", ["tpe", "cmaes", "qmc", "random"])
def test_a_run_survives_kill_and_ctrl_c(sampler):
    choice = ("--set", f"search.sampler={sampler}")
    with stalled(12, "run", *choice) as job:
        with pytest.raises(optim.InputError, match="another seafit job"):
            optim.run("sea.toml", out="out")
        job.send_signal(signal.SIGKILL)
    with stalled(27, "run", *choice, "--resume") as job:
        job.send_signal(signal.SIGINT)
        assert job.wait(60) == 130
        assert "Traceback" not in job.stderr.read()
    before = JOURNAL.read_bytes()
    resumed = optim.run("sea.toml", overrides={"search.sampler": sampler}, out="out", resume=True)
    unbroken = optim.run("sea.toml", overrides={"search.sampler": sampler}, out="unbroken")
    assert resumed.document == unbroken.document
    assert Path("out/journal.log").read_bytes().startswith(before)
    trials = trials_in("out/journal.log")
    assert trials == trials_in("unbroken/journal.log")
    assert len(trials["search"]) == 32
    assert not JOURNAL.parent.exists()


@posix_only
def test_a_study_survives_kill_and_ctrl_c_and_leaves_no_worker(seafit):
    arguments = ("--samples", "8", "--workers", "2")
    for lines, sent, extra in ((70, signal.SIGKILL, ()), (200, signal.SIGINT, ("--resume",))):
        with stalled(lines, "sensitivity", *arguments, *extra) as job:
            workers = workers_of(psutil.Process(job.pid))
            second = seafit("sensitivity", "sea.toml", "--out", "out", "--resume", code=2)
            assert "another seafit job" in second.stderr
            job.send_signal(sent)
            # The workers share the job's standard error, which ends only when the last of them has.
            assert "Traceback" not in job.communicate(timeout=60)[1]
        assert len(workers) == 2
    before = JOURNAL.read_bytes()
    seafit("sensitivity", "sea.toml", "--samples", 8, "--workers", 1, "--out", "out", "--resume")
    optim.sensitivity("sea.toml", samples=8).save("unbroken")
    resumed, unbroken = (json.loads(Path(name, "manifest.json").read_bytes()) for name in ("out", "unbroken"))
    del resumed["files"]["journal.log"]
    assert resumed == unbroken
    assert Path("out/journal.log").read_bytes().startswith(before)
    trials = trials_in("out/journal.log")
    assert len(trials["sobol"]) == 8 * 4
    assert all(len(values) == 2 for _, _, values in trials["pareto"])

    other = seafit("sensitivity", "sea.toml", "--samples", 16, "--out", "out", "--resume", code=2)
    assert "--samples was 8 and is now 16" in other.stderr


def test_a_finished_search_can_be_extended():
    optim.run("sea.toml", overrides={"search.trials": 24}, out="out")
    before = Path("out/journal.log").read_bytes()
    assert optim.run("sea.toml", out="out", resume=True).document == optim.run("sea.toml").document
    assert Path("out/journal.log").read_bytes().startswith(before)


def test_the_search_for_weights_resumes():
    def progress(stage, done, total):
        if stage == "Confirming":
            raise KeyboardInterrupt

    question = ("sea.toml", {"gamma": 6.5}, None, {"search.trials": 0})
    with pytest.raises(KeyboardInterrupt):
        optim.weights(*question, out="out", progress=progress)
    solved = len(trials_in(JOURNAL)["weights"])
    assert optim.weights(*question, out="out", resume=True).document == optim.weights(*question).document
    assert len(trials_in("out/journal.log")["weights"]) == solved > 0


@pytest.mark.parametrize("tail", [b'{"op_code":4,"wor', b'{"op_code":4,\x00\x00\x00\n'])
def test_a_torn_last_line_is_dropped(tail):
    JOURNAL.write_bytes(interrupted() + tail)
    resumed = optim.run("sea.toml", out="out", resume=True)
    assert resumed.document == optim.run("sea.toml").document
    assert len(trials_in("out/journal.log")["search"]) == 32


def test_a_damaged_or_foreign_journal_is_refused():
    lines = interrupted().splitlines(keepends=True)
    JOURNAL.write_bytes(b"".join([*lines[:4], b"nonsense\n", *lines[4:]]))
    with pytest.raises(optim.InputError, match="damaged"):
        optim.run("sea.toml", out="out", resume=True)
    JOURNAL.write_bytes(b"".join(line for line in lines if b'"seafit"' not in line))
    with pytest.raises(optim.InputError, match="did not write"):
        optim.run("sea.toml", out="out", resume=True)


def test_another_problem_is_refused_by_name_and_the_journal_is_kept(seafit):
    before = interrupted()
    refusal = seafit("run", "sea.toml", "--out", "out", "--resume", "--set", "spectrum.gamma.max=6", code=2)
    assert "spectrum.gamma.max was 7.0 and is now 6.0" in refusal.stderr
    assert JOURNAL.read_bytes() == before


def test_a_changed_plugin_is_noticed_but_a_reworded_one_is_not():
    interrupted()
    optim.weights("sea.toml", {"gamma": 2}, overrides={"search.trials": 0}, out="study")
    Path("nu.py").write_text(PLUGIN.replace("0.38", "0.381"))
    load_plugin_file(Path("nu.py"))
    with pytest.raises(optim.InputError, match="plug-in's code"):
        optim.run("sea.toml", out="out", resume=True)
    with pytest.raises(optim.InputError, match="the term nu"):
        optim.weights("sea.toml", {"gamma": 2}, overrides={"search.trials": 0}, out="study", resume=True)
    Path("nu.py").write_text(PLUGIN.replace("residuals", "misses"))
    load_plugin_file(Path("nu.py"))
    assert optim.run("sea.toml", out="out", resume=True).status == "converged"


def test_changed_data_are_noticed():
    def write(period_s):
        rows = (f"{1 + i / 10},{period_s + i / 8}" for i in range(30))
        Path("records.csv").write_text("\n".join(["hs_m,tp_s", *rows]))

    settings = {"data": "records.csv", "overrides": {"classes.min_count": 1}}
    write(5.0)
    interrupted(**settings)
    write(5.1)
    with pytest.raises(optim.InputError, match="the data's hash was"):
        optim.run("sea.toml", out="out", resume=True, **settings)


def test_a_lost_worker_is_reported_and_the_journal_is_kept(seafit):
    dying = f"    if os.getpid() != {os.getpid()}:\n        os._exit(9)\n    return"
    Path("nu.py").write_text(PLUGIN.replace("    return", dying))
    outcome = seafit("sensitivity", "sea.toml", "--plugin", "nu.py", "--workers", 2, "--out", "out", code=1)
    assert "--resume" in outcome.stderr
    assert len(trials_in(JOURNAL)["search"]) == 32
