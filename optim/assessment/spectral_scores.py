"""How well a model gives single measured spectra from their Hm0 and Tp, worked out from their summary."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.sparse import csr_array

from optim.core.class_means import Shape
from optim.core.oscillators import unit_responses
from optim.core.peaks import PeakSource
from optim.core.spectra_summary import SpectraCells, SpectraSummary
from optim.core.units import Array

STORM_SHARE = 0.05
_FEW = 0.05
_SMALLEST = 1e-30


@dataclass(frozen=True, eq=False)
class Scores:
    """One model's scores in each cell. The methods average over cells, under `weights` such as their hours.

    Weights with more axes give a score for each set. Oscillators are the last axis of what has them.
    """

    deviation: Array
    log_ratio: Array  # the mean of ln(σ_model/σ_measured)
    squared_log_ratio: Array
    model_damage: Array
    measured_damage: Array

    @classmethod
    def joined(cls, parts: list["Scores"]) -> "Scores":
        return cls(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def pooled(self, group: Array, weights: Array) -> "Scores":
        """A row for each group of cells. Under the groups' summed weights it scores as the cells do."""
        totals = np.bincount(group, weights)[group]
        mean = csr_array((weights / np.where(totals > 0, totals, 1), (group, np.arange(len(group)))))
        return Scores(*(mean @ getattr(self, field.name) for field in fields(self)))

    def deviation_index(self, weights: Array) -> Array:
        return _mean(weights, self.deviation)

    def response_error(self, weights: Array) -> Array:
        """100 times the r.m.s. of ln(σ_model/σ_measured). Under `storm_weights` it is the storm error."""
        return np.asarray(100 * np.sqrt(_mean(weights, self.squared_log_ratio)))

    def response_ratio(self, weights: Array) -> Array:
        """The geometric mean of σ_model/σ_measured, for each oscillator."""
        return np.asarray(np.exp(_mean(weights, self.log_ratio)))

    def fatigue_ratio(self, weights: Array) -> Array:
        """Σ ν·σ³ of the model over that of the measurements, for each oscillator."""
        return np.asarray((weights @ self.model_damage) / (weights @ self.measured_damage))


def scorable(summary: SpectraSummary) -> SpectraSummary:
    """Without the halves of isolated records, whose noise is doubled, if they are too few to matter."""
    whole = summary.where(lambda cells: cells.source != PeakSource.HALVES)
    return whole if whole.count >= (1 - _FEW) * summary.count else summary


def storm_weights(hs_m: Array, hours: Array) -> Array:
    """The hours of each cell that lie among the highest 5 % of Hs."""
    order = np.argsort(-hs_m, kind="stable")
    weights = np.empty(len(hs_m))
    weights[order] = np.diff(
        np.minimum(np.cumsum(hours[order], dtype=float), STORM_SHARE * hours.sum()), prepend=0
    )
    return weights


def score(summary: SpectraSummary, shape: Shape) -> Scores:
    """The model is evaluated at each class's mean sea state, and rescaled to each record's energy."""
    return Scores.joined([_score(cells, shape) for cells in summary.grids])


def modelled_shares(cells: SpectraCells, shape: Shape) -> Array:
    """A row for each of the cells' classes. A model with no energy in the band has none in any bin."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(cells.class_means.modelled_share(shape))


def _score(cells: SpectraCells, shape: Shape) -> Scores:
    share, row = modelled_shares(cells, shape), cells.class_row
    response = unit_responses(share, cells.freq_hz, cells.band_width_hz)
    log_ratio = np.log(np.maximum(response.std, _SMALLEST))[row] - cells.log_response
    return Scores(
        100 * cells.misplaced_share(share[row]).sum(axis=1),
        log_ratio,
        np.square(log_ratio).mean(axis=1) + cells.response_variance,
        response.damage_rate()[row] * (cells.hs_m[:, None] / 4) ** 3,
        cells.damage,
    )


def _mean(weights: Array, values: Array) -> Array:
    return np.asarray(((weights @ values).T / weights.sum(axis=-1)).T)
