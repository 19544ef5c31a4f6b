"""What every export format provides."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from optim.core.sea_state import SeaState
from optim.core.spectrum import Spectrum
from optim.core.version import VERSION

SIGNATURE = "Design spectrum written by seafit"
_TITLE_CHARACTERS = 70


@dataclass(frozen=True)
class Written:
    """A file's bytes, and the points of the spectrum that they hold."""

    content: bytes
    spectrum: Spectrum


@dataclass(frozen=True)
class Format:
    """`write` takes a sea state and the `options`. `mark` matches the start of a file that it wrote."""

    write: Callable[..., Written]
    mark: bytes
    options: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()
    binary: bool = False


def comment_lines(sea_state: SeaState, prefix: str, *more: str) -> list[str]:
    """The signature, title and sea state as comments: ASCII, and short, for Fortran's fixed buffers."""
    letters = unicodedata.normalize("NFKD", sea_state.title[: 10 * _TITLE_CHARACTERS])
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    title = re.sub(r"[^ -~]", "?", " ".join(unaccented.split()))[:_TITLE_CHARACTERS]
    lines = (f"{SIGNATURE} {VERSION}", title, f"Hs {sea_state.hs_m:.6g} m, Tp {sea_state.tp_s:.6g} s", *more)
    return [f"{prefix} {line}" for line in lines if line]


def text_of(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode("ascii")
