"""Plots, diagrams and widgets: the only code that imports matplotlib or ipywidgets."""

from reliability_lib.views.chart import Chart
from reliability_lib.views.panel import Panel

__all__ = ["Chart", "Panel"]
