"""Hands jobs to Dask: to its threads in this process, or to the workers of a cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from optim.core.errors import InputError
from optim.core.jobs import Pool
from optim.core.progress import Progress
from optim.solvers.cluster import joined_cluster, local_cluster, run_on_cluster

_MOST_THREADS = 4  # a process unpacks one NetCDF chunk at a time, so further threads would only hold memory


@contextmanager
def open_pool(workers: int | None, scheduler: str | None, progress: Progress) -> Iterator[Pool]:
    if workers is not None and scheduler is not None:
        raise InputError(
            "Give --workers for a cluster on this machine, or --scheduler for your own; not both."
        )
    if workers is None and scheduler is None:
        yield Pool(_run_on_threads, progress)
        return
    progress("Starting the cluster" if scheduler is None else "Joining the cluster", 0, None)
    with local_cluster(workers) if scheduler is None else joined_cluster(scheduler) as client:
        yield Pool(partial(run_on_cluster, client), progress)


def _run_on_threads(jobs: Sequence[Callable[[], Any]], take: Callable[[int, Any], None]) -> None:
    from concurrent.futures import ThreadPoolExecutor

    from dask.system import CPU_COUNT
    from dask.threaded import get

    # Dask holds every result until the end. Each comes in a list, which is emptied as soon as it is taken.
    def finished(key: tuple[str, int], box: list[Any], *_: object) -> None:
        take(key[1], box.pop())

    graph = {("job", index): (partial(_boxed, job),) for index, job in enumerate(jobs)}
    # Leaving the executor waits for running jobs, so that none is still in a file when an error is raised.
    with ThreadPoolExecutor(min(CPU_COUNT, _MOST_THREADS)) as threads:
        get(graph, list(graph), pool=threads, callbacks=[(None, None, None, finished, None)])


def _boxed(job: Callable[[], Any]) -> list[Any]:
    return [job()]
