"""Which values of a quality flag say that a measurement is bad."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from optim.core.units import Array
from optim.readers.cells import is_value, number_in, tidy

# OceanSITES, SeaDataNet and QARTOD agree on these: probably bad or suspect, bad, missing.
BAD_FLAGS = (3, 4, 9)
_BAD_WORDS = re.compile(r"bad|fail|suspect|questionable|invalid|missing|reject|error|hiaat", re.IGNORECASE)
_GOOD_WORDS = re.compile(r"good|pass|^ok$|valid|norma|evaluated", re.IGNORECASE)


def bad_flags(column: pd.Series, bad_codes: Sequence[int] = BAD_FLAGS) -> tuple[Array, bool]:
    """Which cells of a flag column say bad, and whether its scale seems not to be the usual one."""
    codes, distinct = pd.factorize(column)
    cells = [tidy(str(cell)) for cell in distinct] + [""]
    bad = [number_in(cell) in bad_codes or bool(_BAD_WORDS.search(cell)) for cell in cells]
    numbers = {number for cell in cells if (number := number_in(cell)) is not None}
    known = (is_value(cell) or _BAD_WORDS.search(cell) or _GOOD_WORDS.search(cell) for cell in cells)
    # 1 is good in the usual scales, but where it stands beside 0 it may mean bad.
    unusual = numbers == {0, 1} or not numbers <= set(range(10)) or (len(distinct) > 1 and not all(known))
    return np.array(bad)[codes], unusual


def stated_bad_codes(attributes: Mapping[Any, Any]) -> list[int] | None:
    """The codes that a CF flag variable's `flag_meanings` call bad; None if it does not list them."""
    meanings = str(attributes.get("flag_meanings", "")).split()
    values = " ".join(map(str, np.ravel(attributes.get("flag_values", [])).tolist()))
    codes = re.findall(r"-?\d+", values.replace(".0", ""))
    if not meanings or len(meanings) != len(codes):
        return None
    return [int(code) for code, meaning in zip(codes, meanings, strict=True) if _BAD_WORDS.search(meaning)]
