"""Opening a file by its content: compression, container and text encoding."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias

from optim.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

MAX_TEXT_BYTES = 16 * 2**30
MAX_LINE_BYTES = 2**20
MAX_EXPANSION = 200  # wave tables compress 3 to 30 times
EXPANSION_ALLOWANCE_BYTES = 32 * 2**20
_HEAD_BYTES = 2**18
BLOCK_CHARACTERS = 2**22
GZIP_MAGIC, ZIP_MAGIC = b"\x1f\x8b", b"PK\x03\x04"
CLUTTER = ("readme", "license", "licence", "thumbs.db", "desktop.ini", ".", "~$")
WORKBOOK_MEMBER = "xl/workbook.xml"
# The Climate Data Store packs ERA5's waves and its weather as separate files.
_ERA5_WAVES = re.compile(r"data_stream-wave_|timeseries-wav")

Container = Literal["text", "netcdf", "workbook", "folder"]
Source: TypeAlias = "Path | pd.DataFrame | xr.Dataset"


def name_of(source: Source) -> str:
    """What a message calls the source."""
    return str(source) if isinstance(source, Path) else f"the {type(source).__name__}"


def names_of(sources: Sequence[Source]) -> str:
    return name_of(sources[0]) + (f" and {len(sources) - 1} more" if len(sources) > 1 else "")


class _GuardedBytes(io.RawIOBase):
    """Refuses a stream as soon as it, or one of its lines, grows past the limits."""

    def __init__(self, stream: IO[bytes], raw: IO[bytes], path: Path, lines: bool) -> None:
        self._stream, self._raw, self._path, self._lines = stream, raw, path, lines
        self._bytes = self._line_bytes = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            block = self._stream.read(min(len(buffer), MAX_LINE_BYTES // 4))
        except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error):
            raise InputError(
                f"{self._path}: the packed file is truncated or corrupt. Download it again."
            ) from None
        self._bytes += len(block)
        if self._bytes > min(MAX_TEXT_BYTES, EXPANSION_ALLOWANCE_BYTES + MAX_EXPANSION * self._raw.tell()):
            raise InputError(
                f"{self._path}: it expands over {MAX_EXPANSION} times, or past {MAX_TEXT_BYTES >> 30} GB. "
                "If it really holds wave data, unpack it or split it."
            )
        last_break = max(block.rfind(b"\n"), block.rfind(b"\r"))
        self._line_bytes = self._line_bytes + len(block) if last_break < 0 else len(block) - last_break
        if self._lines and self._line_bytes > MAX_LINE_BYTES:
            raise InputError(
                f"{self._path}: a line is longer than 1 MB, so this is not a table of wave data."
            )
        buffer[: len(block)] = block
        return len(block)


@contextmanager
def open_bytes(path: Path, *, lines: bool = True) -> Iterator[IO[bytes]]:
    """The file's bytes, out of its gzip or zip if it has one. With `lines`, their length is limited."""
    try:
        with path.open("rb") as raw, ExitStack() as stack:
            magic = raw.read(4)
            if not magic:
                raise InputError(f"{path}: the file is empty. Download or export it again.")
            raw.seek(0)
            stream: Any = raw
            if magic.startswith(GZIP_MAGIC):
                stream = gzip.GzipFile(fileobj=raw)
            elif magic == ZIP_MAGIC:
                stream = stack.enter_context(_out_of_zip(raw, path))
            yield io.BufferedReader(_GuardedBytes(stream, raw, path, lines), 2**18)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except (IsADirectoryError, PermissionError) as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Name a file that you can open."
        ) from None


def _out_of_zip(raw: IO[bytes], path: Path) -> IO[bytes]:
    """The archive's one file of data. A workbook is left as it is."""
    try:
        archive = zipfile.ZipFile(raw)
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
        if WORKBOOK_MEMBER in names:
            raw.seek(0)
            return raw
        data = [name for name in names if not Path(name).name.lower().startswith(CLUTTER)]
        data = list(filter(_ERA5_WAVES.search, data)) or data
        if len(data) == 1:
            return archive.open(data[0])
    except RuntimeError:
        raise InputError(f"{path}: this zip has a password, or an unusual compression. Unpack it.") from None
    except (zipfile.BadZipFile, ValueError, OSError):
        raise InputError(
            f"{path}: the workbook or zip archive is truncated or corrupt. Save or download it again."
        ) from None
    raise InputError(
        f"{path}: this is a zip archive of {len(data)} files. Unpack it and name the folder; "
        "or, if it is a spreadsheet, save it as .xlsx."
    )


def magic_of(path: Path) -> bytes:
    """The first bytes as they are stored, packed or not."""
    with path.open("rb") as file:
        return file.read(4)


def is_packed(path: Path) -> bool:
    return magic_of(path).startswith((GZIP_MAGIC, ZIP_MAGIC))


def container_of(path: Path) -> Container:
    if path.is_dir():
        return "folder"
    with open_bytes(path) as stream:
        magic = stream.read(4)
    if magic in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"):
        return "netcdf"
    return "workbook" if magic == ZIP_MAGIC else "text"


def is_dataset(source: object) -> bool:
    """Whether it is NetCDF, Zarr or an xarray Dataset."""
    if isinstance(source, Path):
        return container_of(source) in ("netcdf", "folder")
    return hasattr(type(source), "data_vars")


def encoding_of(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


@contextmanager
def open_text(path: Path) -> Iterator[IO[str]]:
    """The file as text, whatever its encoding and line endings."""
    with open_bytes(path) as stream:
        encoding = encoding_of(stream.read(_HEAD_BYTES))
    with open_bytes(path) as stream:
        yield io.TextIOWrapper(stream, encoding=encoding, errors="replace")


def head_lines(path: Path) -> list[str]:
    """The whole lines at the start of a text file: enough to tell its format."""
    with open_text(path) as text:
        return (text.read(_HEAD_BYTES) + text.readline()).splitlines()


def is_zarr(path: Path) -> bool:
    return path.is_dir() and any((path / name).exists() for name in ("zarr.json", ".zgroup", ".zmetadata"))


def text_blocks(path: Path) -> Iterator[str]:
    """The file's text in blocks of whole lines, a few megabytes each."""
    with open_text(path) as text:
        while block := text.read(BLOCK_CHARACTERS):
            yield block + text.readline()
