"""Split an export's bugs into groups, and tell whether they are all of one version."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from reliability_lib._checks import InputError
from reliability_lib.growth._forecast import _drawing
from reliability_lib.growth._forecast._file_facts import FileFacts
from reliability_lib.growth.groups import MOST_GROUPS, Group
from reliability_lib.growth.log import NO_VERSION, FailureLog, Reports

_BLANK = "(blank)"
_NO_VERSION = (*NO_VERSION, _BLANK)
_MIN_SHARE_OF_ONE_VERSION = 0.9  # of the bugs; our choice, which allows for a few mislabelled
_MAX_VERSIONS_SHOWN = 3  # unasked
_MIN_BUGS_OF_A_VERSION_SHOWN = 10  # no shorter log was learned from


@lru_cache(maxsize=2)  # a form asks many questions of one file
def groups_by(log: FailureLog, reports: Reports, column: str, prior: str) -> tuple[Group, ...]:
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
def latest_versions(log: FailureLog, reports: Reports, prior: str) -> tuple[Group, ...]:
    """Return the latest few versions of an export that has several."""
    if not reports.version_column or is_one_version(reports) is not False:
        return ()
    members = _members(reports, reports.version_column)
    names = [
        name
        for name in _latest_first(reports, members)
        if len(members[name]) >= _MIN_BUGS_OF_A_VERSION_SHOWN and name.lower() not in _NO_VERSION
    ]
    shown = names[:_MAX_VERSIONS_SHOWN]
    return tuple(_group(log, reports, name, members[name], prior) for name in shown)


@lru_cache(maxsize=2)
def is_one_version(reports: Reports) -> bool | None:
    """Return True for an export of one version, False for several, and None if it does not say."""
    return _are_of_one_version(reports, range(len(reports.found)))


def _are_of_one_version(reports: Reports, rows: Sequence[int]) -> bool | None:
    if not reports.version_column:
        return None
    _, lists = reports.values(reports.version_column)
    found = Counter(each for row in rows for each in lists[row] if each.lower() not in _NO_VERSION)
    if max(found.values(), default=0) >= _MIN_SHARE_OF_ONE_VERSION * len(rows):
        return True
    return False if len(found) > 1 else None


def _members(reports: Reports, column: str) -> dict[str, list[int]]:
    """Return the rows that have each value. A bug that lists several values is under each."""
    members = defaultdict(list)
    for row, values in enumerate(reports.values(column)[1]):
        for value in values or [_BLANK]:
            members[value].append(row)
    return members


def _latest_first(reports: Reports, members: dict[str, list[int]]) -> list[str]:
    """Return the versions by the date of their middle bug, latest first.

    Their names do not sort, and a version's first bug may be a stray.
    """
    return sorted(members, key=lambda name: -np.median(reports.found[members[name]]))


def _group(whole: FailureLog, reports: Reports, name: str, rows: list[int], prior: str) -> Group:
    log = whole._of(reports.found[rows])
    open_bugs = None if reports.closed is None else int(np.isinf(reports.closed[rows]).sum())
    futures = None
    if _drawing.can_forecast(log):
        futures = _drawing.draw_futures(log, prior, FileFacts(_are_of_one_version(reports, rows)))
    return Group(name, log, futures, open_bugs)
