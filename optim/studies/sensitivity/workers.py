"""Worker processes that apply one function to many items, and end when their parent does.

Each is a fresh interpreter on a pair of pipes. Unlike a fork it inherits no lock, and unlike the `spawn` of
multiprocessing it does not import the caller's script, which therefore needs no `__main__` guard.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeVar, cast

from optim.core.errors import InputError
from optim.plugins.registry import added_plugins, register

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_LARGEST_BATCH = 8
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class WorkerLostError(RuntimeError):
    """A worker died, as when the system runs out of memory or a plug-in crashes the interpreter."""


class Workers:
    """With no processes, the work is done in this one."""

    def __init__(self, processes: Sequence["subprocess.Popen[bytes]"] = ()) -> None:
        self._count = len(processes)
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        self._known: dict[int, object] = {}
        self.threads = ThreadPoolExecutor(self._count or 1)
        for process in processes:
            self._idle.put(process)

    def map(self, function: Callable[[Item], Answer], items: Sequence[Item]) -> Iterator[Answer]:
        """The answers in the order of the items, each as soon as those before it are in."""
        if not self._count or not items:
            return map(function, items)
        packed, size = _packed(function), min(1 + len(items) // (32 * self._count), _LARGEST_BATCH)

        def ask(batch: Sequence[Item]) -> list[Answer]:
            process = self._idle.get()
            try:
                news = None if self._known.get(process.pid) is function else packed
                self._known[process.pid] = function
                return cast(list[Answer], _exchange(process, (news, batch)))
            finally:
                self._idle.put(process)

        batches = (items[first : first + size] for first in range(0, len(items), size))
        return (answer for answers in self.threads.map(ask, batches) for answer in answers)


@contextmanager
def start_workers(count: int) -> Iterator[Workers]:
    """They start up while the caller goes on. Ctrl-C reaches the parent alone, which ends them."""
    command = [sys.executable, "-c", _PROGRAM, *map(str, sys.path)]
    processes: list[subprocess.Popen[bytes]] = []
    workers = Workers()
    try:
        for _ in range(count if count > 1 else 0):
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            environment = _ONE_THREAD | dict(os.environ)
            processes.append(subprocess.Popen(command, env=environment, start_new_session=True, **pipes))
        workers = Workers(processes)
        yield workers
    finally:
        for process in processes:
            process.kill()
        workers.threads.shutdown(cancel_futures=True)
        for process in processes:
            with suppress(OSError), process:  # closes the pipes, and waits
                pass


def serve() -> None:
    """The life of a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a plug-in prints must not land among the answers
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.fdopen(os.dup(0), "rb"), requests), daemon=True).start()
    while True:
        news, batch = pickle.loads(requests.get())
        if news:
            plugins, function = pickle.loads(news)
            register(*plugins)
        reply = [function(item) for item in batch]
        try:
            _send(answers, reply)
        except OSError:
            os._exit(0)


def _listen(stream: IO[bytes], requests: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent dies, however it dies. Then stop, even in the middle of a solve."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            requests.put(pickle.load(stream))
    os._exit(0)


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _exchange(process: "subprocess.Popen[bytes]", request: object) -> Any:
    try:
        _send(cast(IO[bytes], process.stdin), pickle.dumps(request))
        return pickle.load(cast(IO[bytes], process.stdout))
    except (EOFError, OSError, pickle.UnpicklingError):
        raise WorkerLostError(
            "A worker process stopped before it had answered. Go on with --resume, and with fewer --workers "
            "if memory is short."
        ) from None


def _packed(function: object) -> bytes:
    import cloudpickle  # type: ignore[import-untyped]

    try:
        return bytes(cloudpickle.dumps((added_plugins(), function)))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(
            f"A plug-in or the data cannot be sent to a worker process ({error}). Use --workers 1."
        ) from None
