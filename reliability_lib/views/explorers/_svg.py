"""A chart as inline SVG, for the explorers: written in a few milliseconds, not matplotlib's 100.

Text and ticks are placed in per cent and only the curves are stretched, so the browser fits a
panel to any width. _explorer.css has the rest. There are no bars or cells.
"""

from html import escape

import numpy as np
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from reliability_lib.views import _axes, _labels, _style
from reliability_lib.views._axes import Axis
from reliability_lib.views._layers import MARKS, Layer
from reliability_lib.views.chart import Chart, faint_curves
from reliability_lib.views.panel import Panel

_DASHES = ("none", "7 4", "9 3 2 3", "2 3")
_BEFORE = 'class="before"'
_MAX_UNSIMPLIFIED_POINTS = 100  # fewer cost the browser less than it takes to thin them out
_PIXELS_PER_CENT = 3  # to one per cent of a narrow panel
# A narrow panel, in units of which a label's type has 9. In a wider one, a label covers less.
_ROOM = (220, 190)
_LINE_HEIGHT = 14  # pixels between lines of text


def draw(chart: Chart) -> str:
    """Return HTML with one figure for each panel."""
    return "".join(figure(panel, faint_curves(chart, n)) for n, panel in enumerate(chart.panels))


def figure(panel: Panel, before: list[Layer]) -> str:
    """Return a panel as HTML, with the curves `before` drawn faintly beneath."""
    x, y = _axes.across(panel, 5), _axes.upward(panel, before)
    frame, curves, marks, keys = _grid(x, y), "", "", {}
    for layer in before:
        curves += f'<path {_BEFORE} d="{_path(_left(x, layer.x), _top(y, layer.y))}"/>'
    start = _left(x, 0)
    for layer in panel.layers:
        across, up, label = _left(x, layer.x), _top(y, layer.y), escape(layer.label)
        if layer.kind == "region":
            frame += (
                f'<svg class="region" x="{start}%" width="{across[0] - start:.2f}%">'
                f'<rect width="100%" height="100%"/><text x="4" y="14">{label}</text></svg>'
            )
            start = across[0]
        elif layer.kind in MARKS:
            marks += _mark(layer, x, y)
        else:
            style = _style.style_of(layer, panel, [panel])
            curves += _band(across, y, layer, style)
            curves += _curve(layer.kind, across, up, style, len(across))
            kind = "level" if layer.kind == "moment" else layer.kind
            keys[label] = _curve(kind, np.array([15, 50, 85]), np.full(3, 50), style, len(across))
            if layer.has_band:
                patch = f'<polygon fill="{_colour(style)}" points="15,0 85,0 85,100 15,100"/>'
                keys.setdefault(escape(layer.band_label), patch)
    labelled = [layer for layer in panel.layers if layer.kind in MARKS and layer.label]
    marks += "".join(map(_label, _labels.place(panel, labelled, x, y, _ROOM)))
    if before:
        keys[f"{escape(before[0].label)}, before your changes"] = (
            f'<path {_BEFORE} d="M15,50 85,50"/>'
        )
    legend = "".join(f"<span>{_stretched(key)}{name}</span>" for name, key in keys.items() if name)
    title = escape(": ".join(filter(None, (panel.title, panel.y_label))))
    margin = 10 + 7 * max(map(len, y.ticks.values()), default=0)
    below = 6 + _LINE_HEIGHT * max((len(text.splitlines()) for text in x.ticks.values()), default=1)
    return (
        f'<figure style="--margin: {margin}px; --below: {below}px">'
        f"<figcaption>{title}</figcaption>"
        f'<svg class="plot" role="img" aria-label="{title} against {escape(panel.x_label)}">'
        f"{frame}{_stretched(curves)}{marks}</svg>"
        f'<div class="x-label">{escape(panel.x_label)}</div>'
        f'<div class="keys">{legend}</div></figure>'
    )


def _left(x: Axis, values: ArrayLike) -> NDArray[np.float64]:
    """Return per cent from the left."""
    return np.round(100 * x.share(values), 2)


def _top(y: Axis, values: ArrayLike) -> NDArray[np.float64]:
    """Return per cent from the top."""
    return np.round(100 * (1 - y.share(values)), 2)


def _grid(x: Axis, y: Axis) -> str:
    grid = ""
    for at, text in zip(_left(x, list(x.ticks)), x.ticks.values(), strict=True):
        grid += f'<line x1="{at}%" x2="{at}%" y2="100%"/>'
        grid += _text(text, f'class="x" x="{at}%" y="100%"', 15)
    for at, text in zip(_top(y, list(y.ticks)), y.ticks.values(), strict=True):
        grid += f'<line y1="{at}%" y2="{at}%" x2="100%"/>'
        grid += _text(text, f'class="y" x="-6" y="{at}%"', 4)
    return grid


def _text(text: str, attributes: str, drop: float) -> str:
    lines = enumerate(map(escape, text.splitlines()))
    return "".join(
        f'<text {attributes} dy="{drop + _LINE_HEIGHT * n}">{line}</text>' for n, line in lines
    )


def _mark(layer: Layer, x: Axis, y: Axis) -> str:
    """Return a mark as in the pictures: a dot, a diamond, or a shaded range with its ends."""
    if layer.kind == "note":
        return ""
    if layer.kind != "range":
        shape = '<circle r="4"/>' if layer.kind == "ours" else '<path d="M0,-9 9,0 0,9 -9,0z"/>'
        return _pinned(_left(x, layer.x)[0], _top(y, layer.y)[0], shape)
    across, up = _left(x, x.closed(layer.x)), _top(y, y.closed(layer.y))
    drawn = f'<line class="range" x1="{across[0]}%" y1="{up[0]}%" x2="{across[1]}%" y2="{up[1]}%"/>'
    turns = (90, -90) if across[0] == across[1] else (180, 0)
    for end, is_open in enumerate(np.isnan(layer.x + layer.y)):
        outline = "M-9,-6 0,0 -9,6" if is_open else "M0,-8 0,8"
        shape = f'<path d="{outline}" transform="rotate({turns[end]})"/>'
        drawn += _pinned(across[end], up[end], shape)
    return drawn


def _pinned(left: float, top: float, shape: str) -> str:
    return f'<svg class="pin" x="{left}%" y="{top}%">{shape}</svg>'


def _label(label: _labels.Label) -> str:
    (x1, y1), (x2, y2) = np.round(100 * (np.array([label.mark, label.end]) * (1, -1) + (0, 1)), 2)
    right, up = label.side
    height = _LINE_HEIGHT * len(label.text.splitlines())
    anchor = ("middle", "start", "end")[right]
    attributes = f'class="mark" x="{x2}%" y="{y2}%" dx="{2 * right}" text-anchor="{anchor}"'
    leader = f'<line class="leader" x1="{x1}%" y1="{y1}%" x2="{x2}%" y2="{y2}%"/>'
    return leader + _text(label.text, attributes, 11 - (up + 1) * height / 2)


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


def _band(x: NDArray, y: Axis, layer: Layer, style: int) -> str:
    if not layer.has_band:
        return ""
    edges = _top(y, np.append(layer.extra["lower"], layer.extra["upper"][::-1]))
    outline = " ".join(filter(None, _points(np.append(x, x[::-1]), edges)))
    return f'<polygon fill="{_colour(style)}" points="{outline}"/>'


def _path(x: NDArray, y: NDArray) -> str:
    """Return a path through the points, with a gap wherever a value is missing."""
    if len(x) > _MAX_UNSIMPLIFIED_POINTS and np.isfinite(x + y).all():
        line = Path(_PIXELS_PER_CENT * np.column_stack([x, y])).cleaned(simplify=True)
        x, y = np.round(
            np.divide(line.vertices, _PIXELS_PER_CENT)[:-1], 2
        ).T  # the last is an end mark
    runs = " ".join(point or "|" for point in _points(x, y)).split("|")
    return "".join(f"M{run.strip()}" for run in runs if run.strip())


def _points(x: NDArray, y: NDArray) -> list[str]:
    known = np.isfinite(x + y).tolist()
    return [
        f"{a},{b}" if ok else "" for a, b, ok in zip(x.tolist(), y.tolist(), known, strict=True)
    ]


def _stretched(shapes: str) -> str:
    return f'<svg class="curves" viewBox="0 0 100 100" preserveAspectRatio="none">{shapes}</svg>'


def _colour(style: int) -> str:
    return _style.colour(style).replace("#000000", "currentColor")
