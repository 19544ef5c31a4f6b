"""Where a stored document or table differs from a fresh one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

_RESAMPLED = 10


@dataclass(frozen=True)
class Tolerance:
    """Two numbers agree within `relative` of the larger, plus `absolute`."""

    relative: float
    absolute: float

    def of(self, name: str) -> "Tolerance":
        """Replicates rest on finite differences, which magnify the rounding that differs between machines."""
        resampled = name in ("uncertainty", "strata", "replicates") or bool(
            {"low", "high"} & set(name.split("_"))
        )
        return Tolerance(_RESAMPLED * self.relative, _RESAMPLED * self.absolute) if resampled else self


def document_differences(
    stored: Any, fresh: Any, tolerance: Tolerance, whole: bool, key: str = ""
) -> Iterator[str]:
    """Numbers and flags are always compared. With `whole`, so are text and the keys that `stored` lacks."""
    if isinstance(stored, Mapping) and isinstance(fresh, Mapping):
        for name in {**stored, **(fresh if whole else {})}:
            inner = f"{key}.{name}" if key else name
            yield from document_differences(
                stored.get(name), fresh.get(name), tolerance if key else tolerance.of(name), whole, inner
            )
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        for index, pair in enumerate(zip(stored, fresh, strict=True)):
            yield from document_differences(pair[0], pair[1], tolerance, whole, f"{key}[{index}]")
    elif not whole and isinstance(stored, list) and isinstance(fresh, list) and _are_entries(fresh):
        # A later seafit may list more, such as a further column that it reads.
        for index, entry in enumerate(stored):
            if all(any(document_differences(entry, other, tolerance, whole, key)) for other in fresh):
                yield f"{key}[{index}] is stored as {entry!r:.80}, but a fresh run has no such entry"
    elif isinstance(stored, int | float) and isinstance(fresh, int | float):
        counts = isinstance(stored, int) and isinstance(fresh, int)
        allowed = 0 if counts else tolerance.relative * max(abs(stored), abs(fresh)) + tolerance.absolute
        if not abs(stored - fresh) <= allowed:
            yield f"{key} is stored as {stored:.8g}, but a fresh run gives {fresh:.8g}"
    elif stored != fresh and (
        whole or not (isinstance(stored, str) and isinstance(fresh, str) and " " in stored)
    ):
        yield f"{key} is stored as {stored!r:.80}, but a fresh run gives {fresh!r:.80}"


def table_differences(stored: pd.DataFrame, fresh: pd.DataFrame, tolerance: Tolerance) -> Iterator[str]:
    """The first differing row of each numeric column. The far tail of a spectrum is judged against its peak."""
    labels = [name for name in stored.select_dtypes(exclude="number") if name in fresh][:1]
    if len(stored) < len(fresh) and labels:  # a later seafit may have rows for further models or quantities
        fresh = fresh[fresh[labels[0]].isin(stored[labels[0]])]
    if len(stored) != len(fresh):
        yield f"it has {len(stored)} rows, but a fresh run gives {len(fresh)}"
        return
    for name in fresh.select_dtypes("number").columns.intersection(list(stored.columns)):
        then = pd.to_numeric(stored[name], errors="coerce").to_numpy(float)
        now = fresh[name].to_numpy(float, na_value=np.nan)
        own = tolerance.of(name)
        absolute = 0.1 * own.relative * abs(now[np.isfinite(now)]).max(initial=0) + own.absolute
        rows = np.flatnonzero(~np.isclose(then, now, rtol=own.relative, atol=absolute, equal_nan=True))
        if len(rows):
            yield (
                f"{name} in row {rows[0] + 2} is stored as {then[rows[0]]:.8g}, but a fresh run gives "
                f"{now[rows[0]]:.8g}"
            )


def _are_entries(items: list[Any]) -> bool:
    """As against the numbers of a range or an axis, whose count matters."""
    return all(isinstance(item, str | Mapping) for item in items)
