"""Where a job's journal lives: in the folder's workspace while it runs, and in the folder when it is done."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from optim.core.errors import InputError
from optim.solvers.journal import JOURNAL_FILE, Journal
from optim.storage.folders import OutputFolder, claim_folder

RESUME_HINT = "Give the same command with --resume to go on from here."


def claim_if_given(
    out: str | Path | None, kind: str, resume: bool
) -> AbstractContextManager[OutputFolder | None]:
    """The locked folder, for a job that writes only when it is given one."""
    if out is None and resume:
        raise InputError("resume needs out, the folder of the interrupted job.")
    return nullcontext() if out is None else claim_folder(out, kind)


@contextmanager
def open_journal(
    folder: OutputFolder | None, problem: Mapping[str, Any], resume: bool
) -> Iterator[Journal | None]:
    """With `resume`, go on from an interrupted job, or else from the finished one. Otherwise start afresh.

    An interruption leaves the journal for the next time. Bad input leaves things as they were.
    """
    if folder is None:
        yield None
        return
    path, finished = folder.workspace / JOURNAL_FILE, folder.path / JOURNAL_FILE
    interrupted, set_aside = path.exists(), path.with_suffix(".old")
    if interrupted and not resume:
        path.replace(set_aside)
    elif resume and not interrupted and finished.is_file():
        shutil.copyfile(finished, path)
    try:
        yield Journal(path, problem)
    except InputError:
        if not interrupted:
            path.unlink(missing_ok=True)
        elif not resume:
            set_aside.replace(path)
        raise
    except KeyboardInterrupt as interruption:
        interruption.add_note(RESUME_HINT)
        raise
