"""The file of a summary of spectra: a NumPy archive of integer columns, beside the class summary."""

import hashlib
import io
import json
import zipfile
import zlib
from pathlib import Path

import numpy as np

from optim.core.errors import InputError
from optim.core.oscillators import NATURAL_PERIODS_S
from optim.core.peaks import PeakSource
from optim.core.spectra_summary import SpectraCells, SpectraSummary
from optim.core.units import Array
from optim.results.files import check_unpacked_size

_FORMAT = 1
_SUFFIX = ".spectra.npz"
_INTEGERS = (np.uint8, np.int16, np.int32, np.int64)


def spectra_file_name(summary_name: str) -> str:
    """That of `sea.summary.csv.gz` is `sea.summary.spectra.npz`."""
    return summary_name.removesuffix(".gz").removesuffix(".csv") + _SUFFIX


def spectra_sha256(summary: SpectraSummary) -> str:
    digest = hashlib.sha256()
    for cells in summary.grids:
        digest.update(np.rint(np.r_[cells.freq_hz, cells.band_width_hz] * 1e7).astype("<i8").tobytes())
        for _, codes in cells.encoded():
            digest.update(np.ascontiguousarray(codes, "<i4" if codes.ndim > 1 else "<i8").data)
    return digest.hexdigest()


def spectra_bytes(summary: SpectraSummary) -> bytes:
    grids = [
        {"freq_hz": c.freq_hz.tolist(), "band_width_hz": c.band_width_hz.tolist()} for c in summary.grids
    ]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        with archive.open("header.json", "w") as member:
            member.write(json.dumps({"format": _FORMAT, "strata": summary.strata, "grids": grids}).encode())
        for number, cells in enumerate(summary.grids):
            for name, codes in cells.encoded():
                with archive.open(f"{number}/{name}.npy", "w") as member:
                    np.save(
                        member, np.asfortranarray(_narrowed(codes))
                    )  # a bin's shares are alike, and pack well
    return stream.getvalue()


def read_spectra_beside(summary_path: Path, sha256: str | None) -> SpectraSummary | None:
    """The summary of spectra that a class summary names by its hash, unless the file is missing."""
    if sha256 is None or not (path := summary_path.with_name(spectra_file_name(summary_path.name))).is_file():
        return None
    summary = read_spectra_file(path)
    if spectra_sha256(summary) != sha256:
        raise InputError(
            f"{path}: this is not the summary of spectra that was made with {summary_path.name}. "
            "Restore it, or give the spectra with --data."
        )
    return summary


def read_spectra_file(path: Path) -> SpectraSummary:
    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(path, sum(member.file_size for member in archive.infolist()))
            header = json.loads(archive.read("header.json"))
            if header["format"] > _FORMAT:
                raise InputError(f"{path}: a newer seafit wrote this summary. Upgrade seafit.")
            grids = tuple(_read_cells(archive, number, grid) for number, grid in enumerate(header["grids"]))
        if not grids or max(cells.stratum.max() for cells in grids) >= len(header["strata"]):
            raise ValueError("no cells, or an unknown stratum")
        return SpectraSummary(grids, tuple(header["strata"]))
    except InputError:
        raise
    except (
        ValueError,
        KeyError,
        TypeError,
        EOFError,
        OSError,
        FloatingPointError,
        RuntimeError,  # deep nesting, a password or an unknown compression
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise InputError(
            f"{path}: not a summary of spectra that seafit wrote, or damaged. Give the spectra with --data."
        ) from None


def _read_cells(archive: zipfile.ZipFile, number: int, grid: dict[str, list[float]]) -> SpectraCells:
    codes = {
        Path(name).stem: np.ascontiguousarray(np.load(io.BytesIO(archive.read(name))))
        for name in archive.namelist()
        if name.startswith(f"{number}/")
    }
    freq_hz, widths_hz = np.array([grid["freq_hz"], grid["band_width_hz"]], dtype=float)
    with np.errstate(over="raise"):
        cells = SpectraCells.decoded(freq_hz, widths_hz, codes)
    columns = dict.fromkeys(("share", "scatter"), freq_hz.shape)
    columns |= dict.fromkeys(("log_response", "damage"), (len(NATURAL_PERIODS_S),))
    whole = all(
        values.shape == (len(cells), *columns.get(name, ())) for name, values in cells.columns.items()
    )
    positive = (freq_hz, widths_hz, cells.count, cells.hours, cells.share.sum(axis=-1))
    if not (whole and all((v > 0).all() for v in positive) and np.isin(cells.source, list(PeakSource)).all()):
        raise ValueError("columns of the wrong shape or sign")
    return cells


def _narrowed(codes: Array) -> Array:
    low, high = codes.min(), codes.max()
    return codes.astype(next(t for t in _INTEGERS if np.iinfo(t).min <= low and high <= np.iinfo(t).max))
