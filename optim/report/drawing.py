"""How figures and formulae are drawn: one style, no display, and the same bytes every time."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from optim.report.ticks import thin_ticks

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY = COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#555555",
)  # fmt: skip

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "image.cmap": "cividis",
    "svg.hashsalt": "seafit",
    "svg.fonttype": "none",  # half the size, and the browser has fonts for every script
}
_SVG_METADATA = {"Date": None, "Creator": None, "Format": None, "Type": None}


@contextmanager
def report_style() -> Iterator[None]:
    import matplotlib
    from cycler import cycler

    with (
        matplotlib.rc_context(_STYLE | {"axes.prop_cycle": cycler(color=COLOURS)}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def make_figure(draw: Callable[["Canvas"], None], size_in: tuple[float, float]) -> "Canvas":
    from optim.report.canvas import ReportFigure

    with report_style():
        canvas = ReportFigure(figsize=size_in, dpi=110, layout="constrained")
        draw(canvas)
        _plain_log_ticks(canvas)
    return canvas


def render_figure(draw: Callable[["Canvas"], None], size_in: tuple[float, float]) -> tuple[bytes, bytes]:
    """The figure as SVG and as PNG."""
    canvas = make_figure(draw, size_in)
    svg, png = io.BytesIO(), io.BytesIO()
    canvas.savefig(png, format="png", metadata={"Software": None})
    with report_style():
        if thin_ticks(canvas):
            canvas.savefig(png := io.BytesIO(), format="png", metadata={"Software": None})
    canvas.set_layout_engine(None)  # the layout is settled, and is the slow part
    canvas.savefig(svg, format="svg", metadata=_SVG_METADATA)
    return svg.getvalue(), png.getvalue()


@lru_cache(64)
def formula_svg(tex: str) -> bytes | None:
    """The formula as outlines, which need no font or script; None if mathtext cannot read it."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontProperties
    from matplotlib.mathtext import MathTextParser

    font = FontProperties(size=15, math_fontfamily="stix")
    with matplotlib.rc_context(_STYLE | {"text.parse_math": True, "svg.fonttype": "path"}):
        try:
            width, height, depth, *_ = MathTextParser("path").parse(f"${tex}$", dpi=72, prop=font)
        except ValueError:
            return None
        canvas = Figure(figsize=((width + 6) / 72, (height + 6) / 72))
        canvas.text(3 / (width + 6), (depth + 3) / (height + 6), f"${tex}$", fontproperties=font)
        svg = io.BytesIO()
        canvas.savefig(svg, format="svg", transparent=True, metadata=_SVG_METADATA)
    return svg.getvalue()


def _plain_log_ticks(canvas: "Canvas") -> None:
    """Matplotlib labels logarithmic axes in TeX, which is switched off to keep users' text as text."""
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    for axes in canvas.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() in ("log", "symlog"):
                low, high = sorted(axis.get_view_interval())
                if axis.get_scale() == "log" and high < 100 * low:
                    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter(StrMethodFormatter("{x:g}"))
                axis.set_minor_formatter(NullFormatter())
