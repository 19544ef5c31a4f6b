"""Directional spectra, brought to one convention by wavespectra and then summed over directions."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from optim.core.errors import InputError, import_extra
from optim.readers.spectra.grids import direction_step_deg

if TYPE_CHECKING:
    import xarray as xr

_ERA5_NAMES = {"frequencyNumber": "frequency", "directionNumber": "direction"}


@contextmanager
def using_wavespectra(name: str, kind: str) -> Iterator[ModuleType]:
    """The library, whose readers fail on a damaged file in any way that Python allows."""
    wavespectra = import_extra("wavespectra", "formats", f"{name}: reading {kind}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield wavespectra
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{name}: it looks like {kind}, but is truncated, corrupt or in a layout that wavespectra does "
            f"not read ({type(error).__name__}: {str(error)[:200]}). Get it again as its provider wrote it."
        ) from None


def summed_over_directions(name: str, dataset: "xr.Dataset", key: str) -> "xr.Dataset":
    """The dataset with `efth` in m²/Hz over `freq` in Hz."""
    with using_wavespectra(name, "directional spectra") as wavespectra:
        # In pieces, since the directional array is tens of times larger than its sum.
        pieces = dataset.assign({key: dataset[key].chunk("auto")})
        if not (key == "efth" and {"freq", "dir"} <= set(dataset[key].dims)):
            renamed = pieces.rename({old: new for old, new in _ERA5_NAMES.items() if old in dataset.dims})
            pieces = wavespectra.read_dataset(renamed)
        elif "rad" in str(dataset[key].attrs.get("units")):
            pieces["efth"] = pieces["efth"] * np.radians(1)
        summed = with_directions_summed(pieces)
    labels = dataset.variables.get("station_name")
    return summed if labels is None else summed.assign(station_name=labels)


def with_directions_summed(dataset: "xr.Dataset") -> "xr.Dataset":
    """From wavespectra's `efth` per degree. A missing direction makes its frequency missing, not lower."""
    if dataset["efth"].sizes.get("dir", 1) == 1:
        return dataset
    # Some instruments list north twice, as 0° and 360°.
    _, distinct = np.unique(dataset["dir"].to_numpy() % 360, return_index=True)
    efth = dataset["efth"].isel(dir=np.sort(distinct))
    summed = efth.sum("dir", skipna=False) * direction_step_deg(efth["dir"].to_numpy())
    return dataset.assign(efth=summed.compute(scheduler="synchronous"))
