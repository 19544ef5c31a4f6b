"""Finding, reading and writing region files, and finding a stored result."""

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from optim.core.arguments import check_arguments
from optim.core.errors import InputError, unknown_name
from optim.readers.source import open_text
from optim.results.kinds import RUN, Kind, kind_in, manifest_of

REGION_FILE, SUB_REGION_FOLDER = "region.toml", "sub_regions"
_MAX_REGION_CHARACTERS = 2**20


def shipped_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_regions" if (package / "_regions").is_dir() else package.parent / "regions"


def shipped_regions() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_folder().glob("*.toml"), key=lambda path: path.stem)}


def find_region(region: str | Path) -> Path:
    """A region file, a result folder's resolved region, or a shipped name."""
    path, shipped = _typed(region), shipped_regions()
    if path.is_file():
        return path
    if str(region) in shipped:
        return shipped[str(region)]
    for candidate in (path / REGION_FILE, Path(f"{path}.toml")):
        if candidate.is_file():
            return candidate
    if path.is_dir() and path.name:
        raise InputError(f"{region}: this folder holds no {REGION_FILE}. Give the path of a region file.")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{region}: no such region file. Check the path, or write one with `seafit init`.")
    raise InputError(f"{unknown_name('region', str(region), shipped)} Or give the path of a region file.")


def read_region_file(path: Path) -> dict[str, Any]:
    text = ""
    if not path.is_file() or path.stat().st_size:
        with open_text(path) as stream:
            text = stream.read(_MAX_REGION_CHARACTERS + 1)
    if len(text) > _MAX_REGION_CHARACTERS:
        raise InputError(f"{path}: over 1 MB, so this is not a region file. Data files go after --data.")
    try:
        # Word processors and web pages leave no-break spaces, which look like any other.
        document = tomllib.loads(text.replace("\xa0", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path}: not a valid region file (TOML): {error}. {_likely_fix(path, text)}"
        ) from None
    if not document:
        raise InputError(f"{path}: the region file is empty. Write one with `seafit init`.")
    return {"name": path.stem} | document


def region_text(document: Mapping[str, Any], heading: str) -> str:
    """TOML in the style of the shipped regions, with a parameter to a line."""
    toml = tomlkit.document()
    toml.add(tomlkit.comment(heading))
    for key, value in document.items():
        if isinstance(value, Mapping):
            toml[key] = tomlkit.table()
            toml[key].update({name: toml_value(item) for name, item in value.items()})
        else:
            toml[key] = toml_value(value)
    return tomlkit.dumps(toml)


def toml_value(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    item = tomlkit.item(value)
    return item.multiline(True) if isinstance(item, tomlkit.items.Array) and len(str(value)) > 90 else item


def find_stored(result: str | Path) -> tuple[Path, Kind[Any]]:
    """A folder that seafit wrote, given the folder, a file in it, or a region that ships its result."""
    check_arguments(result=result)
    path = _typed(result)
    folders = [path.parent if path.is_file() and path.suffix in (".json", ".csv", ".nc", ".html") else path]
    for folder in folders + [shipped_folder() / path.name] * (str(result) == path.name):
        if (kind := kind_in(folder)) and (
            folder != path.parent or path.stem in ("report", Path(kind.file).stem)
        ):
            return folder, kind
    is_region = str(result) in shipped_regions() or path.suffix == ".toml"
    fix = f"Run `seafit run {result}` first, and give" if is_region else "Give"
    fix = "Unpack it, and give" if path.suffix in (".zip", ".gz", ".tar", ".tgz") else fix
    raise InputError(f"{result}: no {RUN.file} here. {fix} the folder that `seafit run` wrote.")


def find_result(result: str | Path) -> Path:
    """The same, where only the result of a run will do."""
    folder, kind = find_stored(result)
    if kind is not RUN:
        raise InputError(
            f"{result}: this holds another kind of output ({kind.name}), with no {RUN.file}. "
            "Give the folder that `seafit run` wrote."
        )
    return folder


def stored_folder_of(region_file: Path, named_by_folder: bool) -> Path | None:
    """The folder that seafit wrote, if this is its region. A user's own folder may hold a `result.json` too."""
    if region_file.absolute().parent.name == SUB_REGION_FOLDER:
        folder = region_file.absolute().parents[1]
    elif region_file.name.lower() == REGION_FILE:
        folder = region_file.parent
    else:
        return None
    is_whole = named_by_folder or (folder / "report.html").exists()
    return folder if manifest_of(folder)[0] or (is_whole and kind_in(folder)) else None


def _typed(path: str | Path) -> Path:
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's raises for an unknown user)


def _likely_fix(path: Path, text: str) -> str:
    if path.suffix.lower() != ".toml":
        return "If this is a file of data, give it with --data, or let `seafit init` write a region for it."
    settings = "\n".join(line.partition("#")[0] for line in text.splitlines() if "=" in line)
    if any(f"= {quote}" in settings or f"[{quote}" in settings for quote in "“”„‘’«"):
        return 'Use straight quotes (") in place of curly ones.'
    if "\\" in settings:
        return "Write paths with / in place of \\, or in single quotes."
    return "Text needs quotes, and a decimal needs a point with a digit on each side."
