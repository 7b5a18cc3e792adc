"""Rows of text as a table: find the heading, and say which rows hold no data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from reliability_lib._checks import InputError
from reliability_lib.growth.readers._names import plain, quote, role

MOST_ROWS = 1_000_000
MOST_CELLS = 20_000_000
MOST_BYTES = 256 * 2**20  # of a file, and of a workbook once unpacked
TOP = 50  # rows in which the heading is looked for

Row = tuple[int, list[str]]  # its line in the file, and its cells

# The start of a number or a date.
_VALUE = re.compile(
    r"[-+−]?[.,]?\d[\d\s.,'’/:T+eEZ-]*$|\d{1,4}[-/. ]+\w+\.?[-/. ]+\d|\w{3,9}\.?,? \d\d?\b.*\d{4}"
)
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "итого", "всего", "разом")


@dataclass(frozen=True)
class Column:
    """A column's cells, each with its line, so that an error can point at one."""

    heading: str
    cells: list[str]
    lines: list[int]

    @property
    def name(self) -> str:
        return f"column {quote(self.heading)}"

    def error(self, index: int, problem: str) -> InputError:
        cell = self.cells[index]
        if not cell:
            return InputError(
                f"line {self.lines[index]}: {self.name} is empty; fill it in or delete the row"
            )
        return InputError(f"line {self.lines[index]}: {quote(cell)} in {self.name} {problem}")


@dataclass(frozen=True)
class Table:
    """Data rows under headings. Without a heading row, the columns are named 1, 2, ..."""

    headings: list[str]
    rows: list[Row]
    delimiter: str = ""

    @cached_property
    def roles(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, heading in enumerate(self.headings):
            if known := role(heading):
                found.setdefault(known, []).append(index)
        return found

    def column(self, index: int) -> Column:
        cells = [row[index].strip() if index < len(row) else "" for _, row in self.rows]
        return Column(self.headings[index], cells, [line for line, _ in self.rows])

    def find(self, wanted: str) -> int:
        """Find a column by its heading or by its place, from 1."""
        for same in (str.strip, plain):
            matches = [
                i for i, heading in enumerate(self.headings) if same(heading) == same(wanted)
            ]
            if len(matches) == 1:
                return matches[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.headings):
            return int(wanted) - 1
        raise InputError(
            f"there is no one column {quote(wanted)}; the columns are {self.listing()}"
        )

    def listing(self) -> str:
        return ", ".join(map(quote, self.headings[:20])) + ", ..." * (len(self.headings) > 20)


def too_large(what: str) -> InputError:
    return InputError(
        f"{what}; the limits are {MOST_ROWS:,} rows, {MOST_CELLS:,} cells and "
        f"{MOST_BYTES >> 20} MB. Export fewer columns, or counts per day"
    )


def filled(rows: Iterable[Row]) -> list[Row]:
    """Collect the rows that are not blank, within the limits."""
    kept, cells = [], 0
    for line, row in rows:
        cells += len(row) or 1
        while row and not row[-1].strip():
            row.pop()
        if row:
            kept.append((line, row))
        if len(kept) > MOST_ROWS + TOP or cells > MOST_CELLS:
            raise too_large("there are too many rows or cells")
    return kept


def is_value(cell: str) -> bool:
    return bool(_VALUE.match(cell.strip()[:60]))


def find_heading(rows: Sequence[Row], wanted: Sequence[str]) -> tuple[int | None, int]:
    """Return the place of the heading row, if there is one, and how many of its names are known."""
    names = {plain(name) for name in wanted}
    best, best_merit = None, (False, 0, 0)
    for place, (_, row) in enumerate(rows[:TOP]):
        words = [cell for cell in row if cell.strip() and not is_value(cell)]
        values = sum(map(is_value, row))
        known = sum(bool(role(word)) or plain(word) in names for word in words)
        # A caption ("Created, 2024-03-01") or a bug whose status is "Opened" has values too.
        merit = (not values, known, len(words))
        under_a_title = merit == best_merit and best == place - 1 and not values
        if known and len(words) > values and (merit > best_merit or under_a_title):
            best, best_merit = place, merit
    if best is None:
        first_data = next(
            (p for p, (_, row) in enumerate(rows[:TOP]) if any(map(is_value, row))), 1
        )
        best = first_data - 1 if first_data and rows else None
    return best, best_merit[1]


def tabulate(
    rows: list[Row], wanted: Sequence[str], notes: list[str], delimiter: str = ""
) -> Table:
    """Part the heading from the data. Whatever else is left out is noted."""
    if not rows:
        raise InputError("the file is empty")
    place, _ = find_heading(rows, wanted)
    heading = [] if place is None else [cell.strip() for cell in rows[place][1]]
    if place:
        notes.append(f"Skipped {_lines(rows[:place])} above the heading.")
    data: list[Row] = []
    asides: list[Row] = []
    for entry in rows[0 if place is None else place + 1 :]:
        row = entry[1]
        comment = (
            len(row) == 1 and row[0].lstrip().startswith("#") and not row[0].lstrip()[1:2].isdigit()
        )
        (asides if comment or row == heading else data).append(entry)
    if data and plain(next(cell for cell in data[-1][1] if cell.strip())) in _TOTALS:
        asides.append(data.pop())
    if asides:
        notes.append(f"Skipped {_lines(asides)}: comments, repeated headings or totals.")
    if not data:
        raise InputError("there are no rows of data")
    if len(data) > MOST_ROWS:
        raise too_large(f"there are {len(data):,} rows")

    line, widest = max(data, key=lambda entry: len(entry[1]))
    if delimiter == "," and heading and len(widest) > len(heading):
        raise InputError(
            f"line {line} has {len(widest)} fields but the heading has {len(heading)}; "
            "put quotes around values that hold a comma, or name every column"
        )
    heading += [""] * (len(widest) - len(heading))
    # A sheet's table may start in any column.
    margin = next(
        i
        for i, name in enumerate(heading)
        if name or any(i < len(r) and r[i].strip() for _, r in data)
    )
    if margin:
        heading, data = heading[margin:], [(line, row[margin:]) for line, row in data]
    return Table([name or str(i + 1) for i, name in enumerate(heading)], data, delimiter)


def _lines(rows: Sequence[Row]) -> str:
    listed = ", ".join(str(line) for line, _ in rows[:8])
    return f"line{'s' * (len(rows) > 1)} {listed}" + f" and {len(rows) - 8} more" * (len(rows) > 8)
