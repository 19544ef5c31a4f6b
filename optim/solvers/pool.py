"""The one way to share work out: among threads, processes on this machine, or a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from multiprocessing import current_process
from numbers import Integral
from typing import Any

from loky import cpu_count

from optim.core.errors import InputError
from optim.core.jobs import Pool, submitted
from optim.core.progress import Progress, silent
from optim.solvers.cluster import joined_cluster, map_on_cluster
from optim.solvers.processes import Processes

_MOST_WORKERS, _MOST_BY_DEFAULT = 256, 4


def default_workers() -> int:
    return min(int(cpu_count()), _MOST_BY_DEFAULT)


@contextmanager
def open_pool(
    workers: int | None, scheduler: str | None = None, progress: Progress = silent
) -> Iterator[Pool]:
    """One worker is this process, and more are processes of their own. None is a few threads."""
    if workers is not None and scheduler is not None:
        raise InputError(
            "Give --workers for processes on this machine, or --scheduler for a cluster; not both."
        )
    if workers is not None and not (isinstance(workers, Integral) and 1 <= workers <= _MOST_WORKERS):
        raise InputError(f"--workers {workers!r}: give a whole number from 1 to {_MOST_WORKERS}.")
    with ExitStack() as stack:
        if scheduler is not None:
            progress("Joining the cluster", 0, None)
            yield Pool(partial(map_on_cluster, stack.enter_context(joined_cluster(scheduler))), progress)
        elif workers is None:
            threads = ThreadPoolExecutor(default_workers())
            # This waits for running jobs, so that none is still in a file when an error is raised.
            stack.callback(threads.shutdown, cancel_futures=True)
            yield Pool(partial(_map_on_threads, threads), progress)
        elif workers == 1 or current_process().daemon:  # a daemon may start no processes
            yield Pool(map, progress)
        else:
            yield Pool(stack.enter_context(closing(Processes(int(workers)))).map, progress)


def _map_on_threads(threads: ThreadPoolExecutor, function: Callable[[Any], Any], items: Sequence[Any]) -> Any:
    futures = submitted(lambda item: threads.submit(function, item), items, 2 * _MOST_BY_DEFAULT)
    return (future.result() for future in futures)
