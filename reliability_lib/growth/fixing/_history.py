"""What the dates of finding and closing say of a team. Times are days since the log's start."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reliability_lib.growth._fit._curves import Array

_BULK = 10  # times the closings of a usual day with any
_FEWEST_IN_BULK = 15
_LATELY = 91  # days
_FEWEST_LATELY = 30  # closings
_MOST_RANKED = 300  # closings
_MINUTE = 1 / 1440  # dates without a time of day can make every fix seem instant


@dataclass(frozen=True, eq=False)
class History:
    """Each bug's times, up to `end`. `closed` is infinite for an open bug, and never NaN."""

    found: Array
    closed: Array
    end: float

    def open_at(self, times: Array) -> NDArray[np.intp]:
        found, closed = np.sort(self.found), np.sort(self.closed)
        return np.searchsorted(found, times, "right") - np.searchsorted(closed, times, "right")

    @cached_property
    def open_ages(self) -> Array:
        return self.end - self.found[np.isinf(self.closed)]

    @cached_property
    def timed(self) -> NDArray[np.bool_]:
        """Which bugs were closed at a known time: closings after the log's end stand at its end."""
        return self.closed < self.end

    @cached_property
    def in_bulk(self) -> NDArray[np.bool_]:
        """Which bugs were closed in a clear-out, which says nothing of the team's pace."""
        bulk = self.timed.copy()
        if bulk.any():
            _, day, counts = np.unique(
                self.closed[bulk] // 1, return_inverse=True, return_counts=True
            )
            bulk[self.timed] = counts[day] >= max(_BULK * np.median(counts), _FEWEST_IN_BULK)
        return bulk

    @cached_property
    def worked(self) -> NDArray[np.bool_]:
        """Which bugs were closed in the ordinary way."""
        return self.timed & ~self.in_bulk

    @cached_property
    def since(self) -> float:
        """The start of "lately": the last quarter of a year, or longer if it has few closings."""
        closings = np.sort(self.closed[self.worked])
        if len(closings) <= _FEWEST_LATELY:
            return 0.0
        lately = min(_LATELY, self.end / 2)
        return float(min(self.end - lately, closings[-_FEWEST_LATELY - 1]))

    @cached_property
    def lately(self) -> NDArray[np.bool_]:
        """Which bugs were closed lately, in the ordinary way."""
        return self.worked & (self.closed >= self.since)

    @cached_property
    def _spells(self) -> tuple[NDArray[np.intp], Array]:
        """The open bugs and the days from each recent event to the next."""
        events = np.r_[self.found, self.closed, 0, self.end]
        moments = np.unique(events.clip(self.since, self.end))
        return self.open_at(moments[:-1]), np.diff(moments)

    def days_at_work(self, programmers: float) -> float:
        """Add up the recent days of work, if nobody is idle while a bug waits."""
        bugs, days = self._spells
        return float(np.minimum(bugs, programmers) @ days)

    @cached_property
    def in_order(self) -> float:
        """How often a bug closed lately was older than another that stayed open; 0.5 by chance."""
        closings = np.flatnonzero(self.lately)
        closings = closings[:: len(closings) // _MOST_RANKED + 1, None]
        others = self.closed >= self.since
        found, closed, when = self.found[others], self.closed[others], self.closed[closings]
        passed_over = (found < when) & (closed > when)
        younger = np.sign(found - self.found[closings]) * passed_over
        return float(0.5 + younger.sum() / max(2 * passed_over.sum(), 1))

    @property
    def error_rate(self) -> float:
        return float(np.sum(self.found >= self.since) / (self.end - self.since))

    def fix_rate(self, programmers: float) -> float:
        """Return the papers' μ: the bugs that a programmer closes in a day of work."""
        closings = int(self.lately.sum())
        return closings / max(self.days_at_work(programmers), closings * _MINUTE, _MINUTE)

    def scatter(self, days: float) -> float:
        """Return the closings' relative variance between twelfths of the last `days`."""
        counts, _ = np.histogram(
            self.closed[self.timed], np.linspace(self.end - days, self.end, 13)
        )
        return float((np.mean(np.diff(counts) ** 2) / 2 + 1) / (counts.mean() + 1) ** 2)

    def by_age(
        self, edges: Array, memory: float, counted: NDArray[np.bool_]
    ) -> tuple[Array, Array]:
        """Return the `counted` closings in each band of age, and the days that bugs spent in it.

        Both fade with the time since, by a factor e in `memory` days.
        """
        left = np.minimum(self.closed, self.end)
        passed = np.minimum(self.found[:, None] + edges, left[:, None])
        days_open = memory * np.diff(np.exp((passed - self.end) / memory)).sum(axis=0)
        weights = counted * np.exp((left - self.end) / memory)
        return np.histogram(left - self.found, edges, weights=weights)[0], days_open
