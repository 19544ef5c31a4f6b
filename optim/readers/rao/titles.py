"""What a column of an RAO table holds, going by its name."""

import re
from dataclasses import dataclass
from typing import Literal

from optim.core.rao import MOTIONS
from optim.readers.cells import number_in
from optim.readers.vocabulary import unit_of, words_of

Role = Literal[
    "frequency", "encounter", "heading", "dof", "speed", "depth", "amplitude", "real", "imaginary", "other"
]

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_UNIT_SUFFIX = re.compile(
    r"[_ ](?:in[_ ])?((?:[kM]?N(?:m|_m)?|[kM]?Pa|m|ft|deg|rad)(?:_per_|[_/])(?:m|ft|deg|rad))$", re.IGNORECASE
)
_ANGLE = re.compile(r"(?:^|[_ =@])([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)[_ ]?(°|deg\w*|rad)?$")
_FREQUENCIES = {
    **dict.fromkeys(("period", "periods", "per", "t", "tw", "wp"), "s"),
    **dict.fromkeys(("omega", "w", "angular", "circular", "wfr"), "rad/s"),
    **dict.fromkeys(("frequency", "frequencies", "freq", "f"), ""),
    **dict.fromkeys(("wfh", "hz"), "hz"),
}
_ROLES: dict[Role, str] = {
    "encounter": "encounter we omegae fe te",
    "other": "phase phases pha phi arg lag lead wavelength wavenumber index unnamed",
    "speed": "speed",
    "depth": "depth",
    "heading": "heading headings head hdg direction directions dir dirs beta theta mu",
    "dof": "dof mode component motion",
    "real": "re real",
    "imaginary": "im imag imaginary",
}
_FILLERS = {
    "rao",
    "raos",
    "amplitude",
    "amp",
    "ampl",
    "abs",
    "mod",
    "modulus",
    "magnitude",
    "mag",
    "h",
    "value",
}
_FILLERS |= {"response", "transfer", "function", "tf", "part", "of", "at"}


@dataclass(frozen=True)
class Title:
    """`name` is that of the response, or "". A column for one heading has it in `angle`, with `angle_unit`."""

    role: Role
    unit: str = ""
    name: str = ""
    angle: float | None = None
    angle_unit: str = ""


def title_of(text: str) -> Title:
    written = next((inside.strip() for inside in reversed(_BRACKETS.findall(text[:300]))), "")
    bare = _BRACKETS.sub(" ", text[:300]).strip(" _")
    if (angle := number_in(bare)) is not None:
        in_angle = unit_of(written) in ("deg", "rad") or written == "°"
        return Title(
            "amplitude", "" if in_angle else written, "", angle, _angle_unit(written) if in_angle else ""
        )
    if not written and (suffix := _UNIT_SUFFIX.search(bare)):
        bare, written = (
            bare[: suffix.start()],
            re.sub(r"(_per_|[_/])(?=[a-z]+$)", "/", suffix[1]).replace("_", " "),
        )
    at = _ANGLE.search(bare)
    words = words_of(bare[: at.start()] if at else bare)
    motions = [word for word in words if word in MOTIONS]
    roles = [role for role, known in _ROLES.items() if set(words) & set(known.split())]
    if roles[:1] in (["encounter"], ["other"]) or words[:2] == ["omega", "e"] or not (words or at):
        return Title("other" if "other" in roles or not words else "encounter")
    kinds = [
        _FREQUENCIES[word] for word in words if word in _FREQUENCIES and (word != "per" or len(words) < 3)
    ]
    if kinds and not motions and not at:
        return Title("frequency", _frequency_unit(text, words, max(kinds)))
    if roles and roles[0] in ("speed", "depth", "heading", "dof") and not motions and not at:
        return Title(roles[0], written or " ".join(words[1:]))
    part: Role = "real" if "real" in roles else "imaginary" if "imaginary" in roles else "amplitude"
    if not written and len(words) > 1 and unit_of(words[-1]) in ("m", "ft", "deg", "rad"):
        words, written = words[:-1], words[-1]
    skipped = _FILLERS | {word for role in roles for word in _ROLES[role].split()}
    name = " ".join(word for word in words if word not in skipped)
    if at is None:
        return Title(part, written, name)
    return Title(part, written, name, number_in(at[1]), _angle_unit(at[2] or ""))


def _angle_unit(text: str) -> str:
    return "deg" if text == "°" else unit_of(text)


def _frequency_unit(text: str, words: list[str], usual: str) -> str:
    """As written, or else as the name implies. What is written but unclear is returned as it is."""
    brackets = [inside.strip() for inside in _BRACKETS.findall(text[:300])]
    spelled = " ".join(words_of(text))
    if re.search(r"\b(r|rad\w*) (per )?s(ec\w*)?\b", spelled):
        return "rad/s"
    if re.search(r"\b(hz|hertz)\b", spelled):
        return "hz"
    written = brackets[0] if brackets else words[-1] if words[-1] in ("mhz", "ms", "min", "rpm") else ""
    # 1/s is written for both Hz and rad/s, and a corner cell may go on to the headings' unit.
    agrees = {"s": "s", "rad/s": "hz"}.get(usual) == unit_of(written)
    if not written or agrees or unit_of(written) == "deg":
        return usual
    return f"({written})" if written == "s" else written
