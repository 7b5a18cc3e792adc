"""Find the log among a workbook's sheets."""

from contextlib import suppress
from itertools import islice

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _dates, _table
from reliability_lib.growth.readers._formats import _heading, _sheets
from reliability_lib.growth.readers._formats._sheets import Sheet
from reliability_lib.growth.readers._job import Job
from reliability_lib.growth.readers._names import counted, listing, plain, quote
from reliability_lib.growth.readers._table import Table

_OF_REPORTS = {"key", "title", "status", "severity", "priority", "type", "created", "assignee"}


def read(content: bytes, job: Job) -> Table:
    asked = {name.strip().casefold(): name for name in job.sheet if name.strip()}
    every = _sheets.read(content, lambda name: not asked or name.strip().casefold() in asked)
    names = [sheet.name for sheet in every]
    for key in asked.keys() - {name.strip().casefold() for name in names}:
        raise InputError(f"there is no sheet {quote(asked[key])} among {listing(names, 40)}")
    if not (looks := {sheet: _look(sheet, job) for sheet in every if sheet.cells}):
        raise InputError("the sheet is empty" if asked else "the workbook is empty")
    best = max(merit for merit, _ in looks.values())
    sheets = [sheet for sheet, (merit, _) in looks.items() if asked or merit == best]
    first, *lists = (looks[sheet][1] for sheet in sheets)
    if not all(headings and headings == first for headings in lists):
        raise InputError(
            f"the workbook has several sheets: {listing(names, 40)}; choose one with --sheet. "
            "Only lists of bugs with the same headings can be joined"
        )
    read = listing(sheet.name for sheet in sheets)
    others = listing((sheet.name for sheet in every if sheet not in sheets), 5)
    job.note(f"Workbook, sheet {read} of {len(names)}{others and f' (--sheet chooses {others})'}.")
    if (hidden := [sheet.name for sheet in every if sheet.hidden]) and not asked:
        job.warn(f"The workbook hides {listing(hidden, 5)}; {read} was read.")
    if any(sheet.hides_rows for sheet in sheets):
        job.warn("The workbook has hidden or filtered rows. All were read; --where chooses rows.")
    tables = {sheet.name: _heading.tabulate(sheet.rows(), job) for sheet in sheets}
    table = _joined(tables, job) if len(tables) > 1 else tables[sheets[0].name]
    if unsaved := sum(row.count(_table.UNSAVED) for _, row in table.rows):
        job.warn(f"The sheet has {counted(unsaved, 'formula')} without a saved value.")
    return table


def _joined(tables: dict[str, Table], job: Job) -> Table:
    job.warn(
        f"Sheets {listing(tables)} have the same headings, and are read as one list with a column "
        "'Sheet'. If they are different products or releases, choose one with --sheet."
    )
    rows = [(line, [name, *row]) for name, table in tables.items() for line, row in table.rows]
    joined = Table(["Sheet", *max((table.headings for table in tables.values()), key=len)], rows)
    # A sheet may copy another's rows, but it may also number its own from 1.
    same = [c for c in joined.columns[1:] if c.role not in ("status", "resolution", "closed")]
    _table.drop_repeats(joined, same, "sheet", job)
    return joined


def _look(sheet: Sheet, job: Job) -> tuple[tuple[bool, bool, int], dict[int, str]]:
    """Return how much a sheet looks like a log, and its headings if it is a list of reports."""
    top = list(islice(sheet.rows(), 4 * _table.TOP))
    _, known = _heading.find(_table.filled(top)[0], job.columns)
    signs, headings = 0, {}
    with suppress(InputError):
        table = _heading.tabulate(top, job.aside())
        dated = sum(any(map(_dates.looks_dated, row[:100])) for _, row in table.rows)
        if dated > len(table.rows) / 4:  # a report may take up several rows
            signs = len(_OF_REPORTS & {column.role for column in table.columns})
        headings = {c.place: plain(c.heading) for c in table.columns if not c.heading.isdigit()}
    return (known > 0, not sheet.hidden, min(signs, 2)), headings if signs else {}
