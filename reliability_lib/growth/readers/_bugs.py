"""Turn a list of reports into a log, and warn if the list is only a part of the whole."""

import numpy as np

from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import _dates, _periods, _rows
from reliability_lib.growth.readers._job import Job
from reliability_lib.growth.readers._names import meaning, of_any_tracker
from reliability_lib.growth.readers._periods import DAY
from reliability_lib.growth.readers._table import Array, Column, Table

_SHORT = 14  # days, under which the time of day is worth keeping


def read(table: Table, dates: Column, job: Job) -> tuple[FailureLog, Array]:
    """Return the log, and each bug's days since its start. Daily counts even out office hours."""
    _warn_of_pages(table, job)
    if all_open(table):
        job.warn(f"Every report looks open. Closed ones count too: {table.tracker['all_states']}.")
    _rows.of_reports(table, dates, job)
    job.note(f"Each row is one failure, dated by {dates}.")
    every = _dates.read(dates, job)
    moments, latest = every[table.kept], max(filter(None, every))
    if not job.end and latest - max(moments) > max(np.ptp(moments) / 10, 7 * DAY):
        job.warn(
            f"The last failure is on {max(moments).date()}, but the export goes on. If testing "
            f"did too, that quiet time counts: give --end {latest.date()}."
        )
    days, period = _periods.in_days(moments, job)
    table.keep(kept := period.trim(days, np.ones(len(days))))
    if (days := days[kept]).max() < _SHORT and np.any(days % 1):
        if days.max() > period.start:  # the hours before the first report were not observed
            days, period = _periods.in_days(moments[kept], job, midnight=False)
        log = FailureLog.from_times(days, end_time=period.end, unit="days", start=period.zero)
    else:
        job.note("Failures are counted per day.")
        log, _ = period.of_days(days, np.ones((len(days), 2)))
    return log, days


def _warn_of_pages(table: Table, job: Job) -> None:
    """A first page, like the open reports alone, can turn a falling rate into a rising one."""
    known, count, pages = table.tracker, len(table.kept), table.pages or [{}]
    totals = ["total", *known.get("total", of_any_tracker("total"))]
    stated = [str(page.get(key)) for page in pages for key in totals]
    total = max((float(each) for each in stated if each.isdecimal()), default=0)
    more = [bool(pages[-1][key]) for key in of_any_tracker("more") if key in pages[-1]]
    more += [not pages[-1][key] for key in of_any_tracker("last") if key in pages[-1]]
    if total > count:
        job.warn(f"The file holds {count:,} of {total:,.0f} records: fetch the other pages.")
    elif any(more):
        job.warn(f"These {count:,} records are only one page of several: fetch the others.")
    elif table.pages is not None and not (total or more) and count in known["page_sizes"]:
        job.warn(f"These {count:,} records may be only one page: check that you fetched all.")
    elif table.pages is None and table.having("key") and count in known["export_limits"]:
        job.warn(f"A tracker may cut an export off at just {count:,} rows: is any missing?")


def all_open(table: Table) -> bool:
    """Does the status say so, or is there no sign of any closing?"""
    columns = [{*map(state, {*column.every})} for column in table.having(*_rows.OUTCOMES)]
    if any(found - {"open", ""} for found in columns):
        return False
    # An unknown status may mean closed, where no tracker has kept a resolution or a date.
    doubtful = table.having("status") and not table.having("resolution") and table.pages is None
    # A fixer for every bug marks a log of removed defects; for some, only work that is assigned.
    fixers = {cell for column in table.having("fixer") for cell in column.every}
    removed = fixers and not any(meaning("blanks", cell) for cell in fixers)
    unclosed = not (doubtful or removed) and blank(table, "resolution", "closed")
    return {"open"} in columns or unclosed


def blank(table: Table, *roles: str) -> bool:
    """Are there such columns, and nothing in them?"""
    cells = {cell for column in table.having(*roles) for cell in column.every}
    return bool(cells) and all(meaning("blanks", cell) for cell in cells)


def state(cell: str) -> str:
    """Return "open", "fixed", "unfixed", "duplicate" or "invalid" for a known status."""
    return meaning("states", cell) or meaning("outcomes", cell) or ""
