"""Independent jobs, handed to whatever runs them. `solvers.pool.open_pool` chooses what does."""

import operator
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from optim.core.progress import Progress, silent

T = TypeVar("T")
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]


class WorkerLostError(RuntimeError):
    """Workers keep dying, as when the system runs out of memory or a plug-in crashes the interpreter."""


@dataclass(frozen=True)
class Pool:
    """`map(function, items)` yields the answers in the order of the items, each as soon as it can."""

    map: Mapper = map
    progress: Progress = silent

    def each(
        self, stage: str, jobs: Sequence[Callable[[], T]], take: Callable[[int, T], None], done: int = 0
    ) -> None:
        """Give `take` each job's index and result, in order and in this thread. `done` were done before."""
        self.progress(stage, done, done + len(jobs))
        for index, result in enumerate(self.map(operator.call, jobs)):
            take(index, result)
            self.progress(stage, done + index + 1, done + len(jobs))

    def results(self, stage: str, jobs: Sequence[Callable[[], T]]) -> list[T]:
        results: list[T] = []
        self.each(stage, jobs, lambda _, result: results.append(result))
        return results


def submitted(submit: Callable[[Any], T], items: Iterable[Any], ahead: int) -> Iterator[T]:
    """Each item's future. Only so many are submitted ahead, so that answers cannot pile up unread."""
    futures: deque[T] = deque()
    for item in items:
        futures.append(submit(item))
        if len(futures) > ahead:
            yield futures.popleft()
    while futures:
        yield futures.popleft()
