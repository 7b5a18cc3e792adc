"""Turn columns of numbers into a log, checking those that say the same thing twice."""

import numpy as np
from numpy.typing import NDArray

from reliability_lib._checks import InputError
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import _dated_logs, _dates, _numbers
from reliability_lib.growth.readers._layout import Layout
from reliability_lib.growth.readers._names import plain, quote, role
from reliability_lib.growth.readers._options import Options
from reliability_lib.growth.readers._table import Column, Table

Array = NDArray[np.float64]

_UNITS = ("second", "minute", "hour", "day", "week", "month")


def from_times(table: Table, layout: Layout, options: Options, notes: list[str]) -> FailureLog:
    """Read failure times, or the gaps between them."""
    numbering = table.roles.get("number", [None])[0]
    if numbering == layout.values or (
        numbering is not None and not all(map(str.isdecimal, table.column(numbering).cells))
    ):
        numbering = None
    columns, read = _read(table, [layout.values, layout.twin, numbering], options, notes)
    column, values = columns[layout.values], read[layout.values]
    order = np.argsort(values, kind="stable") if layout.shape == "times" else np.arange(len(values))
    if numbering is not None:
        order = np.argsort(read[numbering], kind="stable")
        if np.any(np.diff(read[numbering][order]) != 1):
            notes.append(
                f"The numbers in {columns[numbering].name} skip or repeat: check for missing rows."
            )
    elif layout.twin is not None:  # among ties, the failure that ends a gap comes first
        order = np.lexsort((-read[layout.twin], values))
    _note_order(order, notes)
    if layout.shape == "gaps":
        notes.append(f"Gaps between failures from {column.name}.")
        times = np.cumsum(values[order])
    else:
        notes.append(f"Failure times from {column.name}.")
        times = values[order]
        if layout.twin is not None:
            _check_twins(
                column,
                times,
                columns[layout.twin],
                read[layout.twin][order],
                order,
                "times or --shape gaps",
            )
            notes.append(f"The gaps in {columns[layout.twin].name} agree with them.")
        _check_rising(column, times, order, "if these are gaps, give --shape gaps")
    start, end = _window(options, times[0])
    return FailureLog.from_times(times - start, end_time=end, unit=_unit(column))


def from_counts(table: Table, layout: Layout, options: Options, notes: list[str]) -> FailureLog:
    """Read counts or running totals, over intervals that are numbered, measured or dated."""
    clock = None if layout.clock is None else table.column(layout.clock)
    dated = clock is not None and (
        _dates.looks_dated(clock.cells[0]) or role(clock.heading) in ("date", "created")
    )
    places = [layout.values, layout.twin, layout.indicator, None if dated else layout.clock]
    columns, read = _read(table, places, options, notes)
    for place in (each for each in read if each != layout.clock):
        if (broken := np.flatnonzero(read[place] % 1)).size:
            raise columns[place].error(int(broken[0]), "is not a whole count")
    column, values = columns[layout.values], read[layout.values]
    notes.append(
        f"{'Counts' if layout.shape == 'counts' else 'Running totals'} from {column.name}."
    )

    if clock and dated:
        moments, date_order = _dates.read(clock, options.date_order, notes)
        ends = np.array([(moment - moments[0]).total_seconds() for moment in moments])
    elif clock and layout.clock is not None:
        ends = _interval_ends(clock, read[layout.clock], column, options, notes)
    else:
        notes.append("Each row is one unit of time (--time-column names a column of times).")
        ends = np.arange(1.0, len(values) + 1)
    order = np.argsort(ends, kind="stable")
    _note_order(order, notes)
    ends, counts = ends[order], values[order]
    if layout.shape == "cumulative":
        _check_rising(
            column, counts, order, "if these are counts per interval, give --shape counts"
        )
        counts = np.diff(counts, prepend=0)
    elif layout.twin is not None:
        _check_twins(
            columns[layout.twin],
            read[layout.twin][order],
            column,
            counts,
            order,
            "counts or --shape cumulative",
        )
        notes.append(f"The totals in {columns[layout.twin].name} agree with them.")
    elif (
        role(column.heading) == "failures"
        and not options.shape
        and len(set(counts)) > 3
        and np.all(np.diff(counts) >= 0)
    ):
        raise InputError(
            f"{column.name} never falls, so it could hold running totals; "
            "give --shape counts or --shape cumulative"
        )

    if clock and dated:
        return _dated_logs.from_counts(
            [moments[i] for i in order], counts, date_order, options, notes
        )
    unit = _unit(clock) if clock else "intervals"
    if layout.indicator is not None and (marked := read[layout.indicator][order]).any():
        start, end = _window(options, ends[0])
        if not counts.any():
            notes[-2:] = [f"Failure times from {columns[layout.indicator].name} and the intervals."]
            times = np.repeat(ends, np.minimum(marked, 1).astype(int)) - start
            return FailureLog.from_times(times, end_time=end or ends[-1] - start, unit=unit)
        notes.append(
            f"Each failure marked in {columns[layout.indicator].name} counts in its interval."
        )
        counts = counts + marked
    return _counted(ends, counts, unit, options, notes)


def _counted(
    ends: Array, counts: Array, unit: str, options: Options, notes: list[str]
) -> FailureLog:
    ends, places = np.unique(ends, return_inverse=True)
    if len(ends) < len(counts):
        notes.append("Rows with the same time are added up.")
    counts = np.bincount(places, counts).astype(float)
    if ends[0] == 0 and len(ends) > 1:
        if counts[0]:
            notes.append(
                "The first row has failures at time 0, so times are the starts of intervals."
            )
            ends = np.append(ends[1:], 2 * ends[-1] - ends[-2])
        else:
            notes.append("The row at time 0 is the start of observation.")
            ends, counts = ends[1:], counts[1:]
    start, end = _window(options, ends[0])
    if len(ends) > 2 and ends[0] - start > 3 * np.diff(ends).max():
        notes.append(
            f"The first interval runs from {start:g} to {ends[0]:g}; "
            "if it began later, give --start."
        )
    return FailureLog.from_counts(counts, interval_ends=ends - start, end_time=end, unit=unit)


def _interval_ends(
    clock: Column, times: Array, counts: Column, options: Options, notes: list[str]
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
        if meaning == "lengths" and len(times) > 4 and np.all(np.diff(times) > 0):
            raise InputError(
                f"{clock.name} should hold the intervals' lengths but keeps rising, as their ends "
                "would; give --intervals ends or --intervals lengths"
            )
    notes.append(f"The {meaning} of the intervals from {clock.name}.")
    return np.cumsum(times) if meaning == "lengths" else times


def _read(
    table: Table, places: list[int | None], options: Options, notes: list[str]
) -> tuple[dict[int, Column], dict[int, Array]]:
    columns = {place: table.column(place) for place in places if place is not None}
    values = _numbers.read(list(columns.values()), options.decimal, table.delimiter, notes)
    return columns, dict(zip(columns, values, strict=True))


def _check_twins(
    totals_column: Column,
    totals: Array,
    steps_column: Column,
    steps: Array,
    order: NDArray[np.intp],
    shapes: str,
) -> None:
    """Each rise of the totals must be its step, give or take the last digit of a fraction."""
    both = np.append(totals, steps)
    decimals = next(
        (n for n in range(7) if np.allclose(both, both.round(n), rtol=1e-12, atol=0)), 7
    )
    slack = 1.5 * 10.0**-decimals * (decimals > 0) + 1e-9 * totals
    rises = np.diff(totals, prepend=0)
    if (wrong := np.flatnonzero(np.abs(rises - steps) > slack)).size:
        first = wrong[0]
        raise steps_column.error(
            int(order[first]),
            f"contradicts {totals_column.name}, which rises by {rises[first]:.10g} there; "
            f"mend it, or trust one of them with --shape {shapes}",
        )


def _check_rising(column: Column, values: Array, order: NDArray[np.intp], advice: str) -> None:
    if (falls := np.flatnonzero(np.diff(values) < 0)).size:
        raise column.error(int(order[falls[0] + 1]), f"is less than the value before it; {advice}")


def _note_order(order: NDArray[np.intp], notes: list[str]) -> None:
    if np.any(np.diff(order) < 0):
        notes.append("The rows were not in order of time, and are sorted.")


def _window(options: Options, first: float) -> tuple[float, float | None]:
    """Return the start of observation, and its end counted from that start."""

    def number(name: str, text: str) -> float:
        try:
            return float(text)
        except ValueError:
            raise InputError(
                f"this log has no dates, so --{name} must be a number; got {quote(text)}"
            ) from None

    start = number("start", options.start or "0")
    if not start <= first:
        raise InputError(f"--start {start:g} is after the log's first entry, at {first:g}")
    return start, number("end", options.end) - start if options.end else None


def _unit(column: Column) -> str:
    return next((f"{unit}s" for unit in _UNITS if unit in column.heading.lower()), "time units")
