"""Each tile's running sums, kept on disk so that an interrupted atlas need not read them again."""

import io
import json
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from optim.core.errors import InputError
from optim.core.version import VERSION
from optim.readers.gridded.folding import Folded
from optim.readers.gridded.sums import CellSums
from optim.readers.gridded.tally import Tally
from optim.storage.files import write_file
from optim.storage.folders import remove_tiles

_SAVING_SHARE = 0.02  # of the time; large sums are therefore saved less often


@dataclass(frozen=True)
class Checkpoint:
    """Where tiles are kept, and whether to go on from those that are there."""

    folder: Path
    resume: bool

    def discard(self) -> None:
        remove_tiles(self.folder)


class TileStore:
    """`identity` stands for everything that the sums depend on. Without `checkpoint` nothing is written."""

    def __init__(self, identity: str, checkpoint: Checkpoint | None) -> None:
        self.totals: dict[int, Folded] = {}
        self._pieces: dict[int, set[int]] = {}
        self._identity, self._checkpoint = identity, checkpoint
        self._unsaved: set[int] = set()
        self._save_at = 0.0
        if checkpoint and checkpoint.resume:
            for path in sorted(checkpoint.folder.glob("*.npz")):
                self._load(path)
        elif checkpoint:
            checkpoint.discard()

    def has(self, tile: int, piece: int) -> bool:
        return piece in self._pieces.get(tile, ())

    def add(self, tile: int, piece: int, folded: Folded) -> None:
        if before := self.totals.get(tile):
            folded.tally.add(before.tally)
            folded = Folded(
                CellSums.merged([before.sums, folded.sums]), before.wet | folded.wet, folded.tally
            )
        # Should Ctrl-C fall between these lines, the tile's sums and its list of pieces are not saved apart.
        self._unsaved.discard(tile)
        self.totals[tile], self._pieces[tile] = folded, {piece, *self._pieces.get(tile, ())}
        self._unsaved.add(tile)
        if time.monotonic() >= self._save_at:
            self.save()

    def save(self) -> None:
        start = time.monotonic()
        for tile in sorted(self._unsaved):
            if self._checkpoint:
                write_file(self._checkpoint.folder / f"{tile}.npz", self._bytes(tile), lambda head: True)
        self._unsaved.clear()
        self._save_at = start + (time.monotonic() - start) / _SAVING_SHARE

    def _bytes(self, tile: int) -> bytes:
        folded, stream = self.totals[tile], io.BytesIO()
        header = {
            "version": VERSION,
            "identity": self._identity,
            "tile": tile,
            "pieces": sorted(self._pieces[tile]),
        }
        text = json.dumps({"format": 2} | header | folded.tally.to_document())
        np.savez(
            stream,
            header=text,
            keys=folded.sums.keys,
            sums=folded.sums.sums,
            names=folded.sums.names,
            wet=folded.wet,
        )
        return stream.getvalue()

    def _load(self, path: Path) -> None:
        try:
            with path.open("rb") as stream, np.load(stream) as stored:
                header = json.loads(stored["header"].item())
                if header.get("version") != VERSION:
                    return  # another version may have read the files by other rules, so they are read again
                sums = CellSums(stored["keys"], stored["sums"], tuple(stored["names"].tolist()))
                folded = Folded(sums, stored["wet"], Tally.from_document(header))
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return  # a damaged tile is read again
        if header["identity"] != self._identity:
            raise InputError(
                "--resume: the finished tiles come from other files, reading options or classes. Repeat "
                "the command as it was, or leave out --resume to start again."
            )
        self.totals[header["tile"]], self._pieces[header["tile"]] = folded, set(header["pieces"])
