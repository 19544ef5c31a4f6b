"""What `recover` shows of the estimates of release 1.0 and of the corrected ones; and the cost of `compare`."""

import sys
import tempfile
import time
from pathlib import Path

import optim
from benchmarks.measure import row, sample_data
from optim.studies.recovery.verdicts import TOLERANCES, USUAL_TOLERANCE

RESULTS = Path(__file__).parents[1] / "results"
OLDER_PERIODS, OLDER_SPECTRA = (
    {"objective.mean_period.estimate": "by_class"},
    {"objective": {"spectral_misfit": 1}},
)
NO_INTERVALS = {"uncertainty.replicates": 0}


def last(study, quantity):
    return study.tables["recovery"].query("quantity == @quantity").iloc[-1]


def periods(trials: int) -> None:
    """On the weather and buoys of Lake Superior, 2018 to 2023."""
    files = sorted((sample_data() / "records/ndbc-45004").glob("*h20*"))[-6:]
    free = {
        "spectrum.gamma": {"start": 3.3, "min": 0.5, "max": 7.0},
        "search.trials": 0,
        "uncertainty.replicates": 100,
    }
    for gamma in (1.0, 2.0, 3.3):
        truth = optim.run("lake-superior", files, {"spectrum.gamma": gamma} | NO_INTERVALS)
        old, new = (
            last(optim.recover(truth, free | keys, trials=trials), "gamma") for keys in (OLDER_PERIODS, {})
        )
        measured = "; ".join(f"{r['mean']:.2f}, {r['covered']} of {r['intervals']}" for r in (old, new))
        is_met = old["verdict"] == "biased" != new["verdict"]
        row(
            f"γ of {gamma:g}, and intervals that hold it: older; corrected",
            measured,
            "only the older is biased",
            is_met,
        )


def spectra(file: Path) -> None:
    """On the weather of 41013: with γ = 1, and with the shape that was fitted there."""
    width = {"start": 0.08, "min": 0.02, "max": 0.5}
    plain = {
        "family": "jonswap",
        "gamma": {"start": 2.0, "min": 1.0, "max": 7.0},
        "sigma_a": width,
        "sigma_b": width,
    }
    flat = optim.run(
        "frying-pan-shoals", file, {"spectrum": {"family": "jonswap", "gamma": 1.0}} | NO_INTERVALS
    )
    fitted = optim.run(optim.init("41013", file), overrides=NO_INTERVALS)
    for truth, keys, quantities in (
        (
            flat,
            {"spectrum": plain},
            {"peak_density_m2_hz": "Peak of γ = 1", "deviation_index_ratio": "Its score"},
        ),
        (fitted, {}, {"fatigue_ratio": "Fatigue at 16 s on 41013"}),
    ):
        terms = OLDER_SPECTRA, {"objective": {"class_mean_spectra": 1}}
        studies = [optim.recover(truth, keys | term, trials=3) for term in terms]
        for quantity, what in quantities.items():
            old, new = (last(study, quantity) for study in studies)
            measured = f"{old['bias_percent']:+.1f} %; {new['bias_percent']:+.1f} %"
            allowed = TOLERANCES.get(quantity, USUAL_TOLERANCE)
            is_met = abs(old["bias_percent"]) > allowed >= abs(new["bias_percent"])
            row(f"{what}, against the truth: older; corrected", measured, "only the older is biased", is_met)


def comparison(file: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        region, folder = optim.init("41013", file), Path(scratch)
        times = [time.process_time()]
        optim.run(region, out=folder / "run")
        times.append(time.process_time())
        five = [
            folder / "run",
            "frying-pan-shoals",
            "general-shape",
            RESULTS / "lake-superior",
            RESULTS / "adriatic",
        ]
        optim.compare(five, file, out=folder / "comparison")
        run_s, compare_s = times[1] - times[0], time.process_time() - times[1]
    measured = f"{compare_s / run_s:.2f} × ({compare_s:.1f} s against {run_s:.1f} s of CPU)"
    row("Five results compared on a year of spectra, over one run", measured, "≤ 1 ×", compare_s <= run_s)


if __name__ == "__main__":
    year = sample_data() / "spectra/41013w2020.txt.gz"
    comparison(year)
    periods(int(sys.argv[1]) if sys.argv[1:] else 14)
    spectra(year)
