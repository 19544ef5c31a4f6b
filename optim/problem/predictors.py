"""The quantities that a parameter may vary with. To add one, add a line to `PREDICTORS`."""

from collections.abc import Callable
from dataclasses import dataclass

from optim.core.errors import unknown_name
from optim.core.sea_states import SeaStates
from optim.core.units import Array


@dataclass(frozen=True)
class Quantity:
    """`of` gives a positive number for each sea state. `label` names it on an axis."""

    label: str
    of: Callable[[SeaStates], Array]


PREDICTORS = {
    "steepness": Quantity("Steepness", lambda sea: sea.steepness),
    "hs": Quantity("Hs (m)", lambda sea: sea.hs_m),
}


def find_predictor(name: str) -> Quantity:
    if name not in PREDICTORS:
        raise unknown_name("predictor", name, PREDICTORS)
    return PREDICTORS[name]
