"""Give drawn axes their titles, limits, scales and ticks."""

from datetime import datetime

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from reliability_lib.views.panel import Panel

# The least days between ticks, and how to write a tick then.
_DATE_FORMS = ((360, "%Y"), (27, "%b\n%Y"), (1, "%d %b\n%Y"), (0, "%H:%M\n%d %b"))


def finish(axes: Axes, panel: Panel, narrow: bool) -> None:
    """Apply a panel's settings, once its layers are drawn."""
    kinds = {layer.kind for layer in panel._layers}
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    # A fixed height spares matplotlib a search for a free place, which slows every redraw.
    axes.set_title(panel.title, y=1.0, pad=28 if "region" in kinds and panel.title else 6)
    if panel.x_scale == "log":
        axes.set_xscale("log")
    axes.set_xlim(*panel.x_range)
    if panel.x_scale == "log":
        _label_plainly(axes.xaxis)
    if kinds & {"bars", "cells"}:
        return
    axes.grid(True)
    if panel.y_scale == "log":
        axes.set_yscale("log")
        axes.set_ylim(panel.y_range[0] or None, panel.y_range[1])
        _label_plainly(axes.yaxis)
    else:
        low, high = axes.set_ylim(*panel.y_range)
        axes.set_ylim(low - 0.02 * (high - low))  # so the axis does not hide a curve at zero
    most = 5 if narrow else 9
    if panel.x_start:
        _show_dates(axes, panel.x_start, most)
    elif panel.x_scale != "log":
        series = (layer for layer in panel._layers if len(layer.x) > 1)
        whole = all(layer.x.dtype.kind == "i" for layer in series)
        axes.xaxis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))


def _label_plainly(axis: Axis) -> None:
    """Write a log axis's ticks as plain numbers; the style turns matplotlib's formulas off."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(ticker.NullFormatter())


def _show_dates(axes: Axes, start: datetime, most: int) -> None:
    origin = dates.date2num(start.replace(tzinfo=None))
    calendar = dates.date2num([datetime(1000, 1, 1), datetime(8000, 1, 1)])
    low, high = np.clip(np.add(axes.get_xlim(), origin), *calendar)
    locator = dates.AutoDateLocator(minticks=2, maxticks=most + 1)
    ticks = np.array(locator.tick_values(dates.num2date(low), dates.num2date(high)))
    gap = np.median(np.diff(ticks)) if len(ticks) > 1 else 1
    form = next(form for days, form in _DATE_FORMS if gap >= days)
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    # The locator starts each month anew, which can put a tick right beside the last one.
    ticks = ticks[np.diff(ticks, append=np.inf) > 0.6 * gap]
    axes.set_xticks(ticks - origin, [day.strftime(form) for day in dates.num2date(ticks)])
