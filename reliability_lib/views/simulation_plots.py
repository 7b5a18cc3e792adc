"""Panels for simulation results."""

import numpy as np

from reliability_lib import _checks
from reliability_lib._checks import typed
from reliability_lib.simulation import Result, labels
from reliability_lib.views.panel import Panel
from reliability_lib.views.plots import DAYS

__all__ = ["clients", "series", "workload"]

_MEAN = "mean, with one run's spread"


@typed
def clients(result: Result) -> Panel:
    """Return a panel of the mean number of clients in each state."""
    panel = Panel(DAYS, "Clients").line(result.days, result.working.mean, "working")
    panel.line(result.days, result.halted.mean, "halted by an error")
    panel.line(result.days, result.blocked.mean, "waiting for the server")
    return panel.level(result.scenario.clients / 2, "half")


@typed
def workload(result: Result) -> Panel:
    """Return a panel of how much of the time the server is down, and the programmers are busy."""
    panel = Panel(DAYS, "Share of the time", y_range=(0, 1.05))
    panel.line(result.days, 1 - result.server_up.mean, "server down")
    return panel.line(result.days, result.programmer_load.mean, "programmers busy")


@typed
def series(result: Result, name: str) -> Panel:
    """Return a panel of one series with its band.

    An MTBF has no band, and has gaps where no run had a failure.
    """
    curve = getattr(result, _checks.choice("name", name, labels.SERIES))
    panel = Panel(DAYS, labels.SERIES[name])
    if name.endswith("mtbf"):
        return panel.line(result.days, np.where(np.isfinite(curve.mean), curve.mean, np.nan), _MEAN)
    if name == "availability":
        panel.y_range = (None, 1.002)
    return panel.line(result.days, curve.mean, _MEAN, band=(curve.lower, curve.upper))
