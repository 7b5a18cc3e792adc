"""Decide which columns of a table hold the log, and in what shape."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from reliability_lib._checks import InputError
from reliability_lib._reading_options import SHAPES
from reliability_lib.growth.readers import _dates, _numbers
from reliability_lib.growth.readers._names import listing, quote, role, typed
from reliability_lib.growth.readers._options import Options, Remarks
from reliability_lib.growth.readers._table import UNSAVED, Table

_TIMED = ("times", "gaps")
_COUNTED = ("counts", "cumulative", "failures", "total")
_DATED = ("created", "date", "found")
_CLOCKS = ("ends", "time", "lengths", "date", "created", "elapsed")
_ROLES_FOR = {
    "times": ("times", "elapsed", "time", "ends"),
    "gaps": ("gaps", "time"),
    "counts": ("counts", "failures", "total"),
    "cumulative": ("cumulative", "total", "failures"),
    "dates": _DATED,
}
_SHAPE_OF = {name: name for name in SHAPES} | dict.fromkeys(_DATED, "dates")
_SHAPE_OF |= {"failures": "counts", "total": "counts", "elapsed": "times"}
_TWINS = {"times": "gaps", "counts": "cumulative"}
_ASK_SHAPE = "give --shape " + ", ".join(SHAPES[:-1]) + f" or {SHAPES[-1]}"
_EPOCH = re.compile(r"1\d{9}(\d{3})?(\.\d+)?")


@dataclass(frozen=True)
class Layout:
    """Columns by their place. The `twin` holds the same data in another shape, as a check."""

    shape: str
    values: int
    clock: int | None = None  # the intervals of counts
    twin: int | None = None
    indicator: int | None = None
    numbering: int | None = None
    effort: int | None = None


def decide(table: Table, options: Options, remarks: Remarks) -> Layout:
    """Follow the options, then the headings, then what the cells hold; else offer the choices."""
    values, clock, effort = (
        table.find(name) if name else None
        for name in (options.column, options.time_column, options.effort)
    )
    roles = _roles(table, besides=effort)
    if values is None and len(table.headings) == 1:
        values = 0

    def one_of(names: tuple[str, ...], option: str) -> int | None:
        for name in names:
            if places := [place for place in roles.get(name, []) if place != values]:
                return _only(table, places, option)
        return None

    shape = options.shape or _shape(table, roles, values)
    counted = shape in ("counts", "cumulative")
    if effort is not None and not counted:
        raise InputError(f"--effort needs failures counted per interval, and this log has {shape}")
    if values is None:
        values = one_of(_ROLES_FOR[shape], "--column")
    if values is None and shape == "dates":
        values = _date_column(table, remarks)
    if values is None:
        others = [place for place in range(len(table.headings)) if place not in (clock, effort)]
        if counted and clock is None and len(others) == 2:
            clock = others.pop(0)
        elif len(others) == 2 and roles.get("number") == [0]:
            others.pop(0)
        if len(others) != 1:
            raise InputError(f"name the column of {shape} with --column; {_offer(table)}")
        values = others[0]

    if shape == "dates":
        if not options.shape:
            _refuse_numbers_by_date(table, values, options.date_order)
        if role(table.headings[values]) == "later":
            remarks.warn(
                f"Column {quote(table.headings[values])} does not say when a bug was reported, so "
                "the trend may be that of the fixing; export the date of creation if you can."
            )
        return Layout(shape, values)
    chosen = options.shape or options.column
    twin = None if chosen or shape not in _TWINS else one_of((_TWINS[shape],), "--column")
    if not counted:
        numbers = (p for p in roles.get("number", []) if p != values)
        numbering = next(
            (p for p in numbers if all(map(str.isdecimal, table.column(p).cells))), None
        )
        return Layout(shape, values, twin=twin, numbering=numbering)
    if clock is None:
        clock = one_of(_CLOCKS, "--time-column")
    if clock is None:
        _hint_at_clock(table, (values, twin, effort), remarks)
    indicator = one_of(("indicator",), "--column") if shape == "counts" else None
    return Layout(shape, values, clock, twin, indicator, effort=effort)


def holds(table: Table, place: int, test: Callable[[str], object]) -> bool:
    """Do most of a column's filled cells pass the test?"""
    cells = table.sample(place)
    cells = cells[:: len(cells) // 20 + 1]
    return sum(bool(test(cell)) for cell in cells) > len(cells) / 2


def _is_date(cell: str) -> bool:
    return _dates.looks_dated(cell) or bool(_EPOCH.fullmatch(cell))


def _roles(table: Table, besides: int | None) -> dict[str, list[int]]:
    """Return the columns by role, where the cells bear their headings out."""
    dated = any(holds(table, p, _dates.could_be_dated) for p in table.having(*_DATED, "ends"))
    found: dict[str, list[int]] = {}
    for name, places in table.roles.items():
        for place in (place for place in places if place != besides):
            actual = name
            numeric = holds(table, place, lambda cell: cell == UNSAVED or _numbers.is_number(cell))
            if name in _DATED and numeric and not holds(table, place, _could_be_date):
                # "Created" beside a date is a number of reports; "Date" may number the days.
                actual = "ends" if name == "date" else "failures" if dated else name
            elif name in _TIMED + _COUNTED and holds(table, place, _dates.looks_dated):
                actual = "found"
            elif dated and name in (*_TIMED, *_COUNTED, "ends", "time") and table.sample(place):
                actual = name if numeric or holds(table, place, _could_be_date) else "text"
            found.setdefault(actual, []).append(place)
    # A list of failures may number them under a heading such as "Cumulative Failure Count".
    if found.keys() & {*_TIMED, "elapsed", "created"}:
        for name in found.keys() & {"cumulative", "total", "failures"}:
            cells = {re.sub(r"[.,]0+$", "", cell) for cell in table.column(found[name][0]).cells}
            if cells == set(map(str, range(1, len(table.rows) + 1))):
                found.setdefault("number", found.pop(name))
    if "elapsed" in found and not found.keys() & {"times", *_COUNTED}:
        found["times"] = found.pop("elapsed")
    return found


def _could_be_date(cell: str) -> bool:
    return cell == UNSAVED or _dates.could_be_dated(cell)


def _shape(table: Table, roles: dict[str, list[int]], values: int | None) -> str:
    if values is not None:
        known = next((name for name, places in roles.items() if values in places), None)
        if holds(table, values, _dates.looks_dated):
            return "dates"
        if known in _SHAPE_OF:
            return _SHAPE_OF[known]
        if holds(table, values, _is_date):
            return "dates"
        raise InputError(
            f"column {quote(table.headings[values])} could hold failure times, gaps or counts; "
            + _ASK_SHAPE
        )
    if "created" in roles and "title" in roles:
        return "dates"
    kinds = ([name for name in kind if name in roles] for kind in (_TIMED, _COUNTED, ["created"]))
    rivals = [names[0] for names in kinds if names]
    if len(rivals) > 1:
        first, second = (quote(table.headings[roles[name][0]]) for name in rivals[:2])
        raise InputError(
            f"the columns {first} and {second} are different kinds of log; {_ASK_SHAPE}"
        )
    if rivals:
        return _SHAPE_OF[rivals[0]]
    if roles.keys() & set(_DATED) or _holding(table, _is_date):
        return "dates"
    if roles.keys() & {"title", "type", "outcome"}:
        raise InputError(
            "no column says when the reports were created; export that date too, or name a "
            f"column with --column and --shape. The columns are {listing(table.headings)}"
        )
    raise InputError(
        f"no heading says what the log is; name the column with --column and {_ASK_SHAPE}; "
        + _offer(table)
    )


def _holding(table: Table, test: Callable[[str], object]) -> list[int]:
    return [place for place in range(len(table.headings[:500])) if holds(table, place, test)]


def _offer(table: Table) -> str:
    numeric = [table.headings[place] for place in _holding(table, _numbers.is_number)]
    shares = " (percentages are not counts)" * any("%" in name for name in numeric)
    if numeric:
        return f"the columns of numbers are {listing(numeric)}{shares}"
    return f"the columns are {listing(table.headings)}"


def _date_column(table: Table, remarks: Remarks) -> int | None:
    """Failing a known heading, take the one column of dates that could be those of the reports."""
    dated = [p for p in _holding(table, _is_date) if p not in table.having("key", "version")]
    likely = [place for place in dated if place not in table.having("later")]
    if len(likely) == 1:
        remarks.warn(
            f"No known heading says when the reports were made, so column "
            f"{quote(table.headings[likely[0]])} is taken for that; --column names another."
        )
        return likely[0]
    if likely:
        bare = table.headings[likely[0]] == str(likely[0] + 1)
        raise InputError(
            ("there is no heading, and" if bare else "no known heading dates the reports, and")
            + f" columns {listing(table.headings[p] for p in likely)} hold dates; name the date "
            f"of creation, as in --column {typed(table.headings[likely[0]])} --shape dates"
        )
    if dated:
        raise InputError(
            f"there is no creation date, only {listing(table.headings[p] for p in dated)}; export "
            f"the date of creation too, or use --column {typed(table.headings[dated[0]])} "
            "in spite of that"
        )
    return None


def _hint_at_clock(table: Table, used: tuple[int | None, ...], remarks: Remarks) -> None:
    """Offer a column of dates, or of rising numbers that do more than count the rows."""
    for place in _holding(table, lambda cell: _is_date(cell) or _numbers.is_number(cell)):
        cells = table.column(place).cells
        try:
            steps = {float(b) - float(a) for a, b in pairwise(cells)}
            likely = len(cells) > 4 and min(steps) > 0 and steps != {1}
        except ValueError:
            likely = holds(table, place, _is_date)
        if likely and place not in used and role(table.headings[place]) != "cumulative":
            name = table.headings[place]
            remarks.warn(
                f"Each row is taken as one unit of time; if column {quote(name)} says when the "
                f"failures came, give --time-column {typed(name)}."
            )
            return


def _refuse_numbers_by_date(table: Table, dates: int, order: str) -> None:
    """A row for each day or week is not a row for each bug."""
    labels = table.having("severity", "priority", "version", "target")
    numeric = [
        place
        for place in _holding(table, _numbers.is_number)
        if place not in (dates, *labels) and not _names_rows(table, place)
    ]
    listed = (
        table.having("title")
        or set(table.having("key")) - set(numeric)
        or (table.having("created") and table.having("type"))
    )
    if not numeric or listed or len(table.rows) < 3:
        return
    column = table.column(dates)
    column = replace(column, cells=list(map(_dates.first_day, column.cells)))
    moments = Counter(_dates.read(column, order, Remarks())[0])
    steps = Counter((b - a).days for a, b in pairwise(sorted(moments)))
    steps[30] += sum(steps.pop(month, 0) for month in (28, 29, 31))
    regular = any(step and count > 0.6 * steps.total() for step, count in steps.items())
    even = max(Counter(moments.values()).values()) > 0.8 * len(moments)
    whole_days = len(moments) == len(table.rows) and len({each.time() for each in moments}) == 1
    if (regular and even) or (whole_days and 2 * len(numeric) >= len(table.headings)):
        names = [table.headings[place] for place in numeric]
        raise InputError(
            f"this is a table of numbers by date ({listing(names, 8)}), not a list of bugs; name "
            f"the failures, as in --column {typed(names[0])} --shape counts --time-column "
            f"{typed(table.headings[dates])}, or give --shape dates if each row is one bug"
        )


def _names_rows(table: Table, place: int) -> bool:
    cells = table.column(place).cells
    if place in table.having("number", "key"):
        return len(set(cells)) > 0.9 * len(cells)
    return cells[0] in ("0", "1") and cells == [str(int(cells[0]) + n) for n in range(len(cells))]


def _only(table: Table, places: list[int], option: str) -> int:
    if any(table.column(place).cells != table.column(places[0]).cells for place in places[1:]):
        listed = " and ".join(f"{quote(table.headings[p])} (column {p + 1})" for p in places[:3])
        raise InputError(f"{listed} could each be meant; choose one with {option}")
    return places[0]
