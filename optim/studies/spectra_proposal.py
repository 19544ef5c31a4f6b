"""The shape that `init` proposes for spectra: the richest that their number and their weather can settle."""

from typing import Any, NamedTuple

from optim.core.classes import weighted_quantiles
from optim.core.errors import counted
from optim.core.spectra_summary import SpectraSummary

_ENOUGH_ABOVE_1_M = 100
_RANGES = {
    "gamma": (2.0, 1.0, 10.0),
    "sigma_a": (0.08, 0.04, 0.5),
    "sigma_b": (0.1, 0.04, 0.5),
    "n": (5.0, 4.0, 10.0),
    "m": (6.0, 1.0, 12.0),
    "second_share": (0.3, 0.0, 0.8),
    "second_peak_hz": (0.12, 0.03, 0.45),
    "second_m": (1.5, 1.0, 8.0),
}


class _Shape(NamedTuple):
    spectra: int
    days: float
    family: str
    free: tuple[str, ...]
    varying: tuple[str, ...]
    words: str


_ALL, _SECOND = tuple(_RANGES), ("second_share", "second_peak_hz")
# Each richer shape needs more spectra, over more weather, before it stops learning one storm or the noise.
_SHAPES = (
    _Shape(500, 45, "jonswap_two_part", _ALL, _ALL, "Two parts that vary with steepness and Hs"),
    _Shape(100, 12, "jonswap_two_part", _ALL, _SECOND, "Two parts, the second varying with steepness and Hs"),
    _Shape(100, 2, "jonswap_two_part", _ALL, (), "Two parts"),
    _Shape(50, 0, "jonswap_free", ("gamma", "n", "m"), (), "One peak with free exponents"),
    _Shape(0, 0, "jonswap", ("gamma",), (), "γ alone"),
)


def lowest_hs_m(summary: SpectraSummary) -> float:
    """1 m, unless that leaves too little of a small sea."""
    if summary.above(1.0).count >= min(_ENOUGH_ABOVE_1_M, summary.count / 2):
        return 1.0
    return float(f"{weighted_quantiles(summary.column('hs_m'), summary.column('count'), (0.5,))[0] / 2:.1g}")


def shape_for(summary: SpectraSummary) -> tuple[dict[str, Any], str]:
    """The `[spectrum]` section for these spectra, and why."""
    days = summary.column("hours").sum() / 24
    shape = next(shape for shape in _SHAPES if summary.count >= shape.spectra and days >= shape.days)
    free: dict[str, dict[str, Any]] = {
        name: dict(zip(("start", "min", "max"), _RANGES[name], strict=True)) for name in shape.free
    }
    for name in shape.varying:
        free[name]["varies_with"] = ["steepness", "hs"]
    comment = f"{shape.words}, fitted to the class means of {counted(summary.count, 'spectrum', 'spectra')}"
    if shape is not _SHAPES[0]:
        comment += ". A longer record would allow more free parameters"
    return {"family": shape.family, "normalization": "band", **free}, comment
