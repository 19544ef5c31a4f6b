"""The models against the spectra that were measured, on the instrument's own bins."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from optim.core.response import ResponseStatistics
from optim.core.spectra_summary import SpectraSummary
from optim.core.units import Array
from optim.problem.model import SpectrumModel
from optim.problem.objective import plugin_errors
from optim.responses.comparison import period_classes
from optim.wave_analysis.transfer import Transfer

MEASURED = "measured"
STORM_SHARE = 0.05  # of the time, at the highest Hs


def against_measured(
    models: Mapping[str, SpectrumModel], summary: SpectraSummary, transfer: Transfer, fatigue_slope: float
) -> tuple[dict[str, Any], pd.DataFrame] | None:
    """Each model over the measurements, and σ by Tp. None if the body does not move at the measured frequencies.

    Every model is given each cell's Hm0 and Tp, and the cell's energy over its bins.
    """
    hs_m, tp_s, hours = (summary.column(name) for name in ("hs_m", "tp_s", "hours"))
    moments: dict[str, list[Array]] = {name: [] for name in (MEASURED, *models)}
    for cells in summary.grids:
        gains = transfer.bin_gains(cells.freq_hz, cells.band_width_hz)
        moments[MEASURED].append(cells.share @ gains)
        for name, model in models.items():
            with plugin_errors(model.family):
                moments[name].append((cells.class_means.modelled_share(model.shape) @ gains)[cells.class_row])
    found = {
        name: ResponseStatistics(*np.concatenate(parts).T * hs_m**2 / 16) for name, parts in moments.items()
    }
    truth, order = found[MEASURED], np.argsort(-hs_m)
    storms = order[: 1 + np.searchsorted(np.cumsum(hours[order]), STORM_SHARE * hours.sum())]
    if not truth.m0[storms].any():
        return None

    def ratios(one: ResponseStatistics) -> dict[str, float]:
        return {
            "damage_ratio": hours
            @ one.damage_rate(fatigue_slope)
            / (hours @ truth.damage_rate(fatigue_slope)),
            "std_ratio": np.sqrt(hours @ one.m0 / (hours @ truth.m0)),
            "storm_std_ratio": np.sqrt(hours[storms] @ one.m0[storms] / (hours[storms] @ truth.m0[storms])),
        }

    row = period_classes(tp_s)
    class_hours = np.bincount(row, hours)
    by_period = [
        pd.DataFrame(
            {
                "model": name,
                "tp_s": np.bincount(row, hours * tp_s) / class_hours,
                "probability": class_hours / hours.sum(),
                "std": np.sqrt(np.bincount(row, hours * one.m0) / class_hours),
                "std_per_hs": np.sqrt(np.bincount(row, hours * one.m0) / np.bincount(row, hours * hs_m**2)),
            }
        )
        for name, one in found.items()
    ]
    figures = {
        "spectra": summary.count,
        "lowest_hs_m": hs_m.min(),
        "storm_hs_m": hs_m[storms].min(),
        "models": {name: ratios(found[name]) for name in models},
    }
    return figures, pd.concat(by_period, ignore_index=True)
