"""Read dates as trackers and spreadsheets spell them.

General parsers guess row by row and fill in what is missing. Here a column has one order of day
and month, and a cell is either a whole date or an error.
"""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from reliability_lib.growth.readers._table import Column

_MONTH_NAMES = (
    "jan янв січ ene",
    "feb фев лют fév fev",
    "mar мар бер mär mrz",
    "apr апр кві avr abr",
    "may мая май тра mai",
    "jun июн чер juin",
    "jul июл лип juil",
    "aug авг сер aoû ago",
    "sep сен вер",
    "oct окт жов okt",
    "nov ноя лис",
    "dec дек гру dez déc dic",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_ZONES = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{
        "bst": 1,
        "west": 1,
        "cet": 1,
        "cest": 2,
        "eet": 2,
        "eest": 3,
        "msk": 3,
        "jst": 9,
        "aest": 10,
    },
}
_SERIAL = re.compile(r"[345]\d{4}(?:[.,]\d+)?")  # the years 1982 to 2064
_SERIAL_ZERO = datetime(1899, 12, 30)
_WORD = r"[^\W\d_]{3,9}"
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
    rf"(?:(?P<a>\d{{1,4}}|{_WORD})(?:st|nd|rd|th)?[-/.,\s]+(?P<b>\d\d?|{_WORD})(?:st|nd|rd|th)?"
    r"[-/.,\s]+(?P<c>\d{4}|\d\d?)|(?P<packed>(?:19|20)\d{6}))\.?(?:\s*г\.?)?"
    r"(?:(?:t|,?\s+(?:at\s+)?)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<zone>[a-z]{1,4})?\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
    r"(?:\s*(?:utc|\([\w ]+\)))?)?"
)


def looks_dated(cell: str) -> bool:
    """Is this a date, and not a number that could be one?"""
    stamp = _match(cell)
    if not stamp or stamp["packed"]:
        return False
    return all(
        part.isdigit() or part[:3] in _MONTHS or part[:4] in _MONTHS
        for part in (stamp["a"], stamp["b"])
    )


def read(column: Column, order: str, notes: list[str]) -> tuple[list[datetime], str]:
    """Return a column's dates, in UTC where they have a zone, and their order of day and month."""
    if all(map(_SERIAL.fullmatch, column.cells)):
        notes.append("Dates are spreadsheet day numbers, counted from 1900.")
        days = (float(cell.replace(",", ".")) for cell in column.cells)
        return [_SERIAL_ZERO + timedelta(seconds=round(86400 * day)) for day in days], order
    stamps = {}
    for index, cell in enumerate(column.cells):
        if cell not in stamps:
            if not (stamp := _match(cell)):
                raise column.error(index, "is not a date that can be read; 2025-03-31 is")
            stamps[cell] = stamp
    open_order = [stamp for stamp in stamps.values() if _order_is_open(stamp)]
    if open_order:
        order = _settle(column, open_order) if order == "auto" else order
        notes.append(f"Dates have the {'day' if order == 'dmy' else 'month'} first.")
    if any(stamp["zone"] or stamp["sign"] for stamp in stamps.values()):
        notes.append("Times with a zone are converted to UTC.")
    moments = {}
    for cell, stamp in stamps.items():
        try:
            moments[cell] = _moment(stamp, order)
        except (ValueError, KeyError, OverflowError):
            hint = "; check --date-order" if _order_is_open(stamp) else ""
            raise column.error(
                column.cells.index(cell), f"has no such day, time or zone{hint}"
            ) from None
    return [moments[cell] for cell in column.cells], order


def _match(cell: str) -> re.Match[str] | None:
    return _STAMP.fullmatch(cell.lower()) if len(cell) < 80 else None


def _order_is_open(stamp: re.Match[str]) -> bool:
    return not stamp["packed"] and len(stamp["a"]) < 3 and stamp["b"].isdigit()


def _settle(column: Column, stamps: Sequence[re.Match[str]]) -> str:
    for stamp in stamps:
        if max(int(stamp["a"]), int(stamp["b"])) > 12:
            return "dmy" if int(stamp["a"]) > 12 else "mdy"
    for stamp in stamps:
        if int(stamp["a"]) != int(stamp["b"]):
            index = [cell.lower() for cell in column.cells].index(stamp.string)
            raise column.error(
                index,
                "could have the day or the month first; give --date-order dmy or --date-order mdy",
            )
    return "dmy"


def _moment(stamp: re.Match[str], order: str) -> datetime:
    first, second, third = stamp["a"], stamp["b"], stamp["c"]
    if packed := stamp["packed"]:
        year, month, day = packed[:4], packed[4:6], packed[6:]
    elif first.isdigit() and len(first) > 2:
        year, month, day = first, second, third
    elif not first.isdigit() or (second.isdigit() and order == "mdy"):
        year, month, day = third, first, second
    else:
        year, month, day = third, second, first
    if len(year) not in (2, 4):
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    month_number = int(month) if month.isdigit() else _MONTHS.get(month[:4]) or _MONTHS[month[:3]]
    hour = int(stamp["hour"] or 0)
    if stamp["half"]:
        hour = hour % 12 + 12 * (stamp["half"] == "p")
    offset = 60 * int(stamp["hours"] or 0) + int(stamp["minutes"] or 0)
    offset = (-offset if stamp["sign"] == "-" else offset) + 60 * _ZONES[stamp["zone"] or "z"]
    seconds = float((stamp["second"] or "0").replace(",", "."))
    local = datetime(century + int(year), month_number, int(day), hour, int(stamp["minute"] or 0))
    return local + timedelta(seconds=seconds - 60 * offset)
