"""Look words up in vocabulary.toml and trackers.toml, and quote users' words in messages."""

import re
import shlex
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
# The path to a field, in a table made from a tracker's JSON.
_PATH = re.compile(r"^(fields\.)?(system\.|microsoft\.vsts\.\w+\.)?|([./]\d+)?[./]name$")
WORDS = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
_TRACKERS = tomllib.loads(Path(__file__).with_name("trackers.toml").read_text("utf-8"))


def tracker(headings: list[str]) -> dict[str, Any]:
    """Return what is known of the tracker whose export has these headings."""
    fitting = (each for each in _TRACKERS.values() if {*each.get("marks", [])} & {*headings})
    return _TRACKERS["unknown"] | next(fitting, {})


def of_any_tracker(key: str) -> list[Any]:
    return [each for known in _TRACKERS.values() for each in known.get(key, [])]


def fold(text: str) -> str:
    """Drop case and accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return unicodedata.normalize("NFC", bare)


def squeeze(text: str) -> str:
    """Drop case, accents, spacing and punctuation."""
    return re.sub(r"[^\w#]|_", "", fold(text[:200]))


def plain(heading: str) -> str:
    """Also drop a unit in brackets."""
    return squeeze(_BRACKETS.sub("", _PATH.sub("", fold(heading[:200]))))


@cache
def _patterns(section: str) -> dict[str, re.Pattern[str]]:
    parts = {name: f"(?:{'|'.join(words.split())})" for name, words in WORDS["parts"].items()}
    return {
        name: re.compile(fold("|".join(words.split()).format_map(parts)))
        for name, words in WORDS[section].items()
    }


@lru_cache(maxsize=4096)
def meaning(section: str, text: str) -> str | None:
    """Return the entry of a section of the vocabulary under which the text is listed."""
    word = plain(text)
    return next((name for name, each in _patterns(section).items() if each.fullmatch(word)), None)


def is_running(heading: str) -> bool:
    """Does the heading speak of a running total?"""
    return bool(_patterns("marks")["running"].search(squeeze(heading)))


@lru_cache(maxsize=4096)
def role(heading: str) -> str | None:
    """Return what a column with this heading holds, if that is known."""
    if "%" in heading:
        return None
    name, _, last = heading.rpartition(", ")
    if name and meaning("units", last):
        return role(name)
    if not is_running(heading):
        # Jira puts the kind of a link in brackets.
        return meaning("headings", heading) or meaning("headings", squeeze(heading))
    rest = _patterns("marks")["running"].sub("", plain(heading))
    known = meaning("headings", rest)
    if not rest or known in ("counts", "failures", "total", "cumulative", "one"):
        return "cumulative"
    return "elapsed" if known in ("time", "times", "ends") or rest == "hours" else known


def unit(text: str) -> str:
    """Return the last unit of time that the text names. A single letter needs brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:500]))
    words = re.findall(r"[^\W\d_]{2,}|(?<=[(\[])\w(?=[)\]])|(?<=[, ])[hsd]$", spaced)
    return next(filter(None, (meaning("units", word) for word in reversed(words))), "")


def quote(text: str) -> str:
    """Quote a user's text for a message: short, and with control characters spelled out."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def as_typed(text: str) -> str:
    """Spell a user's text as it would be typed after an option."""
    shown = "".join(filter(str.isprintable, text[:100]))
    if re.search(r'[!$`"\\]', shown):  # which a shell would act on between double quotes
        return shlex.quote(shown)
    return shown if re.fullmatch(r"[\w.=,/-]+", shown) else f'"{shown}"'


def listing(texts: Iterable[str], most: int = 20, write: Callable[[str], str] = quote) -> str:
    """Quote the first few of some texts."""
    items = list(texts)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(write, items[:most])) + rest


def tally(values: Iterable[str]) -> str:
    """List the commonest values, each with how often it comes."""
    found = dict(Counter(values).most_common())
    return listing(found, 8, lambda value: f"{found[value]:,} {quote(value) if value else 'blank'}")


def lines(numbers: Iterable[int], noun: str = "line") -> str:
    """Name some lines of a file."""
    found = list(map(str, sorted(numbers)))
    return f"{noun + 's' if len(found) > 1 else noun} {listing(found, 8, str)}"


def counted(count: float, noun: str) -> str:
    """Say '1 row' or '2 rows'."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"
