"""Liu's figures from measured spectra, beside those of another Lake Superior buoy in another year.

Agreement there supports a figure and disagreement does not refute it. One tolerance serves every number.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from optim.core.measured import SpectraChunk, deviation_index
from optim.core.units import GRAVITY_M_S2, Array, density_per_hz, omega_of_period, to_omega
from optim.families.jonswap import JONSWAP
from optim.families.liu import LIU
from optim.families.liu_two_input import LIU_TWO_INPUT, refit_laws
from optim.families.shapes import peak_factor
from optim.fitting.plan import make_plan
from optim.fitting.table import fit_table
from optim.readers.options import ReadOptions
from optim.readers.spectra import read_spectra
from optim.studies.ledger.claim import Claim, agrees, compare

PAPER = "Liu 1984"
SAMPLE = "spectra/45001w2011-october.txt"
_SHARE = 0.1
_WANTED = (
    "Get the spectral wave density of NOAA NDBC station 45001 for 2011, keep its header and the rows from "
    f"13 to 22 October, and save them as {SAMPLE}."
)
_FOUR, _TWO, _FITTED, _MEAN = "four inputs", "two inputs", "fitted JONSWAP", "mean JONSWAP"
_METHODS = {
    _FOUR: "fm is the highest bin; spectra without a solution are left out.",
    _TWO: "From Hm0 and Tm02; spectra without a solution are left out.",
    _FITTED: "The paper does not say how it fitted; ours frees the level, the peak and γ.",
    _MEAN: "The paper gives no constants; ours are α = 0.0081 and γ = 3.3, at the highest bin, not rescaled.",
}
_INDICES = {  # by the lowest Hs: the mean and s.d. of the deviation index
    0.0: {_FOUR: (30.875, 8.756), _TWO: (41.896, 13.425), _FITTED: (44.056, 27.203), _MEAN: (101.31, 82.022)},
    1.0: {_FOUR: (28.510, 6.720), _TWO: (38.136, 11.011), _FITTED: (27.802, 8.428), _MEAN: (52.549, 23.032)},
}
_HEIGHTS = {0.0: "all heights", 1.0: "Hs above 1 m"}
_LAWS = {
    "mean_scale": ("Factor of eq. 9, fa from fm", 0.82),
    "mean_power": ("Exponent of eq. 9", 0.74),
    "peak_scale": ("Factor of eq. 10, S(fm) from E", 17.0),
    "peak_power": ("Exponent of eq. 10", 1.13),
}


@dataclass(frozen=True, eq=False)
class _Sample:
    table: pd.DataFrame  # hs_m, c2, and the deviation index of each model
    laws: dict[str, float]

    def index(self, model: str, above_m: float, statistic: str = "mean") -> float:
        return float(self.table[model][self.table["hs_m"] > above_m].agg(statistic))

    def c2_quartiles(self, low_m: float, high_m: float) -> Array:
        return np.asarray(
            self.table["c2"][self.table["hs_m"].between(low_m, high_m)].quantile([0.25, 0.5, 0.75])
        )


def measured_claims(data_dir: Path | None) -> list[Claim]:
    sample = _read(data_dir / SAMPLE) if data_dir and (data_dir / SAMPLE).is_file() else None
    number, ordering = partial(_number, sample), partial(_ordering, sample)
    rows = [
        number(claim, published, partial(_law, name), "A straight line on log axes.")
        for name, (claim, published) in _LAWS.items()
    ]
    for above_m, models in _INDICES.items():
        for model, pair in models.items():
            for word, statistic, published in zip(
                ("Mean", "S.d. of the"), ("mean", "std"), pair, strict=True
            ):
                figure = partial(_Sample.index, model=model, above_m=above_m, statistic=statistic)
                claim = f"{word} deviation index, {model}, {_HEIGHTS[above_m]}"
                rows.append(number(claim, published, figure, _METHODS[model]))
    return [
        *rows,
        ordering(
            "Over all heights four inputs beat fitted JONSWAP",
            lambda s: (s.index(_FOUR, 0), s.index(_FITTED, 0)),
        ),
        ordering(
            "Above 1 m fitted JONSWAP beats four inputs", lambda s: (s.index(_FITTED, 1), s.index(_FOUR, 1))
        ),
        ordering("Above 1 m two inputs beat mean JONSWAP", lambda s: (s.index(_TWO, 1), s.index(_MEAN, 1))),
        number(
            "C2 of large waves clusters near 5, not 4",
            5.0,
            lambda s: s.c2_quartiles(2, 99)[1],
            "The median above 2 m.",
        ),
        ordering(
            "C2 is smaller for large waves than for small",
            lambda s: (s.c2_quartiles(2, 99)[1], s.c2_quartiles(0, 1)[1]),
            "Medians above 2 m and below 1 m.",
        ),
        ordering(
            "C2 scatters less for large waves than for small",
            lambda s: (np.ptp(s.c2_quartiles(2, 99)), np.ptp(s.c2_quartiles(0, 1))),
            "Interquartile ranges above 2 m and below 1 m.",
        ),
    ]


def _law(name: str, sample: _Sample) -> float:
    return sample.laws[name]


def _number(
    sample: _Sample | None, claim: str, published: float, figure: Callable[[_Sample], float], method: str
) -> Claim:
    if sample is None:
        return Claim(PAPER, claim, published, None, "other data", "needs sample data", note=_WANTED)
    note = f"{_origin(sample)} {method}"
    return compare(
        PAPER, claim, published, figure(sample), "other data", within=_SHARE * published, note=note
    )


def _ordering(
    sample: _Sample | None,
    claim: str,
    figures: Callable[[_Sample], tuple[float, float]],
    method: str = "Mean deviation indices.",
) -> Claim:
    if sample is None:
        return Claim(PAPER, claim, "yes", None, "other data", "needs sample data", note=_WANTED)
    lower, higher = figures(sample)
    ours, note = f"{lower:.3g} against {higher:.3g}", f"{_origin(sample)} {method}"
    return Claim(PAPER, claim, "yes", ours, "other data", agrees(lower < higher), "the first is lower", note)


def _origin(sample: _Sample) -> str:
    count, above = len(sample.table), int((sample.table["hs_m"] > 1).sum())
    return f"Another buoy and year: NOAA NDBC 45001 in 2011, {count} spectra, {above} above 1 m."


def _read(path: Path) -> _Sample:
    spectra = read_spectra([path], ReadOptions.model_validate({})).complete()
    four, two, fitted = (
        fit_table(spectra, make_plan(family, {}, {})) for family in (LIU, LIU_TWO_INPUT, JONSWAP)
    )
    columns = {
        "hs_m": np.concatenate([chunk.hm0_m for chunk in spectra.chunks]),
        "c2": four["c2"],
        _FOUR: four["deviation_index"],
        _TWO: two["deviation_index"],
        _FITTED: fitted["deviation_index"],
        _MEAN: np.concatenate([_mean_jonswap_index(chunk) for chunk in spectra.chunks]),
    }
    return _Sample(pd.DataFrame(columns), refit_laws(spectra))


def _mean_jonswap_index(chunk: SpectraChunk) -> Array:
    omega = to_omega(chunk.freq_hz)
    x = omega / omega_of_period(chunk.tp_s)[:, None]
    density = 0.0081 * GRAVITY_M_S2**2 * omega**-5 * np.exp(-1.25 * x**-4) * peak_factor(x, 3.3, 0.07, 0.09)
    return deviation_index(chunk.density_m2_hz, density_per_hz(density), chunk.band_width_hz)
