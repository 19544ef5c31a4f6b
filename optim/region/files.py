"""Finding, reading and writing region files, and reading the files of a result."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import tomlkit
from pydantic import ValidationError

from optim.core.errors import InputError, unknown_name
from optim.readers.source import open_text
from optim.region.stored import StoredResult

REGION_FILE, RESULT_FILE = "region.toml", "result.json"
RESULT_FORMAT = 1
_MAX_REGION_CHARACTERS = 2**20


def shipped_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_regions" if (package / "_regions").is_dir() else package.parent / "regions"


def shipped_regions() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_folder().glob("*.toml"), key=lambda path: path.stem)}


def find_region(region: str | Path) -> Path:
    """A region file, a result folder's resolved region, or a shipped name."""
    path, shipped = Path(region).expanduser(), shipped_regions()
    if path.is_file():
        return path
    if str(region) in shipped:
        return shipped[str(region)]
    for candidate in (path / REGION_FILE, Path(f"{path}.toml")):
        if candidate.is_file():
            return candidate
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
        raise InputError(f"{path}: not a valid region file (TOML): {error}. {_likely_mend(text)}") from None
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


def find_result(result: str | Path) -> Path:
    """The folder of a result, given the folder, a file in it, or the name of a region that ships its result."""
    path = Path(result).expanduser()
    for folder in (path.parent if path.name == RESULT_FILE else path, shipped_folder() / path.name):
        if (folder / RESULT_FILE).is_file() and (folder in (path, path.parent) or str(result) == path.name):
            return folder
    is_region = str(result) in shipped_regions() or path.suffix == ".toml"
    mend = f"Run `seafit run {result}` first, and give" if is_region else "Give"
    mend = "Unpack it, and give" if path.suffix in (".zip", ".gz", ".tar", ".tgz") else mend
    raise InputError(f"{result}: no {RESULT_FILE} here. {mend} the folder that `seafit run` wrote.")


def read_result_document(folder: Path) -> dict[str, Any]:
    path, mend = folder / RESULT_FILE, "Restore the file, or run the region again."
    try:
        document = json.loads(path.read_bytes())
    except ValueError as error:
        raise InputError(f"{path}: not valid JSON ({error}). {mend}") from None
    version = document.get("format") if isinstance(document, dict) else None
    if isinstance(version, int) and version > RESULT_FORMAT:
        raise InputError(f"{path}: format {version} is newer than this seafit reads. Upgrade seafit.")
    try:
        StoredResult.model_validate(document)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"])) or "its content"
        raise InputError(f"{path}: not a seafit result, since {key} is missing or wrong. {mend}") from None
    return dict(document)


def read_table(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, dtype={"stratum": str}, keep_default_na=False, na_values=[""])
    except (OSError, ValueError):
        raise InputError(f"{path}: missing or damaged. Restore it, or run the region again.") from None
    return table.replace(r"^'(?=[-=+@\t\r])", "", regex=True)


def _likely_mend(text: str) -> str:
    settings = "\n".join(line.partition("#")[0] for line in text.splitlines() if "=" in line)
    if any(f"= {quote}" in settings or f"[{quote}" in settings for quote in "“”„‘’«"):
        return 'Use straight quotes (") in place of curly ones.'
    if "\\" in settings:
        return "Write paths with / in place of \\, or in single quotes."
    return "Text needs quotes, and a decimal needs a point with a digit on each side."
