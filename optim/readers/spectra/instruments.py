"""Text formats of instruments and models that wavespectra reads. Each is known by its content."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.readers.source import open_text
from optim.readers.spectra.block import Block
from optim.readers.spectra.dataset import blocks_of
from optim.readers.spectra.directional import using_wavespectra, with_directions_summed
from optim.readers.spectra.units import Units

_NUMBER = r" *[-+.\dEe]+ *"
_DATAWELL_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\dh\d\d")
_DATAWELL_BINS = 64


@dataclass(frozen=True)
class Instrument:
    name: str
    start: str
    reader: str
    keywords: Mapping[str, Any] = field(default_factory=dict)


_DATAWELL = Instrument(
    "Datawell", rf"({_NUMBER}\n){{12}}({_NUMBER},){{5}}{_NUMBER}\n", "read_datawell", {"dd": None}
)
_INSTRUMENTS = (
    _DATAWELL,
    Instrument(
        "Sofar Spotter", r'(?s)\s*\{.*"frequencyData"', "read_spotter", {"filetype": "json", "dd": None}
    ),
    Instrument("TRIAXYS", r"(?s).{0,200}TRIAXYS BUOY (DATA )?REPORT.*DIRECTIONAL SPECTRUM", "read_triaxys"),
    Instrument("Obscape", r"(#.*\n)*# *Rows \[Hz\]", "read_obscape"),
    Instrument("Octopus", r".*\nnfreqs,.*\nndir,", "read_octopus"),
    Instrument("WAVEWATCH III", r"'WAVEWATCH III SPECTRA'", "read_ww3_station"),
)


def instrument_of(lines: list[str]) -> Instrument | None:
    head = "\n".join(lines)
    return next((instrument for instrument in _INSTRUMENTS if re.match(instrument.start, head)), None)


def instrument_blocks(path: Path, instrument: Instrument, account: Account) -> Iterator[Block]:
    stamp = _DATAWELL_TIME.search(path.name)
    with (
        using_wavespectra(str(path), f"a {instrument.name} file") as wavespectra,
        tempfile.TemporaryDirectory() as folder,
    ):
        # wavespectra takes plain UTF-8, treats a name as a pattern, and needs a Datawell time in that name.
        copy = Path(folder, f"copy}}{stamp[0] if stamp else '2000-01-01T00h00'}Z.txt")
        with open_text(path) as text, copy.open("w", encoding="utf-8") as plain:
            shutil.copyfileobj(text, plain)
        dataset = with_directions_summed(
            getattr(wavespectra, instrument.reader)(str(copy), **instrument.keywords)
        )
    if instrument is _DATAWELL and dataset.sizes["freq"] < _DATAWELL_BINS:
        raise InputError(
            f"{path}: a Datawell spectrum has {_DATAWELL_BINS} frequencies, and this has "
            f"{dataset.sizes['freq']}, so it is truncated. Copy it again."
        )
    account.provider = instrument.name
    account.choose(Choice("density", "efth", "m²/Hz", f"{instrument.name} format, read by wavespectra"))
    for block in blocks_of(str(path), dataset, dataset["efth"], ("freq", dataset["freq"]), Units("hz", "hz")):
        yield replace(block, time=None) if instrument is _DATAWELL and not stamp else block
