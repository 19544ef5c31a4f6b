"""The pieces that most families are made of, as functions of x = ω/ωm."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import gammaln

from optim.core.units import Array, Value

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_PEAK_REACH = 6.0  # in units of σ; beyond it γ^r − 1 is under 1e-7
_LOWEST_X = 0.05
_LARGEST_EXPONENT = 600.0
_NEGLIGIBLE_EXPONENT = -100.0  # a lower limit that keeps exp clear of subnormal numbers, which are far slower


def scaled(shape: Array, hs_m: Value, omega_peak_rad_s: Value) -> Array:
    """A shape of unit area in x, as a density in m²·s/rad that holds Hs²/16."""
    return np.asarray(shape * (np.square(hs_m) / (16 * omega_peak_rad_s)))


def log_area(n: Value, m: Value) -> Array:
    """ln ∫x⁻ⁿ·exp(−(n/m)·x⁻ᵐ) dx over 0..∞, for n > 1."""
    order = (n - 1) / m
    return np.asarray(gammaln(order) - np.log(m) - order * np.log(n / m))


def power_exponential(x: Array, n: Value, m: Value) -> Array:
    """x⁻ⁿ·exp(−(n/m)·x⁻ᵐ), scaled to unit area. Its maximum is at x = 1."""
    return np.asarray(np.exp(log_power_exponential(np.log(x), n, m)))


def log_power_exponential(log_x: Array, n: Value, m: Value) -> Array:
    return np.asarray(-n * log_x - n / m * np.exp(np.minimum(-m * log_x, _LARGEST_EXPONENT)) - log_area(n, m))


def floored_exp(exponent: Array) -> Array:
    return np.asarray(np.exp(np.maximum(exponent, _NEGLIGIBLE_EXPONENT)))


def peak_factor(x: Array, gamma: Value, sigma_a: Value, sigma_b: Value) -> Array:
    """γ^r, with r = exp(−(x − 1)²/(2σ²)), and σ = σa up to the peak and σb above it."""
    return np.asarray(np.exp(log_peak_factor(x, gamma, sigma_a, sigma_b)))


def log_peak_factor(x: Array, gamma: Value, sigma_a: Value, sigma_b: Value) -> Array:
    exponent = np.square(x - 1) * np.where(x <= 1, -0.5 / np.square(sigma_a), -0.5 / np.square(sigma_b))
    return np.asarray(np.log(gamma) * floored_exp(exponent))


def enhanced_energy(gamma: Value, sigma_a: Value, sigma_b: Value, n: Value, m: Value) -> Array:
    """The area under `power_exponential` times `peak_factor`."""
    exponents = np.asarray(n)[..., None], np.asarray(m)[..., None]
    return 1 + added_energy(lambda x: power_exponential(x, *exponents), gamma, sigma_a, sigma_b)


def added_energy(base: Callable[[Array], Array], gamma: Value, sigma_a: Value, sigma_b: Value) -> Array:
    """∫base(x)·(γ^r − 1) dx, by Gauss quadrature on each side of x = 1. The nodes are x's last axis."""
    log_gamma, low, high = (np.asarray(v)[..., None] for v in (np.log(gamma), sigma_a, sigma_b))
    area = np.asarray(0.0)
    for sigma, reach in ((low, -np.minimum(_PEAK_REACH * low, 1 - _LOWEST_X)), (high, _PEAK_REACH * high)):
        offset = reach * ((_NODES + 1) / 2)
        excess = np.expm1(log_gamma * np.exp(-0.5 * np.square(offset / sigma)))
        area = area + (excess * base(1 + offset)) @ (_WEIGHTS / 2) * np.abs(reach[..., 0])
    return area


def enhanced_slopes(
    log_x: Array,
    names: Sequence[str],
    *,
    gamma: Value,
    sigma_a: Value,
    sigma_b: Value,
    n: Value = 5.0,
    m: Value = 4.0,
    **_level: object,
) -> tuple[Array, list[Array]]:
    """`Family.slopes` for x⁻ⁿ·exp(−(n/m)·x⁻ᵐ)·γ^r. Any other keyword only sets the level."""
    x, below, log_gamma = np.exp(log_x), log_x <= 0, np.log(gamma)
    sharpness = np.where(below, 1 / np.square(sigma_a), 1 / np.square(sigma_b))
    offset = x - 1
    pull = offset * sharpness
    r = floored_exp(-0.5 * offset * pull)
    front = np.exp(np.minimum(-m * log_x, -_NEGLIGIBLE_EXPONENT))
    lift = log_gamma * r
    shape = floored_exp(lift - n * log_x - n / m * front)
    by_name: dict[str, Callable[[], Array]] = {
        "gamma": lambda: r / gamma,
        "sigma_a": lambda: lift * offset * pull * below / sigma_a,
        "sigma_b": lambda: lift * offset * pull * ~below / sigma_b,
        "n": lambda: -log_x - front / m,
        "m": lambda: n / m * front * (log_x + 1 / m),
    }
    by_log_x = n * (front - 1) - lift * pull * x
    return shape, [by_log_x, *(by_name[name]() if name in by_name else np.zeros(()) for name in names)]
