"""From blocks to `Spectra`: sorted grids, the user's selection, repeats, defects and their account."""

from collections import Counter

import numpy as np

from optim.core.errors import InputError
from optim.core.measured import Spectra, SpectraChunk
from optim.core.records import Account, Choice
from optim.core.units import Array
from optim.readers.options import ReadOptions
from optim.readers.selection import Selection
from optim.readers.spectra.block import Block, bare, check_size
from optim.readers.spectra.grids import ascending_order, bands
from optim.readers.spectra.quality import MAX_HM0_M, defects_of

_SAME_BAND = 0.9


class Collector:
    """Gathers the blocks of every source of one reading."""

    def __init__(self, options: ReadOptions) -> None:
        self.account = Account(kind="spectra", mean_period_kind="tm02")
        self._options = options
        self._selection = Selection(options)
        self._chunks: list[SpectraChunk] = []
        self._providers: set[str | None] = set()
        self._seen: set[int] = set()
        self._densities = 0

    def add(self, name: str, block: Block) -> None:
        self._providers.add(self.account.provider)
        chunk = self._checked(name, block).select(self._asked_for(name, block))
        chunk = chunk.select(self._first_occurrences(chunk))
        self._densities += chunk.density_m2_hz.size
        check_size(name, self._densities)
        reasons = Counter(chunk.defect.tolist())
        self.account.count += reasons.pop("", 0)
        self.account.dropped.update(reasons)
        if len(chunk):
            self._chunks.append(chunk)

    def spectra(self, name: str) -> Spectra:
        account = self.account
        if not self._providers:
            raise InputError(f"{name}: it has the layout of spectra, but holds none. Get the file again.")
        self._selection.check_sites(name)
        if not self._chunks:
            reasons = ", ".join(f"{rows:,} {reason}" for reason, rows in account.dropped.most_common())
            raise InputError(
                f"{name}: no spectrum is left ({reasons or 'it holds none'}). Widen --time-range, "
                "--latitude-deg and --longitude-deg, or check the file."
            )
        account.provider = self._providers.pop() if len(self._providers) == 1 else None
        lows, highs = zip(*(chunk.band_hz for chunk in self._chunks), strict=True)
        account.band_hz = min(lows), max(highs)
        if min(highs) < _SAME_BAND * max(highs):
            account.warn(
                "mixed_bands",
                f"{bare(name)}: some spectra stop at {min(highs):.3g} Hz and others at {max(highs):.3g} Hz. "
                "Each Hm0 and mean period is taken over its own band, so those of short seas are not quite "
                "comparable.",
            )
        self._warn(bare(name))
        return Spectra(tuple(self._chunks), account)

    def _asked_for(self, name: str, block: Block) -> Array:
        """The other rows are counted under the first reason that applies."""
        keep = np.ones(len(block.density_m2_hz), dtype=bool)
        reasons = {
            **self._selection.other_sites([block.site], np.array(0) if block.site else None, name),
            **self._selection.other_places(block.latitude_deg, block.longitude_deg, name),
            **self._selection.other_times(block.time, name),
        }
        for reason, marked in reasons.items():
            self.account.drop(reason, (keep & marked).sum())
            keep &= ~marked
        return keep

    def _warn(self, name: str) -> None:
        account = self.account
        if impossible := account.dropped.get("impossible_hs"):
            account.warn(
                "impossible_values",
                f"{name}: {impossible:,} spectra have an Hm0 above {MAX_HM0_M:g} m, and were left out. "
                "Check the unit of the densities, and any code for a missing value.",
            )
        if not account.count and account.dropped.get("flagged"):
            account.warn(
                "all_flagged",
                f"{name}: its provider flags every usable spectrum as bad. --ignore-flags keeps them.",
            )

    def _checked(self, name: str, block: Block) -> SpectraChunk:
        order = ascending_order(name, block.freq_hz)
        stated = None if block.band_width_hz is None else block.band_width_hz[order]
        freq_hz, width_hz, origin = bands(name, block.freq_hz[order], stated)
        self.account.choose(Choice("band_width", f"{len(freq_hz)} bands", "Hz", origin))
        density = np.ascontiguousarray(block.density_m2_hz[:, order], dtype=float)
        defect = defects_of(density, width_hz)
        if block.flagged is not None and not self._options.ignore_flags:
            defect[block.flagged] = "flagged"
        if block.malformed is not None:
            defect[block.malformed] = "malformed"
        time = np.full(len(density), "NaT", "M8[s]") if block.time is None else _to_the_second(block.time)
        return SpectraChunk(freq_hz, width_hz, density, time, defect, block.site)

    def _first_occurrences(self, chunk: SpectraChunk) -> Array:
        """Rows without a time are never repeats: nothing says that they are the same measurement."""
        keep = np.ones(len(chunk), dtype=bool)
        seconds = chunk.time.view("i8").tolist()
        for row in np.flatnonzero(~np.isnat(chunk.time)):
            key = hash((chunk.site, seconds[row], chunk.density_m2_hz[row].tobytes()))
            keep[row] = key not in self._seen
            self._seen.add(key)
        self.account.drop("repeated", (~keep).sum())
        return keep


def _to_the_second(time: Array) -> Array:
    """Times stored as fractions of a day fall a hair short of the hour."""
    rounded: Array = (time + np.timedelta64(500, "ms")).astype("M8[s]")
    return rounded
