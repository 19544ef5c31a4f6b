"""The files that terms' settings and the reference name: reading them, and where a result keeps its copies."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from optim.core.errors import InputError
from optim.plugins.contracts import Term
from optim.plugins.named_file import NamedFile
from optim.plugins.registry import available
from optim.region.schema import REFERENCE_FILE
from optim.results.files import inside
from optim.storage.text import file_stem

TermFiles = Mapping[str, NamedFile]
"""By the dotted key of the setting, such as `objective.response.rao`."""

KEPT = "inputs/"
_MAX_BYTES = 2**28


def kept_paths(files: TermFiles) -> dict[str, str]:
    """For each key, the path of the copy from the stored region file."""
    return {
        key: f"{KEPT}{file_stem(key.removeprefix('objective.'))}/{file.name}" for key, file in files.items()
    }


def read_term_files(
    keys: Mapping[str, Any],
    folder: Path,
    overrides: Collection[str],
    known: TermFiles,
    known_keys: Mapping[str, Any],
) -> TermFiles:
    """Paths start from the region's `folder`; those set by an override, from the current one.

    A setting that still has its value of `known_keys` keeps its `known` file.
    """
    files, known_paths = {}, dict(_settings(known_keys))
    for key, path in _settings(keys):
        is_new = any(f"{key}.".startswith(f"{changed}.") for changed in overrides)
        if key in known and path == known_paths.get(key) and not (is_new and Path(path).is_file()):
            files[key] = known[key]
        else:
            files[key] = _read(key, Path(path), Path() if is_new else folder)
    return files


def read_kept_files(keys: Mapping[str, Any], folder: Path, prefix: str, where: Path) -> TermFiles:
    """From a stored result, which may be a stranger's. A copy that is missing is an error only in a run."""
    files = {}
    for key, path in _settings(keys):
        if not path.startswith(KEPT):
            raise InputError(
                f"{where}: {key} names another file, and seafit does not follow such paths from a result's folder. "
                "Restore the key and use --set; or, if you trust it, copy the region file elsewhere."
            )
        if (copy := inside(folder, path, _MAX_BYTES, prefix)).exists():
            files[key] = _read(key, copy)
    return files


def _settings(keys: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each setting that names a file, with its path. Those of a plug-in that is not loaded are told by their path."""
    if isinstance(reference := keys.get("reference"), Mapping) and isinstance(reference.get("file"), str):
        yield REFERENCE_FILE, reference["file"].replace("\\", "/")
    objective, terms = keys.get("objective"), available(Term)
    for name, table in objective.items() if isinstance(objective, Mapping) else ():
        declared = (
            [setting.name for setting in terms[name].settings if setting.kind == "file"]
            if name in terms
            else None
        )
        for setting, value in table.items() if isinstance(table, Mapping) else ():
            if isinstance(value, str) and (
                value.startswith(KEPT) if declared is None else setting in declared
            ):
                yield f"objective.{name}.{setting}", value.replace("\\", "/")


def _read(key: str, path: Path, folder: Path = Path()) -> NamedFile:
    path = folder / (path.expanduser() if path.parts[:1] == ("~",) else path)
    if "\0" in str(path) or not path.is_file():
        raise InputError(
            f"{key}: there is no file {path}. A path starts from the region file's folder, or with --set from the "
            "current one."
        )
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(
            f"{key}: {path} is over {_MAX_BYTES >> 20} MB, which is too large for a result to keep."
        )
    suffix = path.suffix if re.fullmatch(r"\.\w{1,10}", path.suffix) else ""
    return NamedFile(file_stem(path.name.removesuffix(suffix)) + suffix, path.read_bytes())
