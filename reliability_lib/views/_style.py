"""The colour and dashes of each curve, in the pictures and the explorers alike."""

from collections.abc import Sequence

from reliability_lib.views._layers import GUIDES, SERIES, Layer
from reliability_lib.views.panel import Panel

# Okabe and Ito's palette, without the yellow that is hard to see on white.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_BLACK = _COLOURS.index("#000000")


def colour(style: int) -> str:
    """Return a style's colour."""
    return _COLOURS[style % len(_COLOURS)]


def style_of(layer: Layer, panel: Panel, panels: Sequence[Panel]) -> int:
    """Return the number of a layer's style, so that a label looks the same in all the `panels`."""
    family = next((kinds for kinds in (SERIES, GUIDES) if layer.kind in kinds), (layer.kind,))

    def labels(*among: Panel) -> list[str]:
        layers = (other for each in among for other in each.layers if other.kind in family)
        return list(dict.fromkeys(other.label for other in layers))

    place = labels(*panels).index(layer.label)
    alone = family is SERIES and len(labels(panel)) == 1
    return _BLACK if alone and place > 1 else place
