"""The same table however it is run. Every server here is started by the test, on loopback."""

import json
import socket
import subprocess
import sys
import threading

import pandas as pd
import psutil
import pytest

import optim
from optim.plugins.registry import load_plugin_file
from optim.solvers import cluster
from tests.processes import workers_of

distributed = pytest.importorskip("distributed")

PLUGIN = """
import optim

def hyperbola(hs_m, *, p, q):
    return p + q / (hs_m + 0.8)

RELATION = optim.Relation("hyperbola", hyperbola, (optim.Parameter("p", 0.5), optim.Parameter("q", 1.0)))
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def make(home, tmp_path, small_tiles):
    """An atlas under a relation that no worker has installed."""
    (tmp_path / "plugin.py").write_text(PLUGIN)
    load_plugin_file(tmp_path / "plugin.py")
    return lambda **how: optim.atlas(
        home / "gamma.toml", home / "grid.nc", {"relation.form": "hyperbola"}, **how
    )


@pytest.fixture
def own_cluster(tmp_path):
    """`dask scheduler` and two of `dask worker`, in another folder than the client's."""
    (folder := tmp_path / "cluster").mkdir()

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", "address.json"]
        return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    worker = ("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
    processes = [start("scheduler", "--port", "0"), start(*worker), start(*worker)]
    try:
        with distributed.Client(
            scheduler_file=folder / "address.json", timeout=120, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=120)
        yield json.loads((folder / "address.json").read_bytes())["address"], processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def assert_same(one, other):
    pd.testing.assert_frame_equal(one.tables["atlas"], other.tables["atlas"], check_exact=True)
    assert one.document == other.document


def test_local_workers_give_the_same_table_need_no_dask_and_survive_a_loss(make, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    killed = []

    def kill_one(stage, done, total):
        if (stage, done) == ("Opening files", 1):
            killed.append(workers_of(psutil.Process())[0])
            killed[0].kill()

    default = make()
    assert_same(make(workers=1), default)
    assert_same(make(workers=2, progress=kill_one), default)
    assert killed
    assert not workers_of(psutil.Process())


def test_a_separate_cluster_gives_the_same_table_and_survives_losses(
    make, own_cluster, tmp_path, monkeypatch
):
    address, (_, first, second) = own_cluster
    default = make()
    assert_same(make(scheduler=address), default)

    def killing(worker):
        return lambda stage, done, total: (stage, done) == ("Reading tiles", 2) and worker.kill()

    assert_same(make(scheduler=address, progress=killing(first)), default)
    assert first.wait() != 0

    monkeypatch.setattr(cluster, "_WITHOUT_WORKERS_S", 1)
    with pytest.raises(optim.InputError, match=r"no workers.*--resume"):
        make(scheduler=address, progress=killing(second), out=tmp_path / "out")
    assert any((tmp_path / "out.partial" / "tiles").iterdir())


def answer_in_http(listening):
    with listening.accept()[0] as connection:
        connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")
        connection.recv(1000)


@pytest.mark.parametrize("server", ["refusing", "silent", "a web server"])
def test_an_unreachable_scheduler_is_a_clear_error(seafit, home, tmp_path, monkeypatch, server):
    assert cluster._CONNECT_S < 10  # which leaves time for the command to start, within 15 s
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if server != "refusing":
            held.listen()
        if server == "a web server":
            threading.Thread(target=answer_in_http, args=[held], daemon=True).start()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        said = seafit("atlas", "adriatic", "--data", home / "grid.nc", "--scheduler", address, code=2).stderr
    assert f"--scheduler {address}: no Dask scheduler could be reached" in said
    assert not any(tmp_path.iterdir())


def test_a_missing_extra_is_named(seafit, home, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert (
        "seafit[cluster]"
        in seafit("atlas", "adriatic", "--data", home / "grid.nc", "--scheduler", "unused", code=2).stderr
    )


@pytest.mark.parametrize("address", ["", "nonsense://", "tcp://127.0.0.1:port"])
def test_what_is_no_address_is_refused_before_connecting(seafit, home, address):
    said = seafit("atlas", "adriatic", "--data", home / "grid.nc", "--scheduler", address, code=2).stderr
    assert "not the address of a Dask scheduler" in said
