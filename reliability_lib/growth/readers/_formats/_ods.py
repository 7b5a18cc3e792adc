"""The sheets of an ods file, which may write a row or a cell once and say how often it repeats."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from reliability_lib.growth.readers import _table
from reliability_lib.growth.readers._formats._cells import Budget, Sheet
from reliability_lib.growth.readers._formats._package import attributes, count_tags, elements
from reliability_lib.growth.readers._table import UNSAVED, as_text


def read(xml: bytes) -> Iterator[Sheet]:
    """Yield the sheets in the file's content.xml."""
    count_tags([xml])
    budget, hidden_styles = Budget(), set()
    sheet, line = Sheet(), 1
    for element in elements(xml, "style", "table-row", "table"):
        said = attributes(element)
        if element.tag == "table-row":
            repeats = _repeats(said, "number-rows-repeated")
            if texts := _texts(element, budget):
                sheet.put(line, texts, budget, repeats)
                sheet.hides_rows |= said.get("visibility", "visible") != "visible"
            line += repeats
        elif element.tag == "table":  # an element is complete, and so yielded, after its rows
            budget.charge(sheets=1)
            sheet.name, sheet.hidden = said["name"], said.get("style-name") in hidden_styles
            yield sheet
            sheet, line = Sheet(), 1
        elif any(attributes(each).get("display") == "false" for each in element):
            hidden_styles.add(said["name"])


def _repeats(said: dict[str, str], name: str) -> int:
    return max(int(said.get(name, 1)), 1)


def _texts(row: Element, budget: Budget) -> dict[int, str]:
    """Return the row's filled cells by their places."""
    texts: dict[int, str] = {}
    place = 0
    for cell in row:
        said = attributes(cell)
        repeats = _repeats(said, "number-columns-repeated")
        if text := _text(cell, said):
            _table.check_size(1, place + repeats)
            if repeats > 1:
                budget.charge(repeated=repeats - 1)
            texts |= dict.fromkeys(range(place, place + repeats), text)
        place += repeats
    return texts


def _text(cell: Element, said: dict[str, str]) -> str:
    if "value" in said and said.get("value-type") != "error":
        return as_text(float(said["value"]))
    for space in cell.iter("s"):
        space.text = " "
    shown = "\n".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("p"))
    text = said.get("date-value") or said.get("boolean-value") or shown.strip()
    return UNSAVED if "formula" in said and "value-type" not in said and not text else text
