"""A spreading on the directions that a file can hold."""

import math
from dataclasses import dataclass

import numpy as np

from optim.core.errors import InputError, Notice
from optim.core.spreading import Spreading
from optim.core.units import Array

_STEPS_DEG = (5.0, 2.0, 1.0)
_STEPS_A_SPREAD = 2
_SPREAD_DIFFERENCE_STATED = 0.05


@dataclass(frozen=True, eq=False)
class Directions:
    """Even steps around the circle, with a density that sums to 1 over them."""

    from_deg: Array
    density_per_deg: Array
    notices: tuple[Notice, ...]


def directions_of(direction_deg: float | None, spread_deg: float | None, needed_by: str) -> Directions:
    if direction_deg is None or spread_deg is None:
        raise InputError(
            f"{needed_by} must hold a direction and a spread, and a frequency spectrum has neither. Give "
            "--direction-deg (where the waves come from, clockwise from north) and --spread-deg (the "
            "one-sided directional spread); in Python, direction_deg and spread_deg."
        )
    asked = Spreading(spread_deg)
    step_deg = next((step for step in _STEPS_DEG if step * _STEPS_A_SPREAD <= spread_deg), _STEPS_DEG[-1])
    from_deg = np.arange(0, 360, step_deg)
    # A narrower spreading than the step could fall between two directions.
    density = Spreading(max(spread_deg, step_deg)).density_per_deg(from_deg - direction_deg)
    notices = spread_notices(asked, from_deg, density, f"Its directions are {step_deg:g}° apart.")
    return Directions(from_deg, density / (density.sum() * step_deg), notices)


def spread_notices(asked: Spreading, direction_deg: Array, energy: Array, cause: str) -> tuple[Notice, ...]:
    """A warning if these directions and energies do not have the spread that was asked for."""
    resultant = abs(np.average(np.exp(1j * np.radians(direction_deg)), weights=energy))
    held_deg = math.degrees(math.sqrt(2 * max(1 - resultant, 0)))
    if abs(held_deg / asked.spread_deg - 1) <= _SPREAD_DIFFERENCE_STATED:
        return ()
    message = (
        f"The file holds a spread of {held_deg:.3g}°, not the {asked.spread_deg:g}° that was given. {cause}"
    )
    return (Notice("spread_differs", message),)
