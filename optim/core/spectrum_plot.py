"""Spectra on matplotlib axes, in the user's own style. It is imported only when something is plotted."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from optim.core.arguments import described
from optim.core.errors import InputError
from optim.core.units import Array

MOST_LABELLED = 10  # the colours of matplotlib's usual cycle
_MOST_DRAWN = 40
_VISIBLE = 0.005  # of a curve's peak


def plot_spectra(ax: Axes | None, freq_hz: Array, rows: Array, hm0_m: Array, labels: Sequence[str]) -> Axes:
    """`labels` has one text for each of a few rows. Many rows are told apart by colour, and share the first."""
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax cannot be {described(ax)}. Give one matplotlib Axes, or leave it out.")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    right_hz = ax.get_xlim()[1] if ax.has_data() else 0.0
    if len(rows) <= MOST_LABELLED:
        for row, label in zip(rows, labels, strict=True):
            ax.plot(freq_hz, row, label=literal(label))
        if labels:
            ax.legend()
    else:
        _draw_many(ax, freq_hz, rows, hm0_m, labels[0])
    ax.set(xlabel="Frequency (Hz)", ylabel="Spectral density (m²/Hz)")
    # The tail that holds the last of the energy would squeeze the peak against the axis.
    visible = (rows > _VISIBLE * np.fmax.reduce(rows, axis=1, initial=0, keepdims=True)).any(axis=0)
    if visible.any() and ax.get_xscale() == "linear":
        ax.set_xlim(0, max(right_hz, freq_hz[visible][-1]) or None, auto=None)
    return ax


def literal(text: str) -> str:
    """Matplotlib reads text between dollar signs as TeX, and hides a label that starts with an underscore."""
    text = text.replace("$", r"\$") if matplotlib.rcParams["text.parse_math"] else text
    return " " * text.startswith("_") + text


def _draw_many(ax: Axes, freq_hz: Array, rows: Array, hm0_m: Array, label: str) -> None:
    drawn = np.argsort(hm0_m)[: np.count_nonzero(np.isfinite(hm0_m))]
    if len(drawn) > _MOST_DRAWN:  # in even steps of Hm0, or the many low seas would hide the few storms
        steps = np.linspace(hm0_m[drawn[0]], hm0_m[drawn[-1]], _MOST_DRAWN)
        drawn = drawn[np.unique(np.searchsorted(hm0_m[drawn], steps))]
    drawn = drawn[::-1]
    lines = LineCollection([np.column_stack([freq_hz, row]) for row in rows[drawn]], linewidths=0.9)
    lines.set_array(hm0_m[drawn])
    ax.add_collection(lines)
    ax.autoscale_view()
    share = f"{len(drawn)} of {len(rows):,} spectra shown" * (len(drawn) < len(rows))
    ax.figure.colorbar(lines, ax=ax, label="; ".join(filter(None, ("Hm0 (m)", literal(label), share))))
