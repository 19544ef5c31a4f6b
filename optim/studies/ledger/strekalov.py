"""Strekalov, Tsyploukhin & Massel (1972), "Structure of sea wave frequency spectrum".

A printed number may be off by what the rounding of it and of its inputs allows. A figure that the paper
gives only loosely, in words, may be off by 10 %.
"""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from optim.core.units import GRAVITY_M_S2, RAD_PER_CYCLE, omega_of_period
from optim.families import strekalov as parts
from optim.families.krylov import KRYLOV
from optim.families.neumann import NEUMANN
from optim.families.pierson_moskowitz import PIERSON_MOSKOWITZ
from optim.studies.ledger.claim import Claim, agrees, compare

PAPER = "Strekalov et al. 1972"
_LOOSE = 0.1
_SCANNED = "Seen in a machine-read copy of the paper; the print itself may be right."
_X = np.linspace(0.01, 40, 40000)

# Table 2. The fetch is gX/v² in thousands, and α is in hundredths.
_RECORDING = (99, 95, 135, 150, 148, 144, 147, 235, 68, 124, 49, 198, 6, 203, 43)
_WIND_M_S = np.array([18.4, 14.4, 17.0, 10.4, 11.8, 10.6, 12.5, 9.8, 17.2, 15.2, 14.7, 7.1, 13.6, 6.7, 12.6])
_FETCH_KM = np.array([3.7, 2.3, 8.9, 5.2, 11.1, 11.1, 20.0, 41.0, 180, 280, 330, 116, 625, 157, 550])
_HEIGHT_M = np.array([0.65, 0.47, 0.74, 0.40, 0.56, 0.49, 0.74, 0.64, 2.25, 2.0, 2.09, 0.6, 2.52, 0.59, 2.05])
_PERIOD_S = np.array([3.2, 2.8, 3.8, 2.7, 3.2, 3.1, 3.9, 3.9, 7.0, 6.6, 7.2, 3.8, 7.7, 3.9, 7.0])
_FETCH = np.array([0.11, 0.11, 0.30, 0.47, 0.78, 0.97, 1.25, 4.19, 5.93, 11.9, 15.0, 22.6, 33.1, 34.3, 37.5])
_ALPHA = np.array([1.46, 1.25, 0.94, 1.06, 1.06, 0.94, 0.83, 0.63, 0.73, 0.73, 0.59, 0.63, 0.63, 0.54, 0.63])

_RIVALS = {"Pierson–Moskowitz": PIERSON_MOSKOWITZ, "Neumann": NEUMANN, "Krylov": KRYLOV}
_computed = partial(compare, PAPER, basis="computed independently")


def claims(data_dir: Path | None) -> list[Claim]:
    """The paper prints every input that these need, so no sample file is read."""
    return [
        *_tails(),
        *_constants(),
        *_shape(),
        *_phillips(),
        *_alphas(),
        *_fetches(),
        *_misprints(),
        *_own_records(),
    ]


def _tails() -> list[Claim]:
    return [
        compare(
            PAPER,
            f"Table 1: the tail exponent l of {name}",
            exponent,
            math.log2(family(1e3, 1.0, 1.0) / family(2e3, 1.0, 1.0)),
            "matched by construction",
            within=0.005,
            note="Only l = 5 follows Phillips' equilibrium range.",
        )
        for (name, family), exponent in zip(_RIVALS.items(), (5, 6, 7), strict=True)
    ]


def _constants() -> list[Claim]:
    at_low_peak = float(parts.low_part(0.8) + parts.high_part(0.8))
    return [
        _computed("b = (5/8)·1.1⁸", 1.34, 5 / 8 * 1.1**8, within=0.005),
        _computed(
            "σ from p1 = 0.11 and a peak of 0.37, eq. 14",
            0.12,
            0.11 / math.sqrt(2 * math.pi) / 0.37,
            within=0.005,
        ),
        compare(
            PAPER,
            "The spectrum at x = 0.8",
            0.37,
            at_low_peak,
            "matched by construction",
            within=0.005,
            note="The paper chose σ to give it.",
        ),
        *(
            compare(
                PAPER,
                f"The {name} part peaks at x",
                x,
                _X[part(_X).argmax()],
                "matched by construction",
                within=0.05,
            )
            for name, x, part in (("low", 0.8, parts.low_part), ("high", 1.1, parts.high_part))
        ),
        _computed(
            "With m = 8 the high part is negligible at x = 0.8",
            0.0,
            float(parts.high_part(0.8)),
            within=0.005,
            note="Against 0.37.",
        ),
    ]


def _shape() -> list[Claim]:
    total = parts.low_part(_X) + parts.high_part(_X)
    maxima = int(((total[1:-1] > total[:-2]) & (total[1:-1] > total[2:])).sum())
    heights = {
        name: float(family(1.0, 4.0, 1.0) / parts.STREKALOV(1.0, 4.0, 1.0))
        for name, family in _RIVALS.items()
    }
    nearest = min(heights, key=lambda name: abs(heights[name] - 1))
    return [
        _computed(
            "Maxima of the spectrum, eq. 15",
            2,
            maxima,
            within=0,
            note="The sum has a shoulder where its high part peaks.",
        ),
        _computed(
            "Share of the variance D that eq. 15 holds",
            1.0,
            RAD_PER_CYCLE * float(np.trapezoid(total, _X)),
            within=0.04,
            note="The tolerance is what the rounding of p1 and of 0.22 allows.",
        ),
        _computed(
            "The spectrum over 0.22·x⁻⁵ at x = 1.5, where the equilibrium range begins",
            1.0,
            float(parts.low_part(1.5) + parts.high_part(1.5)) / (0.22 * 1.5**-5),
            within=_LOOSE,
        ),
        Claim(
            PAPER,
            "Of Table 1's forms, the best near the maximum",
            "Krylov",
            nearest,
            "computed independently",
            agrees(nearest == "Krylov"),
            "the same form",
            "Eq. 15 stands in for the measurements. Peak heights over its own, at equal Hs and Tp: "
            + ", ".join(f"{name} {height:.2f}" for name, height in heights.items())
            + ".",
        ),
    ]


def _phillips() -> list[Claim]:
    height_m, period_s, omega = 2.0, 6.6, 50.0
    hs_m = 4 * height_m / math.sqrt(2 * math.pi)
    tail = parts.STREKALOV(omega, hs_m, parts.MAXIMUM_X * omega_of_period(period_s), "printed")
    steepness = np.linspace(0.025, 0.030, 101)
    rough = 100 * parts.phillips_alpha(steepness * GRAVITY_M_S2 / RAD_PER_CYCLE, 1.0)
    slope = np.polyfit(np.log(_FETCH), np.log(_ALPHA), 1)[0]
    return [
        _computed(
            "The tail of eq. 15 over α·g²·ω⁻⁵ of eqs. 8 to 10",
            1.0,
            float(tail * omega**5 / GRAVITY_M_S2**2 / parts.phillips_alpha(height_m, period_s)),
            within=1e-6,
        ),
        _computed(
            "Phillips' 100·α is about the average for δ from 0.025 to 0.030",
            0.74,
            float(rough.mean()),
            within=_LOOSE * 0.74,
            note=f"It does lie within that range, {rough[0]:.2f} to {rough[-1]:.2f}, near its top.",
        ),
        Claim(
            PAPER,
            "α falls as gX/v² rises",
            "falls",
            f"as (gX/v²)^{slope:.3f}",
            "computed independently",
            agrees(slope < 0),
            "a negative exponent",
            "A straight line through Table 2, on log axes.",
        ),
    ]


def _alphas() -> list[Claim]:
    ours = 100 * parts.phillips_alpha(_HEIGHT_M, _PERIOD_S)
    allowed = 0.005 + ours * (2 * 0.005 / _HEIGHT_M + 4 * 0.05 / _PERIOD_S)
    rows = [(f"Table 2, recording {number}: 100·α", _ALPHA[i], i) for i, number in enumerate(_RECORDING)]
    rows += [("The least 100·α", 0.54, int(ours.argmin())), ("The greatest 100·α", 1.46, int(ours.argmax()))]
    return [_computed(claim, float(published), ours[i], within=allowed[i]) for claim, published, i in rows]


def _fetches() -> list[Claim]:
    ours = GRAVITY_M_S2 * _FETCH_KM / _WIND_M_S**2
    rounding = np.where(_FETCH_KM < 100, 0.05, 0.5) / _FETCH_KM + 2 * 0.05 / _WIND_M_S
    allowed = np.where(_FETCH < 10, 0.005, 0.05) + ours * rounding
    rows = []
    for i, number in enumerate(_RECORDING):
        row = _computed(
            f"Table 2, recording {number}: gX/v² in thousands", float(_FETCH[i]), ours[i], within=allowed[i]
        )
        if row.verdict != "reproduced":
            row = replace(
                row, verdict="misprint", note=f"The table's own wind and fetch do not give it. {_SCANNED}"
            )
        rows.append(row)
    return rows


def _misprints() -> list[Claim]:
    rows = (
        ("The tail's exponent in the caption of Figure 1", "−2", "−5", "The text and eq. 7 have −5."),
        ("The normalisation, eq. 3", "S/(c̄·D)", "S/(T̄·D)", "Only the mean period leads to eq. 8."),
        ("Where the high part is taken as negligible", "μ2/μ̄ = 0.8", "μ1/μ̄ = 0.8", "μ2/μ̄ is 1.1."),
        (
            "α below eq. 10",
            "0.22·(2π²)·δ²",
            "0.22·(2π)²·δ²",
            "As printed it gives half of each α in Table 2.",
        ),
        ("The heading of α in Table 2", "α·10⁻²", "α·10²", "The row above it multiplies by its factor."),
        ("The Gaussian's factor in eq. 15", "p1·√(2π)·σ", "p1/(√(2π)·σ)", "Eqs. 13 and 14 divide."),
    )
    return [
        Claim(PAPER, claim, printed, right, "computed independently", "misprint", note=f"{why} {_SCANNED}")
        for claim, printed, right, why in rows
    ]


def _own_records() -> list[Claim]:
    rows = {
        "Winds and fetches of the recordings behind Figure 1": "7 to 12 m/s, 50 to 200 km",
        "Peaks of the measured mean spectrum, with its 90 % limits": "x = 0.8 and 1.1",
        "Its tail, and the low part's area": "0.22·x⁻⁵; p1 = 0.11",
        "Two peaks in single measured spectra": "typical",
        "Two maxima in the load on a pier, at levels of 0.6 to 11.5 m": "at about the same ratio",
    }
    note = "The paper's recordings are not available."
    return [
        Claim(PAPER, claim, published, None, "taken as published", "needs the authors' data", note=note)
        for claim, published in rows.items()
    ]
