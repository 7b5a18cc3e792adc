"""Decode text, and split it into cells in whatever dialect it was saved."""

import csv
import re
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _dates, _table
from reliability_lib.growth.readers._formats import _heading
from reliability_lib.growth.readers._job import Job
from reliability_lib.growth.readers._names import WORDS, meaning, quote, role
from reliability_lib.growth.readers._table import Row, Table

_CODE_PAGES = WORDS["code_pages"]
_CSV_LIMIT = threading.Lock()
_ALIGNED = "  "  # like " ", but a heading may have single spaces in it
_DELIMITERS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    " ": "spaces",
    _ALIGNED: "spaces or tabs",
}
_SAMPLE = 200_000  # characters, for telling dialects apart
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
NUMBERS = re.compile(r"\s*[-+]?\.?\d[-+\d.,eE\s]*")  # a line of them


class _StrayQuoteError(InputError):
    pass


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines one by one, since a list or a StringIO of them takes much more memory."""
    return enumerate((match[0] for match in _LINE.finditer(text)), 1)


def words(line: str) -> list[str]:
    return line.split(maxsplit=_table.MOST_COLUMNS)


def decode(content: bytes, job: Job) -> tuple[str, str]:
    """Return the text and its description. Of the code pages, the one with known words wins."""
    encodings = [job.encoding] if job.encoding else _encodings(content)
    best, guess = encodings[0], ""
    if len(encodings) > 1:
        best = max(encodings, key=lambda name: _known_words(content, name, job))
        guess = " (detected; --encoding overrides it)"
    try:
        text = content.decode(best, "replace" if best == "utf-8" and not job.encoding else "strict")
    except UnicodeError:
        raise InputError(f"the file is not {best} text; --encoding names another") from None
    except (LookupError, ValueError):
        raise InputError(f"{quote(best)} is not an encoding; try utf-8, utf-16 or cp1251") from None
    return text, f"Text in {best}{guess}" + (" with damaged letters" if "\ufffd" in text else "")


def _encodings(content: bytes) -> list[str]:
    """Return those that can decode the content, the likeliest first."""
    for name in ("utf-32", "utf-16"):
        if content.startswith(("\ufeff".encode(f"{name}-le"), "\ufeff".encode(f"{name}-be"))):
            return [name]
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > len(content[:2000]) / 20:  # UTF-16 puts a zero beside each digit
        return ["utf-16-be" if even > odd else "utf-16-le"]
    valid, plain = content.decode("utf-8", "ignore").encode(), content.decode("ascii", "ignore")
    if len(content) - len(valid) <= (len(valid) - len(plain)) / 20:  # a letter may be cut in two
        return ["utf-8"]
    import charset_normalizer

    first = len(content) - len(content.lstrip(bytes(range(128))))
    foreign = content[max(first - 1000, 0) :][:_SAMPLE]
    likely = charset_normalizer.from_bytes(foreign, cp_isolation=list(_CODE_PAGES))
    spelled = [name for name in _CODE_PAGES if _in_one_alphabet(foreign, name)]
    names = dict.fromkeys([*spelled, *(match.encoding for match in likely), *_CODE_PAGES])
    return [name for name in names if "\ufffd" not in content.decode(name, "replace")]


def _in_one_alphabet(content: bytes, encoding: str) -> bool:
    """In a wrong code page, a language's accented letters turn into those of several."""
    letters = re.findall(
        r"[^\0-\x7f\xa0–—‘’‚“”„«»…•·€°§©®¿¡]", content.decode(encoding, "replace").lower()
    )
    alphabets = _CODE_PAGES[encoding].split()
    return any(sum(map(each.__contains__, letters)) >= 0.9 * len(letters) for each in alphabets)


def _known_words(content: bytes, encoding: str, job: Job) -> int:
    """Count the words and cells that are known, and would not be without their foreign letters."""

    def is_known(text: str) -> bool:
        named = text in job.columns or _dates.looks_dated(text)
        return bool(named or role(text) or meaning("types", text) or meaning("states", text))

    sample = content[:20_000].decode(encoding, "replace")
    texts = {*re.findall(r"\w+", sample), *map(str.strip, re.split(r'[\t;,|"\r\n]', sample))}
    known = [text for text in texts if len(text.encode(encoding, "replace")) > 3 and is_known(text)]
    return sum(not is_known(text.encode("ascii", "ignore").decode()) for text in known)


def read(text: str, job: Job) -> Table:
    """Return the table in delimited text."""
    with _CSV_LIMIT, ExitStack() as ending:  # bug reports run long, and the limit is the process's
        ending.callback(csv.field_size_limit, csv.field_size_limit(_table.MOST_BYTES))
        delimiter = max(_DELIMITERS, key=lambda each: _merit(text[:_SAMPLE], each, job))
        if declared := re.match(r'"?sep=([\t;|,])"?[\r\n]', text):  # Excel's own hint
            delimiter = declared[1]
        # The csv module builds a whole row before we can count it. Some delimiters are in quotes.
        if delimiter in "\t;|," and text.count(delimiter) > 1.25 * _table.MOST_CELLS:
            raise _table.too_large("there are too many fields")
        try:
            table = _heading.tabulate(_rows(text, delimiter), job, delimiter)
        except _StrayQuoteError:  # databases escape a quote with a backslash
            table = _heading.tabulate(_rows(text.replace('\\"', "''"), delimiter), job, delimiter)
    several = len(table.columns) > 1
    table.layout = f"separated by {_DELIMITERS[delimiter]}" if several else "in one column"
    return table if job.column else _table.unfolded(table, job.warn)


def _merit(sample: str, delimiter: str, job: Job) -> tuple[int, bool, bool]:
    """Return how many known headings a delimiter shows, and if it makes a table, and a tidy one."""
    top = islice(_rows(sample, delimiter, strict=False), 4 * _table.TOP)
    rows, _ = _table.filled((line, row[:500]) for line, row in top)
    place, known = _heading.find(rows, job.columns)
    heading = [] if place is None else rows[place][1]
    data = [row for _, row in rows[0 if place is None else place + 1 :]]
    if not data:
        return known, len(heading) > 1, False
    ((width, count),) = Counter(map(len, data)).most_common(1)
    spaced, even = not delimiter.strip(" "), count == len(data)
    values = [_heading.is_value(cell) and ":" not in cell[:3] for cell in data[0] if cell]
    if heading:
        if not spaced and any(map(role, heading[1:])):  # the last column may be empty
            width = max(width, 2)
        fits, even = width <= len(heading), even and width == len(heading)
    elif spaced:
        fits = all(values)
    elif delimiter != ",":
        fits = any(values)
    elif all(values):  # the commas may be decimal ones
        fits = even and job.decimal != "comma"
    else:
        fits = any(values) and width > 2
    if spaced and width != len(heading):  # the words of a title are no headings
        known = 0
    fits = fits and width > 1
    return known, fits, fits and (even or delimiter in ";|,")


def _rows(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    if not delimiter.strip(" "):
        for line, content in numbered_lines(text):
            if content.startswith("#"):
                cells = [content]
            elif delimiter == " " or NUMBERS.fullmatch(content):
                cells = words(content)
            else:
                cells = re.split(r"\s\s+|\t", content.strip(), maxsplit=_table.MOST_COLUMNS)
            yield line, [cell.strip('"') for cell in cells]
        return
    # Strict, because a quote left open would otherwise swallow the rows after it without a word.
    source = (content for _, content in numbered_lines(text))
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            wrapped = len(row) == 1 and row[0].count(",") > 1 and row[0].isprintable()
            if wrapped and delimiter == "," and not _heading.is_value(row[0]):
                row = next(csv.reader(row))  # Excel quotes a whole line that it took for one cell
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise _StrayQuoteError(f"line {line} has a stray or unclosed quote ({error})") from None
