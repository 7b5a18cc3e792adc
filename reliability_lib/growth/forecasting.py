"""Forecasts from a failure log, with model, parameter, drift and clustering uncertainty."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from reliability_lib import _checks
from reliability_lib._checks import InputError
from reliability_lib._rounding import significant
from reliability_lib.growth import _ensemble
from reliability_lib.growth._curves import Array
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.trend import laplace

__all__ = ["DRIFT", "Estimate", "Forecast", "forecast"]

DRIFT = 0.5  # chosen by benchmarks/backtest.py
_QUANTILES = (0.5, 0.05, 0.95)
_FURTHEST = 1000  # times the log's length
_FEWEST = 3
_WIDEST = 10  # times the failures seen; the prior alone puts the upper limit at 19 times


@dataclass(frozen=True)
class Estimate:
    """A median with its 90% interval. None stands for "no finite value"."""

    expected: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True, eq=False)
class Forecast:
    """What a log says of the future, if testing goes on as it has. Times are in the log's unit."""

    horizon: float
    new_failures: Estimate  # within the horizon
    remaining: Estimate  # failures ever to come; `expected` is None if the log cannot bound them
    endless_weight: float  # of the curves that never run out, which `remaining` leaves aside
    intensity: Estimate  # failures per unit of time, now
    mtbf: Estimate
    mission: float
    reliability: Estimate  # the chance of no failure during the mission; its mean, not its median
    target_intensity: float
    time_to_target: Estimate  # from the end of the log until the intensity stays below the target
    weights: dict[str, float]  # of each family of curves
    dispersion: float  # the variance of a count over its mean; 1 if failures do not cluster
    _posterior: _ensemble.Posterior = field(repr=False)
    _end_time: float = field(repr=False)
    _drift: float = field(repr=False)

    def failures_within(self, horizons: ArrayLike) -> Array:
        """Return rows of median, lower and upper new failures, a column for each horizon."""
        ahead = [_checks.positive("horizon", each) / self._end_time for each in np.ravel(horizons)]
        return np.transpose(
            [_quantiles(_counts(self._posterior, each, self._drift)) for each in ahead]
        )

    def intensity_after(self, times: ArrayLike) -> Array:
        """Return rows of median, lower and upper intensity, at these times after the log's end."""
        logs = self._posterior.log_intensity(np.ravel(times) / self._end_time, self._drift)
        return np.exp(np.quantile(logs, _QUANTILES, axis=0)) / self._end_time


def forecast(
    log: FailureLog,
    *,
    horizon: float | None = None,
    mission: float | None = None,
    target_intensity: float | None = None,
    drift: float = DRIFT,
) -> Forecast:
    """Forecast by averaging over six families of curves; the same log always gives the same answer.

    By default the `horizon` is a quarter of the log, the `mission` its mean gap, and the target
    half of today's intensity. `drift` is how far the log of the failure rate may stray from its
    curve, as a standard deviation, in a time as long as the log.
    """
    if log.failures < _FEWEST or len(np.unique(log.times)) < _FEWEST:
        raise InputError(
            f"a forecast needs at least {_FEWEST} failures and {_FEWEST} points in time; "
            f"this log has {log.failures} and {len(np.unique(log.times))}"
        )
    end = log.end_time

    def given(
        name: str, value: float | None, default: float, most: float = _FURTHEST * end
    ) -> float:
        return significant(default, 2) if value is None else _checks.positive(name, value, most)

    horizon, mission = (
        given("horizon", horizon, end / 4),
        given("mission", mission, end / log.failures),
    )
    futures = _ensemble.posterior(log)
    _checks.number("drift", drift, high=3)
    now = np.exp(futures.log_intensity(np.zeros(1), drift)[:, 0]) / end
    target = given("target_intensity", target_intensity, float(np.median(now)) / 2, math.inf)

    to_come = _counts(futures, math.inf, drift)
    growing = "growth" in (laplace(log).verdict, laplace(log, since=end / 2).verdict)
    waiting = _estimate(end * _quantiles(_time_to(futures, target * end, drift)))
    if not growing and waiting.expected:  # only the prior would bring the rate down
        waiting = Estimate(None, waiting.lower, None)
    # Clustering would leave longer quiet spells; ignoring it errs on the safe side.
    quiet = np.exp(-futures.expected(mission / end, drift))
    with np.errstate(divide="ignore", over="ignore"):
        mtbf = _estimate(_quantiles(1 / now))
    return Forecast(
        horizon=horizon,
        new_failures=_estimate(_quantiles(_counts(futures, horizon / end, drift))),
        remaining=_remaining(to_come, log.failures, growing),
        endless_weight=float(np.isinf(to_come).mean()),
        intensity=_estimate(_quantiles(now)),
        mtbf=mtbf,
        mission=mission,
        reliability=Estimate(float(quiet.mean()), *_quantiles(quiet)[1:].tolist()),
        target_intensity=target,
        time_to_target=waiting,
        weights=futures.weights,
        dispersion=futures.dispersion,
        _posterior=futures,
        _end_time=end,
        _drift=drift,
    )


def _remaining(to_come: Array, failures: int, growing: bool) -> Estimate:
    """Summarise the futures with a finite total, unless only the prior would bound it."""
    finite = to_come[np.isfinite(to_come)]
    if len(finite) < 0.05 * len(to_come):
        return Estimate(None, None, None)
    expected, lower, upper = _quantiles(finite).tolist()
    if growing and upper <= _WIDEST * failures:
        return Estimate(expected, lower, upper)
    return Estimate(None, lower, None)


def _counts(futures: _ensemble.Posterior, ahead: float, drift: float) -> Array:
    """Draw a count for each future: Poisson, or negative binomial if failures cluster."""
    means = futures.expected(ahead, drift)
    endless = ~(means < 1e17)
    means = np.where(endless, 0, means)
    generator = np.random.default_rng(1)
    if extra := futures.dispersion - 1:
        means = generator.gamma(means / extra, extra)
    return np.where(endless, np.inf, generator.poisson(means))


def _time_to(futures: _ensemble.Posterior, target: float, drift: float) -> Array:
    ahead = np.append(0, np.geomspace(1e-3, _FURTHEST, 100))
    excess = futures.log_intensity(ahead, drift) - math.log(max(target, 1e-300))
    above = excess > 0
    last = len(ahead) - 1 - above[:, ::-1].argmax(axis=1)
    before, rows = np.minimum(last, len(ahead) - 2), np.arange(len(excess))
    with np.errstate(all="ignore"):
        share = excess[rows, before] / (excess[rows, before] - excess[rows, before + 1])
        crossing = ahead[before] + share * np.diff(ahead)[before]
    return np.where(above[:, -1], np.inf, np.where(above.any(axis=1), crossing, 0))


def _quantiles(values: Array) -> Array:
    return np.quantile(values, _QUANTILES, method="inverted_cdf")


def _estimate(quantiles: Array) -> Estimate:
    return Estimate(*(float(value) if math.isfinite(value) else None for value in quantiles))
