"""Turn dates into a log whose unit is the day."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from reliability_lib import _checks
from reliability_lib._checks import InputError
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import _dates
from reliability_lib.growth.readers._layout import Layout
from reliability_lib.growth.readers._options import Options
from reliability_lib.growth.readers._table import Column, Table

_DAY = timedelta(days=1)
_LONGEST = 36_525  # days
_SHORT = 14  # days, under which the time of day is worth keeping


def from_tracker(table: Table, layout: Layout, options: Options, notes: list[str]) -> FailureLog:
    """Read one row for each bug. Daily counts even out office hours and batches of reports."""
    column = table.column(layout.values)
    notes.append(f"Each row is one failure, dated by {column.name}.")
    moments, order = _dates.read(column, options.date_order, notes)
    for place in table.roles.get("key", [])[:1]:
        keys = Counter(filter(None, table.column(place).cells))
        if repeats := keys.total() - len(keys):
            notes.append(
                f"{repeats} rows repeat an earlier {table.column(place).name}, and count too."
            )
    start, days, end = _on_clock(moments, order, options, notes)
    if days.max() < _SHORT and np.any(days % 1):
        return FailureLog.from_times(days, end_time=end, unit="days", start=start)
    notes.append("Failures are counted per day.")
    return _daily(days, np.ones(len(days)), start, end)


def from_counts(
    moments: Sequence[datetime],
    counts: NDArray[np.float64],
    order: str,
    options: Options,
    notes: list[str],
) -> FailureLog:
    """Read counts for days, or for longer or shorter periods that begin on their dates."""
    start, days, end = _on_clock(moments, order, options, notes)
    days, places = np.unique(days, return_inverse=True)
    if len(days) < len(counts):
        notes.append("Rows with the same date are added up.")
    counts, spacing = np.bincount(places, counts).astype(float), np.diff(days)
    if not spacing.size or 0.5 <= spacing.min() < 5:
        notes.append("Each count is for its day; days without a row have none.")
        return _daily(days, counts, start, end)
    notes.append(
        "Each count is for the period from its date to the next; the last is as long as usual."
    )
    last = days[-1] + np.median(spacing)
    ends = np.append(days[1:], last if end is None or end <= days[-1] else min(last, end))
    if days[0] > 0:
        ends, counts = np.append(days[0], ends), np.append(0, counts)
    return FailureLog.from_counts(
        counts, interval_ends=ends, end_time=end, unit="days", start=start
    )


def _daily(
    days: NDArray[np.float64], weights: NDArray[np.float64], start: datetime, end: float | None
) -> FailureLog:
    whole_days = max(int(days.max()) + 1, int(np.ceil(end or 0)))
    counts = np.bincount(days.astype(int), weights, minlength=whole_days)
    ends = np.arange(1.0, whole_days + 1)
    if end is not None and end > ends[-1] - 1:
        ends[-1] = end
    return FailureLog.from_counts(counts, interval_ends=ends, unit="days", start=start)


def _on_clock(
    moments: Sequence[datetime], order: str, options: Options, notes: list[str]
) -> tuple[datetime, NDArray[np.float64], float | None]:
    """Return the midnight that starts the log, each moment in days since, and the end if given."""

    def option(name: str, text: str) -> datetime:
        try:
            return _dates.read(Column(name, [text], [0]), order, [])[0][0]
        except InputError:
            raise InputError(f"--{name} must be a date such as 2025-03-31") from None

    first, last = min(moments), max(moments)
    start = datetime.combine(option("start", options.start) if options.start else first, time())
    if start > first:
        raise InputError(
            f"--start is after the first entry, on {first:%Y-%m-%d}; delete earlier rows first"
        )
    days = np.array([(moment - start) / _DAY for moment in moments])
    if days.max() > _LONGEST:
        raise InputError(
            f"the dates run from {start.date()} to {last.date()}, over 100 years; is one mistyped?"
        )
    quiet = np.diff(np.unique(days), prepend=0).max()
    if len(days) > 10 and quiet > max(days.max() / 2, 365):
        notes.append(
            f"There are {quiet:.0f} days in a row without an entry: check for a mistyped date."
        )
    if not options.end:
        return start, days, None
    if options.end.replace(".", "", 1).isdecimal() and len(options.end) < 8:
        end = float(options.end)
    else:  # a date alone includes that day
        end = (option("end", options.end) - start) / _DAY + (":" not in options.end)
    if end <= days.max() and not (end == days.max() and end % 1):
        raise InputError(
            f"--end is before the last entry, on {last:%Y-%m-%d}; delete later rows first"
        )
    return start, days, _checks.positive("--end, in days from the start,", end, _LONGEST)
