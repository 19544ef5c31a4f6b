"""Telling the units of frequencies and densities from what a file states. Nothing is guessed from values."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from optim.core.errors import InputError
from optim.core.units import METRES_PER_UNIT, Array, density_per_hz, to_hz

FrequencyUnit = Literal["hz", "rad_s"]

_SPELLINGS = (
    (r"met(er|re)s?", "m"),
    (r"seconds?|secs?", "s"),
    (r"hertz", "hz"),
    (r"radians?", "rad"),
    (r"feet|foot", "ft"),
    (r"(?<![a-z])(m|cm|mm|ft)\s*\*\s*\1(?![a-z])", r"\g<1>2"),
    (r"[\s^*(){}\[\].·⋅_/-]|per", ""),
)
_DENSITY = re.compile(r"(?P<length>m|cm|mm|ft)2(?P<per>hz1?|s|srad1?|rad1?s1?)")
_ANGLES = {
    "deg": re.compile(r"(per )?(deg(rees?|r)?|°)(\W{0,4}1\}?)?", re.IGNORECASE),
    "rad": re.compile(r"(per )?rad(ians?)?(?!\s*/\s*s)(\W{0,4}(?P<power>[12])\}?)?", re.IGNORECASE),
}
_LOGARITHM = re.compile(r"\s*log_?10\s*[( ](.*?)(?:\+\s*(\d[\d.]*(?:e-?\d+)?))?\s*\)?\s*", re.IGNORECASE)
_LABELS = {"hz": "Hz", "rad_s": "rad/s"}


@dataclass(frozen=True)
class Units:
    frequency: FrequencyUnit
    density_per: FrequencyUnit
    length: str = "m"

    @property
    def frequency_label(self) -> str:
        return _LABELS[self.frequency]

    @property
    def density_label(self) -> str:
        return f"{self.length}²" + ("/Hz" if self.density_per == "hz" else "·s/rad")

    def freq_hz(self, frequency: Array) -> Array:
        return frequency if self.frequency == "hz" else to_hz(frequency)

    def density_m2_hz(self, density: Array) -> Array:
        in_metres = density * METRES_PER_UNIT[self.length] ** 2
        return in_metres if self.density_per == "hz" else density_per_hz(in_metres)


def frequency_unit_in(text: str) -> FrequencyUnit | None:
    spelling = _squeezed(text)
    if spelling in ("hz", "s1", "1s", "cps", "cycless"):
        return "hz"
    return "rad_s" if spelling in ("rads", "rads1", "rad") else None


def is_density_unit(text: str) -> bool:
    return bool(_DENSITY.fullmatch(_squeezed(text)))


def split_angle(text: str) -> tuple[str, str]:
    """A directional density's unit without its angle, and that angle: deg, rad, or "" if it names none."""
    text = unicodedata.normalize("NFKC", text)
    for angle, pattern in _ANGLES.items():
        if found := list(pattern.finditer(text)):
            squared = found[-1].groupdict().get("power") == "2"
            return text[: found[-1].start()] + ("rad-1" if squared else "") + text[found[-1].end() :], angle
    return text, ""


def split_logarithm(text: str) -> tuple[str, float | None]:
    """From `log10(m2 s+1E-12)`, the unit and what was added to each density. None if it is no logarithm."""
    found = _LOGARITHM.fullmatch(text)
    return (found[1], float(found[2] or 0)) if found else (text, None)


def is_stated_density(text: str) -> bool:
    """Also one per degree or per radian, or the logarithm of one."""
    unit = split_logarithm(text)[0]
    return is_density_unit(unit) or is_density_unit(split_angle(unit)[0])


def units_mentioned(text: str) -> tuple[str, str]:
    """The one frequency unit and the one density unit that a title names; "" for none, or for several."""
    phrases = re.findall(
        r"(?=(?<![\w/^])([mcf][^\s,;:]{1,20})((?: per)? [^\s,;:]{1,12})?((?: per)? [^\s,;:]{1,12})?)",
        text,
        re.IGNORECASE,
    )
    longest = (
        next(filter(is_stated_density, (word + more + last, word + more, word)), "")
        for word, more, last in phrases
    )
    densities = {_squeezed(unit): unit for unit in longest if unit}
    # "Sampled at 2 Hz" gives a rate, not a unit.
    named = re.findall(r"(?<![\d/])(?<![\d2] )(?<![a-z])(hz|rad/s)\b", text.lower())
    return named[0] if len(set(named)) == 1 else "", densities.popitem()[1] if len(densities) == 1 else ""


def units_of(name: str, frequency_text: str, density_text: str, option: FrequencyUnit | None) -> Units:
    """From the two stated units, either of which may be "". One of them, or the option, implies the other."""
    frequency, density = frequency_unit_in(frequency_text), _DENSITY.fullmatch(_squeezed(density_text))
    if frequency_text and not frequency:
        raise InputError(f"{name}: its frequencies are in {frequency_text!r}. Convert them to Hz or rad/s.")
    if density_text and not density:
        raise InputError(
            f"{name}: {density_text!r} is not a unit of variance density. Convert the values to m²/Hz or "
            "m²·s/rad, and write that unit in its place."
        )
    if frequency and option and frequency != option:
        raise InputError(
            f"{name}: it states frequencies in {_LABELS[frequency]}, but frequency_unit (--frequency-unit) "
            f"is {option}. Leave the option out, or correct the file."
        )
    # m²·s alone is written for densities per Hz and per rad/s alike.
    per: FrequencyUnit | None = None
    if density and density["per"] != "s":
        per = "rad_s" if "rad" in density["per"] else "hz"
    frequency = frequency or option or per
    if frequency is None:
        raise InputError(
            f"{name}: nothing says whether its frequencies are in Hz or rad/s. Give --frequency-unit hz or "
            "--frequency-unit rad_s (frequency_unit in Python and in [data]), or name the unit in the header."
        )
    return Units(frequency, per or frequency, density["length"] if density else "m")


def _squeezed(text: str) -> str:
    """`(meter * meter)/Hz`, `m²/Hz` and `m^2 Hz-1` become `m2hz` or `m2hz1`."""
    spelling = unicodedata.normalize("NFKC", text).lower().replace("−", "-").replace("$", "")
    for pattern, replacement in _SPELLINGS:
        spelling = re.sub(pattern, replacement, spelling)
    return spelling
