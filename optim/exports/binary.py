"""Binary files: NetCDF as wavespectra reads it, and a MAT file for WEC-Sim."""

import io

import numpy as np

from optim.core.sea_state import SeaState
from optim.core.version import VERSION
from optim.exports.format import SIGNATURE, Format, Written
from optim.exports.sampling import even_points

_MAT_DESCRIPTION = f"MATLAB 5.0 MAT-file. {SIGNATURE}"
_MAT_DESCRIPTION_BYTES = 116


def _write_netcdf(sea_state: SeaState) -> Written:
    import xarray as xr

    spectrum = even_points(sea_state)
    density = {"standard_name": "sea_surface_wave_variance_spectral_density", "units": "m2 s"}
    frequency = {"standard_name": "sea_surface_wave_frequency", "units": "Hz"}
    dataset = xr.Dataset(
        {"efth": ("freq", spectrum.density_m2_hz, density)},
        coords={"freq": ("freq", spectrum.freq_hz, frequency)},
        attrs={
            "source": f"{SIGNATURE} {VERSION}",
            "Conventions": "CF-1.8",
            "title": sea_state.title.encode(errors="replace").decode() or "Design spectrum",
            "hs_m": float(sea_state.hs_m),
            "tp_s": float(sea_state.tp_s),
        },
    )
    no_fill = {name: {"_FillValue": None} for name in ("efth", "freq")}
    return Written(bytes(dataset.to_netcdf(engine="scipy", encoding=no_fill)), spectrum)


def _write_wecsim(sea_state: SeaState) -> Written:
    """One array only: with a second, MATLAB's `importdata` would give WEC-Sim a struct."""
    from scipy.io import savemat

    spectrum = even_points(sea_state)
    stream = io.BytesIO()
    table = np.column_stack([spectrum.freq_hz, spectrum.density_m2_hz])
    savemat(stream, {"spectrumData": table})  # type: ignore[arg-type]
    # SciPy's own description holds the time, which would make equal exports differ.
    description = f"{_MAT_DESCRIPTION} {VERSION}".ljust(_MAT_DESCRIPTION_BYTES).encode()
    return Written(description + stream.getvalue()[_MAT_DESCRIPTION_BYTES:], spectrum)


NETCDF = Format(_write_netcdf, mark=rf"(?s)CDF.{{1,120}}{SIGNATURE}".encode(), suffixes=(".nc",), binary=True)
WECSIM = Format(_write_wecsim, mark=_MAT_DESCRIPTION.encode(), suffixes=(".mat",), binary=True)
