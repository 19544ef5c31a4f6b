"""A plan on one frequency grid: its parameter space, and the curve at any point of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from optim.core.errors import InputError
from optim.core.units import Array, density_per_hz, omega_of_period, period_of_omega, to_omega
from optim.fitting.plan import HS, TP, Plan
from optim.problem.space import Free, ParameterSpace


def curve_m2_hz(plan: Plan, freq_hz: Array, values: dict[str, Any]) -> Array:
    """The family's density at these values and the plan's fixed ones, broadcast with the frequencies."""
    family, keywords = plan.family, {**plan.fixed, **values}
    hs_m, tp_s = np.asarray(keywords.pop(HS)), np.asarray(keywords.pop(TP))
    shape = np.broadcast_shapes(freq_hz.shape, *map(np.shape, values.values()))
    try:
        density = family.density(to_omega(freq_hz), hs_m, omega_of_period(tp_s), **keywords)
        return np.broadcast_to(density_per_hz(np.asarray(density, dtype=float)), shape)
    except Exception as error:
        raise InputError(
            f"The family {family.name!r} failed: {type(error).__name__}: {error}. Its function must take "
            "(omega_rad_s, hs_m, omega_peak_rad_s, **parameters), and broadcast over arrays in all of them."
        ) from error


@dataclass(frozen=True, eq=False)
class Curves:
    plan: Plan
    freq_hz: Array

    @cached_property
    def projected(self) -> bool:
        """Whether Hs is left out, because each shape's best level has a closed form."""
        return self.plan.family.slopes is not None and self.plan.any_hs and TP in self.plan.bounds

    @cached_property
    def space(self) -> ParameterSpace:
        """The plan's bounds, with the peak held on the grid. Tp's do not rise if that leaves it no room."""
        bounds = {name: ends for name, ends in self.plan.bounds.items() if name != HS or not self.projected}
        if TP in bounds:
            bounds[TP] = max(bounds[TP][0], 1 / self.freq_hz[-1]), min(bounds[TP][1], 1 / self.freq_hz[0])
        return ParameterSpace(
            {
                name: Free((low + high) / 2, low, high, logarithmic=low > 0)
                for name, (low, high) in bounds.items()
            }
        )

    def values(self, x: Array) -> dict[str, Array]:
        values = self.space.arrays(x)
        if self.plan.omega_peak_of_hs:
            hs_m = np.asarray(values[HS] if HS in values else self.plan.fixed[HS])
            values[TP] = period_of_omega(self.plan.omega_peak_of_hs(hs_m))
        return values

    def density_m2_hz(self, x: Array) -> Array:
        """[records, bins] for x [records, names]. If Hs is projected out, the curves are those of 1 m."""
        level = {HS: 1.0} if self.projected else {}
        curves = curve_m2_hz(self.plan, self.freq_hz, level | self.values(x[:, None, :]))
        return np.broadcast_to(curves, (len(x), len(self.freq_hz)))
