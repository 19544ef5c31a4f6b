"""Joining a `dask.distributed` cluster, and running jobs on it."""

import asyncio
import ctypes
import logging
import os
import platform
import secrets
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from optim.core.errors import InputError, import_extra
from optim.core.version import VERSION
from optim.plugins.contracts import Plugin
from optim.plugins.registry import added_plugins, register

_CONNECT_S = 6
_WITHOUT_WORKERS_S = 60
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h


class ClusterLost(InputError):
    """The cluster failed, not the input, so what is finished is worth keeping."""


@contextmanager
def joined_cluster(address: str) -> Iterator[Any]:
    """A client of the user's own scheduler, which is left running."""
    distributed = import_extra("distributed", "cluster", "--scheduler")
    _check_address(address)
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook has an event loop running already
            thread.submit(asyncio.run, asyncio.wait_for(_greet(address), _CONNECT_S)).result()
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except Exception as error:
        why = f" within {_CONNECT_S} s" if isinstance(error, OSError) else "; something else answered"
        raise InputError(
            f"--scheduler {address}: no Dask scheduler could be reached there{why}. Check the address that "
            "`dask scheduler` printed, or use --workers N for processes on this machine."
        ) from None
    # A client that loses its scheduler logs tracebacks, which say less than the error that follows.
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with client:
            yield client
    finally:
        log.setLevel(level)


async def _greet(address: str) -> None:
    """A client would hang on a server that says nothing, or that is no scheduler, such as its dashboard."""
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client")) as server:
        if (await server.identity())["type"] != "Scheduler":
            raise ValueError("not a scheduler")


def _check_address(address: str) -> None:
    from distributed.comm.addressing import get_address_host_port, parse_address

    try:
        is_sound = parse_address(address)[0] == "inproc" or 0 < get_address_host_port(address)[1] < 2**16
    except (ValueError, TypeError, NotImplementedError):
        is_sound = False
    if not is_sound:
        raise InputError(
            f"--scheduler {address!r}: this is not the address of a Dask scheduler. Give it as `dask "
            "scheduler` printed it, such as tcp://127.0.0.1:8786. Do not give the dashboard's address."
        )


def map_on_cluster(client: Any, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    """The scheduler gives a lost worker's jobs to another. Closing the client releases those that are left."""
    from distributed import KilledWorker

    name, call = f"seafit-{secrets.token_hex(8)}", partial(_on_worker, VERSION, added_plugins(), function)
    try:
        running = deque(
            client.submit(partial(call, item), key=f"{name}-{i}", priority=-i) for i, item in enumerate(items)
        )
        while running:
            yield _wait_for(client, running.popleft())
    except KilledWorker:
        raise ClusterLost(
            "One job crashed every worker that ran it, most likely for lack of memory. Give each worker "
            "more memory, or check that all workers can import seafit and its plug-ins. Then repeat the "
            "command with --resume."
        ) from None
    except (CancelledError, ConnectionError) as error:
        raise _scheduler_lost(error) from None
    except ImportError as error:
        raise ClusterLost(
            f"The cluster lacks a package ({error}). Install seafit and its plug-ins wherever the "
            "scheduler and the workers run, or give plug-ins with --plugin FILE.py."
        ) from None


def _wait_for(client: Any, future: Any) -> Any:
    """Its result, however long it takes, for as long as the cluster has workers."""
    seen_at = time.monotonic()
    while True:
        with suppress(TimeoutError):
            return future.result(min(5, _WITHOUT_WORKERS_S))
        try:
            seen_at = time.monotonic() if client.nthreads() else seen_at
        except (OSError, RuntimeError, AttributeError) as error:  # a closed client has no scheduler to ask
            raise _scheduler_lost(error) from None
        if time.monotonic() - seen_at >= _WITHOUT_WORKERS_S:
            raise ClusterLost(
                f"The scheduler has had no workers for {_WITHOUT_WORKERS_S} s. Start some with "
                "`dask worker ADDRESS`, and repeat the command with --resume."
            )


def _scheduler_lost(error: BaseException) -> ClusterLost:
    return ClusterLost(
        f"The scheduler was lost or cancelled the work ({type(error).__name__}). Start it again, and repeat "
        "the command with --resume."
    )


def _on_worker(version: str, plugins: tuple[Plugin, ...], function: Callable[[Any], Any], item: Any) -> Any:
    """Plug-ins travel with every job, so a worker that joins late has them too."""
    if version != VERSION:
        raise ClusterLost(
            f"A worker has seafit {VERSION}, and this is {version}. Install the same everywhere."
        )
    register(*plugins)
    with _keeping_freed_memory():
        return function(item)


@contextmanager
def _keeping_freed_memory() -> Iterator[None]:
    """Dask has glibc return every freed array to the system at once, which slows folding threefold."""
    set_by_dask = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    if not (set_by_dask.isdecimal() and platform.libc_ver()[0] == "glibc"):
        yield
        return
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_M_TRIM_THRESHOLD, 2**28)
    mallopt(_M_MMAP_THRESHOLD, 2**25)
    try:
        yield
    finally:
        mallopt(_M_TRIM_THRESHOLD, int(set_by_dask))
        mallopt(_M_MMAP_THRESHOLD, 2**17)  # glibc's default
