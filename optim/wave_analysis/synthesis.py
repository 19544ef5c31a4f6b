"""A seeded elevation series with a given spectrum."""

from collections.abc import Callable

import numpy as np
from scipy.fft import irfft, rfftfreq

from optim.core.units import RAD_PER_CYCLE, Array, to_omega


def synthesize_m(
    density: Callable[[Array], Array],
    limits_rad_s: tuple[float, float],
    samples: int,
    rate_hz: float,
    seed: int,
) -> Array:
    """A sum of cosines with amplitudes √(2·S·Δω) and random phases, which repeats only after its length.

    Phases are drawn from the lowest frequency up, so one seed and duration give one sea at any rate.
    """
    omega = to_omega(rfftfreq(samples, 1 / rate_hz))
    inside = (omega >= limits_rad_s[0]) & (omega <= limits_rad_s[1])
    inside[[0, -1]] = False  # the mean and the Nyquist frequency carry no phase
    amplitude_m = np.zeros(len(omega))
    amplitude_m[inside] = np.sqrt(2 * density(omega[inside]) * omega[1])
    phase = RAD_PER_CYCLE * np.random.default_rng(seed).random(len(omega))
    return np.asarray(irfft(amplitude_m / 2 * np.exp(1j * phase), samples, norm="forward"))
