"""A picture of an explorer, for where it cannot run: a stored notebook, and the book."""

import textwrap
from collections.abc import Iterator
from math import log10
from typing import Any

import ipywidgets as widgets
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from reliability_lib.views import _drawing
from reliability_lib.views.chart import Chart
from reliability_lib.views.picture import Picture

_COLUMNS = 3
_LINE, _ROW, _EDGE = 0.2, 0.42, 0.25  # inches
_HINT = "A picture of the explorer. Run the notebook to move its controls."
_GREY = "#555555"


class Still(Picture):
    """The controls that are in view, over the answer and its chart."""

    def __init__(self, inputs: widgets.Widget, sentence: str, chart: Chart) -> None:
        self._controls, self._chart = list(_in_view(inputs)), chart
        self._lines = textwrap.wrap(sentence, 98)

    def table(self) -> pd.DataFrame:
        """Return the chart's numbers."""
        return self._chart.table()

    def _draw(self) -> Figure:
        figure = _drawing.draw(self._chart)
        width, low = figure.get_size_inches()
        rows = -(-len(self._controls) // _COLUMNS)
        height = low + _LINE * (len(self._lines) + 1) + _ROW * rows + 0.3
        figure.set_size_inches(width, height)
        figure.set_layout_engine("constrained", rect=(0, 0, 1, low / height))
        inches = figure.dpi_scale_trans
        figure.text(_EDGE, low + 0.1, "\n".join(self._lines), transform=inches, weight="bold")
        figure.text(_EDGE, height - 0.17, _HINT, transform=inches, size=8.5, style="italic")
        step = (width - _EDGE) / _COLUMNS
        for place, control in enumerate(self._controls):
            row, column = divmod(place, _COLUMNS)
            left = _EDGE + column * step
            _draw_control(figure, control, left, left + step - _EDGE, height - _ROW * (row + 1))
        return figure

    def _annotate(self, figure: Figure) -> None:
        _drawing.annotate(self._chart, figure)


def _in_view(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    if widget.layout.display == "none" or isinstance(widget, widgets.Accordion):
        return
    if isinstance(widget, widgets.Box):
        for child in widget.children:
            yield from _in_view(child)
    elif getattr(widget, "description", ""):
        yield widget


def _draw_control(figure: Figure, control: Any, left: float, right: float, y: float) -> None:
    """Write a control's name, and under it a slider's track or another control's value."""
    inches: dict[str, Any] = {"transform": figure.dpi_scale_trans}
    name = textwrap.shorten(control.description, 38, placeholder="…")
    if hasattr(control, "readout"):
        at = log10(control.value) if isinstance(control, widgets.FloatLogSlider) else control.value
        knob = left + (right - left) * (at - control.min) / (control.max - control.min)
        figure.text(right, y, f"{control.value:.5g}", ha="right", size=8, **inches)
        figure.add_artist(Line2D([left, right], [y - 0.11] * 2, color="#cccccc", lw=3, **inches))
        figure.add_artist(Line2D([knob], [y - 0.11], marker="o", color=_GREY, mfc="w", **inches))
    elif isinstance(control, widgets.Checkbox):
        name = f"{'☑' if control.value else '☐'} {name}"
    elif isinstance(control, widgets.Dropdown | widgets.Text):
        value = f"{control.label} ▾" if hasattr(control, "label") else control.value
        figure.text(left + 0.05, y - 0.16, value, size=8, **inches)
        figure.add_artist(Line2D([left, right], [y - 0.21] * 2, color="#cccccc", lw=1, **inches))
    else:
        name = f"[ {name} ]"
    figure.text(left, y, name, size=8, color=_GREY, **inches)
