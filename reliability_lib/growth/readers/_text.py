"""Read delimited text in whatever encoding and dialect it was saved."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import charset_normalizer

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _table
from reliability_lib.growth.readers._names import quote
from reliability_lib.growth.readers._table import Row, Table

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1251", "cp1250", "cp866", "koi8_r", "mac_roman", "cp932", "gbk"]
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE = 200_000  # characters, for telling dialects apart


def read(
    content: bytes, encoding: str, decimal: str, wanted: Sequence[str], notes: list[str]
) -> Table:
    """Decode and split a file. Among plausible readings, the one with known headings wins."""
    csv.field_size_limit(max(csv.field_size_limit(), _table.MOST_BYTES))  # bug reports run long
    encodings = [encoding] if encoding else _encodings(content)
    if len(encodings) > 1:
        samples = {name: content[:_SAMPLE].decode(name, "replace") for name in encodings}
        encodings.sort(key=lambda name: -_dialect(samples[name], decimal, wanted)[0])
    try:
        text = content.decode(encodings[0]).lstrip("\ufeff").rstrip("\x1a\0")
    except LookupError:
        raise InputError(
            f"{quote(encoding)} is not an encoding; try utf-8, utf-16 or cp1251"
        ) from None
    except UnicodeError:
        raise InputError(
            f"the file is not {encodings[0]} text; name its encoding with --encoding"
        ) from None
    if text.count("\0") > len(text) / 500 + 3 or text.lstrip().startswith(
        ("[{", "[\n", "[\r", "{", "<", "%PDF")
    ):
        raise InputError("this is not a table in text; save it as CSV or xlsx")
    lines = max(text.count("\n"), text.count("\r"))
    if (
        lines + max(map(text.count, "\t;|,")) > 4 * _table.MOST_CELLS
        or lines > _table.MOST_CELLS / 4
    ):
        raise _table.too_large("there are too many lines or fields")

    _, delimiter = _dialect(text[:_SAMPLE], decimal, wanted)
    if declared := re.match(r'"?sep=([\t;|,])"?[\r\n]', text):  # Excel's own hint
        delimiter = declared[1]
    notes_before = len(notes)
    table = _table.tabulate(_table.filled(_rows(text, delimiter)), wanted, notes, delimiter)
    layout = (
        f"separated by {_DELIMITERS[delimiter]}" if len(table.headings) > 1 else "in one column"
    )
    guess = " (detected; --encoding overrides it)" * (len(encodings) > 1)
    notes.insert(notes_before, f"Text in {encodings[0]}{guess}, {layout}.")
    return table


def _encodings(content: bytes) -> list[str]:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return [name]
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > len(content[:2000]) / 20:  # UTF-16 puts a zero beside each digit
        return ["utf-16-be" if even > odd else "utf-16-le"]
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        foreign = content[max(error.start - 1000, 0) :][:_SAMPLE]
        likely = charset_normalizer.from_bytes(foreign, cp_isolation=_CODE_PAGES)
        names = dict.fromkeys([*(match.encoding for match in likely), *_CODE_PAGES])
        return [name for name in names if _decodes(content, name)]
    return ["utf-8"]


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _dialect(sample: str, decimal: str, wanted: Sequence[str]) -> tuple[int, str]:
    """Return the number of known headings under the best delimiter, and that delimiter."""

    def merit(delimiter: str) -> tuple[int, bool]:
        rows = _table.filled(islice(_rows(sample, delimiter, strict=False), 4 * _table.TOP))
        place, known = _table.find_heading(rows, wanted)
        data = [row for _, row in rows[0 if place is None else place + 1 :]]
        if not data:
            return known, False
        ((width, count),) = Counter(map(len, data)).most_common(1)
        if place is None:
            whole = delimiter == "," and (decimal == "comma" or count < len(data))
            fits = not whole and all(
                _table.is_value(cell) and ":" not in cell[:3] for cell in data[0] if cell
            )
        else:
            fits = width <= len(rows[place][1])
        # Words in a sentence of a title are no headings.
        known *= delimiter != " " or (fits and place is not None and width == len(rows[place][1]))
        return known, width > 1 and fits

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=lambda delimiter: merits[delimiter])
    return merits[best][0], best


def _rows(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    if delimiter == " ":
        for line, words in enumerate(io.StringIO(text, newline=None), 1):
            cells = [words] if words.startswith("#") else words.split(maxsplit=10_000)
            yield line, [cell.strip('"') for cell in cells]
        return
    # Strict, because a quote left open would otherwise swallow the rows after it without a word.
    source = io.StringIO(text, newline="")
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line} has a stray or unclosed quote ({error})") from None
