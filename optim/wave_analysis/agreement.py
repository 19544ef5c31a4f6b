"""How well the joint density describes counted waves."""

import math
from dataclasses import dataclass

import numpy as np

from optim.wave_analysis.breaking import miche_height_m, surface_velocity_m2_s2, wavelength_m
from optim.wave_analysis.crossings import CountedWaves
from optim.wave_analysis.joint_density import JointDensity

CLASSES = 5
_BLOCK_WAVES = 2**14  # work that fits the processor's cache keeps the cost linear


@dataclass(frozen=True)
class Agreement:
    """The model is cut into 5 × 5 cells of equal probability: by height, then by period at that height.

    `misplaced_share` of the waves would have to move to another cell to match it. Independent waves
    drawn from the model itself would give about `misplaced_by_chance`.
    """

    misplaced_share: float
    misplaced_by_chance: float
    velocity_error: float | None
    breaking_share: float | None


def agreement(waves: CountedWaves, model: JointDensity, depth_m: float | None) -> Agreement:
    cells, count = CLASSES**2, len(waves)
    height_edges_m = model.height_exceeded_by(1 - np.arange(1, CLASSES) / CLASSES)
    counts, velocity, breaking = np.zeros(cells), 0.0, 0
    for start in range(0, count, _BLOCK_WAVES):
        height_m, period_s = (
            values[start : start + _BLOCK_WAVES] for values in (waves.height_m, waves.period_s)
        )
        by_period = np.minimum(CLASSES * model.period_probability_given(height_m, period_s), CLASSES - 1)
        cell = CLASSES * np.searchsorted(height_edges_m, height_m) + by_period.astype(int)
        counts += np.bincount(cell, minlength=cells)
        if depth_m is not None:
            length_m = wavelength_m(period_s, depth_m)
            velocity += surface_velocity_m2_s2(height_m, period_s, length_m) @ period_s
            breaking += int((height_m > miche_height_m(period_s, length_m)).sum())
    misplaced = float(np.abs(counts / count - 1 / cells).sum() / 2)
    by_chance = math.sqrt((cells - 1) / (2 * math.pi * count))
    if depth_m is None:
        return Agreement(misplaced, by_chance, None, None)
    error = model.surface_velocity_m2_s2(depth_m) / (velocity / waves.period_s.sum()) - 1
    return Agreement(misplaced, by_chance, float(error), breaking / count)
