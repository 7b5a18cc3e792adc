"""A chart as inline SVG, for the explorers: written in a millisecond, where matplotlib takes 100.

Text and ticks are placed in per cent and only the curves are stretched, so the browser fits a
panel to any width. _explorer.css has the rest. Axes are linear, and there are no bars or cells.
"""

from dataclasses import dataclass
from datetime import datetime
from html import escape
from itertools import product

import numpy as np
from matplotlib import dates
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from reliability_lib.views.chart import _COLOURS, Chart
from reliability_lib.views.panel import Panel, _Layer

_DASHES = ("none", "7 4", "9 3 2 3", "2 3")
_BEFORE = 'class="before"'
_DENSE = 100  # points
_PIXELS = 3  # to one per cent of a narrow panel
_STEPS = [1, 2, 5, 10]


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    ticks: dict[float, str]
    upward: bool

    def place(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return per cent from the left or the top."""
        share = np.clip((np.asarray(values, float) - self.low) / (self.high - self.low), -99, 99)
        return np.round(100 * (1 - share if self.upward else share), 2)


def draw(chart: Chart) -> str:
    """Return HTML with one figure for each panel."""
    earlier = chart.behind.panels if chart.behind else [None] * len(chart.panels)
    return "".join(
        _figure(panel, before._layers if before else [])
        for panel, before in zip(chart.panels, earlier, strict=True)
    )


def _figure(panel: Panel, before: list[_Layer]) -> str:
    x, y = _x_axis(panel), _y_axis(panel, before)
    frame, curves, marks, keys = _grid(x, y), "", "", {}
    for layer in before:
        curves += f'<path {_BEFORE} d="{_path(x.place(layer.x), y.place(layer.y))}"/>'
    start, alone = x.place(0), Chart(panel)
    for layer in panel._layers:
        across, up, label = x.place(layer.x), y.place(layer.y), escape(layer.label)
        if layer.kind == "region":
            frame += (
                f'<svg class="region" x="{start}%" width="{across[0] - start:.2f}%">'
                f'<rect width="100%" height="100%"/><text x="4" y="14">{label}</text></svg>'
            )
            start = across[0]
        elif layer.kind in ("ours", "stated", "note"):
            marks += f'<circle cx="{across[0]}%" cy="{up[0]}%" r="4"/>' * (layer.kind != "note")
            marks += _label(across[0], up[0], label, _ink(panel, x, y))
        else:
            style = alone._style_of(panel, layer)
            curves += _band(across, y, layer, style)
            curves += _curve(layer.kind, across, up, style, len(across))
            kind = "level" if layer.kind == "moment" else layer.kind
            keys[label] = _curve(kind, np.array([15, 50, 85]), np.full(3, 50), style, len(across))
    if before:
        keys[f"{escape(before[0].label)}, before your changes"] = (
            f'<path {_BEFORE} d="M15,50 85,50"/>'
        )
    legend = "".join(f"<span>{_stretched(key)}{name}</span>" for name, key in keys.items() if name)
    title = escape(": ".join(filter(None, (panel.title, panel.y_label))))
    margin = 10 + 7 * max(map(len, y.ticks.values()), default=0)
    return (
        f'<figure style="--margin: {margin}px"><figcaption>{title}</figcaption>'
        f'<svg class="plot" role="img" aria-label="{title} against {escape(panel.x_label)}">'
        f"{frame}{_stretched(curves)}{marks}</svg>"
        f'<div class="x-label">{escape(panel.x_label)}</div>'
        f'<div class="keys">{legend}</div></figure>'
    )


def _x_axis(panel: Panel) -> _Axis:
    low, high = _span([layer.x for layer in panel._layers], panel.x_range)
    if panel.x_range[0] is None and 0 < low < 0.03 * high:
        low = 0
    margin = 0.012 * (high - low)
    if panel.x_start:
        return _Axis(low - margin, high + margin, _dated(panel.x_start, low, high), upward=False)
    whole = all(layer.x.dtype.kind == "i" for layer in panel._layers if len(layer.x) > 1)
    values = MaxNLocator(5 if high < 1e4 else 4, steps=_STEPS, integer=whole).tick_values(low, high)
    return _Axis(low - margin, high + margin, _labelled(values, low, high), upward=False)


def _y_axis(panel: Panel, before: list[_Layer]) -> _Axis:
    """End an open range on a tick, so that the axis stands still through small changes."""
    values = [v for each in (*panel._layers, *before) for v in (each.y, *each.extra.values())]
    low, high = _span(values, panel.y_range)
    ticks = MaxNLocator(7, steps=_STEPS).tick_values(low, high)
    low = ticks[0] if panel.y_range[0] is None else low
    high = ticks[-1] if panel.y_range[1] is None else high
    margin = 0.015 * (high - low)  # so that the frame does not cut a curve that runs along it
    return _Axis(low - margin, high + margin, _labelled(ticks, low, high), upward=True)


def _span(arrays: list[NDArray], given: tuple[float | None, float | None]) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *arrays])
    values = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    low = values.min() if given[0] is None else given[0]
    high = values.max() if given[1] is None else given[1]
    return low, high if high > low else low + max(1, abs(low))


def _labelled(ticks: ArrayLike, low: float, high: float) -> dict[float, str]:
    slack = 1e-9 * (high - low)
    inside = [tick for tick in np.asarray(ticks) if low - slack <= tick <= high + slack]
    return {tick: f"{tick if abs(tick) > slack else 0:,g}" for tick in inside}


def _dated(start: datetime, low: float, high: float) -> dict[float, str]:
    origin = dates.date2num(start.replace(tzinfo=None))
    last = min(origin + high, dates.date2num(datetime(8000, 1, 1)))
    locator = dates.AutoDateLocator(minticks=2, maxticks=7)
    days: dict[float, datetime] = {}
    for tick in locator.tick_values(*dates.num2date([origin + low, last])) - origin:
        if low <= tick <= high and all(tick - other > (high - low) / 5 for other in days):
            days[tick] = dates.num2date(origin + tick)
    form = "%d %b" if high - low > 2 else "%d %b %H:%M"
    if all((day.day, day.hour) == (1, 0) for day in days.values()):
        form = "%b %Y"
    return {place: day.strftime(form) for place, day in days.items()}


def _grid(x: _Axis, y: _Axis) -> str:
    upright = (
        f'<line x1="{at}%" x2="{at}%" y2="100%"/><text class="x" x="{at}%" y="100%" dy="15">{text}'
        for at, text in zip(x.place(list(x.ticks)), x.ticks.values(), strict=True)
    )
    level = (
        f'<line y1="{at}%" y2="{at}%" x2="100%"/><text class="y" x="-6" y="{at}%" dy="4">{text}'
        for at, text in zip(y.place(list(y.ticks)), y.ticks.values(), strict=True)
    )
    return "".join(f"{tick}</text>" for tick in (*upright, *level))


def _curve(kind: str, x: NDArray, y: NDArray, style: int, count: int) -> str:
    if kind in ("level", "moment"):
        guide = f"M0,{y[0]} H100" if kind == "level" else f"M{x[0]},0 V100"
        return f'<path class="guide" stroke-dasharray="{_DASHES[~style % 4]}" d="{guide}"/>'
    if kind == "steps":
        x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    stroke, drawn = f'stroke="{_colour(style)}"', ""
    if kind != "points":
        drawn += f'<path {stroke} stroke-dasharray="{_DASHES[style % 4]}" d="{_path(x, y)}"/>'
    if kind in ("points", "joined"):  # a round cap on a line of no length is not stretched
        dots = "".join(f"M{point}h0" for point in _points(x, y) if point)
        drawn += f'<path class="dots" {stroke} stroke-width="{7 if count < 50 else 4}" d="{dots}"/>'
    return drawn


def _band(x: NDArray, y: _Axis, layer: _Layer, style: int) -> str:
    if not layer.extra:
        return ""
    edges = y.place(np.append(layer.extra["lower"], layer.extra["upper"][::-1]))
    outline = " ".join(filter(None, _points(np.append(x, x[::-1]), edges)))
    return f'<polygon fill="{_colour(style)}" points="{outline}"/>'


def _ink(panel: Panel, x: _Axis, y: _Axis) -> NDArray[np.float64]:
    """Return evenly spaced points of the panel's curves, as a row of x over a row of y."""
    across = np.linspace(0, 100, 101)
    curves = (layer for layer in panel._layers if len(layer.x) > 1)
    ups = [np.interp(across, x.place(each.x), y.place(each.y)) for each in curves]
    return np.array([np.tile(across, len(ups)), np.ravel(ups)])


def _label(x: float, y: float, label: str, ink: NDArray[np.float64]) -> str:
    """Write a label on the side of its point where, in a narrow panel, it covers the least."""

    def cost(place: tuple[int, int]) -> float:
        side, drop = place
        width = 2 * len(label)
        middle = np.array([x + side * (3 + width / 2), y + drop])
        covered = (np.abs(ink.T - middle) < (width / 2, 4)).all(axis=1).sum()
        outside = abs(middle[0] - 50) > 53 - width / 2 or abs(middle[1] - 50) > 49
        return float(covered + 100 * outside + abs(drop) / 2)

    side, drop = min(product((1, -1), (0, 5, -5, 10, -10)), key=cost)
    return (
        f'<text class="mark" x="{x}%" y="{y + drop}%" dx="{10 * side}" dy="4" '
        f'text-anchor="{"start" if side > 0 else "end"}">{label}</text>'
    )


def _path(x: NDArray, y: NDArray) -> str:
    """Join the points, with a gap wherever a value is missing."""
    if len(x) > _DENSE and np.isfinite(x + y).all():  # spare the browser the points in line
        line = Path(_PIXELS * np.column_stack([x, y])).cleaned(simplify=True)
        x, y = np.round(np.divide(line.vertices, _PIXELS)[:-1], 2).T  # the last is an end mark
    runs = " ".join(point or "|" for point in _points(x, y)).split("|")
    return "".join(f"M{run.strip()}" for run in runs if run.strip())


def _points(x: NDArray, y: NDArray) -> list[str]:
    known = np.isfinite(x + y).tolist()
    return [f"{a},{b}" * ok for a, b, ok in zip(x.tolist(), y.tolist(), known, strict=True)]


def _stretched(shapes: str) -> str:
    return f'<svg class="curves" viewBox="0 0 100 100" preserveAspectRatio="none">{shapes}</svg>'


def _colour(style: int) -> str:
    return _COLOURS[style % len(_COLOURS)].replace("#000000", "currentColor")
