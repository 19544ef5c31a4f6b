"""Output folders: locked while a job runs, and replaced whole or not at all."""

import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from optim.core.errors import InputError
from optim.storage.files import sha256_of
from optim.storage.text import json_text

MANIFEST = "manifest.json"
_LOCK, _NEW, _PREVIOUS, _INNER = ".seafit.lock", ".new", ".previous", ".partial"


@dataclass(frozen=True)
class OutputFolder:
    """A folder that this process alone may write. Get one from `claim_folder`.

    `workspace`, named `<folder>.partial`, holds what a job needs to resume. It outlives an interruption
    and goes when `publish` succeeds.
    """

    path: Path
    kind: str

    @property
    def workspace(self) -> Path:
        cannot_move = self.path.is_dir() and (
            self.path.is_mount() or not os.access(self.path.parent, os.W_OK)
        )
        return self.path / _INNER if cannot_move else self.path.with_name(self.path.name + _INNER)

    def publish(self, fill: Callable[[Path], None]) -> None:
        """Have `fill` write into an empty folder, then put that in place. The user's own files are kept."""
        new, previous = self.workspace / _NEW, self.workspace / _PREVIOUS
        shutil.rmtree(new, ignore_errors=True)
        try:
            new.mkdir()
            fill(new)
            files = {name: sha256_of(new / name) for name in _files_in(new)}
            manifest = {"written_by": "seafit", "format": 1, "kind": self.kind, "files": files}
            (new / MANIFEST).write_bytes(json_text(manifest).encode())
            self._keep_foreign_files(new)
            if self.workspace.parent == self.path or Path.cwd().is_relative_to(self.path):
                self._replace_in_place(new)
            else:
                if self.path.exists():
                    self.path.rename(previous)
                new.rename(self.path)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written ({error.strerror or error}).") from None
        finally:
            self.restore()
            shutil.rmtree(new, ignore_errors=True)
        self.clear_workspace()

    def restore(self) -> None:
        """Undo a replacement that was stopped between its two renames."""
        previous = self.workspace / _PREVIOUS
        if previous.exists() and not self.path.exists():
            previous.rename(self.path)
        shutil.rmtree(previous, ignore_errors=True)

    def clear_workspace(self) -> None:
        for entry in self.workspace.iterdir():
            if not entry.is_dir():
                entry.unlink()
            elif entry.name != _LOCK:
                shutil.rmtree(entry)

    def _replace_in_place(self, new: Path) -> None:
        """Some folders cannot be renamed, and a shell inside a renamed one is left stranded."""
        stale = (read_manifest(self.path) or ("", {}))[1].keys() & set(_files_in(self.path)) - set(
            _files_in(new)
        )
        for name in sorted(_files_in(new), key=lambda name: name != MANIFEST):
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(new / name, self.path / name)
        for name in stale:
            (self.path / name).unlink()

    def _keep_foreign_files(self, new: Path) -> None:
        ours = {MANIFEST, *(read_manifest(self.path) or ("", {}))[1]}
        for name in _files_in(self.path):
            if name in ours:
                continue
            if (new / name).exists():
                raise InputError(
                    f"{self.path / name}: seafit did not write this file, and would replace it. Move it."
                )
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(self.path / name, new / name, follow_symlinks=False)


@contextmanager
def claim_folder(path: "Path | str | OutputFolder", kind: str) -> Iterator[OutputFolder]:
    """Check that the folder is new, empty, or an earlier output of this kind, and lock it."""
    if isinstance(path, OutputFolder):
        yield path
        return
    folder = OutputFolder(Path(os.path.realpath(Path(path).expanduser())), kind)
    _check_ours(folder, path)
    workspace = folder.workspace
    created = [parent for parent in workspace.parents if not parent.exists()]
    with ExitStack() as held:
        try:
            workspace.mkdir(parents=True, exist_ok=True)
            # The marker tells a workspace from a user's folder that happens to have its name.
            (workspace / _LOCK).mkdir(exist_ok=True)
            held.enter_context(FileLock(workspace / _LOCK / "lock", timeout=0))
        except Timeout:
            raise InputError(
                f"{path}: another seafit job is writing here. Wait, or choose another --out."
            ) from None
        except OSError as error:
            raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another --out.") from None
        try:
            folder.restore()
            yield folder
        finally:
            if [entry.name for entry in workspace.iterdir()] == [_LOCK]:
                if os.name == "nt":
                    held.close()  # Windows cannot remove an open file; elsewhere the lock guards the removal
                shutil.rmtree(workspace, ignore_errors=True)
                for parent in created:
                    with suppress(OSError):
                        parent.rmdir()


def write_folder(path: "Path | str | OutputFolder", kind: str, fill: Callable[[Path], None]) -> Path:
    """Claim a folder and publish into it."""
    with claim_folder(path, kind) as folder:
        folder.publish(fill)
        return folder.path


def read_manifest(folder: Path) -> tuple[str, dict[str, str]] | None:
    """The kind of a folder that seafit wrote and the hash of each file; None for any other folder."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return (manifest["kind"], dict(manifest["files"])) if manifest["written_by"] == "seafit" else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _check_ours(folder: OutputFolder, as_given: Path | str) -> None:
    mend = "so it is left alone. Choose another --out."
    if not folder.path.name or folder.path.is_file() or folder.path.is_symlink():
        raise InputError(f"{as_given}: this is not a folder that seafit can replace, {mend}")
    workspace = folder.workspace
    if (
        workspace.exists()
        and not (workspace / _LOCK).exists()
        and (workspace.is_file() or _files_in(workspace))
    ):
        raise InputError(
            f"{workspace}: seafit needs this name for unfinished work but did not write it, {mend}"
        )
    if folder.path.exists() and any(entry != workspace for entry in folder.path.iterdir()):
        manifest = read_manifest(folder.path)
        if manifest is None:
            raise InputError(f"{as_given}: this folder holds files that seafit did not write, {mend}")
        if manifest[0] != folder.kind:
            raise InputError(f"{as_given}: this folder holds another kind of output ({manifest[0]}), {mend}")


def _files_in(folder: Path) -> list[str]:
    entries = (entry for entry in folder.rglob("*") if entry.is_symlink() or not entry.is_dir())
    names = (entry.relative_to(folder).as_posix() for entry in entries)
    return sorted(name for name in names if not name.startswith(f"{_INNER}/"))
