"""One sea state from a stored result or atlas, for the commands that start from a folder."""

from dataclasses import replace
from pathlib import Path

from optim.core.errors import InputError, Notice
from optim.core.sea_state import SeaState
from optim.region.files import find_result, read_result_document
from optim.region.sea_states import result_sea_state

# An exported file travels without its report, so these are said again.
_REPEATED_WARNINGS = ("not_converged", "other_data", "shape_assumed", "two_populations", "short_record")
_ATLAS_FILES = ("atlas.json", "atlas.csv", "atlas.nc")


def sea_state_at(
    folder: str | Path,
    hs_m: float,
    tp_s: float | None = None,
    latitude_deg: float | None = None,
    longitude_deg: float | None = None,
) -> SeaState:
    """Of a result it reads `result.json` alone. An atlas gives that of the sea cell nearest the position."""
    path = Path(folder).expanduser()
    path = path.parent if path.name in _ATLAS_FILES and path.is_file() else path
    if (path / _ATLAS_FILES[0]).is_file():
        return _in_atlas(path, hs_m, tp_s, latitude_deg, longitude_deg)
    if latitude_deg is not None or longitude_deg is not None:
        raise InputError(
            f"{folder}: only an atlas takes a position, and there is no atlas.json here. "
            "Leave it out, or give the folder that `seafit atlas` wrote."
        )
    document = read_result_document(find_result(folder))
    sea_state = result_sea_state(document, hs_m, tp_s)
    repeated = [
        Notice(**warning) for warning in document["warnings"] if warning["code"] in _REPEATED_WARNINGS
    ]
    return replace(sea_state, notices=(*sea_state.notices, *repeated))


def _in_atlas(
    folder: Path, hs_m: float, tp_s: float | None, latitude_deg: float | None, longitude_deg: float | None
) -> SeaState:
    # Imported here, so that exporting from a result does not load the readers of grids.
    from optim.report.atlas.folder import read_atlas
    from optim.studies.atlas.lookup import cell_sea_state, nearest_cell

    document, cells = read_atlas(folder)
    try:
        sea_state = cell_sea_state(document, *nearest_cell(cells, latitude_deg, longitude_deg), hs_m, tp_s)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{folder}: the atlas is damaged ({error}). Restore it, or make it again.") from None
    return sea_state
