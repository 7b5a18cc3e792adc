"""The zipped XML that xlsx and ods files are made of."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, iterparse

from reliability_lib.growth.readers._formats._cells import MOST_SHEETS, Budget, workbook_too_large
from reliability_lib.growth.readers._table import MOST_BYTES, MOST_ROWS

_MOST_PARTS = 100 * MOST_SHEETS  # with pictures; listing this many takes about a second
_MOST_ELEMENTS_HELD = 2 * MOST_ROWS
_ZIP_ENTRY = b"PK\x01\x02"
_ROW_END = re.compile(rb"</(\w{1,20}:)?(table-)?row>")
_LET_GO = ("row", "si", "table-row")  # the elements of which there may be very many


class Package:
    """The parts of a zip file, by their paths in lower case. Each is unpacked when asked for."""

    def __init__(self, content: bytes) -> None:
        if content.count(_ZIP_ENTRY) > _MOST_PARTS:
            raise workbook_too_large("the workbook has too many parts")
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        members = self._archive.infolist()
        # zipfile never unpacks more than the size that a member declares.
        if sum(member.file_size for member in members) > MOST_BYTES:
            raise workbook_too_large("the workbook unpacks to too much")
        self._members = {each.filename.lower().replace("\\", "/"): each for each in members}

    def __contains__(self, path: str) -> bool:
        return path in self._members

    def read(self, path: str) -> bytes:
        return self._archive.read(self._members[path])


def count_tags(parts: Iterable[bytes]) -> None:
    """Refuse XML that spells out more than the budget, which is far quicker than parsing it."""
    budget = Budget()
    for xml in parts:
        row_end = _ROW_END.search(xml)  # with the prefix that this part gives its namespace
        rows = xml.count(row_end[0]) if row_end else 0
        budget.charge(rows=rows, cells=xml.count(b"</c>") + xml.count(b"/>"))


def elements(xml: bytes, *tags: str) -> Iterator[Element]:
    """Yield these elements without their namespaces, and let each go once it has been used."""
    held = 0
    for _, element in iterparse(io.BytesIO(xml)):
        element.tag = element.tag.rpartition("}")[2]
        held += 1
        if element.tag in tags:
            yield element
            held = 0
            if element.tag in _LET_GO:
                element.clear()
        elif held > _MOST_ELEMENTS_HELD:
            raise workbook_too_large("the workbook has too many parts")


def attributes(element: Element) -> dict[str, str]:
    """Return the element's attributes without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}
