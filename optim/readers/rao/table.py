"""An RAO as a table: a column for each response or for each heading, or a row for each of both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from optim.core.errors import InputError, Notice
from optim.core.rao import MOTIONS
from optim.core.units import METRES_PER_UNIT, Array
from optim.readers.cells import number_in, text_of
from optim.readers.rao.options import FREQUENCY_UNITS, RAOOptions
from optim.readers.rao.samples import SHIP_HEADINGS, UNNAMED, Samples, choose_dof, dof_name
from optim.readers.rao.titles import Role, Title, title_of
from optim.readers.rao.units import heading_unit
from optim.readers.vocabulary import unit_of, words_of

HAS_SHIP_HEADINGS = (
    "has_ship_headings"  # among a frame's attrs: its source is known to have 180° as head seas
)
_VALUES = ("amplitude", "real", "imaginary")
_M_S_PER_UNIT = {"ms": 1.0, "ms1": 1.0, "mps": 1.0} | dict.fromkeys(("kn", "kt", "kts", "knots"), 1852 / 3600)


@dataclass(frozen=True, eq=False)
class _Column:
    text: str
    title: Title
    cells: pd.Series

    def numbers(self) -> Array:
        return np.asarray(self.values().real)

    def values(self) -> Array:
        """Complex, and NaN where a cell is no number."""
        if self.cells.dtype.kind in "fiuc":
            return self.cells.to_numpy(dtype=complex, na_value=np.nan)
        return np.array([_number(text_of(cell)) for cell in self.cells], dtype=complex)


def read_table(frame: pd.DataFrame, options: RAOOptions, where: str, file_name: str = "") -> Samples:
    """`file_name` may say which motion a table holds, when its columns do not."""
    columns = [_Column(str(name), title_of(str(name)), frame.iloc[:, n]) for n, name in enumerate(frame)]
    _require_frequencies(columns, where)
    name, rows, values = _chosen(columns, options, where, file_name)
    columns = [replace(column, cells=column.cells[rows]) for column in columns]
    values = [replace(column, cells=column.cells[rows]) for column in values]
    angles = list(dict.fromkeys(column.title.angle for column in values))
    amplitude = [_amplitude([c for c in values if c.title.angle == angle], where) for angle in angles]
    heading_deg, in_radians = _headings(columns, values, angles, where)
    frequency, frequency_unit, notices = _frequencies(columns, options, in_radians, where)
    if len(units := {column.title.unit for column in values}) > 1:
        raise InputError(f"{where}: the columns of {name} have different units. Give them all one unit.")
    samples = Samples(
        name,
        units.pop(),
        np.tile(frequency, len(angles)),
        frequency_unit,
        heading_deg,
        np.concatenate(amplitude),
    )
    samples.notices = notices
    samples.speed_m_s, samples.depth_m = _speed_m_s(columns, where), _depth_m(columns)
    is_known = frame.attrs.get(HAS_SHIP_HEADINGS)
    if heading_deg is not None:
        stated = f"Headings are the table's own, in {'radians' if in_radians else 'degrees'}."
        samples.conventions = [
            stated,
            SHIP_HEADINGS
            if is_known or samples.speed_m_s
            else "A table does not say which heading is head seas.",
        ]
    if samples.speed_m_s and not is_known:
        message = (
            f"{where}: it has a forward speed, so check that 180° is head seas in it, and 0° following seas."
        )
        samples.notices.append(Notice("heading_convention", message))
    return samples


def _number(cell: str) -> complex:
    """Also as Python, MATLAB and spreadsheets write complex numbers, and `Infinity` as a period."""
    if (number := number_in(cell)) is not None:
        return number
    try:
        return complex(re.sub(r"[iI](?=\)?$)", "j", cell.replace(" ", "")))
    except ValueError:
        return np.nan


def _with_role(columns: Sequence[_Column], role: Role) -> list[_Column]:
    return [column for column in columns if column.title.role == role]


def _require_frequencies(columns: list[_Column], where: str) -> None:
    """A first column without a name will do."""
    named = _with_role(columns, "frequency")
    if not named and _with_role(columns, "encounter"):
        raise InputError(
            f"{where}: it uses the encounter frequency, which does not determine the wave frequency in "
            "following seas. Export it by wave frequency, with a speed_m_s column."
        )
    if not named and words_of(columns[0].text) not in ([], ["index"], ["unnamed", "0"]):
        raise InputError(f"{where}: no column holds frequencies. Name one omega_rad_s, freq_hz or period_s.")


def _chosen(
    columns: list[_Column], options: RAOOptions, where: str, file_name: str
) -> tuple[str, Array, list[_Column]]:
    """The response's name, its rows, and its columns."""
    values = [column for column in columns if column.title.role in _VALUES]
    values = [column for column in values if not np.isnan(column.values()).all()]
    if not values:
        raise InputError(
            f"{where}: no column holds amplitudes. Name one for its response and unit, such as 'heave (m/m)'."
        )
    if labels := _with_role(columns, "dof"):
        names = np.array([dof_name(text_of(cell)) for cell in labels[0].cells])
        name = choose_dof(list(dict.fromkeys(map(str, names))), options, where)
        return name, names == name, [column for column in values if not column.title.name] or values
    every_row = np.ones(len(values[0].cells), dtype=bool)
    named = list(dict.fromkeys(column.title.name or UNNAMED for column in values))
    if named != [UNNAMED]:
        name = choose_dof(named, options, where)
        return name, every_row, [column for column in values if (column.title.name or UNNAMED) == name]
    hinted = [word for word in words_of(file_name) if word in MOTIONS]
    name = choose_dof(hinted, options, where) if len(hinted) == 1 else dof_name(options.dof or UNNAMED)
    return name, every_row, values


def _amplitude(columns: list[_Column], where: str) -> Array:
    """From the columns of one response at one heading."""
    whole, real, imaginary = (_with_role(columns, role) for role in ("amplitude", "real", "imaginary"))
    if len(whole) == 1:
        values = whole[0].values()
        return np.asarray(np.abs(values) if values.imag.any() else values.real)
    if not whole and len(real) == len(imaginary) == 1:
        return np.asarray(np.hypot(real[0].numbers(), imaginary[0].numbers()))
    raise InputError(
        f"{where}: the amplitude is not clear from {', '.join(repr(column.text) for column in columns[:6])}. "
        "Keep one column of amplitudes, or one of real and one of imaginary parts."
    )


def _headings(
    columns: list[_Column], values: list[_Column], angles: list[float | None], where: str
) -> tuple[Array | None, bool]:
    """In degrees for each amplitude, and whether the table has them in radians."""
    listed = _with_role(columns, "heading")
    if len(listed) + (angles != [None]) > 1 or (None in angles and len(angles) > 1):
        raise InputError(
            f"{where}: its headings are not clear. Give one column of headings, or name every column of "
            "amplitudes for its heading."
        )
    if listed:
        stated, written = listed[0].numbers(), listed[0].title.unit
        unit = next((u for u in map(unit_of, (written, *written.split()[-1:])) if u in ("deg", "rad")), "")
        if not unit and re.search(r"[(\[]\s*[^°\s)\]]", listed[0].text):
            raise InputError(
                f"{where}: the unit of {listed[0].text!r:.40} is unknown. Use degrees or radians."
            )
    elif angles != [None]:
        stated, unit = np.repeat(np.array(angles), len(values[0].cells)), values[0].title.angle_unit
    else:
        return None, False
    in_radians = (unit or heading_unit(stated)) == "rad"
    return (np.degrees(stated) if in_radians else stated), in_radians


def _frequencies(
    columns: list[_Column], options: RAOOptions, headings_in_radians: bool, where: str
) -> tuple[Array, str, list[Notice]]:
    named = sorted(
        _with_role(columns, "frequency"), key=lambda column: column.title.unit not in FREQUENCY_UNITS
    )
    column = (named or columns)[0]
    values, unit = column.numbers(), options.rao_frequency_unit or (column.title.unit if named else "")
    if unit in FREQUENCY_UNITS:
        return values, unit, []
    # Waves at sea reach 1 rad/s but not 1 Hz, and their periods do not come down to 0.5 s.
    if not unit and headings_in_radians and values.min() < 0.5 and 1 < values.max() < 10:
        message = (
            f"{where}: it does not say the unit of its frequencies. Its headings are in radians and its "
            f"frequencies run from {values.min():.3g} to {values.max():.3g}, so they were read as rad/s."
        )
        return values, "rad/s", [Notice("rao_unit_assumed", message)]
    fault = f"the unit {unit!r:.30} is unknown" if unit else "it does not say their unit"
    raise InputError(
        f"{where}: the frequencies run from {values.min():.3g} to {values.max():.3g}, and {fault}. "
        "Give --rao-frequency-unit rad/s, hz or s, or name the column omega_rad_s, freq_hz or period_s."
    )


def _speed_m_s(columns: list[_Column], where: str) -> float:
    for column in _with_role(columns, "speed"):
        speeds = np.unique(column.numbers())
        if len(speeds) > 1:
            raise InputError(f"{where}: it holds {len(speeds)} forward speeds. Keep the rows of one.")
        unit = "".join(word for word in words_of(column.title.unit) if word != "speed")
        if speeds[0] and unit not in _M_S_PER_UNIT:
            raise InputError(
                f"{where}: {column.text!r:.40} has no known unit. Name it speed_m_s or speed_kn."
            )
        return float(speeds[0] * _M_S_PER_UNIT.get(unit, 1.0))
    return 0.0


def _depth_m(columns: list[_Column]) -> float | None:
    for column in _with_role(columns, "depth"):
        unit = unit_of(column.title.unit.rpartition(" ")[2])
        depth_m = float(column.numbers()[0]) * METRES_PER_UNIT.get(unit, 1.0)
        return depth_m if 0 < depth_m < np.inf else None
    return None
