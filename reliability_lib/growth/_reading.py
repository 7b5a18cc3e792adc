"""What the readers return: the public `Reading`, and what the rest of `growth` knows besides."""

from dataclasses import dataclass, fields
from datetime import datetime
from enum import Enum, auto
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reliability_lib.growth import log as _log
from reliability_lib.growth._reports import Reports
from reliability_lib.growth.log import FailureLog


@dataclass(frozen=True)
class Reading:
    """A log, sentences that say how it was read, and `warnings` about what may mislead.

    `from_tracker` says that each row was a dated report. With the option `effort`, `log` runs on
    the clock of effort, `calendar` holds the same failures on the file's own clock, and `pace` is
    the effort per unit of that clock in the last quarter of the testing.
    """

    log: FailureLog
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    calendar: FailureLog | None = None
    from_tracker: bool = False
    pace: float | None = None

    @property
    def _reports(self) -> _log.Reports | None:
        return None

    @property
    def _left_out(self) -> tuple[str, ...]:
        return ()


class EndReason(Enum):
    GIVEN = auto()  # by the option `end`
    LATEST_DATE = auto()  # of any kind, in a list of bugs
    LAST_ROW = auto()  # of a table of numbers


@dataclass(frozen=True)
class Ending:
    """Why a log ends where it does. Only LATEST_DATE has a `column` and the `latest` date."""

    reason: EndReason
    column: str = ""
    latest: datetime | None = None

    @property
    def why(self) -> str:
        """The reason as a clause, to follow the day."""
        if self.reason is EndReason.LATEST_DATE:
            return f"the latest date in the export (column {self.column[:40]!r})"
        return "as given by --end" if self.reason is EndReason.GIVEN else "the last row"


@dataclass(frozen=True, eq=False, repr=False)
class FileReading(Reading):
    """A reading with the fields that `growth` needs, but that are not promised to users."""

    reports: Reports | None = None  # of a list of bugs
    closed_counts: NDArray[np.int64] | None = None  # in each interval of a table of counts
    ending: Ending = Ending(EndReason.LAST_ROW)
    left_out: tuple[str, ...] = ()  # the notes that say which rows do not count
    doubts: tuple[str, ...] = ()  # the warnings that put the number of bugs, or open bugs, in doubt

    @cached_property
    def _reports(self) -> _log.Reports | None:
        if (new := self.reports) is None:
            return None
        kept, places = new.in_log, np.cumsum(new.in_log) - 1
        closed = np.where(new.is_open, np.inf, new.closed_at)[kept]
        dated = new.state is not None and (new.has_closing_date.any() or new.is_open.all())
        people = new.assignees and np.array([(*each, -1)[0] for each in new.assignees])[kept]
        return _log.Reports(
            new.found[kept],
            _OfTheLog(new),
            new.version_column,
            closed if dated else None,
            new.fixed[kept] if dated else None,
            people,  # type: ignore[arg-type]
            None if new.links is None else places[new.links[kept[new.links].all(axis=1)]],
            new.other_links,
            narrowed=new.narrowed,
        )

    @property
    def _left_out(self) -> tuple[str, ...]:
        return self.left_out


@dataclass(frozen=True)
class _OfTheLog:
    reports: Reports

    def __call__(self, name: str) -> tuple[str, list[list[str]]]:
        heading, lists = self.reports.values(name)
        return heading, [lists[row] for row in np.flatnonzero(self.reports.in_log)]


def as_file_reading(source: Reading | FailureLog) -> FileReading:
    """Return the source as a `FileReading`. A log or a reading made by hand has no reports."""
    if isinstance(source, FileReading):
        return source
    if isinstance(source, Reading):
        return FileReading(**{each.name: getattr(source, each.name) for each in fields(Reading)})
    return FileReading(source, ())
