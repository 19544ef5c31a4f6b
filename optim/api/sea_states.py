"""The spectrum of a stored result or atlas, for the commands that start from a folder."""

from pathlib import Path

from optim.core.errors import InputError
from optim.core.sea_state import SeaState
from optim.region.files import find_result, find_stored
from optim.region.regional_spectrum import RegionalSpectrum, result_spectrum
from optim.results.files import read_tables
from optim.results.kinds import ATLAS, RUN


def sea_state_at(
    folder: str | Path,
    hs_m: float,
    tp_s: float | None = None,
    latitude_deg: float | None = None,
    longitude_deg: float | None = None,
) -> SeaState:
    return stored_spectrum(folder, latitude_deg, longitude_deg).sea_state(hs_m, tp_s)


def stored_spectrum(
    folder: str | Path, latitude_deg: float | None = None, longitude_deg: float | None = None
) -> RegionalSpectrum:
    """Of a result it reads `result.json` alone. An atlas gives that of the sea cell nearest the position."""
    path, kind = find_stored(folder)
    if kind is ATLAS:
        return _in_atlas(path, latitude_deg, longitude_deg)
    if latitude_deg is not None or longitude_deg is not None:
        raise InputError(
            f"{folder}: only an atlas takes a position, and there is no atlas.json here. "
            "Leave it out, or give the folder that `seafit atlas` wrote."
        )
    return result_spectrum(RUN.read(find_result(folder)))


def _in_atlas(folder: Path, latitude_deg: float | None, longitude_deg: float | None) -> RegionalSpectrum:
    # Imported here, so that exporting from a result does not load the readers of grids.
    from optim.studies.atlas.lookup import cell_spectrum, nearest_cell

    document, cells = ATLAS.read(folder), read_tables(folder, ["atlas"])["atlas"]
    try:
        return cell_spectrum(document, *nearest_cell(cells, latitude_deg, longitude_deg))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{folder}: the atlas is damaged ({error}). Restore it, or make it again.") from None
