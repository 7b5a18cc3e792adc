"""The cells of a workbook's sheets, as text.

The XML of xlsx and ods is parsed here, in one pass. python-calamine, which reads xls, would copy a
shared text into each of its cells, end the process if a sheet does not fit in memory, and tell
neither errors, nor hidden rows, nor formulas without a saved value.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache
from xml.etree.ElementTree import Element, iterparse

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _table
from reliability_lib.growth.readers._table import MOST_ROWS, UNSAVED, Row, as_text, too_large

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_DATE_FORMAT = re.compile(r"1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|.*[dmyhs].*", re.I)  # id or code
_LITERAL = re.compile(r'".*?"|[\\_*].|\[(?![hms]+\]).*?\]')  # in a format's code
_XLS_HIDDEN_ROW = re.compile(rb"(?s)\x08\x02\x10\x00.{12}[ -?`-\x7f\xa0-\xbf\xe0-\xff]\x01")


@dataclass(eq=False)
class Sheet:
    name: str = ""
    hidden: bool = False
    cells: dict[int, list[str]] = field(default_factory=dict)  # by line
    width: int = 0
    hides_rows: bool = False

    def put(self, line: int, texts: dict[int, str], hidden: bool, repeats: int = 1) -> None:
        """Fill a row, given the texts by their places."""
        last, self.width = line + repeats - 1, max(self.width, width := max(texts) + 1)
        if last * self.width > _table.MOST_CELLS or last > 2 * MOST_ROWS:
            raise too_large(f"a sheet reaches row {last:,}, column {self.width:,}")
        self.hides_rows |= hidden
        for each in range(line, last + 1):
            self.cells[each] = [texts.get(place, "") for place in range(width)]

    def rows(self) -> Iterator[Row]:
        return ((n, self.cells.get(n, [])) for n in range(1, max(self.cells, default=0) + 1))


def read(content: bytes, wanted: Callable[[str], bool]) -> list[Sheet]:
    """Return every sheet. Only those with a wanted name are filled."""
    sheets: list[Sheet] = []
    try:
        for sheet in _zipped(content, wanted) if content.startswith(b"PK") else _xls(content):
            sheets.append(sheet if wanted(sheet.name) else Sheet(sheet.name, sheet.hidden))
            if sum(len(each.cells) * each.width for each in sheets) > _table.MOST_CELLS:
                raise too_large("the sheets have too many cells in all")
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # damage shows in many ways, and a Rust panic is no Exception
        raise InputError(
            f"this is not a readable xlsx, xls or ods workbook ({type(error).__name__}); "
            "save it again as xlsx or CSV, without a password, or unpack it if it is an archive"
        ) from None
    return sheets


def _xls(content: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for entry in book.sheets_metadata:
        rows = book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
        cells = {line: list(map(as_text, row)) for line, row in enumerate(rows, 1)}
        hidden, hides = entry.visible != SheetVisibleEnum.Visible, _XLS_HIDDEN_ROW.search(content)
        yield Sheet(entry.name, hidden, cells, len(cells.get(1, ())), bool(hides))


def _zipped(content: bytes, wanted: Callable[[str], bool]) -> Iterator[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    # zipfile never unpacks more than the size that a member declares.
    if sum(member.file_size for member in archive.infolist()) > _table.MOST_BYTES:
        raise too_large("the workbook unpacks to too much")
    parts = {name.lower().replace("\\", "/"): archive.read(name) for name in archive.namelist()}
    if any(part.count(b"</row>") > MOST_ROWS + _table.TOP for part in parts.values()):
        raise too_large("a sheet has too many rows")
    return _ods(parts["content.xml"]) if "content.xml" in parts else _xlsx(parts, wanted)


def _xlsx(parts: dict[str, bytes], wanted: Callable[[str], bool]) -> Iterator[Sheet]:
    (book,) = _elements(parts["xl/workbook.xml"], "workbook")
    (links,) = _elements(parts["xl/_rels/workbook.xml.rels"], "Relationships")
    (styles,) = _elements(parts.get("xl/styles.xml", b"<styleSheet/>"), "styleSheet")
    paths = {link.get("Id"): link.attrib["Target"].lower().rpartition("xl/")[2] for link in links}
    texts = [_text(each) for each in _elements(parts.get("xl/sharedstrings.xml", b"<a/>"), "si")]
    codes = {e.get("numFmtId"): e.get("formatCode", "")[:300] for e in styles.iterfind("numFmts/*")}
    ids = [each.get("numFmtId", "") for each in styles.iterfind("cellXfs/xf")]
    formats = [_LITERAL.sub("", codes.get(each, each)) for each in ids]
    dated = {str(style) for style, code in enumerate(formats) if _DATE_FORMAT.fullmatch(code)}
    settings = {key for each in book for key, value in each.items() if value in ("1", "true")}
    zero = datetime(1904, 1, 1) if "date1904" in settings else datetime(1899, 12, 30)

    def value(cell: Element) -> str:
        kind, saved = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr":
            return "".join(map(_text, cell.iter("is")))
        if not saved:
            return UNSAVED if kind != "str" and cell.find("f") is not None else ""
        if kind == "n":
            return _number(saved, zero if cell.get("s") in dated else None)
        if kind == "b":
            return str(saved == "1")
        return texts[int(saved)] if kind == "s" else saved

    for entry in book.iter("sheet"):
        sheet = Sheet(entry.attrib["name"], entry.get("state", "visible") != "visible")
        xml = parts.pop(f"xl/{paths.get(_attributes(entry)['id'])}", b"<a/>")
        formulas = _fill(sheet, xml, value) if wanted(sheet.name) else []
        # Some libraries write 0 for every formula, and leave the sums to whoever opens it.
        if "fullCalcOnLoad" in settings and all(sheet.cells[i][j] == "0" for i, j in formulas):
            for line, place in formulas:
                sheet.cells[line][place] = UNSAVED
        yield sheet


def _fill(sheet: Sheet, xml: bytes, value: Callable[[Element], str]) -> list[tuple[int, int]]:
    """Return where the formulas are. A row or cell without an address follows the one before."""
    formulas, line = [], 0
    for row in _elements(xml, "row"):
        line, place, texts = int(row.get("r", line + 1)), -1, {}
        for cell in row:
            address = cell.get("r")
            place = _place(address.rstrip("0123456789")) if address else place + 1
            if text := value(cell):
                texts[place] = text
                if cell.find("f") is not None:
                    formulas.append((line, place))
        if texts:
            sheet.put(line, texts, row.get("hidden") in ("1", "true"))
    return formulas


def _ods(xml: bytes) -> Iterator[Sheet]:
    unseen, sheet, line = set(), Sheet(), 1
    for element in _elements(xml, "style", "table-row", "table"):
        said = _attributes(element)
        if element.tag == "table-row":
            repeats, place, texts = int(said.get("number-rows-repeated", 1)), 0, dict[int, str]()
            for cell in element:
                own, first = _attributes(cell), place
                place += int(own.get("number-columns-repeated", 1))
                if text := _ods_text(cell, own):
                    _table.check_size(1, place)  # before anything is repeated
                    texts |= dict.fromkeys(range(first, place), text)
            if texts:
                sheet.put(line, texts, said.get("visibility", "visible") != "visible", repeats)
            line += repeats
        elif element.tag == "table":  # its name comes to light only after its rows
            yield replace(sheet, name=said["name"], hidden=said.get("style-name") in unseen)
            sheet, line = Sheet(), 1
        elif any(_attributes(each).get("display") == "false" for each in element):
            unseen.add(said["name"])


def _ods_text(cell: Element, said: dict[str, str]) -> str:
    if "value" in said and said.get("value-type") != "error":
        return as_text(float(said["value"]))
    for space in cell.iter("s"):
        space.text = " "
    shown = "\n".join("".join(each.itertext()) for each in cell.iterfind("p"))
    text = said.get("date-value") or said.get("boolean-value") or shown.strip()
    return UNSAVED if "formula" in said and "value-type" not in said and not text else text


def _elements(xml: bytes, *tags: str) -> Iterator[Element]:
    """Yield these elements without their namespaces, and let each go once it has been used."""
    held = 0
    for _, element in iterparse(io.BytesIO(xml)):
        element.tag, held = element.tag.rpartition("}")[2], held + 1
        if element.tag in tags:
            yield element
            held = 0
            if element.tag in ("row", "si", "table-row"):
                element.clear()
        elif held > 2 * MOST_ROWS:
            raise too_large("the workbook has too many parts")


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _text(item: Element) -> str:
    """Join a text's runs, but not its phonetic guides."""
    runs = item.findtext("t") or "".join(run.findtext("t", "") for run in item.findall("r"))
    return runs.replace("_x000D_", "").strip()


def _number(saved: str, zero: datetime | None) -> str:
    """Spell a number or, in a cell with a date's format, that many days after `zero`."""
    try:
        number = float(saved)
    except ValueError:  # some programs leave the kind of a text out
        return saved
    if not zero or not 0 <= number < 2_900_000:
        return as_text(number)
    elapsed = timedelta(milliseconds=round(number * 86_400_000))
    # A number within the calendar's first year is a time of day or a duration.
    return str(elapsed) if number < 367 else str(zero + elapsed).removesuffix(" 00:00:00")


@cache
def _place(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise InputError("the workbook has a cell beyond the last column")
    return sum((int(each, 36) - 9) * 26**power for power, each in enumerate(letters[::-1])) - 1
