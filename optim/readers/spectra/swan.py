"""SWAN's standard spectral files, 1-D and 2-D, stationary or not."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.core.units import GRAVITY_M_S2, Array
from optim.readers.source import open_text
from optim.readers.spectra.block import MAX_FREQUENCIES, Block, check_size
from optim.readers.spectra.grids import direction_step_deg

_WATER_KG_M3 = 1025.0  # SWAN's default; the file does not state it
_ISO_TIME_CODING = 1
_NO_ENERGY = 1e-3  # of the peak density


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


class _Lines:
    """The words of each line that is not a comment, and the number of the last line read."""

    def __init__(self, text: Iterable[str]) -> None:
        self._lines = enumerate(text, start=1)
        self.number = 0

    def words_or_none(self) -> list[str] | None:
        for number, line in self._lines:
            self.number, words = number, line.split()
            if words and not words[0].startswith(("$", "!")):
                return words
        return None

    def words(self) -> list[str]:
        words = self.words_or_none()
        if words is None:
            raise ValueError("the file ends early")
        return words

    def numbers(self, rows: int, columns: int) -> Array:
        table = []
        for _ in range(rows):
            table.append([float(word) for word in self.words()[:columns]])
            if len(table[-1]) < columns:
                raise ValueError(f"{columns} numbers are needed")
        return np.array(table)

    def counted(self, columns: int = 1) -> Array:
        count = int(self.words()[0])
        if not 0 < count <= MAX_FREQUENCIES:
            raise ValueError(f"a count of 1 to {MAX_FREQUENCIES:,} is needed")
        return self.numbers(count, columns)


def is_swan(lines: list[str]) -> bool:
    return bool(lines and re.match(r"\s*SWAN\s+1\b", lines[0]))


def swan_blocks(path: Path, account: Account) -> Iterator[Block]:
    with open_text(path) as text:
        lines = _Lines(text)
        try:
            header = _header(lines)
            times, density = _spectra(str(path), lines, header)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(
                f"{path}, line {lines.number}: this SWAN spectral file is truncated or corrupt ({error}). "
                "Write or copy it again."
            ) from None
    density = _as_variance(path, density, header, account)
    for index, (x, y) in enumerate(header.positions):
        yield Block(
            header.freq_hz,
            density[:, index],
            times,
            site=str(index + 1) if len(header.positions) > 1 else "",
            latitude_deg=y if header.spherical else None,
            longitude_deg=x if header.spherical else None,
        )


def _header(lines: _Lines) -> _Header:
    lines.words()
    lists: dict[str, Array] = {}
    timed = False
    while (keyword := lines.words()[0].upper()) != "QUANT":
        if keyword == "TIME":
            timed = True
            if int(lines.words()[0]) != _ISO_TIME_CODING:
                raise ValueError("only time coding option 1 is read")
        elif keyword in ("LOCATIONS", "LONLAT"):
            spherical, lists["locations"] = keyword == "LONLAT", lines.counted(columns=2)
        elif keyword in ("AFREQ", "RFREQ", "NDIR", "CDIR"):
            lists["directions" if keyword.endswith("DIR") else "frequencies"] = lines.counted()[:, 0]
        else:
            raise ValueError(f"{keyword[:20]!r} is not a keyword of its header")
    quantities = [(lines.words(), lines.words(), lines.words()) for _ in range(int(lines.words()[0]))]
    if not quantities or {"locations", "frequencies"} - set(lists):
        raise ValueError("its header lacks the locations, the frequencies or the quantities")
    name, _, exception = (words[0] for words in quantities[0])
    positions, freq_hz, directions = lists["locations"], lists["frequencies"], lists.get("directions")
    return _Header(timed, spherical, positions, freq_hz, directions, len(quantities), name, float(exception))


def _spectra(name: str, lines: _Lines, header: _Header) -> tuple[Array | None, Array]:
    """The times, and the densities by time, location and frequency."""
    times: list[datetime] = []
    steps: list[list[Array]] = []
    while not steps or header.timed:
        if header.timed:
            words = lines.words_or_none() if steps else lines.words()
            if words is None:
                break
            times.append(datetime.strptime(words[0], "%Y%m%d.%H%M%S"))
        check_size(name, (len(steps) + 1) * len(header.positions) * len(header.freq_hz))
        steps.append([_spectrum(lines, header) for _ in header.positions])
    if lines.words_or_none() is not None:
        raise ValueError("there is more after the last location")
    return np.array(times, dtype="M8[s]") if header.timed else None, np.array(steps)


def _spectrum(lines: _Lines, header: _Header) -> Array:
    keyword, count = lines.words()[0].upper(), len(header.freq_hz)
    if keyword in ("NODATA", "ZERO"):
        return np.full(count, 0.0 if keyword == "ZERO" else np.nan)
    if header.direction_deg is None and keyword.startswith("LOCATION"):
        density = lines.numbers(count, header.columns)[:, 0]
        return _without_exceptions(density, density == header.exception_value)
    if header.direction_deg is not None and keyword == "FACTOR":
        factor = float(lines.words()[0])
        table = lines.numbers(count, len(header.direction_deg))
        table[table == header.exception_value] = np.nan
        summed: Array = factor * table.sum(axis=1) * direction_step_deg(header.direction_deg)
        return summed
    raise ValueError(f"a spectrum cannot start with {keyword[:20]!r}")


def _without_exceptions(density: Array, excepted: Array) -> Array:
    """An exception value among bins that hold no energy is one more of them; elsewhere it is missing."""
    if excepted.all():
        return np.full_like(density, np.nan)
    bins = np.arange(len(density))
    around = np.interp(bins, bins[~excepted], density[~excepted])
    return np.where(excepted, np.where(around <= _NO_ENERGY * around.max(), 0.0, np.nan), density)


def _as_variance(path: Path, density: Array, header: _Header, account: Account) -> Array:
    quantity = header.quantity.lower()
    if quantity not in ("vadens", "endens"):
        raise InputError(
            f"{path}: it holds {header.quantity[:20]}, not VaDens or EnDens. Write the spectra with SPECOUT."
        )
    reason = "SWAN's spectral file" + ("" if header.direction_deg is None else ", summed over directions")
    account.provider = "SWAN"
    if quantity == "vadens":
        account.choose(Choice("density", "VaDens", "m²/Hz", reason))
        return density
    account.choose(Choice("density", "EnDens", "J/m²/Hz", f"{reason}, divided by {_WATER_KG_M3:g} kg/m³ × g"))
    return density / (_WATER_KG_M3 * GRAVITY_M_S2)
