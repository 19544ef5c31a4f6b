"""The nested names and lists of a JSON or MAT file: their single values, and the units that they state."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from optim.readers.vocabulary import meaning_of, split_unit

FREQUENCY = re.compile(r"(f|(?P<rad>w|omega)|freq(s|uenc(y|ies))?)([_ ].*)?", re.IGNORECASE)
DENSITY = re.compile(r"([se]f?|szz|efth|psd|spec(tr(um|a))?|energy)([_ ].*)?|.*density.*", re.IGNORECASE)
_WRAPPERS = (
    "properties",
    "attributes",
    "data",
    "instant",
    "details",
    "value",
    "values",
    "fields",
    "meta",
    "metadata",
)
_UNITS_OF = re.compile(r"(.*?)[_ ]?(?:units?|uom)", re.IGNORECASE)


def quantity_of(name: object) -> str:
    meaning = meaning_of(str(name))
    return meaning.quantity if meaning else ""


def is_list(node: Any) -> bool:
    return (isinstance(node, list) or (isinstance(node, np.ndarray) and node.ndim > 0)) and len(node) > 0


def is_column(node: Any) -> bool:
    return is_list(node) and not isinstance(node[0], dict) and not is_list(node[0])


def cells(record: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, Any]]:
    """A record's single values, each named by the keys that lead to it."""
    if record.get("type") == "Point" and is_column(record.get("coordinates")):  # GeoJSON
        yield from zip(("longitude", "latitude"), record["coordinates"], strict=False)
        return
    for key, value in record.items():
        name = path if key in _WRAPPERS and (path or isinstance(value, dict)) else f"{path} {key}".strip()
        if isinstance(value, dict):
            yield from cells(value, name)
        elif not isinstance(value, list | np.ndarray) or np.ndim(value) == 0:
            yield key if path and quantity_of(key) in ("latitude", "longitude") else name, value


def units_in(node: Any, name: str = "") -> dict[str, str]:
    """The unit of each name, however it is given: `units: {hs: m}`, `hs_unit: m`, `hs: {unit: m}` or
    `{name: hs, unit: m}`. A unit that is given to no name is under the key around it, or under "".
    """
    units: dict[str, str] = {}
    if is_list(node) and isinstance(node[0], dict) and node[0].keys() & {"name", "id"} and len(node) < 1000:
        for field in filter(lambda field: isinstance(field, dict), node):
            units |= units_in(field, str(field.get("name", field.get("id"))))
    for key, value in node.items() if isinstance(node, dict) else ():
        if not (stated := _UNITS_OF.fullmatch(key)):
            units |= units_in(value, name if key in ("attrs", "attributes", "meta", "metadata") else key)
        elif isinstance(value, dict):
            units |= {of: unit for of, unit in value.items() if isinstance(unit, str)}
        elif isinstance(value, str):
            units[stated[1] or name] = value
    return units


def unit_for(name: Any, units: Mapping[str, str]) -> str:
    """Hs also takes a unit that is given to heights in general, or to nothing."""
    general = [key for key in units if re.fullmatch(r"|(wave_?)?heights?|length", key, re.IGNORECASE)]
    unit = units.get(name) or (units[general[0]] if general and quantity_of(name) == "hs" else "")
    return {"metric": "m", "si": "m", "imperial": "ft", "english": "ft", "us": "ft"}.get(unit.lower(), unit)


def with_unit(name: Any, unit: Any) -> Any:
    """Tables keep a column's unit in its name."""
    plain = isinstance(unit, str) and unit and quantity_of(name) != "time" and not split_unit(str(name))[2]
    return f"{name} ({unit})" if (plain or " since " in str(unit)) and f"({unit})" not in str(name) else name
