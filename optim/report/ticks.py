"""Tick labels that fit their axis. Matplotlib counts ticks without measuring their text."""

from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Canvas

_GAP_PX = 4


def thin_ticks(canvas: "Canvas") -> bool:
    """On a figure that is laid out, leave out numbers that would touch. Returns whether any was."""
    thinned = False
    for axis in (axes.xaxis for axes in canvas.axes if axes.axison):
        while kept := _every_second_if_colliding(axis):
            axis.set_ticks(kept)
            thinned = True
    return thinned


def _every_second_if_colliding(axis: "Axis") -> list[float]:
    low, high = sorted(axis.get_view_interval())
    labels = [text for text in axis.get_ticklabels() if low <= text.get_position()[0] <= high]
    if not all(text.get_text().lstrip("−")[:1].isdigit() and not text.get_rotation() for text in labels):
        return []  # a name cannot be told from its neighbours, so none may go
    boxes = sorted((text.get_window_extent() for text in labels), key=lambda box: box.x0)
    if all(left.x1 + _GAP_PX < right.x0 for left, right in pairwise(boxes)):
        return []
    return [text.get_position()[0] for text in labels[::2]]
