"""Judge columns by what their cells hold, where the headings say too little."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _dates, _numbers
from reliability_lib.growth.readers._names import as_typed, listing, quote, role
from reliability_lib.growth.readers._options import Remarks
from reliability_lib.growth.readers._table import UNSAVED, Table

_EPOCH = re.compile(r"1\d{9}(\d{3})?(\.\d+)?")


def holds(table: Table, place: int, test: Callable[[str], object]) -> bool:
    """Do most of a column's filled cells pass the test?"""
    cells = table.sample(place)
    cells = cells[:: len(cells) // 20 + 1]
    return sum(bool(test(cell)) for cell in cells) > len(cells) / 2


def is_date(cell: str) -> bool:
    return _dates.looks_dated(cell) or bool(_EPOCH.fullmatch(cell))


def could_be_date(cell: str) -> bool:
    return cell == UNSAVED or _dates.could_be_dated(cell)


def holding(table: Table, test: Callable[[str], object]) -> list[int]:
    return [place for place in range(len(table.headings[:500])) if holds(table, place, test)]


def offer(table: Table) -> str:
    numeric = [table.headings[place] for place in holding(table, _numbers.is_number)]
    shares = " (percentages are not counts)" * any("%" in name for name in numeric)
    if numeric:
        return f"the columns of numbers are {listing(numeric)}{shares}"
    return f"the columns are {listing(table.headings)}"


def date_column(table: Table, remarks: Remarks) -> int | None:
    """Failing a known heading, take the one column of dates that could be those of the reports."""
    dated = [p for p in holding(table, is_date) if p not in table.having("key", "version")]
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
            f"of creation, as in --column {as_typed(table.headings[likely[0]])} --shape dates"
        )
    if dated:
        raise InputError(
            f"there is no creation date, only {listing(table.headings[p] for p in dated)}; export "
            f"the date of creation too, or use --column {as_typed(table.headings[dated[0]])} "
            "in spite of that"
        )
    return None


def hint_at_clock(table: Table, used: tuple[int | None, ...], remarks: Remarks) -> None:
    """Offer a column of dates, or of rising numbers that do more than count the rows."""
    for place in holding(table, lambda cell: is_date(cell) or _numbers.is_number(cell)):
        cells = table.column(place).cells
        try:
            steps = {float(b) - float(a) for a, b in pairwise(cells)}
            likely = len(cells) > 4 and min(steps) > 0 and steps != {1}
        except ValueError:
            likely = holds(table, place, is_date)
        if likely and place not in used and role(table.headings[place]) != "cumulative":
            name = table.headings[place]
            remarks.warn(
                f"Each row is taken as one unit of time; if column {quote(name)} says when the "
                f"failures came, give --time-column {as_typed(name)}."
            )
            return


def refuse_numbers_by_date(table: Table, dates: int, order: str) -> None:
    """A row for each day or week is not a row for each bug."""
    labels = table.having("severity", "priority", "version", "target")
    numeric = [
        place
        for place in holding(table, _numbers.is_number)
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
            f"the failures, as in --column {as_typed(names[0])} --shape counts --time-column "
            f"{as_typed(table.headings[dates])}, or give --shape dates if each row is one bug"
        )


def _names_rows(table: Table, place: int) -> bool:
    cells = table.column(place).cells
    if place in table.having("number", "key"):
        return len(set(cells)) > 0.9 * len(cells)
    return cells[0] in ("0", "1") and cells == [str(int(cells[0]) + n) for n in range(len(cells))]
