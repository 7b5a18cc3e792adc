"""The papers' inverse problems: which input gives a wanted outcome?

Every candidate is simulated with the same seed, so that chance affects them all alike.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import kl_div
from scipy.stats import chi2, norm

from reliability_lib import _checks
from reliability_lib._checks import InputError
from reliability_lib._search import least
from reliability_lib.simulation._kernels import CURRENT
from reliability_lib.simulation._result import Result, settling_day
from reliability_lib.simulation._runs import simulate, sweep
from reliability_lib.simulation._scenario import Scenario

__all__ = [
    "Answer",
    "Target",
    "days_to_target",
    "errors_from_failure_rates",
    "errors_from_steady_day",
    "least_clients",
    "least_programmers",
    "staffing_map",
]

_LEVEL = 0.9
_Z = float(norm.ppf((1 + _LEVEL) / 2))
_REJECT = 0.99  # of the chi-square distribution: past it, no count explains the rates


@dataclass(frozen=True, kw_only=True)
class Target:
    """At least this `availability` over the last 20 days, or at most this many `errors_left`.

    The mean project must meet it, or with `share`, that share of all projects.
    """

    availability: float | None = None
    errors_left: float | None = None
    share: float | None = None

    def __post_init__(self) -> None:
        if (self.availability is None) == (self.errors_left is None):
            raise InputError("a target needs exactly one of availability and errors_left")
        for name, high in (("availability", 1), ("errors_left", math.inf), ("share", 1)):
            if getattr(self, name) is not None:
                _checks.number(name, getattr(self, name), high=high)

    @property
    def _series(self) -> str:
        return "errors_left" if self.availability is None else "current_availability"

    def _surplus(self, result: Result, z: float = 0) -> NDArray[np.float64]:
        """Return by how much the target is met on each day, given `z` standard errors of luck."""
        curves = result.kept[self._series]
        margin: NDArray[np.floating]
        if self.errors_left is None:
            margin = curves - (self.availability or 0)
        else:
            margin = self.errors_left - curves
        if self.share is not None:
            margin = (margin >= 0) - self.share
        return margin.mean(axis=0) + z * margin.std(axis=0) / math.sqrt(result.runs)


@dataclass(frozen=True)
class Answer:
    """A value with its 90% interval, or None with the reason. An open end is None too."""

    value: float | None
    lower: float | None = None
    upper: float | None = None
    note: str = ""

    def __str__(self) -> str:
        if self.value is None:
            return f"out of reach: {self.note}"
        lower, upper = (
            "no limit" if end is None else f"{end:.4g}" for end in (self.lower, self.upper)
        )
        return f"{self.value:.4g} (90% interval {lower} to {upper})"


def days_to_target(scenario: Scenario, target: Target, *, runs: int = 400, seed: int = 0) -> Answer:
    """Find the day from which the target stays met, within the scenario's days.

    The interval covers the simulation's own noise; use `Target.share` for a project's luck.
    """
    result = simulate(scenario, runs=runs, seed=seed, points=501, keep=[target._series])
    days = (settling_day(result.days, target._surplus(result, z)) for z in (0, _Z, -_Z))
    value, lower, upper = (None if day is None else round(day, 1) for day in days)
    if value is None:
        return Answer(None, note=f"not met by day {scenario.days:g}, {_shortfall(target, result)}")
    return Answer(value, lower, upper)


def least_programmers(
    scenario: Scenario, target: Target, *, most: int = 100, runs: int = 400, seed: int = 0
) -> Answer:
    """Find the fewest programmers who meet the target on the scenario's last day."""
    return _least_resource("programmers", scenario, target, most, runs, seed)


def least_clients(
    scenario: Scenario, target: Target, *, most: int = 500, runs: int = 400, seed: int = 0
) -> Answer:
    """Find the fewest test clients that meet the target on the scenario's last day.

    The search doubles the count, so it can miss a narrow window where too many clients would
    swamp the programmers; `staffing_map` shows such a window.
    """
    return _least_resource("clients", scenario, target, most, runs, seed)


def staffing_map(
    scenario: Scenario,
    *,
    clients: Sequence[int],
    programmers: Sequence[int],
    runs: int = 400,
    seed: int = 0,
    executor: Executor | None = None,
) -> list[list[Result]]:
    """Simulate every pair: one row for each number of programmers, one column for clients."""
    cases = [replace(scenario, clients=k, programmers=p) for p in programmers for k in clients]
    results = iter(sweep(cases, runs=runs, seed=seed, executor=executor))
    return [[next(results) for _ in clients] for _ in programmers]


def errors_from_steady_day(
    scenario: Scenario,
    *,
    steady_day: float,
    tolerance: float = 0.5,
    most: int = 1000,
    runs: int = 400,
    seed: int = 0,
) -> Answer:
    """Find the initial error count that makes the clients steady on this day (Khandjian §2.3.4).

    The interval covers the simulation's noise and a day that is known only to ± `tolerance`.
    """
    horizon = 3 * _checks.positive("steady_day", steady_day, 10_000)
    _checks.number("tolerance", tolerance)
    _checks.whole("most", most, 1)

    @cache
    def result(errors: int) -> Result:
        return simulate(replace(scenario, errors=errors, days=horizon), runs=runs, seed=seed)

    def day(errors: int, z: float = 0) -> float:
        working = result(errors).working
        surplus = working.mean + z * working.sd / math.sqrt(runs) - scenario.clients / 2
        found = settling_day(result(errors).days, surplus)
        return math.inf if found is None else found

    above = least(lambda errors: day(errors) >= steady_day, most)
    if above is None:
        return Answer(
            None, note=f"with {most} errors the clients are steady by day {day(most):.3g}"
        )
    value = min(above - 1, above, key=lambda errors: abs(day(errors) - steady_day))
    lower = least(lambda errors: day(errors, -_Z) >= steady_day - tolerance, most) or value
    beyond = least(lambda errors: day(errors, _Z) > steady_day + tolerance, most)
    return Answer(value, min(lower, value), beyond and max(beyond - 1, value))


def errors_from_failure_rates(
    scenario: Scenario,
    *,
    initial_rate: float,
    final_rate: float,
    most: int = 2000,
    runs: int = 400,
    seed: int = 0,
) -> Answer:
    """Find the initial error count from the failures a day in the first and the last 20 days.

    This is Ognevyi's back calculation. The two counts are taken as Poisson around the simulated
    means, and the interval is that of the likelihood ratio.
    """
    _checks.number("days", scenario.days, 2 * CURRENT)
    rates = (_checks.number("initial_rate", initial_rate), _checks.number("final_rate", final_rate))
    observed = CURRENT * np.array(rates)

    def deviance(means: NDArray[np.float64]) -> NDArray[np.float64]:
        return 2 * kl_div(observed, np.maximum(means, 1e-9)).sum(axis=-1)

    _checks.whole("most", most, 1)
    counts, means = [0], [np.zeros(2)]
    while counts[-1] < most and deviance(means[-1]) < deviance(np.array(means)).min() + 10:
        counts.append(min(math.ceil(1.3 * counts[-1]) + 1, most))
        result = simulate(replace(scenario, errors=counts[-1]), runs=runs, seed=seed)
        means.append(
            np.array([result.on_day("failures", CURRENT), result.current_failures.mean[-1]])
        )
    every = np.arange(counts[-1] + 1)
    misfit = deviance(
        np.column_stack([np.interp(every, counts, row) for row in np.transpose(means)])
    )
    if misfit.min() > chi2.ppf(_REJECT, 1):
        return Answer(None, note=f"no count up to {most} gives both rates in this scenario")
    plausible = every[misfit <= misfit.min() + chi2.ppf(_LEVEL, 1)].tolist()
    return Answer(
        int(misfit.argmin()), plausible[0], plausible[-1] if plausible[-1] < most else None
    )


def _least_resource(
    name: str, scenario: Scenario, target: Target, most: int, runs: int, seed: int
) -> Answer:
    _checks.whole("most", most, 1)

    @cache
    def result(count: int) -> Result:
        case = replace(scenario, **{name: count})  # type: ignore[arg-type]
        return simulate(case, runs=runs, seed=seed, points=2, keep=[target._series])

    def enough(z: float, count: int) -> bool:
        return bool(target._surplus(result(count), z)[-1] >= 0)

    value = least(partial(enough, 0), most)
    if value is None:
        return Answer(None, note=f"not met with {most} {name}, {_shortfall(target, result(most))}")
    return Answer(value, least(partial(enough, _Z), value), least(partial(enough, -_Z), most))


def _shortfall(target: Target, result: Result) -> str:
    reached = result.kept[target._series][:, -1].mean()
    return f"where the mean of {target._series.replace('_', ' ')} is {reached:.3g}"
