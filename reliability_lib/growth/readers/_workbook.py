"""Read a sheet of an xlsx workbook, or a DataFrame, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import openpyxl
import pandas as pd

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _table
from reliability_lib.growth.readers._names import quote
from reliability_lib.growth.readers._table import Row, Table

_ROW_TAG = re.compile(rb"[<:]row[ >]")


def read(content: bytes, sheet: str, wanted: Sequence[str], notes: list[str]) -> Table:
    """Read the named sheet, or the only one that looks like a log."""
    try:
        _check_size(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = _choose({each.title: each for each in book.worksheets}, sheet, wanted)
            rows = _table.filled(_rows(chosen))
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in many ways within zipfile and openpyxl
        raise InputError(
            f"this is not a readable xlsx workbook ({type(error).__name__}); "
            "save it again as xlsx or CSV"
        ) from None
    notes.append(f"Workbook, sheet {quote(chosen.title)} of {len(book.worksheets)}.")
    return _table.tabulate(rows, wanted, notes)


def read_frame(frame: pd.DataFrame, notes: list[str]) -> Table:
    """Read a DataFrame. A named or dated index counts as a column; line 1 is the heading."""
    if len(frame) > _table.MOST_ROWS or frame.size > _table.MOST_CELLS:
        raise _table.too_large("the DataFrame is too large")
    if frame.index.name or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis(frame.index.name or "date").reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    rows = _table.filled(
        (line, [_text(cell) for cell in row]) for line, row in enumerate(values, 2)
    )
    if not rows:
        raise InputError("there are no rows of data")
    notes.append(
        "A DataFrame." + f" Skipped {len(frame) - len(rows)} empty rows." * (len(rows) < len(frame))
    )
    return Table([str(name) for name in frame.columns], rows)


def _check_size(content: bytes) -> None:
    """Refuse before parsing. zipfile never unpacks more than the size that a member declares."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _table.MOST_BYTES:
            raise _table.too_large("the workbook unpacks to too much")
        for member in archive.infolist():
            if "worksheets/" in member.filename:
                markup = archive.read(member)
                rows = _ROW_TAG.subn(b"", markup)[1]
                if min(rows, markup.count(b"</row>") or rows) > _table.MOST_ROWS + _table.TOP:
                    raise _table.too_large("a sheet has too many rows")


def _choose(sheets: dict[str, Any], name: str, wanted: Sequence[str]) -> Any:
    listing = ", ".join(map(quote, list(sheets)[:40]))
    if name:
        matches = [title for title in sheets if title.strip().casefold() == name.strip().casefold()]
        if not matches:
            raise InputError(f"there is no sheet {quote(name)}; the sheets are {listing}")
        return sheets[matches[0]]
    tops = {
        title: _table.filled(islice(_rows(each), 4 * _table.TOP)) for title, each in sheets.items()
    }
    used = [title for title, top in tops.items() if top]
    logs = [title for title in used if _table.find_heading(tops[title], wanted)[1]] or used
    if len(logs) > 1:
        raise InputError(f"the workbook has several sheets: {listing}; choose one with --sheet")
    return sheets[(logs or list(sheets))[0]]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the stored size is often wrong
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > 2 * _table.MOST_ROWS:
            raise _table.too_large("a sheet has too many rows")
        yield line, [_text(cell) for cell in row]


def _text(value: Any) -> str:
    text = "" if value is None else str(value)
    # A real 1.234 must not look like a thousand and more.
    return (
        text + "0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )
