"""Equally likely futures of the open bugs, with today's team or another. See docs/fixing.md."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import integrate, special

from reliability_lib import queues
from reliability_lib.growth._fit._curves import Array
from reliability_lib.growth.fixing._history import History

_PACES, _REPEATS = 40, 25  # there are 1,000 futures: each pace meets 25 futures of arrivals
_GROWTH = 1.12  # from one time of the grid to the next
_AGES = np.append(0, 2.0 ** np.arange(-3, 27))  # edges of the bands of age, in days
_SLOWER = 0.7  # a band's rate of closing over that of the band before, unless the log knows better
_USUAL_PACE = 10  # closings' worth of belief that the recent pace is the usual one
_UNORDERED, _ORDERED = 0.55, 0.8  # of `History.older_first`: from no queue to nothing but a queue
_LOADS = 1 - np.geomspace(0.75, 0.01, 10)
_MOST_PER_FIX = 0.9  # at 1, no amount of fixing would gain anything


@dataclass(frozen=True)
class Constants:
    """The defaults have the best interval score in benchmarks/open_bugs.py."""

    memory: float = 730  # days over which old closings fade; for the pace, a quarter of it
    drift: float = 0.15  # of the logarithm of the pace, as a standard deviation
    scatter: float = 1  # the weight with which the closings' own scatter adds to the drift


def grid(end: float, reach: float) -> Array:
    """Return times from 0 to at least `reach`. A longer grid starts with the shorter ones."""
    first = min(1.0, end / 100)
    steps = math.ceil(math.log1p(reach * (_GROWTH - 1) / first) / math.log(_GROWTH))
    return np.append(0, np.cumsum(first * _GROWTH ** np.arange(steps)))


class Futures:
    """A row is a future and a column one of `times`; `arrivals` holds the new bugs so far."""

    def __init__(
        self,
        history: History,
        times: Array,
        arrivals: Array,
        programmers: int = 1,
        per_fix: float = 0.0,
        constants: Constants = Constants(),
    ) -> None:
        self.times, self._history, self._programmers = times, history, programmers
        self._per_fix = min(per_fix, _MOST_PER_FIX)
        rows = np.linspace(0, len(arrivals) - 1, _PACES * _REPEATS).astype(int)
        arrivals = np.sort(arrivals[rows], axis=1)  # the flat prior draws each time separately
        self._open, self._new = len(history.open_ages), np.diff(arrivals, axis=1)
        self._in_play = self._open + arrivals
        memory = min(constants.memory, history.end)
        spread = math.sqrt(constants.drift**2 + constants.scatter * history.closing_scatter(memory))
        paces = np.exp(spread * special.ndtri((np.arange(_PACES) + 0.5) / _PACES))
        self._mean = self._by_age(_closing_rates(history, memory), paces)
        # A team that takes bugs in order closes as many as it has time for, whatever their age.
        if share := np.clip((history.older_first - _UNORDERED) / (_ORDERED - _UNORDERED), 0, 1):
            work = np.outer(
                np.tile(paces, _REPEATS) * history.fix_rate(programmers), np.diff(times)
            )
            self._mean += share * (_queue(self._open, self._new, work, programmers) - self._mean)

    def open_after(self, ahead: Array, programmers: int | None = None) -> Array:
        """Return each future's open bugs at these times. A time's answer never varies."""
        mean = self._mean
        if programmers not in (None, self._programmers):
            new, work = (each[:, : np.searchsorted(self.times, ahead.max())] for each in self._work)
            mean = _queue(self._open, new, work, programmers)
        columns = []
        for time in ahead:
            bugs = np.minimum(self.without_closings(time), 1e15).round()
            share = np.clip(self._between_times(mean, time) / np.maximum(bugs, 1), 0, 1)
            columns.append(np.random.default_rng(0).binomial(bugs.astype(np.int64), share))
        return np.array(columns, float).T

    def without_closings(self, ahead: float) -> Array:
        """Return each future's open bugs at this time, if none were closed until then."""
        return self._between_times(self._in_play, ahead)

    def _between_times(self, values: Array, ahead: float) -> Array:
        """Return each future's value at this time, given its values at the `times`."""
        place = float(np.interp(ahead, self.times, np.arange(len(self.times))))
        return values[:, [math.floor(place), math.ceil(place)]] @ [1 - place % 1, place % 1]

    @cached_property
    def on_grid(self) -> Array:
        return self.open_after(self.times)

    @cached_property
    def _work(self) -> tuple[Array, Array]:
        """Return each step's new bugs and fixes per busy programmer, both net of what fixes bring.

        They are those with which today's team, as a queue, would follow the forecast exactly.
        """
        closings = np.maximum(self._new - np.diff(self._mean), 0)
        base, slope = _busy(self._programmers)
        busy = (base + slope * self._mean[:, 1:]).min(axis=0)
        work = (closings + 1e-9) / (busy + 1e-12)
        return self._new - self._per_fix * closings, (1 - self._per_fix) * work

    def _by_age(self, rates: Array, paces: Array) -> Array:
        """Solve Khandjian's equation (1) with a μ that depends on a bug's age."""
        by_edge = np.append(0, np.cumsum(rates * np.diff(_AGES)))
        times, ages = self.times, np.sort(self._history.open_ages)
        if len(ages) > 100:
            ages = np.quantile(ages, (np.arange(100) + 0.5) / 100)
        hazard = np.interp(ages[:, None] + times, _AGES, by_edge)
        fine = np.append(0, np.geomspace(times[1] / 1000, times[-1], 400))
        waits, from_new = np.maximum(times - times[:, None], 0), np.interp(fine, _AGES, by_edge)
        mean = np.empty_like(self._in_play)
        for row, pace in enumerate(paces):
            old = np.exp(-pace * (hazard - hazard[:, :1])).sum(axis=0) / max(len(ages), 1)
            days_open = integrate.cumulative_trapezoid(np.exp(-pace * from_new), fine, initial=0)
            # Of the bugs that arrive evenly within a step, the share still open at each time.
            still = -np.diff(np.interp(waits, fine, days_open), axis=0) / np.diff(times)[:, None]
            mean[row::_PACES] = self._open * old + self._new[row::_PACES] @ still
        return mean


def _closing_rates(history: History, memory: float) -> Array:
    """Return the share of the open bugs closed in a day, by band of age, at the recent pace."""
    closings, days_open = history.by_age(_AGES, memory, ~history.is_open)
    rates = np.empty(len(closings))
    expected = (closings[:7].sum() + 0.5) / (days_open[:7].sum() + 1)  # from the first 8 days
    for band in range(len(rates)):
        rates[band] = (closings[band] + 1) / (days_open[band] + 1 / expected)
        expected = rates[band] * _SLOWER
    # Clear-outs recur, so they count above. But one last week does not make the team fast.
    recent, recently_open = history.by_age(_AGES, memory / 4, history.worked)
    ordinary = history.by_age(_AGES, memory, history.worked)[0].sum()
    usual = recently_open @ rates * (ordinary + 0.5) / (days_open @ rates + 0.5)
    return rates * (recent.sum() + _USUAL_PACE) / (usual + _USUAL_PACE)


def _queue(start: float, new: Array, work: Array, programmers: int) -> Array:
    """Step the open bugs m implicitly: each step adds `new` and takes `work` times busy(m)."""
    # Single precision is twice as fast, and the search for the least team runs this many times.
    base, slope = (each[:, 0].astype(np.float32) for each in _busy(programmers))
    steps = (np.ascontiguousarray(each.T, np.float32) for each in (new, work))
    mean = [np.full(len(new), start, np.float32)]
    for arriving, done in zip(*steps, strict=True):
        solutions = (mean[-1] + arriving - done * base) / (1 + done * slope)
        mean.append(solutions.max(axis=0).clip(0))
    return np.array(mean, float).T


@lru_cache(maxsize=256)
def _busy(programmers: int) -> tuple[Array, Array]:
    """Return lines whose least is the mean number of busy programmers, given the mean open bugs.

    They join the steady states of Khandjian's queue under rising loads, and end with all busy.
    """
    rooms = [
        queues.waiting_room(
            programmers=programmers, places=1000, arrival_rate=load * programmers, fix_rate=1
        )
        for load in _LOADS
    ]
    busy = np.array([0, *(room.in_service for room in rooms)])
    present = busy + np.array([0, *(room.queue_length for room in rooms)])
    slope = np.diff(busy) / np.diff(present)
    base = busy[:-1] - slope * present[:-1]
    return np.append(base, programmers)[:, None, None], np.append(slope, 0)[:, None, None]
