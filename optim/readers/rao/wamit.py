"""WAMIT's `.4` file of body motions: PER, BETA, I, modulus, phase, real and imaginary part."""

import numpy as np

from optim.core.errors import InputError, Notice, require_positive
from optim.core.units import GRAVITY_M_S2, Array
from optim.readers.rao.options import RAOOptions
from optim.readers.rao.rows import number_rows, numbers_in
from optim.readers.rao.samples import SHIP_HEADINGS, Samples, choose_dof, dof_name
from optim.readers.rao.units import to_omega_rad_s

_WIDTH = 7
_PERIOD, _HEADING, _MODE, _MODULUS = range(4)
_LARGEST_SLOPE_RATIO = 3.0


def is_wamit(lines: list[str]) -> bool:
    """With NUMHDR = 1, a line of text comes first."""
    row = numbers_in(lines[0]) or (
        numbers_in(lines[1]) if lines[1:] and "WAMIT" in lines[0].upper() else None
    )
    return row is not None and len(row) == _WIDTH and row[_MODE] >= 1 and row[_MODE].is_integer()


def read_wamit(lines: list[str], options: RAOOptions, where: str) -> Samples:
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    rows = number_rows(filled[bool(filled) and numbers_in(filled[0][1]) is None :], _WIDTH, where)
    rows = rows[~(rows[:, _PERIOD] <= 0)]  # WAMIT's marks for the limits of zero and infinite period
    if np.isinf(rows[:, :_MODULUS]).any():
        raise InputError(f"{where}: a period, heading or mode is infinite. Export it again.")
    if not (len(rows) and ((rows[:, _MODE] >= 1) & (rows[:, _MODE] % 1 == 0)).all()):
        raise InputError(
            f"{where}: its third column is not the number of a mode, so it is not a WAMIT .4 file."
        )
    modes = {dof_name(int(mode)): int(mode) for mode in np.unique(rows[:, _MODE])}
    name = choose_dof(list(modes), options, where)
    frequency_unit = options.rao_frequency_unit or _frequency_unit(rows[:, _PERIOD], where)
    own = rows[rows[:, _MODE] == modes[name]]
    samples = Samples(name, "m/m", own[:, _PERIOD], frequency_unit, own[:, _HEADING], own[:, _MODULUS])
    samples.conventions = [
        "The file is WAMIT's .4 output.",
        f"{SHIP_HEADINGS} That holds if the body's x axis is the global one.",
    ]
    if modes[name] > 6 and options.rao_unit is None:
        raise InputError(
            f"{where}: mode {name} may be a motion of another body, or a generalised mode. "
            "Give its unit with --rao-unit, such as m/m or rad/m."
        )
    if 3 < modes[name] <= 6 or (options.rao_unit or "").startswith("rad"):
        if options.wamit_length_m is None:
            samples.notices.append(_length_assumed(rows, frequency_unit, where))
        length_m = require_positive(
            "wamit_length_m", 1.0 if options.wamit_length_m is None else options.wamit_length_m
        )
        samples.unit, samples.amplitude = "rad/m", samples.amplitude / length_m
        samples.conventions.append(f"Rotations were divided by WAMIT's length scale, ULEN = {length_m:g} m.")
    return samples


def _frequency_unit(first_column: Array, where: str) -> str:
    """IPEROUT decides what the first column holds, and the file does not record it."""
    low, high = first_column.min(), first_column.max()
    if high >= 15 or (low >= 2 and high > 6.3):
        return "s"
    raise InputError(
        f"{where}: its first column runs from {low:g} to {high:g}, which may be periods (IPEROUT = 1) or "
        "frequencies (IPEROUT = 2). Say which with --rao-frequency-unit s or --rao-frequency-unit rad/s."
    )


def _length_assumed(rows: Array, frequency_unit: str, where: str) -> Notice:
    """In long waves a floating body tilts with the surface, so its rotation over the slope shows ULEN."""
    omega = to_omega_rad_s(rows[:, _PERIOD], frequency_unit)
    longest = rows[omega == omega.min()]
    surge, sway, heave, roll, pitch = (
        longest[longest[:, _MODE] == mode, _MODULUS].max(initial=0.0) for mode in range(1, 6)
    )
    # The surface moves 1/tanh(k·d) sideways, which turns the deep-water slope into the true one.
    ratio = max(roll, pitch) / (max(omega.min(), 1e-6) ** 2 / GRAVITY_M_S2 * max(1.0, surge, sway))
    advice = "Give the ULEN of the .gdf file, in metres, with --wamit-length-m."
    if abs(heave - 1) < 0.1 and ratio > _LARGEST_SLOPE_RATIO:
        raise InputError(
            f"{where}: WAMIT multiplies rotations by its length scale ULEN, which a .4 file does not record. "
            f"In the longest waves the body tilts {ratio:.3g} times the wave's slope, so ULEN may not be 1. {advice}"
        )
    return Notice(
        "rao_unit_assumed",
        f"{where}: a .4 file does not record WAMIT's length scale, so 1 m was used for rotations. {advice}",
    )
