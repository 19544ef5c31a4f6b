"""A report's figure in a user's hands."""

import io
from typing import Any

from matplotlib.figure import Figure

from optim.report.drawing import report_style


class ReportFigure(Figure):
    """Matplotlib makes tick labels only as it draws, so the report's style must apply then too."""

    def draw(self, renderer: Any) -> None:
        with report_style():
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with report_style():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only after pyplot has been used."""
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()
