"""Labelled controls.

A slider reports every move, so that the picture follows a drag. The browser then also moves any
value that it is given to the nearest step, so a log slider has no steps: 0.2 would become 0.1995.
"""

from collections.abc import Iterable
from math import log10
from typing import Any

import ipywidgets as widgets


def slider(label: str, low: float, high: float, step: float = 1) -> widgets.Widget:
    """Return a slider, of whole numbers if `step` is whole."""
    if isinstance(step, int):
        return widgets.IntSlider(description=label, min=low, max=high, step=step)
    digits = ".3f" if step < 0.01 else ".2f"
    return widgets.FloatSlider(
        description=label, min=low, max=high, step=step, readout_format=digits
    )


def log_slider(label: str, low: float, high: float) -> widgets.Widget:
    """Return a slider that gives each power of ten the same length."""
    digits = ".2e" if low < 1e-4 else ".3r"
    return widgets.FloatLogSlider(
        description=label, min=log10(low), max=log10(high), step=None, readout_format=digits
    )


def menu(label: str, options: Any) -> widgets.Widget:
    """Return a drop-down list."""
    return widgets.Dropdown(description=label, options=options)


def switch(label: str) -> widgets.Widget:
    """Return a check box."""
    return widgets.Checkbox(description=label, indent=False)


def text(label: str, placeholder: str = "") -> widgets.Widget:
    """Return a one-line text box, which reports when it is left or Enter is pressed."""
    return widgets.Text(description=label, placeholder=placeholder, continuous_update=False)


def fold(title: str, controls: Iterable[widgets.Widget]) -> widgets.Accordion:
    """Return the controls, folded away under a title."""
    return widgets.Accordion([widgets.VBox(list(controls))], titles=[title])


def show(widget: widgets.Widget, visible: bool) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if visible else "none"


def make_room(control: widgets.Widget, value: Any) -> None:
    """Give a slider the range and the step to hold a value, which it would otherwise change."""
    if isinstance(control, widgets.FloatLogSlider):
        if value > 0:
            control.min, control.max = (
                min(control.min, log10(value)),
                max(control.max, log10(value)),
            )
    elif isinstance(control, widgets.IntSlider | widgets.FloatSlider):
        control.min, control.max = min(control.min, value), max(control.max, value)
        steps = (value - control.min) / control.step
        if isinstance(control, widgets.FloatSlider) and abs(steps - round(steps)) > 1e-6:
            control.step, control.readout_format = None, ".4g"
