"""The rows of numbers in a program's output file."""

from collections.abc import Sequence

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array
from optim.readers.cells import SPACES, number_in, split_cells


def numbers_in(line: str) -> list[float] | None:
    """None unless the line holds numbers and nothing else. Fortran's NaN counts, so that it can be named."""
    numbers = [np.nan if cell.lower() == "nan" else number_in(cell) for cell in split_cells(line, SPACES)]
    return [number for number in numbers if number is not None] if numbers and None not in numbers else None


def number_rows(lines: Sequence[tuple[int, str]], width: int, where: str) -> Array:
    """`lines` come with their numbers in the file, and must each hold `width` numbers."""
    rows = []
    for number, line in lines:
        if (row := numbers_in(line)) is None or len(row) != width:
            raise InputError(
                f"{where}: line {number:,} should hold {width} numbers, and does not. "
                "The file may be cut short or edited; export it again."
            )
        rows.append(row)
    if not rows:
        raise InputError(f"{where}: it holds no rows of numbers. Export it again.")
    return np.array(rows)
