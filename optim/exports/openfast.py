"""Wave components for OpenFAST's SeaState module, WaveMod 7."""

import math

import numpy as np

from optim.core.errors import InputError, require_positive
from optim.core.sea_state import SeaState
from optim.core.units import Array, omega_of_period
from optim.exports.format import SIGNATURE, Format, Written, comment_lines, text_of

DEFAULT_DURATION_S = 3600.0
_MIN_PEAK_PERIODS = 30  # fewer leave steps wider than half of JONSWAP's σ
_MIN_REACH_OVER_PEAK = 2

# SeaState refuses a component unless ω/Δω, in single precision, is this close to a whole number.
_RATIO_TOLERANCE = 1e-3
_LAST_MULTIPLE = 2**14 - 1  # beyond it, single-precision numbers are further apart than that tolerance


def _write(
    sea_state: SeaState, duration_s: float = DEFAULT_DURATION_S, heading_deg: float = 0.0, seed: int = 0
) -> Written:
    _check_duration(sea_state, duration_s)
    if seed < 0 or seed != int(seed):
        raise InputError(f"seed (--seed) must be a whole number, 0 or more; it is {seed:g}.")
    step = omega_of_period(float(duration_s))
    low, high = sea_state.limits_rad_s()
    multiples = np.arange(max(1, math.ceil(low / step)), min(int(high / step), _LAST_MULTIPLE) + 1)
    spectrum = sea_state.sample(multiples * step)
    height_m = 2 * np.sqrt(2 * spectrum.density_m2_s_rad * step)
    # Drawn from the first multiple on, so that a frequency keeps its phase when only the sea state changes.
    phase_deg = np.random.default_rng(int(seed)).uniform(0, 360, _LAST_MULTIPLE + 1)[multiples]
    heading_deg = 180 - (180 - heading_deg) % 360
    header = comment_lines(
        sea_state,
        "#",
        f"Set WaveMod = 7 and WaveTMax = {duration_s:.12g} s. Phase seed {int(seed)}",
        "omega_rad_s height_m heading_deg phase_deg",
    )
    rows = [
        f"{omega:.12f} {height:.10f} {heading_deg:.3f} {phase:.4f}"
        for omega, height, phase in zip(_accepted_omega(multiples, step), height_m, phase_deg, strict=True)
    ]
    return Written(text_of(header + rows), spectrum)


def _check_duration(sea_state: SeaState, duration_s: float) -> None:
    require_positive("duration_s (--duration-s)", duration_s)
    shortest_s = _MIN_PEAK_PERIODS * sea_state.tp_s
    longest_s = _LAST_MULTIPLE * sea_state.tp_s / _MIN_REACH_OVER_PEAK
    if not shortest_s <= duration_s <= longest_s:
        raise InputError(
            f"duration_s (--duration-s, OpenFAST's WaveTMax) is {duration_s:g} s. At Tp {sea_state.tp_s:.3g} "
            f"s, give {math.ceil(shortest_s)} to {int(longest_s)} s: a shorter one cannot resolve the peak, "
            "and a longer one needs more components than OpenFAST can tell apart."
        )


def _accepted_omega(multiples: Array, step_rad_s: float) -> Array:
    """Exact multiples of the step; where SeaState would refuse one, the multiple of its own rounded step."""
    exact = multiples * step_rad_s
    ratio = exact.astype(np.float32) / np.float32(step_rad_s)
    rounded = multiples * float(np.float32(step_rad_s))
    return np.where(np.abs(ratio - multiples) <= _RATIO_TOLERANCE, exact, rounded)


OPENFAST = Format(_write, mark=f"# {SIGNATURE}".encode(), options=("duration_s", "heading_deg", "seed"))
