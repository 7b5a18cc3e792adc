"""Decide which columns of a table hold the log, and in what shape."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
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
    # The reliability demonstration chart numbers its failures under "Cumulative Failure Count".
    for place in found.get("cumulative", [])[:1] if found.keys() & set(_TIMED) else []:
        if sorted(table.column(place).cells) == sorted(map(str, range(1, len(table.rows) + 1))):
            found["number"] = found.pop("cumulative")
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


def _refuse_numbers_by_date(table: Table, dates: int, order: str) -> None:
    """A row for each day or week is not a row for each bug."""
    labels = table.having("number", "key", "severity", "priority", "version", "target")
    numeric = [p for p in _holding(table, _numbers.is_number) if p != dates and p not in labels]
    if not numeric or table.having("title", "type") or len(table.rows) < 3:
        return
    moments = Counter(_dates.read(table.column(dates), order, Remarks())[0])
    steps = Counter(min((b - a).days, 28) for a, b in pairwise(sorted(moments)))
    usual = max(steps, key=lambda step: steps[step], default=0)
    regular = usual and steps[usual] > 0.6 * steps.total()
    even = max(Counter(moments.values()).values()) > 0.8 * len(moments)
    bare = len(numeric) + 1 == len(table.headings) and len(moments) == len(table.rows)
    if (regular and even) or (bare and len({moment.time() for moment in moments}) == 1):
        names = [table.headings[place] for place in numeric]
        raise InputError(
            f"this is a table of numbers by date ({listing(names, 8)}), not a list of bugs; name "
            f"the failures, as in --column {typed(names[0])} --shape counts --time-column "
            f"{typed(table.headings[dates])}, or give --shape dates if each row is one bug"
        )


def _only(table: Table, places: list[int], option: str) -> int:
    if any(table.column(place).cells != table.column(places[0]).cells for place in places[1:]):
        listed = " and ".join(f"{quote(table.headings[p])} (column {p + 1})" for p in places[:3])
        raise InputError(f"{listed} could each be meant; choose one with {option}")
    return places[0]
