"""Do 95 % intervals cover the truth 95 % of the time, on a known sea that a noisy buoy has measured?"""

import sys

import numpy as np
import pandas as pd

from benchmarks.measure import row
from optim.assessment.bootstrap import bootstrap
from optim.core.sea_states import SeaStates
from optim.core.simulation import NDBC_47_BINS, simulate_weather
from optim.families.jonswap import JONSWAP
from optim.region.case import open_case
from optim.region.solve import solve

GAMMA, TP_SPREAD, HS_M, TP_S = 2.5, 0.15, 3.0, 8.0
REGION = {
    "classes": {"merge_top": True},
    "relation": {"form": "power_law"},
    "spectrum": {"family": "jonswap", "gamma": {"start": 3.3, "min": 1, "max": 7}},
    "objective": {"mean_period": 1},
    "search": {"trials": 0, "starts": 1},
    "uncertainty": {"replicates": 100},
}
# Years, hours between records, and the standard deviation of ln γ from year to year.
CASES = ((1, 1, 0.0), (6, 3, 0.0), (6, 3, 0.15))


def typical_tp_s(hs_m: np.ndarray) -> np.ndarray:
    return 6.2 * hs_m**0.35


def records(years: int, step_h: int, between_years: float, seed: int) -> pd.DataFrame:
    """NDBC's columns: Hs and Tm02 of the noisy spectrum, and the period of its highest bin."""
    count, random = years * 8760 // step_h, np.random.default_rng([seed, years])
    sea = simulate_weather(count, step_h=step_h, typical_tp_s=typical_tp_s, tp_spread=TP_SPREAD, seed=random)
    gamma = np.repeat(GAMMA * np.exp(between_years * random.standard_normal(years)), count // years)[:, None]
    measured = NDBC_47_BINS.within((0.03, 0.495)).measure(
        lambda *at: JONSWAP(*at, gamma=gamma), sea.hs_m, sea.tp_s, sea.time, random
    )
    columns = {"WVHT": measured.hm0_m, "DPD": measured.tp_s, "APD": measured.mean_period_s()}
    return pd.DataFrame(columns).round(2).assign(time=sea.time)


def covered(years: int, step_h: int, between_years: float, seed: int) -> dict[str, float]:
    case = open_case(REGION, records(years, step_h, between_years, seed), {"search.seed": seed})
    solution = solve(case)
    replicates = bootstrap(solution, case.observations.summary)

    def figures(gamma: float, peak_rad_s: float) -> np.ndarray:
        peaks = np.array([SeaStates.of(HS_M, TP_S).omega_peak_rad_s, peak_rad_s])
        return np.array([gamma, *JONSWAP(peaks, HS_M, peaks, gamma=gamma), peak_rad_s])

    low, high = replicates.interval(
        [figures(m.parameters["gamma"], m.curve(HS_M)) for m in replicates.models]
    )
    truth = figures(GAMMA, 2 * np.pi / typical_tp_s(HS_M) * np.exp(TP_SPREAD**2 / 2))
    names = ("γ", "peak density at 3 m and 8 s", "peak density at 3 m on the curve", "Tp at 3 m")
    return dict(zip(names, (low <= truth) & (truth <= high), strict=True)) | {"estimate": solution.x[0]}


def main(repeats: int = 100) -> None:
    for years, step_h, between_years in CASES:
        found = pd.DataFrame(covered(years, step_h, between_years, seed) for seed in range(repeats)).mean()
        case = f"{years} × 12 months" + f", γ differing by {between_years:.0%} between years" * bool(
            between_years
        )
        gamma = found.pop("estimate")
        row(
            f"Mean γ for a true {GAMMA}, {case}", f"{gamma:.3f}", "Within 10 %", abs(gamma / GAMMA - 1) <= 0.1
        )
        for name, share in found.items():
            row(
                f"Coverage of {name}, {case}, {repeats} repeats",
                f"{share:.0%}",
                "90–98 %",
                0.9 <= share <= 0.98,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
