"""An export's bugs by version, component or any other column, each with a forecast of its own."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from reliability_lib._checks import InputError
from reliability_lib.growth import forecasting
from reliability_lib.growth._forecast._flat import Posterior
from reliability_lib.growth._forecast._futures import Futures
from reliability_lib.growth.forecasting import Estimate
from reliability_lib.growth.log import NO_VERSION, FailureLog, Reports
from reliability_lib.growth.trend import Phase, phase

__all__ = ["MOST_GROUPS", "Group"]

MOST_GROUPS = 200
_BLANK = "(blank)"
_NO_VERSION = (*NO_VERSION, _BLANK)
_NEARLY_ALL = 0.9  # of the bugs, which make an export one version's
_LATEST, _FEWEST_SHOWN = 3, 10  # the versions shown unasked, and the bugs that one needs


@dataclass(frozen=True, eq=False)
class Group:
    """The bugs with one value in a column, from the first of them to the end of the export."""

    name: str
    log: FailureLog
    _futures: Futures | Posterior | None = field(repr=False)  # None if the bugs are too few

    @cached_property
    def phase(self) -> Phase | None:
        """Where the group's rate stands now, if it has enough bugs to tell."""
        return phase(self.log) if self._futures else None

    @cached_property
    def remaining(self) -> Estimate:
        """The bugs ever to come; `expected` is None unless the evidence supports an end."""
        if self._futures is None:
            return Estimate(None, None, None)
        ever = self._futures.counts(np.array([np.inf]))[:, 0]
        falling = forecasting._is_falling(self.log, self._futures)
        return forecasting._remaining(self._futures, ever, self.log.failures, falling)

    def new_failures(self, days: float) -> Estimate:
        """Forecast the bugs to come within this time."""
        if self._futures is None:
            return Estimate(None, None, None)
        return forecasting._new(self.log, self._futures, days)


@lru_cache(maxsize=2)  # a form asks many questions of one file
def _by(log: FailureLog, reports: Reports, column: str, prior: str) -> tuple[Group, ...]:
    """Return a group for each value: the latest version first, or else the largest group."""
    members = _members(reports, column)
    if len(members) > MOST_GROUPS:
        raise InputError(
            f"--by takes a column with at most {MOST_GROUPS} values; this one has {len(members):,}"
        )
    names = sorted(members, key=lambda name: -len(members[name]))
    if reports.values(column)[0] == reports.version_column:
        names = _latest_first(reports, members)
    return tuple(_group(log, reports, name, members[name], prior) for name in names)


@lru_cache(maxsize=2)
def _latest_versions(log: FailureLog, reports: Reports, prior: str) -> tuple[Group, ...]:
    """Return the latest few versions of an export that has several."""
    if not reports.version_column or _one_version(reports) is not False:
        return ()
    members = _members(reports, reports.version_column)
    names = [
        name
        for name in _latest_first(reports, members)
        if len(members[name]) >= _FEWEST_SHOWN and name.lower() not in _NO_VERSION
    ]
    return tuple(_group(log, reports, n, members[n], prior) for n in names[:_LATEST])


@lru_cache(maxsize=2)
def _one_version(reports: Reports) -> bool | None:
    return _of_one_version(reports, range(len(reports.found)))


def _of_one_version(reports: Reports, rows: Sequence[int]) -> bool | None:
    """Are these bugs of one version, or of several? None if the export does not say."""
    if not reports.version_column:
        return None
    _, lists = reports.values(reports.version_column)
    found = Counter(each for row in rows for each in lists[row] if each.lower() not in _NO_VERSION)
    if max(found.values(), default=0) >= _NEARLY_ALL * len(rows):
        return True
    return False if len(found) > 1 else None


def _members(reports: Reports, column: str) -> dict[str, list[int]]:
    """A bug that lists several values is in the group of each."""
    members = defaultdict(list)
    for row, values in enumerate(reports.values(column)[1]):
        for value in values or [_BLANK]:
            members[value].append(row)
    return members


def _latest_first(reports: Reports, members: dict[str, list[int]]) -> list[str]:
    """Go by a version's middle bug, since names do not sort and its first bug may be a stray."""
    return sorted(members, key=lambda name: -np.median(reports.found[members[name]]))


def _group(whole: FailureLog, reports: Reports, name: str, rows: list[int], prior: str) -> Group:
    log = whole._of(reports.found[rows])
    if not forecasting._is_enough(log):
        return Group(name, log, None)
    one_version = _of_one_version(reports, rows)
    return Group(name, log, forecasting._draw(log, prior, forecasting.DRIFT, one_version))
