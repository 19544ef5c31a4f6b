"""A MAT file for WEC-Sim, which makes one wave component of each row."""

import io

import numpy as np

from optim.core.sea_state import SeaState
from optim.core.version import VERSION
from optim.exports.format import SIGNATURE, Format, Written, generator_of, heading_of
from optim.exports.sampling import random_points

_COMPONENTS = 1000
_DESCRIPTION = f"MATLAB 5.0 MAT-file. {SIGNATURE}"
_DESCRIPTION_BYTES = 116


def _write(sea_state: SeaState, seed: int = 0) -> Written:
    """One array only: with a second, MATLAB's `importdata` would give WEC-Sim a struct."""
    from scipy.io import savemat

    spectrum = random_points(sea_state, _COMPONENTS, generator_of(seed))
    stream = io.BytesIO()
    table = np.column_stack([spectrum.freq_hz, spectrum.density_m2_hz])
    savemat(stream, {"spectrumData": table})  # type: ignore[arg-type]
    # SciPy's own description holds the time, which would make equal exports differ.
    description = f"{_DESCRIPTION} {VERSION}. {heading_of(sea_state)}".ljust(_DESCRIPTION_BYTES)
    content = description.encode()[:_DESCRIPTION_BYTES] + stream.getvalue()[_DESCRIPTION_BYTES:]
    return Written(content, spectrum)


WECSIM = Format(
    _write, mark=_DESCRIPTION.encode(), suffix=".mat", options=("seed",), chosen_by=(".mat",), binary=True
)
