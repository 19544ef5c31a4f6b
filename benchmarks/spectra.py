"""Regions fitted to spectra: does a known sea come back, do intervals hold it, and what do 24 years cost?

`python -m benchmarks.spectra [known] [coverage] [years]` runs those parts, or all three. Every sea is synthetic.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import optim
from benchmarks.measure import row, seconds_and_peak_mb
from optim.assessment.bootstrap import bootstrap
from optim.assessment.spectral_scores import scorable, score
from optim.core.sea_states import SeaStates
from optim.core.summary import summarise
from optim.region.case import Case, open_case
from optim.region.solve import solve
from tests.spectra.known import against_truth, jonswap, measured, summary_of, two_peaks, write

SEAS = {f"γ = {gamma:g}": jonswap(gamma) for gamma in (1, 2, 3.3, 6)} | {"two peaks": two_peaks}
BUOYS = {
    "hourly, 22 degrees of freedom": {},
    "hourly, no noise": {"freedom": np.inf},
    "three-hourly, 22": {"step_h": 3, "count": 2920},
    "six-hourly, 22": {"step_h": 6, "count": 1460},
}
GAMMA_ALONE = {"family": "jonswap", "gamma": {"start": 2.0, "min": 0.5, "max": 10.0}}


def proposed(folder: Path, *files: Path) -> Path:
    (folder / "sea.toml").unlink(missing_ok=True)
    return optim.init("sea", files).save(folder / "sea.toml")


def known(folder: Path) -> None:
    for buoy, settings in BUOYS.items():
        heights, indices, gains = [], [], []
        for sea in SEAS.values():
            case = open_case(
                proposed(folder, write(folder / "sea.txt", measured(sea, **{"count": 8760} | settings)))
            )
            model, cells = solve(case).model, scorable(case.observations.spectra_summary.above(1))
            height, index = against_truth(model, sea)
            fit, truth = (
                score(cells, shape).deviation_index(cells.column("hours"))
                for shape in (model.shape, lambda omega, s, sea=sea: sea(omega, s.hs_m, s.omega_peak_rad_s))
            )
            heights, indices, gains = [*heights, *height], [*indices, *index], [*gains, 1 - fit / truth]
        text = f"peak {min(heights):.3f} to {max(heights):.3f} of the truth, deviation index up to {max(indices):.1f}"
        met = max(abs(np.subtract(heights, 1))) <= 0.07 and max(indices) <= 6
        if "freedom" not in settings:  # without noise the truth scores next to 0, and a ratio means nothing
            text, met = (
                f"{text}, scores up to {max(gains):.1%} better than the truth",
                met and max(gains) <= 0.02,
            )
        target = ("", None) if "step_h" in settings else ("0.93 to 1.07; ≤ 6; ≤ 2 %", met)
        row(f"Known spectra ({', '.join(SEAS)}), {buoy}", text, *target)


def covered(case: Case, gamma: float, seed: int) -> list[bool]:
    chunk = measured(jonswap(gamma), 8760, seed=seed)
    observations = replace(
        case.observations, summary=summarise([chunk.as_records()]), spectra_summary=summary_of(chunk)
    )
    case = replace(case.changed({"search.seed": seed}), observations=observations)
    replicates, sea = bootstrap(solve(case), observations.summary), SeaStates.of(3.0, 9.0)
    peak = sea.omega_peak_rad_s
    low, high = replicates.interval(
        [[m.parameters["gamma"], m.density(peak, sea)] for m in replicates.models]
    )
    truth = np.array([gamma, jonswap(gamma)(peak, 3.0, peak)])
    return list((low <= truth) & (truth <= high))


def coverage(folder: Path, repeats: int = 100) -> None:
    region = proposed(folder, write(folder / "sea.txt", measured(count=2000)))
    case = open_case(region, overrides={"spectrum": GAMMA_ALONE})
    for gamma in (1.5, 3.3, 6.0):
        shares = np.mean([covered(case, gamma, seed) for seed in range(repeats)], axis=0)
        text = "γ {:.0%}, peak density at 3 m and 9 s {:.0%}".format(*shares)
        row(
            f"Coverage, γ = {gamma:g}, {repeats} years of spectra",
            text,
            "90–98 %",
            0.9 <= min(shares) <= max(shares) <= 0.98,
        )


def years(folder: Path) -> None:
    files = [
        write(folder / f"sea{year}.txt", measured(two_peaks, 8760, seed=year, start=f"{year}-01-01"))
        for year in range(2000, 2024)
    ]
    runs = []
    for count in (1, 24):
        out = folder / f"out{count}"
        command = [sys.executable, "-m", "optim", "run", proposed(folder, *files[:count]), "--out", out]
        runs.append(
            (*seconds_and_peak_mb(command), sum(p.stat().st_size for p in out.glob("summary.*")) / count)
        )
    (one_s, one_mb, one_bytes), (all_s, all_mb, _) = runs
    row(
        "24 years of hourly spectra: memory",
        f"{all_mb:.0f} MB, against {one_mb:.0f} for one",
        "< 600 MB",
        all_mb < 600,
    )
    row(
        "The same: time",
        f"{all_s / one_s:.1f}× one year ({all_s:.0f} s, {one_s:.0f} s)",
        "≤ 4×",
        all_s <= 4 * one_s,
    )
    row("A year's stored summaries", f"{one_bytes / 1e6:.2f} MB", "< 1 MB", one_bytes < 1e6)


if __name__ == "__main__":
    parts = {"known": known, "coverage": coverage, "years": years}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
