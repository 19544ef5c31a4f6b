"""Text tables: CSV, two columns for OrcaFlex, and UDEF records for Aqwa."""

from optim.core.sea_state import SeaState
from optim.exports.format import SIGNATURE, Format, Written, comment_lines, rows_of, text_of
from optim.exports.sampling import crowded_points, even_points, flushed

_CSV_HEADER = "freq_hz,density_m2_hz,omega_rad_s,density_m2_s_rad"
_AQWA_MAX_POINTS = 200


def _write_csv(sea_state: SeaState) -> Written:
    spectrum = even_points(sea_state)
    columns = spectrum.freq_hz, spectrum.density_m2_hz, spectrum.omega_rad_s, spectrum.density_m2_s_rad
    return Written(text_of([_CSV_HEADER, rows_of("%.9g,%.9g,%.9g,%.9g", *columns)]), spectrum)


def _write_orcaflex(sea_state: SeaState) -> Written:
    """No header and a tab between the columns, so that the whole file pastes into the table."""
    spectrum = even_points(sea_state)
    rows = rows_of("%.11f\t%.7E", spectrum.freq_hz, flushed(spectrum.density_m2_hz))
    return Written(text_of([rows]), spectrum)


def _write_aqwa(sea_state: SeaState) -> Written:
    """UDEF in columns 7–10, then ω in 21–30 and the density in 31–40, each read as Fortran's F10.0."""
    spectrum = crowded_points(sea_state, _AQWA_MAX_POINTS)
    record = f"{'UDEF':>10}{'':10}%10.6f%10.3E"
    records = rows_of(record, spectrum.omega_rad_s, flushed(spectrum.density_m2_s_rad))
    return Written(text_of([*comment_lines(sea_state, "*", "rad/s, m2 s/rad"), records]), spectrum)


CSV = Format(_write_csv, mark=rf"{_CSV_HEADER}\r?\n".encode(), suffix=".csv", chosen_by=(".csv",))
# With no room for a signature, an OrcaFlex table is known by its exact number format over 100 rows.
ORCAFLEX = Format(_write_orcaflex, mark=rb"(\d+\.\d{11}\t\d\.\d{7}E[-+]\d\d\r?\n){100}", suffix=".txt")
AQWA = Format(_write_aqwa, mark=rf"\* {SIGNATURE}.*\n(\*.*\n| {{6}}UDEF.*\n)+\Z".encode(), suffix=".dat")
