"""Do 95 % intervals cover the truth 95 % of the time, on synthetic records with storm-like memory?"""

import sys

import numpy as np
import pandas as pd

from benchmarks.measure import row
from optim.assessment.bootstrap import bootstrap
from optim.core.spectrum import Spectrum, band_grid
from optim.families.jonswap import JONSWAP
from optim.problem.model import Curve
from optim.region.case import open_case
from optim.region.solve import solve
from optim.relations.tabain import PUBLISHED, TABAIN
from optim.studies.synthetic import synthetic_records

CURVE, GAMMA, HEIGHTS_M = Curve(TABAIN, PUBLISHED["Adriatic"]), 2.5, np.array([1.0, 2.0, 3.0, 4.0])


def records(years: int, seed: int) -> pd.DataFrame:
    """Three-hourly, with a mean period that follows each record's own Tp and scatters by 3 % more."""
    table = synthetic_records(CURVE, logs=years * 2920, step_h=3, seed=seed)
    hs_m, omega = np.geomspace(0.05, 12, 200)[:, None], band_grid((0.03, 0.495))
    tm02_s = Spectrum(omega, JONSWAP(omega, hs_m, CURVE(hs_m), gamma=GAMMA)).mean_period_s()
    # The scatter of Tp has a mean above 1; dividing it out keeps the true class means on the model.
    scatter = table["tp_s"] / CURVE.tp_s(table["hs_m"].to_numpy()) / np.exp(0.15**2)
    noise = 1 + 0.03 * np.random.default_rng([seed, 1]).standard_normal(len(table))
    return table.assign(tm02_s=np.interp(table["hs_m"], hs_m[:, 0], tm02_s) * scatter * noise)


def covered(years: int, seed: int) -> dict[str, bool]:
    case = open_case("lake-superior", records(years, seed), {"search.trials": 0, "search.seed": seed})
    replicates = bootstrap(solve(case), case.observations.summary)

    def figures(curve: Curve, gamma: float) -> np.ndarray:
        peak = JONSWAP(curve(3.0), 3.0, curve(3.0), gamma=gamma)
        return np.array([*curve(HEIGHTS_M), *curve.coefficients.values(), gamma, peak])

    low, high = replicates.interval([figures(m.curve, m.parameters["gamma"]) for m in replicates.models])
    names = [*(f"ωm at {hs_m:g} m" for hs_m in HEIGHTS_M), "a", "b", "c", "γ", "peak density at 3 m"]
    truth = figures(CURVE, GAMMA)
    return dict(zip(names, (low <= truth) & (truth <= high), strict=True))


def main(repeats: int = 200) -> None:
    for years in (1, 10):
        shares = pd.DataFrame(covered(years, seed) for seed in range(repeats)).mean()
        for name, share in shares.items():
            what = f"Coverage of {name}, {12 * years} months, {repeats} repeats"
            row(what, f"{share:.1%}", "90–98 %", 0.9 <= share <= 0.98)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
