"""Turn counts or running totals into intervals of a log."""

import math
from dataclasses import replace

import numpy as np

from reliability_lib._checks import InputError
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import _dated_logs, _dates, _names, _numbers
from reliability_lib.growth.readers._contents import holds
from reliability_lib.growth.readers._intervals import Array, Intervals, added_up, trim
from reliability_lib.growth.readers._layout import Layout
from reliability_lib.growth.readers._names import as_typed, plain, quote, role
from reliability_lib.growth.readers._options import Options, Remarks
from reliability_lib.growth.readers._rows import Mask
from reliability_lib.growth.readers._series import (
    Order,
    check_rising,
    check_twins,
    note_order,
    read_columns,
    select,
    unit_of,
    window,
)
from reliability_lib.growth.readers._table import Column, Table
from reliability_lib.growth.readers._timed_logs import timed


def from_counts(
    table: Table, layout: Layout, chosen: Mask, options: Options, remarks: Remarks
) -> Intervals | FailureLog:
    """Read counts or running totals, over intervals that are numbered, measured or dated."""
    clock_role = None if layout.clock is None else role(table.headings[layout.clock])
    table, chosen = select(table, chosen, clock_role == "lengths" or options.intervals == "lengths")
    clock = None if layout.clock is None else table.column(layout.clock)
    if clock and _dates.first_day(clock.cells[0]) != clock.cells[0]:
        clock = replace(clock, cells=list(map(_dates.first_day, clock.cells)))
    dated = clock is not None and (
        _dates.looks_dated(clock.cells[0])
        or (clock_role in ("date", "created") and _dates.could_be_dated(clock.cells[0]))
    )
    counted = [layout.values, layout.twin, layout.indicator]
    places = [*counted, layout.effort, None if dated else layout.clock]
    columns, read = read_columns(table, places, options, remarks)
    for place in (place for place in counted if place is not None):
        if (broken := np.flatnonzero(read[place] % 1)).size:
            raise columns[place].error(int(broken[0]), "is not a whole count")
    column = columns[layout.values]
    remarks.note(
        f"{'Counts' if layout.shape == 'counts' else 'Running totals'} from {column.name}."
    )

    if clock and dated:
        moments, date_order = _dates.read(clock, options.date_order, remarks)
        ends = np.array([(moment - moments[0]).total_seconds() for moment in moments])
    elif clock and layout.clock is not None:
        ends = _interval_ends(clock, read[layout.clock], column, options, remarks)
    else:
        remarks.note("Each row is one unit of time (--time-column names a column of times).")
        ends = np.arange(1.0, len(table.rows) + 1)
    order = np.argsort(ends, kind="stable")
    note_order(order, remarks)
    ends, counts = ends[order], read[layout.values][order]
    if layout.shape == "cumulative":
        check_rising(column, counts, order, "counts per interval, give --shape counts")
        counts = np.diff(counts, prepend=0)
    elif layout.twin is not None:
        totals = columns[layout.twin]
        shapes = "counts or --shape cumulative"
        check_twins(totals, read[layout.twin][order], column, counts, order, shapes)
        remarks.note(f"The totals in {totals.name} agree with them.")
    elif not options.shape:
        _doubt_counts(column, counts, remarks)

    unit = unit_of(table, clock) if clock else table.unit or "intervals"
    if layout.indicator is not None and (marked := read[layout.indicator][order]).any():
        name = columns[layout.indicator].name
        if not (counts.any() or dated or options.effort):
            remarks.notes[-2:] = [f"Failure times from {name} and the intervals."]
            return timed(ends[(marked > 0) & chosen[order]], ends[-1], unit, options, remarks)
        remarks.note(f"Each failure marked in {name} counts in its interval.")
        counts = counts + marked
    amounts = np.column_stack([counts * chosen[order], np.zeros(len(counts))])
    if layout.effort is None:
        _hint_at_effort(table, layout, remarks)
    else:
        amounts[:, 1] = _effort(columns[layout.effort], read[layout.effort][order], order, remarks)
    if dated:
        return _dated_logs.from_counts(
            [moments[i] for i in order], amounts, date_order, options, remarks
        )
    return _counted(ends, amounts, unit, options, remarks)


def _counted(
    ends: Array, amounts: Array, unit: str, options: Options, remarks: Remarks
) -> Intervals:
    ends, places = np.unique(ends, return_inverse=True)
    if len(ends) < len(amounts):
        remarks.note("Rows with the same time are added up.")
    amounts = added_up(places, amounts, len(ends))
    if ends[0] == 0 and len(ends) > 1:
        if amounts[0, 0]:
            remarks.note(
                "The first row has failures at time 0, so times are the starts of intervals."
            )
            ends = np.append(ends[1:], 2 * ends[-1] - ends[-2])
        else:
            remarks.note("The row at time 0 is the start of observation.")
            ends, amounts = ends[1:], amounts[1:]
    start, end = window(options)
    # An interval that is cut in two is left out whole. The first begins at any earlier --start.
    early = np.append(ends[0] <= start and bool(options.start), ends[:-1] < start)
    kept = trim(early, ends > (end or math.inf), amounts[:, 0], remarks)
    start, end = ends[early].max(initial=start), end if kept[-1] else None
    ends, amounts = ends[kept], amounts[kept]
    if not kept.all():
        remarks.note(f"The whole intervals from {start:g} to {ends[-1]:g} remain.")
    if len(ends) > 2 and ends[0] - start > 3 * np.diff(ends).max():
        remarks.warn(
            f"The first interval runs from {start:g} to {ends[0]:g}; if it began later, say when, "
            f"as in --start {2 * ends[0] - ends[1]:g}."
        )
    return Intervals(ends - start, amounts, unit, end_time=end and end - start)


def _interval_ends(
    clock: Column, times: Array, counts: Column, options: Options, remarks: Remarks
) -> Array:
    meaning = options.intervals
    if meaning == "auto":
        pysrat = (plain(clock.heading), plain(counts.heading)) == ("time", "fault")
        meaning = "lengths" if pysrat or role(clock.heading) == "lengths" else "ends"
        if meaning == "ends" and len(set(times)) < len(times):
            repeated = np.setdiff1d(np.arange(len(times)), np.unique(times, return_index=True)[1])
            raise clock.error(
                int(repeated[0]),
                "comes twice; give --intervals lengths, or --intervals ends to add them up",
            )
        rising = len(times) > 4 and np.all(np.diff(times) > 0)
        if meaning == "lengths" and rising and plain(clock.heading) != "intervallength":
            raise InputError(
                f"{clock.name} should hold the intervals' lengths but keeps rising, as their ends "
                "would; give --intervals ends or --intervals lengths"
            )
    remarks.note(f"The {meaning} of the intervals from {clock.name}.")
    return np.cumsum(times) if meaning == "lengths" else times


def _doubt_counts(column: Column, counts: Array, remarks: Remarks) -> None:
    """Counts that never fall, a slip or two aside, may be running totals."""
    steps = np.diff(counts)
    if len(set(counts)) <= 3 or (steps < 0).sum() > (steps > 0).sum() // 15:
        return
    named = role(column.heading) == "counts"
    levels_off = counts[-1] - counts[len(steps) * 2 // 3] < (counts[-1] - counts[0]) / 4
    doubt = f"{column.name} {'hardly' if (steps < 0).any() else 'never'} falls"
    if not named or (levels_off and len(counts) > 5):
        raise InputError(
            f"{doubt}, so it could hold running totals; give --shape counts or --shape cumulative"
        )
    if counts[0] <= 1 and np.all(steps == 1):
        remarks.warn(
            f"The {column.name} is just 1, 2, 3, ..., like row numbers; if the failures are in "
            "another column, name it with --column."
        )
    else:
        remarks.warn(f"The {doubt}; if it holds running totals, give --shape cumulative.")


def _effort(column: Column, effort: Array, order: Order, remarks: Remarks) -> Array:
    if _names.is_running(column.heading):
        check_rising(column, effort, order, "not running totals, change the heading")
        return np.diff(effort, prepend=0)
    if len(effort) > 5 and np.all(np.diff(effort) > 0):
        remarks.warn(
            f"The effort in {column.name} keeps rising, and is taken as that of each interval; "
            "if it is a running total, give it as --time-column instead."
        )
    return effort


def _hint_at_effort(table: Table, layout: Layout, remarks: Remarks) -> None:
    for place in table.having("effort"):
        varies = len(set(table.sample(place))) > 1 and holds(table, place, _numbers.is_number)
        if varies and place not in (layout.values, layout.clock):
            name = table.headings[place]
            remarks.warn(
                f"Column {quote(name)} may be test effort. If so, the failures may only follow "
                f"the amount of testing; --effort {as_typed(name)} makes it the clock."
            )
            return
