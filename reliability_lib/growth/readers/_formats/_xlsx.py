"""The sheets of an xlsx file. Its relationships name its parts, which may be anywhere."""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from reliability_lib._checks import InputError
from reliability_lib.growth.readers._formats._cells import Budget, Sheet
from reliability_lib.growth.readers._formats._package import (
    Package,
    attributes,
    count_tags,
    elements,
)
from reliability_lib.growth.readers._table import UNSAVED, as_text

_DATE_FORMAT = re.compile(r"1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|.*[dmyhs].*", re.I)  # id or code
_LITERAL = re.compile(r'".*?"|[\\_*].|\[(?![hms]+\]).*?\]')  # in a format's code
_LAST_DAY_NUMBER = 2_900_000  # just short of the year 9999
_FIRST_DAY_NUMBER = 367  # a number within the calendar's first year is a time of day or a duration
_NO_PART = b"<none/>"


class _Link(NamedTuple):
    kind: str  # the last word of the relationship's type, such as "worksheet"
    path: str


@dataclass(frozen=True)
class _Book:
    """What the whole workbook says of the cells in its sheets."""

    shared_texts: list[str]
    date_styles: set[str]
    day_zero: datetime

    def text_of(self, cell: Element) -> str:
        kind, saved = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr":
            return "".join(map(_joined_runs, cell.iter("is")))
        if not saved:
            return UNSAVED if kind != "str" and cell.find("f") is not None else ""
        if kind == "n":
            return _number(saved, self.day_zero if cell.get("s") in self.date_styles else None)
        if kind == "b":
            return str(saved == "1")
        return self.shared_texts[int(saved)] if kind == "s" else saved


def read(package: Package, wanted: Callable[[str], bool]) -> Iterator[Sheet]:
    """Yield every sheet. Only those with a wanted name are filled."""
    main = _path_of(_links(package, ""), "officeDocument", "xl/workbook.xml")
    (workbook,) = elements(package.read(main), "workbook")
    links, entries, budget = _links(package, main), list(workbook.iter("sheet")), Budget()
    budget.charge(sheets=len(entries))

    def part(path: str) -> bytes:
        return package.read(path) if path in package else _NO_PART

    paths = {
        entry: links[link].path
        for entry in entries
        if wanted(entry.attrib["name"]) and (link := attributes(entry)["id"]) in links
    }
    if len(set(paths.values())) < len(paths):  # which would multiply what is unpacked
        raise ValueError("two sheets share a part")
    xml_of_sheet = {entry: part(path) for entry, path in paths.items()}
    count_tags(xml_of_sheet.values())

    settings = {key for each in workbook for key, value in each.items() if value in ("1", "true")}
    texts = part(_path_of(links, "sharedStrings", "xl/sharedstrings.xml"))
    book = _Book(
        shared_texts=[_joined_runs(each) for each in elements(texts, "si")],
        date_styles=_date_styles(part(_path_of(links, "styles", "xl/styles.xml"))),
        day_zero=datetime(1904, 1, 1) if "date1904" in settings else datetime(1899, 12, 30),
    )
    for entry in entries:
        sheet = Sheet(entry.attrib["name"], entry.get("state", "visible") != "visible")
        formulas = _fill(sheet, xml_of_sheet.pop(entry, _NO_PART), book, budget)
        # Some libraries write 0 for every formula, and leave the sums to whoever opens it.
        if "fullCalcOnLoad" in settings and all(sheet.cells[i][j] == "0" for i, j in formulas):
            for line, place in formulas:
                sheet.cells[line][place] = UNSAVED
        yield sheet


def _links(package: Package, source: str) -> dict[str, _Link]:
    """Return a part's relationships by their ids. The source "" is the package itself."""
    folder, name = posixpath.split(source)
    listed_in = posixpath.join(folder, "_rels", f"{name}.rels")
    links = {}
    for link in elements(package.read(listed_in), "Relationship") if listed_in in package else []:
        target = link.attrib["Target"].lower().replace("\\", "/")
        path = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
        # Some programs leave a space in a name unescaped, or the slash off a path from the root.
        path = next((each for each in (path, unquote(path), target) if each in package), path)
        links[link.get("Id", "")] = _Link(link.get("Type", "").rpartition("/")[2], path)
    return links


def _path_of(links: dict[str, _Link], kind: str, usual: str) -> str:
    return next((link.path for link in links.values() if link.kind == kind), usual)


def _date_styles(xml: bytes) -> set[str]:
    """Return the numbers of the styles that show a number as a date or a time."""
    styles = next(elements(xml, "styleSheet"), Element("styleSheet"))
    codes = {e.get("numFmtId"): e.get("formatCode", "")[:300] for e in styles.iterfind("numFmts/*")}
    ids = [each.get("numFmtId", "") for each in styles.iterfind("cellXfs/xf")]
    formats = [_LITERAL.sub("", codes.get(each, each)) for each in ids]
    return {str(style) for style, code in enumerate(formats) if _DATE_FORMAT.fullmatch(code)}


def _fill(sheet: Sheet, xml: bytes, book: _Book, budget: Budget) -> list[tuple[int, int]]:
    """Return where the formulas are, having filled the sheet.

    A row or a cell without an address follows the one before.
    """
    formulas, line = [], 0
    for row in elements(xml, "row"):
        line, place, texts = int(row.get("r", line + 1)), -1, {}
        for cell in row:
            address = cell.get("r")
            place = _place(address.rstrip("0123456789")) if address else place + 1
            if text := book.text_of(cell):
                texts[place] = text
                if cell.find("f") is not None:
                    formulas.append((line, place))
        if texts:
            sheet.put(line, texts, budget)
            sheet.hides_rows |= row.get("hidden") in ("1", "true")
    return formulas


def _joined_runs(item: Element) -> str:
    """Return a text with its runs joined, but without its phonetic guides."""
    runs = item.findtext("t") or "".join(run.findtext("t", "") for run in item.findall("r"))
    return runs.replace("_x000D_", "").strip()


def _number(saved: str, day_zero: datetime | None) -> str:
    """Return a number as text or, in a cell with a date's format, that many days after day zero."""
    try:
        number = float(saved)
    except ValueError:  # some programs leave the kind of a text out
        return saved
    if not day_zero or not 0 <= number < _LAST_DAY_NUMBER:
        return as_text(number)
    elapsed = timedelta(milliseconds=round(number * 86_400_000))
    if number < _FIRST_DAY_NUMBER:
        return str(elapsed)
    return str(day_zero + elapsed).removesuffix(" 00:00:00")


@cache
def _place(letters: str) -> int:
    """Return the place of a column such as "AB", from 0."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise InputError("the workbook has a cell beyond the last column")
    return sum((int(each, 36) - 9) * 26**power for power, each in enumerate(letters[::-1])) - 1
