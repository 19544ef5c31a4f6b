"""Analysing ten million samples, against `scipy.signal.welch` alone, and against a tenth of the samples."""

import numpy as np
from scipy import signal

import optim
from benchmarks.measure import best_seconds, row
from optim.core.units import Array
from optim.families.jonswap import jonswap
from optim.wave_analysis.synthesis import synthesize_m

SAMPLES, RATE_HZ, DEPTH_M = 10_000_000, 2.0, 30.0


def synthetic_sea_m() -> Array:
    """Hs 3 m and Tp 7 s on a tide: about 11 samples a wave, so that the waves' own cost shows."""
    waves = synthesize_m(
        lambda omega: jonswap(omega, 3.0, 0.9, gamma=1.78), (0.2, 6.0), SAMPLES, RATE_HZ, seed=0
    )
    return waves + np.sin(1.405e-4 * np.arange(SAMPLES) / RATE_HZ)


def analyse(elevation_m: Array) -> int:
    """Faults, tide, spectrum, crossings, the joint density and its errors; returns the Welch segment."""
    found = optim.waves(elevation_m, rate_hz=RATE_HZ, unit="m", depth_m=DEPTH_M)
    assert found.document["records"]
    return found.records[0].measured.welch.segment_samples


def main() -> None:
    sea = synthetic_sea_m()
    segment = analyse(sea)
    peer_s = best_seconds(lambda: signal.welch(sea, RATE_HZ, nperseg=segment))
    whole_s = best_seconds(lambda: analyse(sea), repeats=5)
    tenth_s = best_seconds(lambda: analyse(sea[: SAMPLES // 10]), repeats=5)
    faulty = sea.copy()
    faulty[5_000::10_000], faulty[7_000::10_000] = 50.0, np.nan
    faulty_s = best_seconds(lambda: analyse(faulty))
    for what, seconds in (("", whole_s), (" with 1,000 spikes and 1,000 gaps", faulty_s)):
        measured = f"{seconds / peer_s:.2f} × ({seconds:.2f} s against {peer_s:.2f} s)"
        row(
            f"waves, 10 million samples{what}, over scipy.signal.welch",
            measured,
            "≤ 3 ×",
            seconds <= 3 * peer_s,
        )
    row(
        "waves, ten times the samples",
        f"{whole_s / tenth_s:.1f} × the time",
        "≤ 12 ×",
        whole_s <= 12 * tenth_s,
    )


if __name__ == "__main__":
    main()
