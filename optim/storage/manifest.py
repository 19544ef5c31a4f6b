"""The list of what seafit wrote in a folder. A stranger may have written the list, so no name in it is trusted."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from optim.storage.files import sha256_of, sha256_with_lf
from optim.storage.text import json_text

MANIFEST = "manifest.json"
_MOST_BYTES = 2**26


@dataclass(frozen=True)
class Manifest:
    """The hash of each file. `replacing` holds the earlier files, for as long as the folder has some of both."""

    kind: str
    files: dict[str, str]
    replacing: list[tuple[str, str]] | None = None

    @classmethod
    def of(cls, folder: Path, kind: str) -> "Manifest":
        files = {p.relative_to(folder).as_posix(): sha256_of(p) for p in folder.rglob("*") if p.is_file()}
        return cls(kind, dict(sorted(files.items())))

    @classmethod
    def read(cls, folder: Path) -> "Manifest | None":
        """None for a folder that seafit did not write."""
        path = folder / MANIFEST
        try:
            if not is_plain_file(path) or path.stat().st_size > _MOST_BYTES:
                return None
            found = json.loads(path.read_bytes())
            files = {name: str(digest) for name, digest in found["files"].items()}
            before = [(str(a), str(b)) for a, b in found["replacing"]] if "replacing" in found else None
            return cls(str(found["kind"]), files, before) if found["written_by"] == "seafit" else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None

    def write(self, path: Path) -> None:
        document = {"written_by": "seafit", "format": 1, "kind": self.kind, "files": self.files}
        unfinished = {} if self.replacing is None else {"replacing": self.replacing}
        path.write_bytes(json_text(document | unfinished).encode())


def path_in(folder: Path, name: str) -> Path | None:
    """None if the name leads out of the folder, or through a link. `folder` must be a real path."""
    path = folder / name
    try:
        direct = Path(os.path.realpath(path.parent)) == path.parent and ".." not in path.parts
    except (OSError, ValueError):
        return None
    return path if direct and path.parent.is_relative_to(folder) else None


def is_plain_file(path: Path) -> bool:
    return os.path.isfile(path) and not path.is_symlink()  # noqa: PTH113, for Path raises on a name too long


def is_unedited(path: Path, digests: set[str]) -> bool:
    """Whether the file has one of these hashes, whatever the ends of its lines."""
    if not (digests and is_plain_file(path)):
        return False
    return sha256_of(path) in digests or (
        path.stat().st_size <= _MOST_BYTES and sha256_with_lf(path) in digests
    )
