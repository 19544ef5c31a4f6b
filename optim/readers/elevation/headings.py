"""Finding the column that a user names."""

from optim.core.errors import InputError, unknown_name
from optim.readers.columns import Column, find_column
from optim.readers.elevation.tables import Samples


def heading_of(table: Samples, place: int) -> str:
    return table.names[place] or f"column {place + 1}"


def place_of(table: Samples, wanted: str, name: str) -> int:
    """By its heading, with or without its unit and in any case; or by its number, from 1."""
    if (place := find_column([Column(heading) for heading in table.names], wanted)) is not None:
        return place
    choices = [heading or str(place) for place, heading in enumerate(table.names, start=1)]
    raise InputError(f"{name}: {unknown_name('column', wanted, choices)}")
