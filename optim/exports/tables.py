"""Text tables: CSV, two columns for OrcaFlex, and UDEF records for Aqwa."""

from optim.core.sea_state import SeaState
from optim.exports.format import SIGNATURE, Format, Written, comment_lines, text_of
from optim.exports.sampling import crowded_points, even_points

_CSV_HEADER = "freq_hz,density_m2_hz,omega_rad_s,density_m2_s_rad"
_AQWA_MAX_POINTS = 200
_NEGLIGIBLE_DENSITY = 1e-30  # single precision ends near 1e-38, and a third exponent digit overruns a field


def _write_csv(sea_state: SeaState) -> Written:
    spectrum = even_points(sea_state)
    columns = spectrum.freq_hz, spectrum.density_m2_hz, spectrum.omega_rad_s, spectrum.density_m2_s_rad
    rows = (",".join(f"{value:.9g}" for value in row) for row in zip(*columns, strict=True))
    return Written(text_of([_CSV_HEADER, *rows]), spectrum)


def _write_orcaflex(sea_state: SeaState) -> Written:
    """No header and a tab between the columns, so that the whole file pastes into the table."""
    spectrum = even_points(sea_state)
    points = zip(spectrum.freq_hz, spectrum.density_m2_hz, strict=True)
    return Written(text_of([f"{freq:.11f}\t{flushed(density):.7E}" for freq, density in points]), spectrum)


def _write_aqwa(sea_state: SeaState) -> Written:
    """UDEF in columns 7–10, then ω in 21–30 and the density in 31–40, each read as Fortran's F10.0."""
    spectrum = crowded_points(sea_state, _AQWA_MAX_POINTS)
    points = zip(spectrum.omega_rad_s, spectrum.density_m2_s_rad, strict=True)
    records = [f"{'UDEF':>10}{'':10}{omega:10.6f}{flushed(density):10.3E}" for omega, density in points]
    return Written(text_of([*comment_lines(sea_state, "*", "rad/s, m2 s/rad"), *records]), spectrum)


def flushed(density: float) -> float:
    return density if density > _NEGLIGIBLE_DENSITY else 0.0


CSV = Format(_write_csv, mark=rf"{_CSV_HEADER}\r?\n".encode(), suffixes=(".csv",))
# With no room for a signature, an OrcaFlex table is known by its exact number format over 100 rows.
ORCAFLEX = Format(_write_orcaflex, mark=rb"(\d+\.\d{11}\t\d\.\d{7}E[-+]\d\d\r?\n){100}")
AQWA = Format(_write_aqwa, mark=rf"\* {SIGNATURE}.*\n(\*.*\n| {{6}}UDEF.*\n)+\Z".encode())
