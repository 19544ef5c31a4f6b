"""Opening a file by its content: compression, container and text encoding."""

import codecs
import gzip
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias

from optim.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

MAX_TEXT_BYTES = 16 * 2**30
MAX_LINE_BYTES = 2**20
MAX_HELD_VALUES = 200_000_000  # 1.6 GB
MAX_EXPANSION = 200  # wave tables compress 3 to 30 times
EXPANSION_ALLOWANCE_BYTES = 32 * 2**20
_HEAD_BYTES = 2**18
BLOCK_CHARACTERS = 2**22
GZIP_MAGIC, ZIP_MAGIC = b"\x1f\x8b", b"PK\x03\x04"
_CLUTTER = re.compile(
    r"readme|licen[sc]e|thumbs\.db|desktop\.ini|\.|~\$|__macosx|__pycache__|_success$|_(common_)?metadata$"
    r"|.*\.(idx|png|jpe?g|svg|pdf|docx?|pptx?|md|html?|py|m|r|ipynb|sh|bat|toml|md5|sha256)$",
    re.IGNORECASE,
)
WORKBOOK_MEMBER = "xl/workbook.xml"
# The Climate Data Store packs ERA5's waves and its weather as separate files.
_ERA5_WAVES = re.compile(r"data_stream-(wave|ewda)_|timeseries-wav")
_ERA5_WEATHER = re.compile(r"data_stream-(oper|enda)_|timeseries-sfc")

Container = Literal["text", "workbook", "netcdf", "grib", "folder", "parquet", "mat", "dfs0", "json"]
_SIGNATURES: dict[Container, bytes] = {
    "netcdf": rb"CDF[\x01\x02\x05]|\x89HDF",
    "workbook": ZIP_MAGIC,
    "parquet": rb"PAR1[\x00-\x1f]",
    "dfs0": rb"DHI_DFS_",
    "mat": rb".{124}(\x00[\x01\x02]IM|[\x01\x02]\x00MI)"  # or the first matrix of a version 4 file:
    rb"|[\x00\x01\x0a]\0{3}...\0...\0{5}[\x02-\x40]\0{3}[A-Za-z]\w*\0",
    "grib": rb".{0,200}GRIB...[\x01\x02]",  # a bulletin's heading may come first
}
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|-?[\d.]+\s*,))')


@dataclass(frozen=True)
class Paired:
    """Files on one grid that each hold some of the wave variables. The first holds Hs."""

    paths: tuple[Path, ...]


Source: TypeAlias = "Path | Paired | pd.DataFrame | xr.Dataset"


def name_of(source: Source) -> str:
    """What a message calls the source."""
    if isinstance(source, Paired):
        return " + ".join([str(source.paths[0]), *(path.name for path in source.paths[1:])])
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
        data = data_among(names)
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


def data_among(names: Sequence[str]) -> list[str]:
    """The names in a folder or a zip, without notes, pictures and scripts, or ERA5's weather beside its waves."""
    data = [name for name in names if not _CLUTTER.match(Path(name).name)]
    return (
        [name for name in data if not _ERA5_WEATHER.search(name)]
        if any(map(_ERA5_WAVES.search, data))
        else data
    )


@contextmanager
def open_seekable(path: Path) -> Iterator[IO[bytes]]:
    """The file itself; or, if it is packed, a copy without a name in the system's temporary folder."""
    with tempfile.TemporaryFile() if is_packed(path) else path.open("rb") as file:
        if file.writable():
            with open_bytes(path, lines=False) as stream:
                shutil.copyfileobj(stream, file)
            file.seek(0)
        yield getattr(file, "file", file)  # on Windows it is in a wrapper, which h5py does not know


def check_held(where: str, values: int) -> None:
    if values > MAX_HELD_VALUES:
        raise InputError(
            f"{where}: it has {values:,} values to hold in memory, more than the limit of "
            f"{MAX_HELD_VALUES:,}. Split it into shorter files."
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
        head = stream.read(512)
    known = (name for name, signature in _SIGNATURES.items() if re.match(signature, head, re.DOTALL))
    return next(known, "json" if _JSON.match(head.decode(encoding_of(head), "replace")) else "text")


def is_dataset(source: object) -> bool:
    """Whether it is NetCDF, GRIB, Zarr, several such files side by side, or an xarray Dataset."""
    if isinstance(source, Path):
        return container_of(source) in ("netcdf", "grib", "folder")
    return isinstance(source, Paired) or hasattr(type(source), "data_vars")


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
