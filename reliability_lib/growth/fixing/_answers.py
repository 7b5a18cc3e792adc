"""The questions about fixing, and their answers as data."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from typing import Any

import numpy as np

from reliability_lib._checks import InputError
from reliability_lib._numerics import least
from reliability_lib.growth.fixing import _secondary
from reliability_lib.growth.fixing._futures import Futures, grid
from reliability_lib.growth.fixing._history import History
from reliability_lib.growth.forecasting import _FURTHEST, Estimate, _quantiles
from reliability_lib.growth.log import FailureLog, Reports

MOST_PROGRAMMERS = 10_000
SURE = 0.9  # the chance with which the least team meets the target


@dataclass(frozen=True)
class Prospect:
    """What becomes of the open bugs under one team. Times are days after the log's end.

    `time_to_target` is when the chance of at most the target first reaches 50%, 5% and 95%.
    `chance` is that of at most the target on the deadline. What was not asked is None.
    """

    at_horizon: Estimate
    at_deadline: Estimate | None
    time_to_target: Estimate | None
    chance: float | None


@dataclass(frozen=True)
class Backlog:
    """The bugs that are `open` at the log's end, and their `forecast` with today's team."""

    open: int
    error_rate: float  # equation (2)'s λ: the bugs found in a day, lately
    fix_rate: float  # and its μ: the share of the open bugs closed in a day
    horizon: float
    target: int | None
    deadline: date | None
    forecast: Prospect


@dataclass(frozen=True)
class Staffing:
    """The team of the last `days`, and `what_if` it had so many `programmers`.

    The least teams meet the target on the deadline with the chances 90% and 50%; they are None if
    no team does, or if that was not asked.
    """

    programmers_now: int
    days: float
    fix_rate: float  # the papers' μ: closings a day by a programmer who has a bug to work on
    load: float  # the share of the time in which a programmer had one
    waiting: float  # the share of the open bugs that had no programmer free for them
    bottleneck: str  # "fixing" if most were waiting, or else "finding"
    programmers: int | None = None
    what_if: Prospect | None = None
    least_programmers: int | None = None
    least_for_even_chance: int | None = None


@dataclass(frozen=True, eq=False)
class Facts:
    """What the reports say before any question is asked."""

    history: History | None = None
    team: Staffing | None = None
    secondary: _secondary.Secondary | None = None


@lru_cache(maxsize=1)
def facts(reports: Reports | None, end: float) -> Facts:
    if reports is None or reports.closed is None:
        return Facts()
    dated = ~np.isnan(reports.closed)
    found, closed = reports.found[dated], reports.closed[dated]
    secondary = _secondary.measure(reports, end)
    if dated.mean() < 0.5:  # what is left would be mostly the open bugs
        return Facts(secondary=secondary)
    history = History(found, np.where(closed > end, np.inf, np.maximum(closed, found)), end)
    if reports.assignee is None:
        return Facts(history, None, secondary)
    fixes = history.lately & (True if reports.fixed is None else reports.fixed[dated])
    return Facts(
        history, _team(history, len(set(reports.assignee[dated][fixes]) - {-1})), secondary
    )


def _team(history: History, programmers: int) -> Staffing | None:
    if not programmers:
        return None
    days, at_work = history.end - history.since, history.days_at_work(programmers)
    waiting = 1 - at_work / history.days_at_work(np.inf) if at_work else 0.0
    load, bottleneck = at_work / programmers / days, "fixing" if waiting > 0.5 else "finding"
    return Staffing(programmers, days, history.fix_rate(programmers), load, waiting, bottleneck)


@lru_cache(maxsize=1)
def futures(known: Facts, arrivals: Any, reach: float) -> Futures:
    """Follow the open bugs through the `arrivals`, which are a forecast's futures."""
    assert known.history
    times = grid(known.history.end, reach)
    new = np.insert(arrivals.counts(times[1:] / known.history.end), 0, 0, axis=1)
    programmers = known.team.programmers_now if known.team else 1
    per_fix = known.secondary and known.secondary.per_fix.expected
    return Futures(known.history, times, new, programmers, per_fix or 0.0)


@dataclass(frozen=True, eq=False)
class Question:
    """A `target` is sought up to `reach`, and `deadline` is in days after the log's end."""

    futures: Futures
    horizon: float
    reach: float
    target: int | None
    deadline: float | None

    def prospect(self, programmers: int | None = None) -> Prospect:
        ahead = np.array([self.horizon, self.deadline or self.horizon])
        bugs = self.futures.open_after(ahead, programmers)
        at_horizon, at_deadline = (Estimate(*each) for each in _quantiles(bugs).T.tolist())
        if self.target is None:
            return Prospect(at_horizon, at_deadline if self.deadline else None, None, None)
        waits = self._time_to(self.target, programmers)
        if self.deadline is None:
            return Prospect(at_horizon, None, waits, None)
        return Prospect(at_horizon, at_deadline, waits, float(np.mean(bugs[:, 1] <= self.target)))

    def least_teams(self, target: int) -> list[int | None]:
        """Return the least teams that meet the target surely, and with an even chance."""

        @cache
        def chance(programmers: int) -> float:
            bugs = self.futures.open_after(np.array([self.deadline]), programmers)
            return float(np.mean(bugs <= target))

        def team_for(level: float) -> int | None:
            if chance(MOST_PROGRAMMERS) < level:
                return None
            return least(lambda programmers: chance(programmers) >= level, MOST_PROGRAMMERS)

        return [team_for(SURE), team_for(0.5)]

    def _time_to(self, target: int, programmers: int | None) -> Estimate:
        times = self.futures.times
        bugs = self.futures.open_after(times, programmers) if programmers else self.futures.on_grid
        chances = np.mean(bugs <= target, axis=0)

        def first(level: float) -> float | None:
            step = int(np.argmax(chances >= level))
            near = slice(max(step - 1, 0), step + 1)
            time = float(np.interp(level, chances[near], times[near]))
            return time if chances[step] >= level and time <= self.reach else None

        return Estimate(first(0.5), first(0.05), first(0.95))


def read_deadline(deadline: str | date, log: FailureLog) -> tuple[date, float]:
    """Return the deadline's date, and the days from the log's end to the end of that day."""
    try:
        day = datetime.fromisoformat(str(deadline).strip()).date()
    except ValueError:
        raise InputError("the deadline (--deadline) must be a date such as 2025-03-31") from None
    assert log.start
    ahead = (datetime.fromordinal(day.toordinal()) - log.start) / timedelta(1) + 1 - log.end_time
    if ahead <= 0:
        last = (log.start + timedelta(log.end_time - 1e-6)).date()
        raise InputError(f"the deadline (--deadline) must be after the log's end, on {last}")
    if ahead > _FURTHEST * log.end_time:
        raise InputError(
            f"the deadline (--deadline) is over {_FURTHEST} times the log's length away"
        )
    return day, ahead
