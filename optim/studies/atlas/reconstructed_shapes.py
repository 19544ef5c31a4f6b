"""Each cell's shape from reconstructions of its class sums: the pooled shape, with each free parameter moved.

A parameter that varies keeps the pooled slopes, since one cell's classes cannot tell steepness from Hs.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim.core.class_means import ClassMeans
from optim.core.records import PERIOD_KINDS, PeriodSource
from optim.core.sea_states import SeaStates
from optim.core.units import Array, to_omega
from optim.plugins.inputs import Basis
from optim.problem.laws import Law
from optim.problem.model import SpectrumModel
from optim.problem.objective import Objective
from optim.reconstruction.folding import FREQ_HZ, WIDTHS_HZ
from optim.reconstruction.records import Stated
from optim.reconstruction.spectra import Status, reconstruct
from optim.solvers.batched import solve_batch
from optim.studies.atlas.curves import by_halves
from optim.studies.atlas.pooling import split_by_tp
from optim.studies.atlas.shapes import failed_fit
from optim.terms.class_mean_spectra import signed_deviance

_CELLS_AT_ONCE = 16  # so that the work stays in the cache
_PULL = 0.02  # towards the pooled value, in a direction that a cell's classes do not determine
_TOLERANCE, _MOST_STEPS = 1e-2, 12


@dataclass(frozen=True, eq=False)
class ReconstructionJob:
    """`objective` and its optimum `x` are the pooled ones. `start` is the shape that reconstructions start from."""

    objective: Objective
    x: Array
    start: SpectrumModel
    stated: Stated
    sources: tuple[PeriodSource, ...]
    min_hs_m: float
    min_count: int


def fit_reconstructed(job: ReconstructionJob, cells: Array, sums: Mapping[str, Array]) -> pd.DataFrame:
    """A row for each cell with enough records that have periods. `sums` are [source, cell, class]."""
    means, owner = _reconstructions(job, sums)
    able = np.flatnonzero(np.bincount(owner, means.count, len(cells)) >= job.min_count)
    tables = [
        by_halves(lambda rows, some=some: _fit(job, means, owner, some[rows]), cells[some], failed_fit)  # type: ignore[misc]
        for some in np.split(able, range(_CELLS_AT_ONCE, len(able), _CELLS_AT_ONCE))
        if len(some)
    ]
    return pd.concat(tables) if tables else pd.DataFrame()


def _reconstructions(job: ReconstructionJob, sums: Mapping[str, Array]) -> tuple[ClassMeans, Array]:
    """Two for each class, which keep its spread of Tp; and the cell of each."""
    seas, shares, counts, owners = [], [], [], []
    for number, source in enumerate(job.sources[: len(sums["count"])]):
        cell, index = np.nonzero(sums["sum_hs_m"][number] > job.min_hs_m * sums["count"][number])
        names = {f"{kind}_s": kind for kind in PERIOD_KINDS} | {
            f"{job.stated.kind_of(source)}_s": "mean_period"
        }
        for part in split_by_tp({name: values[number, cell, index] for name, values in sums.items()})[:2]:
            rows = part["count"] > 1e-5
            count = part["count"][rows]
            with np.errstate(all="ignore"):
                periods_s = {
                    name: part[f"sum_{key}_s"][rows] / part[f"{key}_count"][rows]
                    for name, key in names.items()
                    if f"sum_{key}_s" in part
                }
            sea = SeaStates(part["sum_hs_m"][rows] / count, part["sum_omega_rad_s"][rows] / count, periods_s)
            made = reconstruct(sea, job.stated.band_of(source), job.start, to_omega(FREQ_HZ))
            good = made.status <= Status.NOT_MATCHED
            energy = made.density_m2_s_rad[good] * WIDTHS_HZ
            shares.append(energy / energy.sum(axis=1, keepdims=True))
            seas.append(SeaStates(sea.hs_m[good], sea.omega_peak_rad_s[good]))
            counts.append(count[good])
            owners.append(cell[rows][good])
    sea, count = SeaStates.joined(seas), np.concatenate(counts)
    return ClassMeans(
        sea, FREQ_HZ, WIDTHS_HZ, np.concatenate(shares), count * sea.hs_m, count
    ), np.concatenate(owners)


def _fit(job: ReconstructionJob, means: ClassMeans, owner: Array, cells: Array) -> pd.DataFrame:
    space = job.objective.space
    moved = [
        space.names.index(c.name) for c in {c.parameter: c for c in reversed(space.coordinates)}.values()
    ]
    # Each cell's rows, padded to one length with rows of no weight.
    own = [np.flatnonzero(owner == cell) for cell in cells]
    length = max(map(len, own))
    rows = np.array([np.resize(some, length) for some in own])
    weight = means.weight[rows] * (np.arange(length) < np.array([len(some) for some in own])[:, None])
    weight /= weight.sum(axis=1, keepdims=True)

    def model(x: Array) -> SpectrumModel:
        """With values that broadcast over [cell, row, frequency]."""
        point = job.x.astype(object)
        for column, index in enumerate(moved):
            point[index] = x[:, column, None, None]
        return job.objective.model(point)

    def residuals(x: Array, some: Array) -> Array:
        energy = model(x).shape(to_omega(FREQ_HZ), means.sea[rows[some]].column) * WIDTHS_HZ
        share = energy / energy.sum(axis=-1, keepdims=True)
        misfit = signed_deviance(means.share[rows[some]], share, weight[some], WIDTHS_HZ)
        return np.hstack([misfit.reshape(len(x), -1), _PULL * (x - job.x[moved]) / space.scale[moved]])

    start, limits = np.tile(job.x[moved], (len(cells), 1)), (space.lower[moved], space.upper[moved])
    fit = solve_batch(residuals, start, *limits, tolerance=_TOLERANCE, max_steps=_MOST_STEPS)
    values = {
        f"spectrum.{name}": np.broadcast_to(
            value.at({}) if isinstance(value, Law) else value, (len(cells), 1, 1)
        )
        for name, value in model(fit.x).values.items()
    }
    return pd.DataFrame({name: v[:, 0, 0] for name, v in values.items()}).assign(
        shape=Basis.RECONSTRUCTION.value
    )
