"""Panels for a failure log, its fitted models and its forecast."""

from collections.abc import Iterable

import numpy as np

from reliability_lib.growth import MODELS, FailureLog, Fit, Forecast
from reliability_lib.views.panel import Panel

__all__ = ["fitted", "future_failures", "future_intensity"]

_MOST_POINTS = 400
_FORECAST = "forecast, with its 90% interval"


def fitted(log: FailureLog, fits: Iterable[Fit] = ()) -> Panel:
    """Plot the failures so far, with the mean curve of each fit that has one."""
    shown = np.unique(np.linspace(0, len(log.times) - 1, _MOST_POINTS).astype(int))
    panel = Panel(f"Time ({log.unit})", "Failures so far")
    panel.points(log.times[shown], log.cumulative[shown], "observed")
    times = np.linspace(0, log.end_time, 101)
    for fit in fits:
        if fit.mse is not None:
            panel.line(times, fit.mean(times), MODELS[fit.name].title)
    return panel


def future_failures(log: FailureLog, forecast: Forecast) -> Panel:
    """Plot the failures so far and their forecast up to the horizon."""
    ahead = np.linspace(0, forecast.horizon, 7)
    median, lower, upper = log.failures + np.insert(
        forecast.failures_within(ahead[1:]), 0, 0, axis=1
    )
    return fitted(log).line(log.end_time + ahead, median, _FORECAST, (lower, upper))


def future_intensity(log: FailureLog, forecast: Forecast) -> Panel:
    """Plot the failure rate in a dozen stretches of the log, its forecast and the target."""
    edges = np.linspace(0, log.end_time, 13)
    if log.kind == "counts":
        edges = np.append(0, np.unique(log.times[np.searchsorted(log.times, edges[1:])]))
    found = np.append(0, log.cumulative)[np.searchsorted(log.times, edges[1:], side="right")]
    panel = Panel(f"Time ({log.unit})", f"Failures per {log.unit.removesuffix('s')}")
    panel.points(
        edges[1:] - np.diff(edges) / 2, np.diff(found, prepend=0) / np.diff(edges), "observed"
    )
    reach = min(1.2 * (forecast.time_to_target.expected or 0), 2 * log.end_time)
    ahead = np.linspace(0, max(forecast.horizon, reach), 15)
    median, lower, upper = forecast.intensity_after(ahead)
    panel.line(log.end_time + ahead, median, _FORECAST, (lower, upper))
    return panel.level(forecast.target_intensity, "target intensity")
