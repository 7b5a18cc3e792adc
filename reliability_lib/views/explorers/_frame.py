"""What every explorer shares: controls, a headline, a picture, and reset and save buttons."""

import html
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from math import log10
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from reliability_lib._checks import InputError
from reliability_lib.views.chart import Chart

Values = Mapping[str, Any]
View = Callable[..., tuple[str, Chart]]

_DPI = 85


def slider(label: str, low: float, high: float, step: float = 1) -> widgets.Widget:
    """Make a slider, of whole numbers if `step` is whole."""
    if isinstance(step, int):
        return _labelled(widgets.IntSlider, label, min=low, max=high, step=step)
    return _labelled(
        widgets.FloatSlider,
        label,
        min=low,
        max=high,
        step=step,
        readout_format=".3f" if step < 0.01 else ".2f",
    )


def log_slider(label: str, low: float, high: float) -> widgets.Widget:
    """Make a slider that gives each power of ten the same length."""
    span = {"min": log10(low), "max": log10(high), "step": 0.05}
    return _labelled(
        widgets.FloatLogSlider, label, readout_format=".1e" if low < 1e-4 else ".4g", **span
    )


def menu(label: str, options: Any) -> widgets.Widget:
    """Make a drop-down list."""
    return _labelled(widgets.Dropdown, label, options=options)


def switch(label: str) -> widgets.Widget:
    """Make a check box."""
    return widgets.Checkbox(description=label, indent=False, layout={"width": "auto"})


def text(label: str, placeholder: str = "") -> widgets.Widget:
    """Make a one-line text box."""
    return _labelled(widgets.Text, label, placeholder=placeholder)


def _labelled(kind: type, label: str, **options: Any) -> widgets.Widget:
    if kind is not widgets.Dropdown:
        options["continuous_update"] = False
    style = {"description_width": "215px"}
    return kind(description=label, style=style, layout={"width": "auto"}, **options)


class Explorer(widgets.VBox):
    """Redraws `view(**values)` whenever a control changes.

    The picture is an image and not an output widget, so a headless run has nothing to wait for.
    With several `presets` a menu picks the one that reset returns to; `compare` shows it faintly.
    """

    def __init__(
        self,
        name: str,
        view: View,
        controls: Mapping[str, widgets.Widget],
        presets: Mapping[str, Values],
        reset_label: str = "Reset to the paper's values",
        compare: bool = True,
    ) -> None:
        self.controls = controls
        self.headline = widgets.HTML()
        self.picture = widgets.Image(format="png", layout={"max_width": "740px", "width": "100%"})
        self.preset = menu("Preset", list(presets))
        self.reset_button = widgets.Button(description=reset_label, layout={"width": "auto"})
        self.save_button = widgets.Button(
            description="Save figure and numbers", layout={"width": "auto"}
        )
        self.saved = widgets.HTML()
        self._name, self._view, self._presets = name, view, presets
        self._compare, self._paused = compare, False
        self._chart: Chart | None = None
        self._reference: Chart | None = None

        shown = [self.preset] * (len(presets) > 1) + list(controls.values())
        columns = {"grid_template_columns": "repeat(auto-fill, minmax(430px, 1fr))"}
        buttons = widgets.HBox([self.reset_button, self.save_button, self.saved])
        form = widgets.GridBox(shown, layout=columns)
        super().__init__([form, self.headline, self.picture, buttons])
        self.add_class("reliability-explorer")

        for control in controls.values():
            control.observe(self._redraw, "value")
        self.preset.observe(self._reset, "value")
        self.reset_button.on_click(self._reset)
        self.save_button.on_click(self._save)
        self._reset()

    def __repr__(self) -> str:
        return f"Live {self._name} explorer: run this notebook in JupyterLab to use it."

    @contextmanager
    def _without_redraws(self) -> Iterator[None]:
        self._paused = True
        try:
            yield
        finally:
            self._paused = False

    def _reset(self, _: object = None) -> None:
        with self._without_redraws():
            for name, control in self.controls.items():
                control.value = self._presets[self.preset.value][name]
        self._reference = None
        self._redraw()
        self._reference = self._chart if self._compare else None

    def _redraw(self, _: object = None) -> None:
        if self._paused:
            return
        try:
            sentence, self._chart = self._view(**{n: c.value for n, c in self.controls.items()})
        except InputError as error:
            sentence, self._chart = f"Cannot draw this: {error}", None
        else:
            self._chart.behind = self._reference
            self.picture.value = self._chart.image(dpi=_DPI)
        first, *others = (html.escape(line) for line in sentence.splitlines())
        details = "".join(f"<div>{line}</div>" for line in others)
        # The classes keep MathJax from reading a user's dollar signs as a formula.
        self.headline.value = (
            '<div class="tex2jax_ignore mathjax_ignore" style="line-height: 1.5; margin: 0.6em 0">'
            f'<b>{first}</b><div style="columns: 26em">{details}</div></div>'
        )
        self.picture.layout.visibility = "visible" if self._chart else "hidden"
        self.save_button.disabled = self._chart is None

    def _save(self, _: object = None) -> None:
        assert self._chart is not None
        folder = Path("saved")
        stems = (f"{self._name.replace(' ', '-').replace('/', '-')}-{n}" for n in count(1))
        stem = folder / next(stem for stem in stems if not any(folder.glob(f"{stem}.*")))
        try:
            folder.mkdir(exist_ok=True)
            self._chart.save(stem)
            self.saved.value = html.escape(f"Saved {stem}.png and .csv beside this notebook.")
        except OSError as error:
            self.saved.value = html.escape(f"Could not save: {error}")
