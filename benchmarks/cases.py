"""`seafit cases` on 200 sea states, against one `seafit spectrum` command in the same format."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import best_seconds, row
from optim.exports.exporting import FORMATS

CASES, MOST_RATIO = 200, 3
RESULTS = {"JONSWAP": Path(__file__).parents[1] / "results/lake-superior", "two peaks": "frying-pan-shoals"}


def seafit(*words: object) -> None:
    subprocess.run([sys.executable, "-m", "optim", *map(str, words)], check=True, capture_output=True)


def main() -> None:
    generator = np.random.default_rng(0)
    hs_m = generator.uniform(0.5, 4, CASES)
    table = pd.DataFrame({"hs_m": hs_m, "tp_s": generator.uniform(4, 6, CASES) * hs_m**0.4, "probability": 1})
    runs = [("JONSWAP", name) for name in FORMATS] + [("two peaks", "csv")]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        table.to_csv(folder / "table.csv", index=False)
        for shape, name in runs:
            flags = [RESULTS[shape], "--format", name]
            flags += ["--direction-deg", 270, "--spread-deg", 30] * (name == "swan")
            one = partial(seafit, "spectrum", *flags, "--hs-m", 2, "--out", folder / "one")
            many = partial(seafit, "cases", *flags, "--table", folder / "table.csv", "--out", folder / "many")
            one_s, many_s = best_seconds(one, 2), best_seconds(many, 2)
            row(
                f"{CASES} cases as {name}, {shape}, over one `seafit spectrum`",
                f"{many_s / one_s:.2f} × ({many_s:.2f} s against {one_s:.2f} s)",
                f"≤ {MOST_RATIO} ×",
                many_s <= MOST_RATIO * one_s,
            )


if __name__ == "__main__":
    main()
