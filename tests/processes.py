"""Finding a job's workers among its child processes."""

from contextlib import suppress

import psutil


def workers_of(parent):
    workers = []
    for child in parent.children(recursive=True):
        with suppress(psutil.Error):
            workers += [child] if "popen_loky" in " ".join(child.cmdline()) else []
    return workers
