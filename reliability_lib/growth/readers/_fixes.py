"""Read what an export says of fixing: closings, assignees, and which fix is to blame for a bug.

The log needs none of these, so a column that cannot be read is only a warning.
"""

import re
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from reliability_lib._checks import InputError
from reliability_lib.growth.log import FailureLog, Reports
from reliability_lib.growth.readers import _bugs, _dates, _rows
from reliability_lib.growth.readers._job import Job
from reliability_lib.growth.readers._names import meaning, quote
from reliability_lib.growth.readers._periods import DAY, Period
from reliability_lib.growth.readers._table import Array, Table

ROLES = (*_rows.ROLES, "closed", "fixer", "assignee", "cause", "effect", "version", "key")
_KEY = re.compile(r"(?<![\w.-])(?:[^\W\d]\w*-?)?\d+(?![\w-]|\.\d)")  # APP-12, B12 or 12


def read(table: Table, found: Array, log: FailureLog, job: Job) -> Reports:
    """Describe the rows that the table has kept, which are the log's bugs."""

    @cache
    def values(name: str) -> tuple[str, list[list[str]]]:
        columns = table.find(name)
        return columns[0].heading, list(table.items(columns))

    version = next((column.heading for column in table.having("version") if column.sample), None)
    asked = [part for _, listed, _ in job.where for value in listed for part in value.split(",")]
    narrowed = not all(meaning("types", part) or meaning("outcomes", part) for part in asked)
    known = Reports(found, values, version, assignee=_assignees(table), narrowed=narrowed)
    known = _with_links(known, table, job)
    if _bugs.blank(table, "closed") and not _bugs.all_open(table):
        job.note("The dates of closing are all empty, so it is not known which bugs are open.")
        return known
    return _with_closings(known, table, log, job)


def _with_closings(known: Reports, table: Table, log: FailureLog, job: Job) -> Reports:
    """The status says whether a bug is closed; failing that, its resolution or its date does."""
    assert log.start
    columns, end = [], log.end_time
    for column in table.having("closed"):
        filled = np.array([not meaning("blanks", cell[:10]) for cell in column.cells])
        if filled.any() and not any(map(_dates.could_be_dated, column.cells[filled][:20])):
            continue  # the cells say yes or no
        try:
            moments = _dates.read(column, job.aside(), filled)[table.kept][filled]
        except InputError as error:
            job.warn(f"The dates of closing are not used: {error}.")
            return known
        columns.append(np.full(len(filled), np.inf))
        columns[-1][filled] = [(moment - log.start) / DAY for moment in moments]
    if not columns:
        return known
    dates = np.min(columns, axis=0)  # a bug is resolved before it is closed
    shut, unfixed = np.isfinite(dates), np.zeros(len(dates), dtype=bool)
    for column in table.having(*_rows.OUTCOMES):
        states = np.array([*map(_bugs.state, column.cells)])
        unfixed |= np.isin(states, ("unfixed", "duplicate", "invalid"))
        shut |= unfixed | (states == "fixed")
        if column.role == "status":
            shut &= states != "open"
    credible = np.isfinite(dates) & (dates > known.found - 1)  # a date may lack its time of day
    closed = np.where(shut, np.where(credible, np.maximum(dates, known.found), np.nan), np.inf)
    if job.end:
        closed[Period(job, 0, end, log.start).after(closed)] = np.inf
    elif (late := shut & (closed > end)).any():
        job.note(
            f"Closings after the last report ({late.sum():,}) count as made at the log's "
            "end; --end with the day of the export keeps their dates."
        )
        closed[late] = end
    fixed, later = ~np.isinf(closed) & ~unfixed, int(np.sum(shut & np.isinf(closed)))
    return replace(known, closed=closed, fixed=fixed, closed_later=later)


def _assignees(table: Table) -> NDArray[np.intp] | None:
    """Number the people. Whoever resolved a bug comes before whoever has it now."""
    if not (columns := table.having("fixer", "assignee")):
        return None
    names = np.select([c.means("blanks") == "" for c in columns], [c.cells for c in columns], "")
    numbers = {"": -1}
    return np.array([numbers.setdefault(name.casefold(), len(numbers) - 1) for name in names])


def _with_links(known: Reports, table: Table, job: Job) -> Reports:
    """Add the links between logged bugs, and how many bugs are blamed only on other things."""
    if not (columns := table.having("cause", "effect")):
        return known
    named = table.having("key") or table.having("number", "one")
    keys = {key.casefold().lstrip("#"): bug for c in named for bug, key in enumerate(c.cells)}
    own, pairs = {row: bug for bug, row in enumerate(table.kept.tolist())}, set()
    for column in columns:
        for row, cell in enumerate(column.every):
            for key in _KEY.findall(cell.casefold()):
                pair = keys.get(key, -1), own.get(row, -1)  # -1 is outside the log
                pairs.add(pair if column.role == "cause" else pair[::-1])
    if not keys or (not pairs and any(any(column.every) for column in columns)):
        heading = quote(columns[0].heading)
        job.warn(f"Column {heading} is not used: it must name other rows by a column of keys.")
        return known
    inside = sorted((cause, bug) for cause, bug in pairs if min(cause, bug) >= 0 and cause != bug)
    others = {bug for cause, bug in pairs if cause < 0 <= bug} - {bug for _, bug in inside}
    return replace(known, links=np.array(inside, np.intp).reshape(-1, 2), other_links=len(others))
