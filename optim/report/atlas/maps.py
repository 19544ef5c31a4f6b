"""Maps of the atlas: filled cells on a grid, dots otherwise, and a list for sites without positions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optim.core.units import Array
from optim.studies.atlas.cells import LAND

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LAND_COLOUR, _BLANK_COLOUR = "#E8DFC9", "#C4C4C4"
_LEAST_FILL, _LEAST_GRID_CELLS = 0.3, 4
_MOST_NAMES, _MOST_LISTED = 12, 40
_WIDTH_IN = 7.5


@dataclass(frozen=True, eq=False)
class Lattice:
    """Rising latitudes and longitudes, and each cell's row and column among them."""

    axes: tuple[Array, Array]
    index: tuple[Array, Array]

    def spread(self, values: Array, absent: float = np.nan) -> Array:
        grid = np.full((len(self.axes[0]), len(self.axes[1])), absent, dtype=values.dtype)
        grid[self.index] = values
        return grid


def grid_of(cells: pd.DataFrame) -> Lattice | None:
    """None unless the cells are known by position alone, and fill a fair share of a rectilinear grid."""
    positions = cells[["latitude", "longitude"]]
    if len(cells) < _LEAST_GRID_CELLS or positions.isna().any(axis=None) or positions.duplicated().any():
        return None
    if not cells["site"].head(100).str.fullmatch(r"[\d.e-]+[NS] [\d.e-]+[EW]").all():
        return None
    (north, row), (east, column) = (np.unique(positions[name], return_inverse=True) for name in positions)
    is_full = len(cells) >= _LEAST_FILL * len(north) * len(east)
    return Lattice((north, east), (row, column)) if is_full else None


def unwrapped(longitude_deg: Array) -> Array:
    """Longitudes cut at their widest gap, so that a sea across Greenwich or the date line is in one piece."""
    around = np.unique(longitude_deg % 360)
    gaps = np.diff(around, append=around[0] + 360)
    is_globe = gaps.max() < 2 * np.median(gaps) and len(gaps) > 20
    west = -180 if is_globe else (around[(gaps.argmax() + 1) % len(around)] + 180) % 360 - 180
    return np.asarray((longitude_deg - west + 1e-6) % 360 + west - 1e-6).round(5)


class Chart:
    """Where the cells lie. Every map of one atlas is drawn on it."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self._placed = cells[["latitude", "longitude"]].notna().all(axis=1).to_numpy()
        self.has_positions = bool(self._placed.any())
        self._cells = cells[self._placed] if self.has_positions else cells
        self._stretch, self._height_over_width = 1.0, 0.6
        if self.has_positions:
            self._cells = self._cells.assign(longitude=unwrapped(self._cells["longitude"].to_numpy()))
            north, east = self._cells["latitude"], self._cells["longitude"]
            self._stretch = 1 / max(np.cos(np.radians((north.min() + north.max()) / 2)), 0.2)
            self._height_over_width = (np.ptp(north) * self._stretch + 1e-3) / (np.ptp(east) + 1e-3)
        grid = grid_of(self._cells)
        self._grid = grid if grid and min(map(len, grid.axes)) > 1 else None

    def size_in(self, rows: int, columns: int) -> tuple[float, float]:
        """Of a figure with this many maps."""
        map_in = (_WIDTH_IN / columns - 1.4) * float(np.clip(self._height_over_width, 0.35, 1.2))
        return _WIDTH_IN, rows * (min(map_in, 3.4) + 0.85)

    def draw(self, axes: "Axes", values: "pd.Series[Any]", title: str, **colours: Any) -> Any:
        """Returns what a colour bar is made from. A sea cell without a value is grey."""
        shown = values.loc[self._cells.index].to_numpy(float, na_value=np.nan)
        axes.set_title(title)
        if not self.has_positions:
            return self._draw_by_name(axes, shown, colours)
        drawn = (
            self._draw_cells(axes, shown, colours) if self._grid else self._draw_dots(axes, shown, colours)
        )
        axes.xaxis.set_major_formatter(lambda east, _: _degrees((east + 180) % 360 - 180, "EW"))
        axes.yaxis.set_major_formatter(lambda north, _: _degrees(north, "NS"))
        axes.locator_params(nbins=4)
        return drawn

    def _draw_cells(self, axes: "Axes", values: Array, colours: dict[str, Any]) -> Any:
        from matplotlib.colors import ListedColormap

        assert self._grid
        north, east = self._grid.axes
        land = self._grid.spread((self._cells["status"] == LAND).to_numpy(float))
        ground = ListedColormap([_BLANK_COLOUR, _LAND_COLOUR])
        edges = _edges(east), _edges(north)
        axes.pcolorfast(*edges, land, cmap=ground, vmin=0, vmax=1)
        drawn = axes.pcolorfast(*edges, self._grid.spread(values), **colours)
        axes.grid(False)
        axes.set_aspect(self._stretch)
        return drawn

    def _draw_dots(self, axes: "Axes", values: Array, colours: dict[str, Any]) -> Any:
        cells, size = self._cells, float(np.clip(20_000 / len(values), 1, 90))
        ground = np.where(cells["status"] == LAND, _LAND_COLOUR, _BLANK_COLOUR)
        blank = np.isnan(values)
        style: dict[str, Any] = {"s": size, "rasterized": len(values) > 200}
        east, north = cells["longitude"].to_numpy(), cells["latitude"].to_numpy()
        axes.scatter(east[blank], north[blank], c=ground[blank], linewidths=0, **style)
        edge: dict[str, Any] = {"edgecolors": "#333333", "linewidths": 0.5 * (size > 30)}
        drawn = axes.scatter(east[~blank], north[~blank], c=values[~blank], **(style | edge | colours))
        for name, *position in (
            zip(cells["site"], east, north, strict=True) if len(cells) <= _MOST_NAMES else ()
        ):
            label = axes.annotate(
                _short(name), tuple(position), (0, 7), textcoords="offset points", size=7, ha="center"
            )
            label.set_in_layout(False)
        axes.margins(0.2)
        axes.set_aspect(self._stretch, adjustable="datalim")
        return drawn

    def _draw_by_name(self, axes: "Axes", values: Array, colours: dict[str, Any]) -> Any:
        rows = np.arange(len(values))
        if len(rows) <= _MOST_LISTED:
            axes.set_yticks(rows, [_short(name) for name in self._cells["site"]], size=7)
        axes.set_ylim(len(rows) - 0.5, -0.5)
        return axes.scatter(values, rows, c=values, edgecolors="#333333", linewidths=0.5, **colours)


def _edges(centres: Array) -> Array:
    """Evenly spaced if the centres nearly are, which draws far faster."""
    middles = (centres[1:] + centres[:-1]) / 2
    edges = np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
    even = np.linspace(edges[0], edges[-1], len(edges))
    return even if abs(edges - even).max() < 0.05 * (even[1] - even[0]) else edges


def _degrees(angle: float, sides: str) -> str:
    return f"{abs(round(angle, 4)):g}°{sides[int(angle < 0)] if round(angle, 4) % 180 else ''}"


def _short(name: str) -> str:
    return name if len(name) <= 28 else f"{name[:13]}…{name[-14:]}"
