"""Strict JSON, CSV that a spreadsheet will not run, and file names made from users' text."""

import dataclasses
import json
import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[1-9¹²³]", re.IGNORECASE)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def plain(value: Any) -> Any:
    """The value as JSON's own types. A number that is not finite becomes None."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(value: Any) -> str:
    return json.dumps(plain(value), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def csv_text(table: "pd.DataFrame", digits: int = 8) -> str:
    """CSV in which text that a spreadsheet would take for a formula starts with an apostrophe."""
    safe = table.rename(columns=_inert)
    for column in safe.columns:
        if safe[column].dtype.kind == "O":
            safe[column] = safe[column].map(_inert)
    return safe.to_csv(index=False, lineterminator="\n", float_format=f"%.{digits}g")


def file_stem(text: str) -> str:
    """Letters, digits and dashes only, so that the name cannot leave its folder."""
    stem = re.sub(r"\W+", "-", text).strip("-")[:60] or "unnamed"
    return f"{stem}-sea" if _WINDOWS_DEVICE.fullmatch(stem) else stem


def _inert(cell: Any) -> Any:
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) and not re.fullmatch(r"[-+\d.e]+", cell):
        return "'" + cell
    return cell
