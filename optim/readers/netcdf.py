"""Opening NetCDF and Zarr, and naming a file that is damaged."""

import math
import warnings
import zlib
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import xarray as xr

from optim.core.errors import InputError, import_extra
from optim.readers.source import Source, is_packed, magic_of, name_of, open_bytes

MAX_UNPACKED_BYTES = 2**30
_DAMAGE = (OSError, RuntimeError, ValueError, LookupError, TypeError, OverflowError, EOFError, zlib.error)


@contextmanager
def naming_damage(where: str) -> Iterator[None]:
    """Turn what the libraries raise on a damaged file into a message that names it."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{where}: the file is truncated or corrupt ({str(error)[:80]}). Download it again."
        ) from None


@contextmanager
def open_dataset(source: Source) -> Iterator[xr.Dataset]:
    """A NetCDF file or Zarr store, opened lazily with its fills masked; or the caller's own Dataset."""
    if isinstance(source, xr.Dataset):
        yield _decoded(source)
        return
    assert isinstance(source, Path)
    with naming_damage(name_of(source)):
        raw = _open_raw(source)
    with raw:
        with naming_damage(name_of(source)):
            dataset = _decoded(raw)
        yield dataset


def _decoded(raw: xr.Dataset) -> xr.Dataset:
    """Times that cannot be decoded are left as they are: they cost no record."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", xr.SerializationWarning)
        try:
            return xr.decode_cf(raw, decode_timedelta=False)
        except (ValueError, OverflowError):
            return xr.decode_cf(raw, decode_times=False, decode_timedelta=False)


def _open_raw(path: Path) -> xr.Dataset:
    if path.is_dir():
        import_extra("zarr", "formats", "Reading a Zarr store")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # that its metadata are not consolidated
            return xr.open_dataset(path, engine="zarr", decode_cf=False, cache=False)
    if is_packed(path):
        import netCDF4

        with open_bytes(path, lines=False) as stream:
            content = stream.read(MAX_UNPACKED_BYTES + 1)
        if len(content) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path}: it unpacks to over {MAX_UNPACKED_BYTES >> 30} GB. Unpack it first.")
        store = xr.backends.NetCDF4DataStore(netCDF4.Dataset("unpacked", memory=content))  # type: ignore[no-untyped-call]
        raw, magic, size = xr.open_dataset(store, decode_cf=False, cache=False), content[:4], len(content)
    else:
        raw = xr.open_dataset(path, engine="netcdf4", decode_cf=False, cache=False)
        magic, size = magic_of(path), path.stat().st_size
    if magic.startswith(b"CDF") and _least_bytes(raw) > size:
        raw.close()
        raise InputError(
            f"{path}: the file is shorter than its header says, so it is truncated. Download it again."
        )
    return raw


def _least_bytes(raw: xr.Dataset) -> int:
    """The size of a classic file without its padding. The library reads zeros past the end of a cut one."""

    def padded(length: int) -> int:
        return -(-length // 4) * 4

    def attributes(attrs: Mapping[Hashable, object]) -> int:
        sizes = (len(v) if isinstance(v, str) else np.asarray(v).nbytes for v in attrs.values())
        return 8 + sum(
            12 + padded(len(str(key))) + padded(size) for key, size in zip(attrs, sizes, strict=True)
        )

    header = 24 + sum(8 + padded(len(str(dim))) for dim in raw.sizes) + attributes(raw.attrs)
    for name, variable in raw.variables.items():
        header += 20 + padded(len(str(name))) + 4 * variable.ndim + attributes(variable.attrs)
    return header + sum(math.prod(v.shape) * v.dtype.itemsize for v in raw.variables.values())
