"""The widget that shows an explorer's chart, and redraws only the plots that have changed."""

import ipywidgets as widgets

from reliability_lib.views.chart import Chart, faint_curves
from reliability_lib.views.explorers import _svg
from reliability_lib.views.panel import Panel

# Two plots of one model change together, and one message for both is quicker than two.
_MAX_PLOTS_IN_ONE_MESSAGE = 2


class Plots(widgets.Box):
    """A chart's plots. A view keeps a plot by giving the same `Panel` again, unchanged."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("drawing")
        self._drawn: dict[Panel, str] = {}
        self._parts: list[widgets.HTML] = []

    @property
    def value(self) -> str:
        """The HTML of all the plots."""
        return "".join(part.value for part in self.children)

    def show(self, chart: Chart | None) -> None:
        """Show this chart, or none."""
        figures = self._figures(chart) if chart else []
        if len(figures) <= _MAX_PLOTS_IN_ONE_MESSAGE:
            figures = ["".join(figures)]
        self._parts += [widgets.HTML(figure) for figure in figures[len(self._parts) :]]
        for part, figure in zip(self._parts, figures, strict=False):
            part.value = figure  # a widget sends nothing if its value is the same
        self.children = self._parts[: len(figures)]

    def _figures(self, chart: Chart) -> list[str]:
        earlier, self._drawn = self._drawn, {}
        figures = []
        for index, panel in enumerate(chart.panels):
            if faint := faint_curves(chart, index):
                figures.append(_svg.figure(panel, faint))
            else:
                self._drawn[panel] = earlier.get(panel) or _svg.figure(panel, [])
                figures.append(self._drawn[panel])
        return figures
