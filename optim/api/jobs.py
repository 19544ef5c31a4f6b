"""A long job's output folder. Its journal lives in the workspace while it runs, and in the folder after."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from optim.core.arguments import check_arguments
from optim.core.errors import InputError
from optim.core.progress import Progress
from optim.results.files import inside
from optim.results.stored import Stored
from optim.solvers.journal import JOURNAL_FILE, Journal
from optim.storage.folders import OutputFolder, claim_folder

S = TypeVar("S", bound=Stored[Any])
RESUME_HINT = "Give the same command with --resume to continue from here."


@dataclass(frozen=True)
class Job(Generic[S]):
    """`folder` is None for a job that writes nothing."""

    returns: type[S]
    folder: OutputFolder | None
    resume: bool
    progress: Progress

    def finish(self, made: Stored[Any]) -> S:
        """What a study made, as the public type. It is saved if there is a folder."""
        result = self.returns(**vars(made))
        if self.folder:
            self.progress("Writing the report", 0, None)
            result.save(self.folder)
        return result

    @contextmanager
    def journal(self, problem: Mapping[str, Any]) -> Iterator[Journal | None]:
        """With `resume`, go on from an interrupted job, or else from the finished one. Otherwise start afresh.

        An interruption leaves the journal for the next time. Bad input leaves things as they were.
        """
        if self.folder is None:
            yield None
            return
        path = inside(self.folder.workspace, JOURNAL_FILE)
        interrupted, set_aside = path.exists(), path.with_suffix(".old")
        if interrupted and not self.resume:
            path.replace(set_aside)
        elif (
            self.resume and not interrupted and (finished := inside(self.folder.path, JOURNAL_FILE)).exists()
        ):
            shutil.copyfile(finished, path)
        try:
            yield Journal(path, problem)
        except InputError:
            if not interrupted:
                path.unlink(missing_ok=True)
            elif not self.resume:
                set_aside.replace(path)
            raise
        except KeyboardInterrupt as interruption:
            interruption.add_note(RESUME_HINT)
            raise


@contextmanager
def open_job(returns: type[S], out: str | Path | None, resume: bool, progress: Progress) -> Iterator[Job[S]]:
    """Lock `out` before any work is done, so that a folder which cannot be written costs no time."""
    check_arguments(out=out, progress=progress)
    if out is None and resume:
        raise InputError("resume needs out, the folder of the interrupted job.")
    with nullcontext() if out is None else claim_folder(out, returns.kind.name) as folder:
        progress("Reading", 0, None)
        yield Job(returns, folder, resume, progress)
