"""SWAN's standard 1-D spectral file, for the BOUNDSPEC command."""

from optim.core.errors import InputError
from optim.core.sea_state import SeaState
from optim.exports.format import SIGNATURE, Format, Written, comment_lines, text_of
from optim.exports.sampling import geometric_points
from optim.exports.tables import flushed

_POINTS = 300
_UNIFORM_SPREAD_DEG = 81.0  # √2 rad: equal energy from every direction
_QUANTITIES = (
    ("VaDens", "variance densities in m2/Hz", "m2/Hz", -99),
    ("NDIR", "average nautical direction in degr", "degr", -999),
    ("DSPRDEGR", "directional spreading", "degr", -9),
)


def _write(
    sea_state: SeaState, direction_deg: float | None = None, spread_deg: float | None = None
) -> Written:
    if direction_deg is None or spread_deg is None:
        raise InputError(
            "A SWAN 1-D file must hold a direction and a spread, and a frequency spectrum has neither. Give "
            "--direction-deg (where the waves come from, clockwise from north) and --spread-deg (the "
            "one-sided directional spread); in Python, direction_deg and spread_deg."
        )
    if not 0 < spread_deg <= _UNIFORM_SPREAD_DEG:
        raise InputError(
            f"spread_deg (--spread-deg) is the one-sided directional spread: above 0 and at most "
            f"{_UNIFORM_SPREAD_DEG:g} degrees. It is {spread_deg:g}."
        )
    spectrum = geometric_points(sea_state, _POINTS)
    lines = [
        _explained("SWAN   1", "Swan standard spectral file, version"),
        *comment_lines(sea_state, "$"),
        _explained("LOCATIONS", "locations in x-y-space"),
        _explained(f"{1:6d}", "number of locations"),
        f"{0:14.4f}{0:14.4f}",
        _explained("AFREQ", "absolute frequencies in Hz"),
        _explained(f"{len(spectrum.freq_hz):6d}", "number of frequencies"),
        *(f"{freq:14.8f}" for freq in spectrum.freq_hz),
        "QUANT",
        _explained(f"{len(_QUANTITIES):6d}", "number of quantities in table"),
    ]
    for name, meaning, unit, exception in _QUANTITIES:
        lines += [
            _explained(name, meaning),
            _explained(unit, "unit"),
            _explained(f"{exception:14.4E}", "exception value"),
        ]
    lines.append("LOCATION     1")
    directions = f"{direction_deg % 360:10.3f}{spread_deg:10.3f}"
    lines += [f"{flushed(density):14.6E}{directions}" for density in spectrum.density_m2_hz]
    return Written(text_of(lines), spectrum)


def _explained(value: str, meaning: str) -> str:
    return f"{value:40}{meaning}"


SWAN = Format(
    _write,
    mark=rf"SWAN .*\n\$ {SIGNATURE}".encode(),
    options=("direction_deg", "spread_deg"),
    suffixes=(".sp1",),
)
