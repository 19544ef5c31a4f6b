"""Output folders: locked while a job runs, and written without touching what seafit did not write."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from optim.core.errors import InputError
from optim.storage.files import FULL_DISK, WINDOWS, FullDisk, naming_write_errors, sha256_of
from optim.storage.manifest import MANIFEST as MANIFEST
from optim.storage.manifest import Manifest, is_plain_file, path_in
from optim.storage.replacing import STAGING, begin, finish, remove_unedited

_LOCK, _NEW, _PREVIOUS, _PARTIAL, _TILES = ".seafit.lock", ".new", ".previous", ".partial", "tiles"
_JOURNALS, _TILE_FILES = r"journal\.(log|old)", r"\d+\.npz|.*\.seafit-[0-9a-f]{12}\.tmp"
_READER_WAITS_S = 30


@dataclass(frozen=True)
class OutputFolder:
    """A folder that this process alone may write. Get one from `claim_folder`.

    `workspace`, named `<folder>.partial`, holds what a job needs to resume: its journal, or its tiles. They
    outlive an interruption, and go when `publish` succeeds.
    """

    path: Path
    kind: str

    @property
    def workspace(self) -> Path:
        is_cut_off = self.path.is_dir() and (
            os.path.ismount(self.path) or not os.access(self.path.parent, os.W_OK)
        )
        return self.path / _PARTIAL if is_cut_off else self.path.with_name(self.path.name + _PARTIAL)

    def publish(self, fill: Callable[[Path], None]) -> None:
        """Have `fill` write into an empty folder, then put its files in place of seafit's earlier ones."""
        staging = self.path / STAGING
        new = staging if self.path.exists() else self.workspace / _NEW
        with naming_write_errors(self.path):
            try:
                with naming_write_errors(self.path):  # while the disk is as full as it got
                    new.mkdir()
                    fill(new)
                    manifest = Manifest.of(new, self.kind)
                    manifest.write(new / MANIFEST)
                if self.path.exists():
                    if new != staging:  # the folder was made meanwhile
                        new.rename(staging)
                    begin(self.path, manifest)
                    finish(self.path)
                else:
                    new.rename(self.path)
            finally:
                self._tidy()
            remove_tiles(self.workspace / _TILES)
            _remove_files(self.workspace, _JOURNALS)

    def _tidy(self) -> None:
        """Leave one whole result, whatever stopped this job or an earlier one."""
        shutil.rmtree(self.workspace / _NEW, ignore_errors=True)
        # seafit 1.0 replaced a folder by two renames, and may have been stopped between or after them.
        previous = self.workspace / _PREVIOUS
        if manifest := Manifest.read(previous):
            if Manifest.read(self.path):
                remove_unedited(
                    previous, [*manifest.files.items(), (MANIFEST, sha256_of(previous / MANIFEST))]
                )
            elif not self.path.exists():
                previous.rename(self.path)
        with suppress(OSError):
            previous.rmdir()
        finish(self.path)


@contextmanager
def claim_folder(path: "Path | str | OutputFolder", kind: str, wait_s: float = 0) -> Iterator[OutputFolder]:
    """Check that the folder is new, empty, or an earlier output of this kind, and lock it."""
    if isinstance(path, OutputFolder):
        yield path
        return
    folder = OutputFolder(Path(os.path.realpath(Path(path).expanduser())), kind)
    _check_ours(folder, path)
    workspace = folder.workspace
    created = [parent for parent in workspace.parents if not parent.exists()]
    with ExitStack() as held:
        with naming_write_errors(path):
            # A private folder's unfinished work is private too.
            mode = folder.path.stat().st_mode | 0o700 if folder.path.exists() else 0o777
            workspace.mkdir(mode, parents=True, exist_ok=True)
            # The marker tells a workspace from a user's folder that happens to have its name.
            (workspace / _LOCK).mkdir(exist_ok=True)
            try:
                held.enter_context(FileLock(workspace / _LOCK / "lock", timeout=wait_s))
            except Timeout:
                raise InputError(
                    f"{path}: another seafit job is writing here. Wait, or choose another --out."
                ) from None
        try:
            with naming_write_errors(path):
                folder._tidy()
            yield folder
        except OSError as error:
            if error.errno in FULL_DISK:
                raise FullDisk.at(error.filename or workspace) from None
            raise
        finally:
            with suppress(OSError):
                if [entry.name for entry in workspace.iterdir()] == [_LOCK]:
                    if WINDOWS:
                        held.close()  # it cannot remove an open file; elsewhere the lock guards the removal
                    shutil.rmtree(workspace / _LOCK)
                    for empty in (workspace, *created):
                        empty.rmdir()


def write_folder(path: "Path | str | OutputFolder", kind: str, fill: Callable[[Path], None]) -> Path:
    """Claim a folder and publish into it."""
    with claim_folder(path, kind) as folder:
        folder.publish(fill)
        return folder.path


def read_manifest(folder: Path) -> tuple[str, dict[str, str]] | None:
    """The kind of a folder that seafit wrote and the hash of each file; None for any other folder.

    Call it before reading the files: if a job was killed while it moved them in, this completes its work.
    """
    manifest = Manifest.read(folder)
    if manifest and manifest.replacing is not None:
        with claim_folder(folder, manifest.kind, _READER_WAITS_S):
            manifest = Manifest.read(folder)
        if manifest and manifest.replacing is not None:
            raise InputError(
                f"{folder}: a job was stopped while it wrote this folder, and its new files are gone. Run it again."
            )
    return (manifest.kind, manifest.files) if manifest else None


def remove_tiles(folder: Path) -> None:
    """The folder goes too, if they were all that it held."""
    _remove_files(folder, _TILE_FILES)
    with suppress(OSError):
        folder.rmdir()


def _remove_files(folder: Path, pattern: str) -> None:
    for path in list(folder.glob("*")):
        if re.fullmatch(pattern, path.name) and is_plain_file(path):
            path.unlink()


def _check_ours(folder: OutputFolder, as_given: Path | str) -> None:
    advice = "so it is left alone. Choose another --out."
    if not folder.path.name or (os.path.lexists(folder.path) and not folder.path.is_dir()):
        raise InputError(f"{as_given}: this is not a folder that seafit can write, {advice}")
    workspace = folder.workspace
    if os.path.lexists(workspace) and not _is_workspace(workspace):
        raise InputError(
            f"{workspace}: seafit needs this name for unfinished work but did not write it, {advice}"
        )
    entries = (
        set(folder.path.iterdir()) - {workspace, folder.path / STAGING} if folder.path.exists() else set()
    )
    if not all(map(_is_redirected_output, entries)):
        manifest = Manifest.read(folder.path)
        if manifest is None:
            raise InputError(f"{as_given}: this folder holds files that seafit did not write, {advice}")
        if manifest.kind != folder.kind:
            raise InputError(
                f"{as_given}: this folder holds another kind of output ({manifest.kind}), {advice}"
            )


def _is_workspace(workspace: Path) -> bool:
    """Empty or marked, and with no link through which a job would write somewhere else."""
    return (
        workspace.is_dir()
        and ((workspace / _LOCK).is_dir() or not any(workspace.iterdir()))
        and all(path_in(workspace, f"{name}/any") for name in (_LOCK, _TILES, _NEW, _PREVIOUS))
        and not any((workspace / name).is_symlink() for name in ("journal.log", f"{_LOCK}/lock"))
    )


def _is_redirected_output(path: Path) -> bool:
    """As in `mkdir r; seafit run --out r > r/log.txt`."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return True
    return False
