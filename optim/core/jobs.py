"""Independent jobs, handed to whatever runs them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from optim.core.progress import Progress

T = TypeVar("T")
Runner = Callable[[Sequence[Callable[[], Any]], Callable[[int, Any], None]], None]


@dataclass(frozen=True)
class Pool:
    run: Runner
    progress: Progress

    def each(
        self, stage: str, jobs: Sequence[Callable[[], T]], take: Callable[[int, T], None], done: int = 0
    ) -> None:
        """Give `take` each job's index and result as it ends, in this thread. `done` were done before."""
        total = done + len(jobs)

        def counted(index: int, result: T) -> None:
            nonlocal done
            take(index, result)
            done += 1
            self.progress(stage, done, total)

        self.progress(stage, done, total)
        if jobs:
            self.run(jobs, counted)

    def results(self, stage: str, jobs: Sequence[Callable[[], T]]) -> list[T]:
        """In the order of the jobs."""
        results: dict[int, T] = {}
        self.each(stage, jobs, results.__setitem__)
        return [results[index] for index in range(len(jobs))]
