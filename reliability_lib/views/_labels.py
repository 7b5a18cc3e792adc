"""Write a point's label beside it, where it covers the least."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, Bbox

_SIZE = 9  # points
_DIRECTIONS = [(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)]
_DISTANCES = (11, 26, 44, 64)  # points


def place(
    axes: Axes, labelled: Sequence[tuple[float, float, str]], room: tuple[float, float]
) -> None:
    """Label each (x, y, text) on finished axes, about `room` points wide and high.

    Sizes are estimated, since measuring them would cost a drawing of the whole figure.
    """
    if not labelled:
        return
    axes.get_xlim()  # settles the limits
    to_points = (axes.transAxes.inverted() + Affine2D().scale(*room)).transform
    frame = Bbox([(0, 0), room])
    ink = np.vstack(
        [_trace(to_points(_on_screen(line)), line.get_linestyle()) for line in axes.lines]
    )
    taken: list[Bbox] = []
    for x, y, text in labelled:
        point = to_points(axes.transData.transform((x, y)))
        lines = text.split("\n")
        size = np.array([0.55 * _SIZE * max(map(len, lines)) + 4, 1.3 * _SIZE * len(lines)])
        choices = []
        for distance, direction in product(_DISTANCES, np.array(_DIRECTIONS)):
            corner = point + direction * distance + (direction - 1) * size / 2
            box = Bbox([corner, corner + size])
            outside = 4 - frame.padded(2).count_contains(box.corners())
            covered = min(box.padded(2).count_contains(ink), 60)
            leader = np.linspace(point, box.get_points().mean(axis=0), 30)
            crossed = sum(other.count_contains(leader) > 0 for other in taken)
            cost = 1000 * (outside + box.count_overlaps(taken)) + 200 * crossed + 15 * covered
            choices.append((cost + distance, distance, direction, box, leader))
        _, distance, (right, up), box, leader = min(choices, key=lambda choice: choice[0])
        taken.append(box)
        ink = np.vstack([ink, leader, leader])
        axes.annotate(
            text,
            (x, y),
            (right * distance, up * distance),
            textcoords="offset points",
            ha=("center", "left", "right")[right],
            va=("center", "bottom", "top")[up],
            fontsize=_SIZE,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
            arrowprops={"arrowstyle": "-", "color": "#666666", "linewidth": 0.7, "shrinkB": 4},
            zorder=6,
        ).set_in_layout(False)


def _on_screen(line: Line2D) -> np.ndarray:
    return line.get_transform().transform(line.get_xydata())


def _trace(vertices: np.ndarray, dashes: object) -> np.ndarray:
    """Return points along a curve, about two typographic points apart, or a scatter's own."""
    vertices = vertices[np.isfinite(vertices).all(axis=1)]
    if dashes == "None" or len(vertices) < 2:
        return np.repeat(vertices, 5, axis=0)
    along = np.append(0, np.cumsum(np.hypot(*np.diff(vertices, axis=0).T)))
    spots = np.linspace(0, along[-1], int(min(along[-1] / 2, 2000)) + 2)
    return np.column_stack([np.interp(spots, along, column) for column in vertices.T])
