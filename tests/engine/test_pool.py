"""What the pool promises, whatever it runs."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

import optim
from optim.core.jobs import WorkerLostError, submitted
from optim.solvers.pool import open_pool
from tests.processes import workers_of

ROOT = str(Path(optim.__file__).parents[1])
# As a notebook has it: no file, no guard, and functions and plug-ins that live in __main__ alone.
CELL = """
import optim
from optim.plugins.registry import find
from optim.solvers.pool import open_pool

def through_a_plugin(hs_m):
    print("chatter", flush=True)
    return float(find(optim.Relation, "mine").omega_peak(hs_m, a=6.0))

optim.register(optim.Relation("mine", lambda hs_m, *, a: a / hs_m, (optim.Parameter("a", 1.0),)))
with open_pool(2) as pool:
    print(list(pool.map(through_a_plugin, [1.0, 2.0, 3.0])))
"""
BUSY = """
import os, time
from optim.solvers.pool import open_pool

def job(number):
    open(f"{number}.started", "w").close()
    time.sleep(600)

with open_pool(2) as pool:
    list(pool.map(job, range(4)))
"""


def environment(tmp_path):
    (tmp_path / "temp").mkdir()
    return os.environ | {"PYTHONPATH": ROOT, "TMPDIR": str(tmp_path / "temp")}


@pytest.mark.parametrize("workers", [None, 1, 3])
def test_answers_and_errors_come_in_order(workers):
    def job(number):
        time.sleep(0.05 * (number == 0))
        if number == 150:
            raise optim.InputError("the last but 49")
        return number**2

    answers = []
    with open_pool(workers) as pool:
        assert list(pool.map(job, [])) == []
        with pytest.raises(optim.InputError, match="last but 49"):
            answers.extend(pool.map(job, range(200)))
    assert answers == [number**2 for number in range(150)]
    assert not workers_of(psutil.Process())


def test_only_a_few_jobs_run_ahead_of_the_reader():
    started = []
    next(submitted(started.append, range(100), ahead=4))
    assert len(started) == 5


def test_a_notebook_cell_sends_its_own_plugin_and_keeps_its_output_clean(tmp_path):
    ran = subprocess.run(
        [sys.executable, "-c", CELL], cwd=tmp_path, env=environment(tmp_path), capture_output=True, text=True
    )
    assert ran.stdout == "[6.0, 3.0, 2.0]\n", ran.stderr
    assert not any((tmp_path / "temp").iterdir())


def test_a_lost_worker_is_replaced_even_while_it_writes_a_large_answer(tmp_path):
    class DiesHalfway:
        def __reduce__(self):
            os._exit(9)

    def job(number):
        first_time = number == 5 and not (tmp_path / "died").exists()
        if first_time:
            (tmp_path / "died").touch()
        return [bytes([number]) * 2**20, DiesHalfway() if first_time else None]

    with open_pool(2) as pool:
        assert [answer[0][-1] for answer in pool.map(job, range(12))] == list(range(12))
    assert (tmp_path / "died").exists()


def test_a_job_that_kills_every_worker_is_reported():
    with open_pool(2) as pool, pytest.raises(WorkerLostError, match="--resume"):
        list(pool.map(os._exit, [9]))
    assert not workers_of(psutil.Process())


def test_what_cannot_be_sent_is_named():
    lock = threading.Lock()
    with open_pool(2) as pool:
        for function, item in ((lambda _: lock, 1), (str, lock)):
            with pytest.raises(optim.InputError, match=r"cannot be sent.*--workers 1"):
                list(pool.map(function, [item]))


def test_busy_workers_end_when_their_parent_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(BUSY)
    command = [sys.executable, "script.py"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment(tmp_path), stderr=subprocess.PIPE) as job:
        while len(list(tmp_path.glob("*.started"))) < 2:
            assert job.poll() is None
            time.sleep(0.05)
        family = psutil.Process(job.pid).children(recursive=True)
        assert len(workers_of(psutil.Process(job.pid))) == 2
        job.kill()
        job.communicate(timeout=60)
    alive = psutil.wait_procs(family, timeout=3)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    assert not any((tmp_path / "temp").iterdir())


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", 257])
def test_a_bad_count_is_refused(workers):
    with pytest.raises(optim.InputError, match="whole number from 1"), open_pool(workers):
        pass
