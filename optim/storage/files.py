"""Single files: written whole or not at all, and never over a file that seafit did not write."""

import hashlib
import os
import secrets
from collections.abc import Callable
from pathlib import Path

from optim.core.errors import InputError

_HEAD_BYTES = 2**16


def write_file(path: Path, content: bytes, is_ours: Callable[[bytes], bool]) -> None:
    """Write atomically. A file already there is replaced only if `is_ours` knows its first 64 kB."""
    path = path.expanduser()
    check_replaceable(path, is_ours)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".seafit-{secrets.token_hex(6)}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from None


def check_replaceable(path: Path, is_ours: Callable[[bytes], bool]) -> None:
    """Refuse a target that `write_file` would refuse; call it before long work."""
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path}: this is not a file. Give the name of a file to write.")
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
    if head and not is_ours(head):
        raise InputError(
            f"{path}: this file exists and is not one that this command wrote, so it is left alone. "
            "Choose another name, or remove it."
        )


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
