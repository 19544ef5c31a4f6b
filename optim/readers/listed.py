"""Sea states that a user lists for a design check, from any file that the record readers take."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from optim.core.errors import InputError, Notice, counted
from optim.core.records import Account, Records
from optim.core.spectrum import PeriodKind
from optim.core.summary import Summary, summarise
from optim.core.units import Array
from optim.readers.options import ReadOptions, make_read_options
from optim.readers.reading import Data, as_sources, read_data
from optim.readers.records.stated import PROBABILITY, SHORT_LIST
from optim.readers.source import names_of

_NOMINAL_COUNT = 1e9  # a summary keeps six decimals of a count
_CHOSEN_BY_USER = {"other_site", "outside_area", "outside_time_range"}
_FAULTS = {
    "missing": "lack Hs or the period",
    "not_a_number": "hold text in place of a number",
    "calm": "have an Hs or a period of 0",
    "impossible": "are not possible sea states: negative, far too steep, or in another unit",
}


class _AsListed(ReadOptions):
    as_listed: ClassVar[bool] = True


@dataclass(frozen=True, eq=False)
class Listed:
    """`period_kind` is None where the period is Tp. `rows` is None if there are too many, and `summary` if not."""

    name: str
    rows: Records | None
    summary: Summary | None
    period_kind: PeriodKind | None
    dated: bool
    weighted: bool
    notices: tuple[Notice, ...]


def read_listed(data: Data, reading: Mapping[str, Any], most_rows: float) -> Listed:
    """The rows in their order. More than `most_rows` are folded into a summary as they pass."""
    sources = as_sources(data)
    name = sources[0].name if isinstance(sources[0], Path) else "the table"
    name += f" and {counted(len(sources) - 1, 'more file')}" if len(sources) > 1 else ""
    found = read_data(sources, _AsListed(**make_read_options(**reading).model_dump()))
    stream, held = found.records(), []
    for records in stream:
        held.append(records)
        if sum(len(chunk.hs_m) for chunk in held) > most_rows:
            break
    first, count = held[0], sum(len(chunk.hs_m) for chunk in held)
    if first.tp_kind == "unknown":
        raise InputError(
            f"{names_of(sources)}: it has no peak period, and the name of its mean period does not say which kind "
            "that is. Name the column Tz, Tm01 or Te."
        )
    total = sum(float(chunk.further[PROBABILITY].sum()) for chunk in held if PROBABILITY in chunk.further)
    chunks = _alike(itertools.chain(held, stream), first, total, names_of(sources))
    rows, summary = (None, summarise(chunks)) if count > most_rows else (_joined(list(chunks)), None)
    dated = first.time is not None or found.kind != "records"
    # A mean period in place of Tp makes every sea look steeper than it is.
    own = [notice for notice in found.account.notices if not (first.tp_kind and notice.code == "steep_seas")]
    notices = (*own, *_left_out(found.account, name, dated), *_about_the_sum(total, name))
    return Listed(name, rows, summary, first.tp_kind, dated, bool(total), notices)


def _alike(chunks: Iterator[Records], first: Records, total: float, names: str) -> Iterator[Records]:
    """The chunks with their probabilities as weights."""
    for records in chunks:
        if records.tp_kind != first.tp_kind or (PROBABILITY in records.further) != bool(total):
            raise InputError(
                f"{names}: these tables differ in their kind of period, or only some give probabilities. "
                "Give them the same columns, or give only one table."
            )
        yield replace(
            records, weight=records.further[PROBABILITY] * (_NOMINAL_COUNT / total) if total else None
        )


def _joined(chunks: list[Records]) -> Records:
    def joined(values: list[Array]) -> Array:
        return np.concatenate(values).astype(float)

    kinds = [kind for kind in chunks[0].periods_s if all(kind in chunk.periods_s for chunk in chunks)]
    return Records(
        joined([chunk.hs_m for chunk in chunks]),
        joined([chunk.tp_s for chunk in chunks]),
        weight=joined([np.ones(len(c.hs_m)) if c.weight is None else c.weight for c in chunks]),
        further={f"{kind}_s": joined([chunk.periods_s[kind] for chunk in chunks]) for kind in kinds},
    )


def _left_out(account: Account, name: str, dated: bool) -> Iterator[Notice]:
    """Records have gaps, and a contour may stray beyond real seas. A short list is typed, so it must be whole."""
    dropped = {reason: rows for reason, rows in account.dropped.items() if reason not in _CHOSEN_BY_USER}
    if not dropped:
        return
    lost = sum(dropped.values())
    why = "; ".join(
        f"{rows:,} {_FAULTS.get(reason, 'are ' + reason.replace('_', ' '))}"
        for reason, rows in dropped.items()
    )
    said = f"{name}: {lost:,} of {lost + account.count:,} rows cannot be used ({why})."
    if not dated and lost + account.count <= SHORT_LIST:
        raise InputError(f"{said} Correct them, or remove them.")
    yield Notice("rows_left_out", f"{said} The probabilities of the others sum to 1.")


def _about_the_sum(total: float, name: str) -> Iterator[Notice]:
    is_count = total >= 2 and total % 1 == 0
    if total and not is_count and abs(total - 1) > 0.005 and abs(total - 100) > 0.5:
        yield Notice(
            "probabilities_scaled", f"{name}: its probabilities sum to {total:.4g}, and were scaled to 1."
        )
