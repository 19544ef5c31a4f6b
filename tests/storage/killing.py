"""Writes a folder in another process, which dies without cleaning up just before its n-th change to the disk."""

import os
import subprocess
import sys
from pathlib import Path

from optim.storage.folders import claim_folder

OLD = {
    "a.csv": "old a",
    "edited.csv": "old e",
    "stale.csv": "old s",
    "gone/1.txt": "old 1",
    "parts/1.txt": "old 1",
}
NEW = {
    "a.csv": "new a",
    "edited.csv": "new e",
    "added.csv": "new",
    "parts/1.txt": "new 1",
    "more/2.txt": "new 2",
}
STRIDE = 1 if hasattr(os, "fork") else 5  # each step then costs a new interpreter
_CHANGES = ("os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.chmod", "os.truncate")
_KILLED = 9


def filling(files):
    def fill(folder):
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(text.encode())

    return fill


def was_killed(out, step):
    """False if the work was done in fewer steps."""
    if not hasattr(os, "fork"):
        code = subprocess.call(
            [sys.executable, "-m", __name__, out, str(step)], cwd=Path(__file__).parents[2]
        )
    elif child := os.fork():
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    else:
        try:
            _write(out, step)
            os._exit(0)
        finally:
            os._exit(1)
    assert code in (0, _KILLED)
    return code == _KILLED


def _write(out, steps_left):
    def count(event, arguments):
        nonlocal steps_left
        if event in _CHANGES or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
            steps_left -= 1
            if steps_left < 0:
                os._exit(_KILLED)

    sys.addaudithook(count)
    with claim_folder(out, "result") as folder:
        (folder.workspace / "journal.log").write_text("trials")
        folder.publish(filling(NEW))


if __name__ == "__main__":
    _write(sys.argv[1], int(sys.argv[2]))
