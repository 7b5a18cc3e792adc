"""Which curves of an explorer's starting picture are worth showing behind the live one."""

import numpy as np

from reliability_lib.views.chart import Chart
from reliability_lib.views.panel import Panel, _Layer

_DWARFS = 5  # a curve this many times as high or as long would flatten the other


def comparable(before: Chart, now: Chart) -> Chart:
    """Keep each panel's first curve, if it has changed and the two can be read on one scale."""
    kept = []
    for old, new in zip(before.panels, now.panels, strict=True):
        kept.append(Panel(old.x_label, old.y_label))
        then, live = old._layers[0], new._layers[0]
        if old.y_range == new.y_range and _differ_on_one_scale(then, live):
            within = then.x <= live.x[-1]
            kept[-1].line(then.x[within], then.y[within], then.label.partition(",")[0])
    return Chart(*kept)


def _differ_on_one_scale(then: _Layer, live: _Layer) -> bool:
    if min(len(then.x), len(live.x)) < 2:
        return False
    if then.x[0] == 0 and not np.isclose(then.y[0], live.y[0]):  # such as 10 clients and 100
        return False
    if live.x[-1] > _DWARFS * then.x[-1] or np.nanmax(then.y) > _DWARFS * np.nanmax(live.y) > 0:
        return False
    shared = live.x <= then.x[-1]
    gaps = np.interp(live.x[shared], then.x, then.y) - live.y[shared]
    return bool((np.abs(gaps) > 0.005 * np.nanmax(live.y)).any())
