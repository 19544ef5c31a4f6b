"""The engine against a plain script, and the cost of whole runs."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import differential_evolution

import optim
from benchmarks.measure import best_seconds, row, sample_data, seconds_and_peak_mb
from optim.region.case import open_case
from optim.region.solve import make_problem, solve

SEAFIT = [sys.executable, "-m", "optim"]
OMEGA, HEIGHTS_M = np.linspace(0.2, 6.28, 609), np.arange(1, 15) / 2


def plain_script() -> np.ndarray:
    """What a careful user would write: a loop over Hs, with the reference computed once."""

    def peak_factor(peak, sigma_a, sigma_b):
        return np.exp(-((OMEGA - peak) ** 2) / (2 * (np.where(peak >= OMEGA, sigma_a, sigma_b) * peak) ** 2))

    def kappa(density):
        m0 = np.trapezoid(density, OMEGA)
        lag = 2 * np.pi * np.sqrt(m0 / np.trapezoid(density * OMEGA**2, OMEGA))
        return abs(np.trapezoid(density * np.exp(1j * OMEGA * lag), OMEGA)) / m0

    targets = []
    for hs in HEIGHTS_M:
        tabain = 0.862 * 0.0135 * 9.81**2 / OMEGA**5 * np.exp(-5.186 / (OMEGA**4 * hs**2))
        tabain *= 1.63 ** peak_factor(0.32 + 1.8 / (hs + 0.6), 0.08, 0.10)
        targets.append((hs, 0.52 + 1.4 / (hs + 0.7), tabain.max(), kappa(tabain)))

    def objective(x):
        gamma, e0, sigma = x
        total = 0.0
        for hs, peak, height, width in targets:
            density = (1 - e0 * np.log(gamma)) * 5 / 16 * hs**2 * peak**4 / OMEGA**5
            density *= np.exp(-1.25 * (peak / OMEGA) ** 4) * gamma ** peak_factor(peak, sigma, sigma + 0.02)
            total += (
                48.7 * (4 * np.sqrt(np.trapezoid(density, OMEGA)) - hs) ** 2 + (density.max() - height) ** 2
            )
            total += 7200 * (kappa(density) - width) ** 2 + 7.4e-4 * np.sum((np.diff(density, 2) / 0.01) ** 2)
        return total

    return differential_evolution(objective, [(1, 7), (0, 0.5), (0.01, 0.2)], rng=0).x


def least_squares_stage() -> None:
    problem = make_problem(open_case("adriatic", overrides={"search.trials": 0}))
    ours, theirs = best_seconds(lambda: solve(problem), 10), best_seconds(plain_script)
    gap = abs(solve(problem).x / plain_script() - 1).max()
    measured = f"{theirs / ours:.0f}× ({ours * 1000:.0f} ms against {theirs:.2f} s; optima within {gap:.0e})"
    row(
        "Least squares on `adriatic` against differential evolution",
        measured,
        "≥ 20×",
        theirs >= 20 * ours and gap < 1e-3,
    )


def whole_runs(folder: Path) -> None:
    def command(*args: str | Path) -> tuple[float, float]:
        return min(seconds_and_peak_mb([*SEAFIT, "run", *args, "--out", folder / "result"]) for _ in range(3))

    seconds, peak_mb = command("adriatic")
    row(
        "`seafit run adriatic`, figures included",
        f"{seconds:.1f} s, {peak_mb:.0f} MB",
        "about 8 s, < 400 MB",
        seconds < 9 and peak_mb < 400,
    )
    seconds = best_seconds(lambda: subprocess.run([*SEAFIT, "--help"], capture_output=True, check=True))
    row("`seafit --help`", f"{seconds:.2f} s")

    on, off = (command("gulf-of-mexico", "--set", f"uncertainty.replicates={n}")[0] for n in (200, 0))
    row(
        "200 replicates, `seafit run gulf-of-mexico`",
        f"{on / off:.2f}× ({on:.1f} s against {off:.1f} s)",
        "≤ 2×",
        on <= 2 * off,
    )
    on, off = (
        best_seconds(lambda n=n: optim.run("gulf-of-mexico", overrides={"uncertainty.replicates": n}))
        for n in (200, 0)
    )
    row(
        "The same from Python, with no reading of files and no report",
        f"{on / off:.2f}× ({on:.2f} s against {off:.2f} s)",
        "≤ 2×",
        on <= 2 * off,
    )

    region = optim.init("buoy", sample_data() / "spectra/41013w2020.txt.gz").save(folder / "buoy.toml")
    seconds, peak_mb = command(region)
    row(
        "Regional fit to a year of spectra, with intervals, leaderboard and report",
        f"{seconds:.0f} s, {peak_mb:.0f} MB",
        "< 60 s",
        seconds < 60,
    )


if __name__ == "__main__":
    least_squares_stage()
    with tempfile.TemporaryDirectory() as scratch:
        whole_runs(Path(scratch))
