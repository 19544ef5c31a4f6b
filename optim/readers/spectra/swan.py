"""SWAN's standard spectral files, 1-D and 2-D, stationary or not."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.core.units import GRAVITY_M_S2, Array
from optim.readers.spectra.block import MAX_FREQUENCIES, Block
from optim.readers.spectra.grids import summed_over_directions, with_empty_bins_zero
from optim.readers.spectra.model_text import Lines, Step, in_blocks, open_lines

_WATER_KG_M3 = 1025.0  # SWAN's default; the file does not state it
_ISO_TIME_CODING = 1


@dataclass(frozen=True)
class _Header:
    timed: bool
    spherical: bool
    positions: Array
    freq_hz: Array
    direction_deg: Array | None
    columns: int
    quantity: str
    exception_value: float


def is_swan(lines: list[str]) -> bool:
    return bool(lines and re.match(r"\s*SWAN\s+1\b", lines[0]))


def swan_blocks(path: Path, account: Account) -> Iterator[Block]:
    with open_lines(path, "SWAN") as lines:
        header = _header(lines)
        yield from in_blocks(header.freq_hz, _steps(path, lines, header, _to_variance(path, header, account)))


def _counted(lines: Lines, columns: int = 1) -> Array:
    count = int(lines.words()[0])
    if not 0 < count <= MAX_FREQUENCIES:
        raise ValueError(f"a count of 1 to {MAX_FREQUENCIES:,} is needed")
    return lines.numbers(count, columns)


def _header(lines: Lines) -> _Header:
    lines.words()
    lists: dict[str, Array] = {}
    timed = False
    while (keyword := lines.words()[0].upper()) != "QUANT":
        if keyword == "TIME":
            timed = True
            if int(lines.words()[0]) != _ISO_TIME_CODING:
                raise ValueError("only time coding option 1 is read")
        elif keyword in ("LOCATIONS", "LONLAT"):
            spherical, lists["locations"] = keyword == "LONLAT", _counted(lines, 2)
        elif keyword in ("AFREQ", "RFREQ", "NDIR", "CDIR"):
            lists["directions" if keyword.endswith("DIR") else "frequencies"] = _counted(lines)[:, 0]
        else:
            raise ValueError(f"{keyword[:20]!r} is not a keyword of its header")
    quantities = [(lines.words(), lines.words(), lines.words()) for _ in range(int(lines.words()[0]))]
    if not quantities or {"locations", "frequencies"} - set(lists):
        raise ValueError("its header lacks the locations, the frequencies or the quantities")
    name, _, exception = (words[0] for words in quantities[0])
    positions, freq_hz, directions = lists["locations"], lists["frequencies"], lists.get("directions")
    return _Header(timed, spherical, positions, freq_hz, directions, len(quantities), name, float(exception))


def _steps(path: Path, lines: Lines, header: _Header, scale: float) -> Iterator[Step]:
    places: list[tuple[float | None, float | None]] = [
        (y, x) if header.spherical else (None, None) for x, y in header.positions
    ]
    names = [str(index + 1) if len(places) > 1 else "" for index in range(len(places))]
    words = lines.words() if header.timed else [""]
    while words:
        time = datetime.strptime(words[0], "%Y%m%d.%H%M%S") if header.timed else None
        yield (
            time,
            [(n, *at, scale * _spectrum(path, lines, header)) for n, at in zip(names, places, strict=True)],
        )
        words = lines.words_or_none() or []
        if words and not header.timed:
            raise ValueError("there is more after the last location")


def _spectrum(path: Path, lines: Lines, header: _Header) -> Array:
    keyword, count = lines.words()[0].upper(), len(header.freq_hz)
    if keyword in ("NODATA", "ZERO"):
        return np.full(count, 0.0 if keyword == "ZERO" else np.nan)
    if header.direction_deg is None and keyword.startswith("LOCATION"):
        density = lines.numbers(count, header.columns)[:, 0]
        return with_empty_bins_zero(np.where(density == header.exception_value, np.nan, density))
    if header.direction_deg is not None and keyword == "FACTOR":
        factor = float(lines.words()[0])
        table = lines.numbers(count, len(header.direction_deg))
        table[table == header.exception_value] = np.nan
        return summed_over_directions(str(path), factor * table, header.direction_deg, "deg")
    raise ValueError(f"a spectrum cannot start with {keyword[:20]!r}")


def _to_variance(path: Path, header: _Header, account: Account) -> float:
    quantity = header.quantity.lower()
    if quantity not in ("vadens", "endens"):
        raise InputError(
            f"{path}: it holds {header.quantity[:20]}, not VaDens or EnDens. Write the spectra with SPECOUT."
        )
    reason = "SWAN's spectral file" + ("" if header.direction_deg is None else ", summed over directions")
    account.provider = "SWAN"
    if quantity == "vadens":
        account.choose(Choice("density", "VaDens", "m²/Hz", reason))
        return 1.0
    account.choose(Choice("density", "EnDens", "J/m²/Hz", f"{reason}, divided by {_WATER_KG_M3:g} kg/m³ × g"))
    return 1 / (_WATER_KG_M3 * GRAVITY_M_S2)
