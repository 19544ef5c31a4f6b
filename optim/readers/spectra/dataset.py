"""Frequency spectra in NetCDF files and xarray Datasets: NDBC, CDIP, WW3, Copernicus, wavespectra."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from optim.core.errors import InputError
from optim.core.records import Account, Choice
from optim.core.units import Array
from optim.readers.flags import stated_bad_codes
from optim.readers.options import ReadOptions
from optim.readers.spectra.axes import direction_axis, frequency_axis, rows_by_site, site_name, time_axis
from optim.readers.spectra.block import Block, check_size
from optim.readers.spectra.directional import summed_over_directions
from optim.readers.spectra.units import Units, is_density_unit, units_of

if TYPE_CHECKING:
    import xarray as xr

_STANDARD_NAME = re.compile(r"sea_surface_wave_(directional_)?variance_spectral_density")
_NAMES = ("efth", "ef", "spectral_wave_density", "waveenergydensity", "vspec1d", "d2fd", "ac", "density")
_PROVIDERS = {"spectral_wave_density": "NOAA NDBC", "waveEnergyDensity": "CDIP", "ef": "WAVEWATCH III"}
_NDBC_MISSING = 999.0


def density_name(dataset: "xr.Dataset") -> str | None:
    """The variable that holds spectra: by CF standard name, then by a known name, then by its unit."""
    ranked = []
    for name, variable in dataset.data_vars.items():
        if frequency_axis(dataset, variable) is None:
            continue
        signs = (
            bool(_STANDARD_NAME.fullmatch(str(variable.attrs.get("standard_name")))),
            str(name).lower() in _NAMES,
            is_density_unit(str(variable.attrs.get("units", ""))),
        )
        if any(signs):
            ranked.append(((*signs, -variable.ndim), str(name)))
    return max(ranked, key=lambda entry: entry[0])[1] if ranked else None


def dataset_blocks(
    name: str, dataset: "xr.Dataset", key: str, options: ReadOptions, account: Account
) -> Iterator[Block]:
    variable = dataset[key]
    axis, frequency = frequency_axis(dataset, variable) or ("", variable)
    directions = direction_axis(variable)
    check_size(name, variable.size // (max(variable.sizes[directions], 1) if directions else 1))
    width = _band_width(dataset, frequency)
    flagged = _flagged(dataset, variable, axis)
    if directions and variable.sizes[directions] > 1:
        dataset = summed_over_directions(name, dataset, key)
        variable, axis, frequency = dataset["efth"], "freq", dataset["freq"]
        flagged, units, reason = None, Units("hz", "hz"), "directional spectra, summed over directions"
    else:
        units, reason = _units(name, variable, frequency, options), "a variance density over frequency"
    account.provider = _PROVIDERS.get(key, account.provider)
    account.choose(Choice("density", key, units.density_label, reason))
    account.choose(Choice("frequency", str(frequency.name), units.frequency_label, "its frequency axis"))
    if key == "spectral_wave_density":
        variable = variable.where(variable != _NDBC_MISSING)
    yield from blocks_of(name, dataset, variable, (axis, frequency), units, width, flagged)


def blocks_of(
    name: str,
    dataset: "xr.Dataset",
    variable: "xr.DataArray",
    frequencies: "tuple[str, xr.DataArray]",
    units: Units,
    width: Array | None = None,
    flagged: "xr.Variable | None" = None,
) -> Iterator[Block]:
    """A block for each site or grid cell of a variable over frequency."""
    axis, frequency = frequencies
    if frequency.ndim > 1:
        frequency = _one_grid(name, frequency, axis)
    along, time = time_axis(dataset, variable, axis)
    sizes = {str(dim): size for dim, size in variable.sizes.items() if dim not in (axis, along)}
    sizes[along or "_row"] = variable.sizes.get(along, 1)
    density = rows_by_site(variable.variable, {**sizes, axis: frequency.size}, trailing=2)
    bad = None if flagged is None else rows_by_site(flagged, sizes)
    latitude, longitude = (_position(dataset, kind, sizes) for kind in ("lat", "lon"))
    names = site_name(dataset, sizes, latitude, longitude)
    # Single-precision 0.03 is 0.029999999; by way of its shortest digits it stays 0.03.
    freq_hz = units.freq_hz(frequency.to_numpy().astype(str).astype(float))
    for site in range(len(density)):
        yield Block(
            freq_hz,
            units.density_m2_hz(density[site].astype(float)),
            time,
            None if width is None else units.freq_hz(width),
            names[site],
            None if latitude is None else latitude[site],
            None if longitude is None else longitude[site],
            None if bad is None else bad[site],
        )


def _units(name: str, variable: "xr.DataArray", frequency: "xr.DataArray", options: ReadOptions) -> Units:
    frequency_text, density_text = (str(part.attrs.get("units", "")) for part in (frequency, variable))
    if variable.name == "efth" and frequency.name == "freq":
        # wavespectra works in Hz without saying so, and keeps "per degree" on a spectrum it has summed.
        frequency_text, density_text = frequency_text or "Hz", density_text.removesuffix(" degree-1")
    elif frequency.name == "omega":
        frequency_text = frequency_text or "rad/s"
    return units_of(name, frequency_text, density_text, options.frequency_unit)


def _one_grid(name: str, frequency: "xr.DataArray", axis: str) -> "xr.DataArray":
    first = frequency.isel({dim: 0 for dim in frequency.dims if dim != axis}, drop=True)
    if not (frequency == first).all():
        raise InputError(f"{name}: its frequencies change from one spectrum to the next. Split it by grid.")
    return first


def _band_width(dataset: "xr.Dataset", frequency: "xr.DataArray") -> Array | None:
    by_frequency = {str(key).lower(): v for key, v in dataset.variables.items() if v.dims == frequency.dims}
    bounds = dataset.variables.get(frequency.attrs.get("bounds", ""))
    width: Any = next((v for key, v in by_frequency.items() if re.search(r"band_?width|^df$", key)), None)
    if width is None and bounds is not None and bounds.shape == (*frequency.shape, 2):
        width = abs(bounds[..., 1] - bounds[..., 0])
    elif width is None and {"frequency1", "frequency2"} <= set(by_frequency):
        width = by_frequency["frequency2"] - by_frequency["frequency1"]
    if width is None or not width.size:
        return None
    return np.array(np.reshape(width.to_numpy(), (-1, frequency.shape[-1]))[0], dtype=float)


def _flagged(dataset: "xr.Dataset", variable: "xr.DataArray", axis: str) -> "xr.Variable | None":
    """Rows whose primary quality flag says bad. A flag on frequencies alone says nothing of any row."""
    for key in (*str(variable.attrs.get("ancillary_variables", "")).split(), f"{variable.name}_QC"):
        flag = dataset.variables.get(key)
        if flag is None or flag.dims == (axis,) or not set(flag.dims) <= set(variable.dims):
            continue
        if bad := stated_bad_codes(flag.attrs):
            marked = flag.to_base_variable().copy(data=np.isin(flag.to_numpy(), bad))
            return (marked & variable.variable.notnull()).any(axis) if axis in flag.dims else marked
    return None


def _position(dataset: "xr.Dataset", kind: str, sizes: dict[str, int]) -> Array | None:
    whole = {"lat": "latitude", "lon": "longitude"}[kind]
    for key, variable in dataset.variables.items():
        named = str(key).lower() in (kind, whole) or variable.attrs.get("standard_name") == whole
        if named and variable.size == 1:
            return rows_by_site(variable[(0,) * variable.ndim], sizes).astype(float)
        if named and set(variable.dims) <= set(sizes):
            return rows_by_site(variable, sizes).astype(float)
    return None
