"""The joint density as formulae, a table and contours: shared by the reports of records and of sea states."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from optim.report.drawing import BLUE, VERMILION
from optim.report.page import Formula
from optim.wave_analysis.breaking import miche_height_m, wavelength_m
from optim.wave_analysis.joint_density import LONGEST_TAU, JointDensity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

CONTOUR_SHARES = (0.01, 0.1, 0.3, 0.5, 0.7, 0.9)
CONTOURS_CAPTION = "Contours are at 1, 10, 30, 50, 70 and 90 % of the density's maximum."
FORMULAE = (
    Formula(
        r"p(R,\tau) = \dfrac{2L}{\nu\sqrt{\pi}}\,\dfrac{R^2}{\tau^2}\,"
        r"\exp\left(-R^2\left[1 + \dfrac{(1-1/\tau)^2}{\nu^2}\right]\right),\quad"
        r"L = \dfrac{2}{1 + (1+\nu^2)^{-1/2}}"
    ),
    Formula(
        r"R = \dfrac{H}{\sqrt{8m_0}},\quad \tau = \dfrac{T}{T_{m01}},\quad"
        r"\nu = \sqrt{\dfrac{m_0 m_2}{m_1^2} - 1}"
    ),
)
SHIFT_NOTE = "Tm01 is lengthened by 10 %, as Doering & Donelan did to match their flume."


def density_table(model: JointDensity, highest_m: float, cells: tuple[int, int] = (80, 120)) -> pd.DataFrame:
    """The density at the centres of even cells of height and period, and each cell's share of the waves."""
    height_step_m, period_step_s = highest_m / cells[0], LONGEST_TAU * model.period_scale_s / cells[1]
    height_m, period_s = ((index.ravel() + 0.5) for index in np.indices(cells))
    height_m, period_s = height_m * height_step_m, period_s * period_step_s
    density = model.density(height_m, period_s)
    density[density < 1e-30] = 0  # spreadsheets take subnormal numbers for text
    probability = density * height_step_m * period_step_s
    return pd.DataFrame(
        {"height_m": height_m, "period_s": period_s, "density_per_m_s": density, "probability": probability}
    )


def draw_density(axes: "Axes", rows: pd.DataFrame, model: JointDensity, depth_m: float | None) -> None:
    grid = rows.pivot(index="height_m", columns="period_s", values="density_per_m_s")
    period_s, height_m = grid.columns.to_numpy(), grid.index.to_numpy()
    levels = float(model.density(*model.mode)) * np.array(CONTOUR_SHARES)
    axes.contour(period_s, height_m, grid.to_numpy(), levels=levels, colors=BLUE, linewidths=1.1)
    axes.plot([], [], color=BLUE, linewidth=1.1, label="Longuet-Higgins (1983)")
    limit_m = miche_height_m(period_s, wavelength_m(period_s, depth_m))
    label = "Miche's breaking limit" + (", deep water" if depth_m is None else "")
    axes.plot(period_s, limit_m, "--", color=VERMILION, label=label)
    axes.set(xlim=(0, period_s[-1]), ylim=(0, height_m[-1]), xlabel="Period T (s)", ylabel="Height H (m)")


def legend_below(canvas: "Canvas", columns: int = 3) -> None:
    """One entry for each label, however many panels use it."""
    entries = {
        label: handle
        for axes in canvas.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    canvas.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
