"""A made-up vessel whose RAOs are known everywhere, and its files in each program's format."""

import numpy as np
import pandas as pd

OMEGA = np.round(np.arange(0.1, 2.51, 0.05), 2)
HEADINGS = np.arange(0.0, 181.0, 15.0)
MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")


def motion(name, omega, heading_deg):
    """Complex, in m/m or deg/m. In long waves it follows the surface."""
    omega, heading = np.broadcast_arrays(omega, np.radians(heading_deg))
    ratio = omega / 0.8
    follows = np.exp(-(ratio**2) * (0.4 + 0.2 * np.cos(heading))) / (1 - ratio**2 + 0.3j * ratio)
    slope = np.degrees(omega**2 / 9.81)
    along, across = np.cos(heading), np.sin(heading)
    shares = (along, across, 1.0, slope * across, slope * along, 0.3 * slope * along * across)
    return follows * shares[MOTIONS.index(name)]


def amplitudes(name, headings=HEADINGS):
    return np.abs(motion(name, OMEGA[:, None], headings))


def long_table(headings=HEADINGS):
    omega, heading = (values.ravel() for values in np.meshgrid(OMEGA, headings))
    return pd.DataFrame(
        {
            "omega_rad_s": omega,
            "heading_deg": heading,
            "heave (m/m)": np.abs(motion("heave", omega, heading)),
            "roll (deg/m)": np.abs(motion("roll", omega, heading)),
        }
    )


def wamit(length_m=1.0, first=lambda omega: 2 * np.pi / omega):
    lines = []
    for omega in OMEGA:
        for heading in HEADINGS:
            for mode, name in enumerate(MOTIONS, 1):
                value = motion(name, omega, heading) * (np.radians(length_m) if mode > 3 else 1)
                parts = (abs(value), np.angle(value, deg=True), value.real, value.imag)
                lines.append(
                    f"{first(omega):14.6E}{heading:14.6E}{mode:6d}" + "".join(f"{p:14.6E}" for p in parts)
                )
    return "\n".join(lines) + "\n"


def hydrostar(name="heave", speed_m_s=0.0, depth="Inf."):
    values = motion(name, OMEGA[:, None], HEADINGS)
    rows = np.column_stack([OMEGA, np.abs(values), np.angle(values, deg=True) % 360])
    return "\n".join(
        [
            f"#     Waterdepth           :  {depth}",
            f"#            Forward speed :   {speed_m_s:.4f}  m/s",
            "#   AMP/PHASE",
            "#RAOTYPE    :  MOTION",
            f"#COMPONENT  :  {MOTIONS.index(name) + 1}",
            f"#UNIT       :  {'m/m' if name in MOTIONS[:3] else 'deg/m'}",
            f"#NBHEADING  {len(HEADINGS)}",
            "#HEADING  " + " ".join(f"{heading:.2f}" for heading in HEADINGS),
            "#---w(r/s)------",
            *(" ".join(f"{value:.6E}" for value in row) for row in rows),
            "#ENDFILE\n",
        ]
    )


def orcaflex(
    symmetry="xz plane", headings=HEADINGS, units="SI", angle="degrees", per="amplitude", draughts=("Deep",)
):
    """By period, with the rows for 0 and infinity that OrcaFlex allows."""
    wavelength_m = 2 * np.pi * 9.81 / OMEGA**2
    factor = {
        "amplitude": (0.3048 if units == "US" else 1) * (np.pi / 180 if angle == "radians" else 1)
        + 0 * OMEGA,
        "max wave slope": wavelength_m / (180 * 2),  # a wave of amplitude 1 m is 2 m high
        "wave steepness": wavelength_m / (180 / np.pi * 2),
    }[per]
    names = ", ".join(f"RAO{name.title()}{part}" for name in MOTIONS for part in ("Amp", "Phase"))
    text = (
        f"%YAML 1.1\n---\nGeneral:\n  UnitsSystem: {units}\nVesselTypes:\n  - Name: Barge\n    Length: 60\n"
        f"    RAOResponseUnits: {angle}\n    RAOWaveUnit: {per}\n    WavesReferredToBy: period (s)\n"
        f"    Symmetry: {symmetry}\n    Draughts:\n"
    )
    for draught in draughts:
        text += f"      - Name: {draught}\n        DisplacementRAOs:\n          RAOs:\n"
        for heading in headings:
            text += f"            - RAODirection: {heading:g}\n              RAOPeriodOrFrequency, {names}:\n"
            text += f"                - [{', '.join('0' * 13)}]\n"
            for omega, scale in zip(OMEGA, factor, strict=True):
                sizes = [abs(motion(n, omega, heading)) * (scale if n in MOTIONS[3:] else 1) for n in MOTIONS]
                text += (
                    f"                - [{2 * np.pi / omega}, "
                    + ", ".join(f"{s:.7g}, 0" for s in sizes)
                    + "]\n"
                )
    return text + "...\n"
