"""Draw a form: labelled values in columns."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from reliability_lib._checks import typed
from reliability_lib.views.picture import Picture

__all__ = ["Sheet"]


class Sheet(Picture):
    """One row for each label, and one column for each named set of values."""

    @typed
    def __init__(self, columns: Mapping[str, Any]) -> None:
        self.columns = columns

    def table(self) -> pd.DataFrame:
        """Return the form's text."""
        return pd.DataFrame(self.columns).fillna("–").rename_axis("entry").reset_index()

    def _draw(self) -> Figure:
        frame = self.table()
        figure = Figure(figsize=(3.2 + 2 * len(self.columns), 0.3 * len(frame) + 0.8))
        axes = figure.add_axes((0.02, 0.02, 0.96, 0.92))
        axes.set_axis_off()
        rows = [["", *self.columns], *frame.to_numpy().tolist()]
        widths = [3.2, *[2] * len(self.columns)]
        drawn = axes.table(rows, colWidths=widths, cellLoc="left", bbox=(0, 0, 1, 1))  # type: ignore[arg-type]
        drawn.auto_set_font_size(False)
        for (row, _), cell in drawn.get_celld().items():
            cell.PAD = 0.03
            cell.set(edgecolor="white", facecolor="#f0f0f0" if row % 2 else "white")
            cell.set_text_props(weight="normal" if row else "bold")
        return figure
