"""Read a defect log as people save it, and say how it was read. See docs/input-files.md.

The steps are: find the table in the file (`_formats`), recognise its columns (`_layout`), choose
the rows (`_rows`) and build the log (`_bugs` or `_numeric_logs`, both through `_periods`).
`_fixes` reads what an export says of fixing. Words are in vocabulary.toml and trackers.toml.
"""

from dataclasses import dataclass, field
from os import PathLike
from typing import IO, TYPE_CHECKING, Any

from reliability_lib._checks import InputError
from reliability_lib.growth._options import SHAPES
from reliability_lib.growth.log import FailureLog, Reports
from reliability_lib.growth.readers import _bugs, _fixes, _formats, _layout, _numeric_logs, _periods
from reliability_lib.growth.readers._job import Job, checked
from reliability_lib.growth.readers._names import counted, lines, listing
from reliability_lib.growth.readers._table import Table

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["SHAPES", "Reading", "read_log"]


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
    _reports: Reports | None = field(default=None, repr=False, compare=False)
    _left_out: tuple[str, ...] = field(default=(), repr=False, compare=False)  # of the notes


def read_log(
    source: "str | PathLike[str] | bytes | IO[Any] | pd.DataFrame", **options: Any
) -> Reading:
    """Read a path, bytes, an open file or a DataFrame. An InputError names what is unclear.

    The options are those of the `fit` command: where, all_rows, start, end, effort, sheet, shape,
    column, time_column, intervals, date_order, decimal and encoding. `where` is "COLUMN=A,B", a
    list of such, or a dict from columns to values. `sheet` may be a list of sheets to join.
    """
    try:
        return _read(source, checked(options))
    except MemoryError:
        raise InputError("the file does not fit in memory; export fewer columns or rows") from None
    except OverflowError:
        raise InputError("the dates run past the year 1 or 9999; is one mistyped?") from None


def _read(source: Any, job: Job) -> Reading:
    table = _formats.read(source, job)
    rows, layout = len(table.kept), _layout.decide(table, job)
    calendar = pace = reports = None
    if layout.shape == "dates":
        log, found = _bugs.read(table, layout.values, job)
        reports = _fixes.read(table, found, log, job)
    else:
        log, effort = _numeric_logs.read(table, layout, job)
    if not job.start:
        _periods.warn_of_idle_start(log, job)
    if layout.effort:
        calendar = log
        log, pace = _periods.by_effort(calendar, effort, layout.effort, job)
    _note_unused(table, layout, job)
    ending = "as given." if job.end else "with the last row (--end gives a later end)."
    job.note(f"{counted(rows, 'row')}. Observation ends {ending}")
    notes, warnings, left_out = map(tuple, (job.notes, job.warnings, job.left_out))
    return Reading(log, notes, warnings, calendar, reports is not None, pace, reports, left_out)


def _note_unused(table: Table, layout: _layout.Layout, job: Job) -> None:
    if table.blanks:
        blanks = f"Skipped {counted(len(table.blanks), 'blank line')} inside the data"
        blanks += f" ({lines(table.blanks)})"
        counts = layout.shape in ("counts", "cumulative")
        if not layout.clock and (counts or len(table.columns) == 1):
            lost = "intervals without failures" if counts else "failures"
            job.warn(f"{blanks}; if they are {lost}, fill them in.")
        else:
            job.note(f"{blanks}.")
    roles = ["number", *(_fixes.ROLES if layout.shape == "dates" else ())]
    if unused := [c.heading for c in table.columns if c not in layout and c.role not in roles]:
        job.note(f"Columns not used: {listing(unused, 5)}.")
