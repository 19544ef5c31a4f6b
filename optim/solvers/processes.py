"""Worker processes on this machine, from loky. They do not import the caller's script, and end when it does."""

import os
import pickle
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

import cloudpickle
from loky import BrokenProcessPool, ProcessPoolExecutor

from optim.core.errors import InputError
from optim.core.jobs import WorkerLostError, submitted

_ATTEMPTS = 3
_AHEAD = 16  # jobs for each worker, so that one slow job does not leave the others idle
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # a large job is not a leak
}


class Processes:
    """Functions and answers travel as files: loky waits for ever if a worker dies halfway through a message."""

    def __init__(self, count: int) -> None:
        self._count, self._lifeline, self._folder = (
            count,
            Pipe(duplex=False),
            tempfile.mkdtemp(prefix="seafit-"),
        )
        self._start()

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
        """If a worker dies, new workers take over the items that are not yet answered."""
        from optim.plugins.registry import added_plugins

        done = 0
        try:
            call = partial(_call, _stored((added_plugins(), function), self._folder))
            for _ in range(_ATTEMPTS):
                with suppress(BrokenProcessPool):
                    submit = partial(self._executor.submit, call)
                    for future in submitted(submit, items[done:], _AHEAD * self._count):
                        answer = _loaded(path := future.result())
                        path.unlink()
                        done += 1
                        yield answer
                    return
                self._executor.shutdown(kill_workers=True)
                self._start()
        except pickle.PicklingError as error:
            raise InputError(
                f"A plug-in or the data cannot be sent to a worker process ({error}). Use --workers 1."
            ) from None
        raise WorkerLostError(
            f"A worker process stopped before it had answered, {_ATTEMPTS} times. Continue with --resume. "
            "Use fewer --workers if memory is short."
        )

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def _start(self) -> None:
        self._executor = ProcessPoolExecutor(
            self._count,
            initializer=_prepare,
            initargs=(self._lifeline[0], self._folder),
            env=_ENVIRONMENT | dict(os.environ),
        )
        self._executor.submit(int)  # so that the workers start while the caller goes on


def _prepare(lifeline: Any, folder: str) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()  # nothing is ever sent, but the pipe closes however the parent dies
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends the workers
    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(OSError):
        os.dup2(2, 1)  # what a plug-in prints must not land in the command's JSON


def _call(function: Path, item: Any) -> Path:
    return _stored(_function(function)(item), str(function.parent))


@lru_cache(1)
def _function(path: Path) -> Any:
    from optim.plugins.registry import register

    plugins, function = _loaded(path)
    register(*plugins)
    return function


def _stored(value: Any, folder: str) -> Path:
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as stream:
        try:
            cloudpickle.dump(value, stream)
        except TypeError as error:
            raise pickle.PicklingError(error) from None
    return Path(stream.name)


def _loaded(path: Path) -> Any:
    with path.open("rb") as stream:
        return pickle.load(stream)
