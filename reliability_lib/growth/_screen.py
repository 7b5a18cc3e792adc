"""Fit an answer on one screen, by shortening or leaving out what matters least.

`_brief` says what an answer holds. This module knows only its lines and their ranks.
"""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

# A terminal opens with 24 lines of 80 columns. The command and two prompts take the other lines.
MAX_LINES = 20
MAX_COLUMNS = 80
_MAX_SENTENCE_LENGTH = 230  # characters: three lines. Only a user's own long names pass it.
_MAX_CELL_LENGTH = 44  # characters; the longest that we write is about 40
_SECOND_COLUMN = "\0"  # stands for the second half of a wide character while lines are measured

Style = Literal["plain", "answer", "warning"]


class Rank(IntEnum):
    """Which parts get room first."""

    ANSWER = 1  # what was counted, and the answer to each question
    DOUBT = 2  # a warning that the count itself may be wrong
    GROUPS = 3  # the table that --by asks for
    EVIDENCE = 4  # the rows left out, the pace, and how sure the forecast is
    WARNING = 5
    EXTRA = 6  # only gets what the others leave at their full length


@dataclass(frozen=True)
class Text:
    """One or more sentences."""

    words: str
    style: Style = "plain"

    def lines(self) -> list[str]:
        return wrap(f"Warning: {self.words}" if self.style == "warning" else self.words)


@dataclass(frozen=True)
class Table:
    """Rows of cells. If it is `headed`, the first row names the columns."""

    rows: tuple[tuple[str, ...], ...]
    headed: bool = False

    def lines(self) -> list[str]:
        cells = [[clip(cell, _MAX_CELL_LENGTH) for cell in row] for row in self.rows]
        return [clip(f"  {line}", MAX_COLUMNS) for line in align(cells)]


@dataclass(frozen=True, eq=False)
class Part:
    """One thing to say, in its `forms` from the fullest to the shortest."""

    rank: Rank
    forms: tuple[Text | Table, ...]


@dataclass(frozen=True)
class Brief:
    """An answer that fits one screen; `str` gives its text.

    `other_warnings` are those that it does not give in full. `unmentioned` counts those among them
    that it leaves out altogether.
    """

    paragraphs: tuple[tuple[Text | Table, ...], ...]
    other_warnings: tuple[str, ...] = ()
    unmentioned: int = 0
    spaced: bool = True  # is there room for a blank line between paragraphs?

    def __str__(self) -> str:
        return "\n".join(self.lines())

    @property
    def headline(self) -> str:
        """The sentence that answers the first question."""
        return next(each.words for each in self._texts if each.style == "answer")

    def lines(self, last: str = "") -> list[str]:
        """Return the lines. There is room for a `last` one, which says where to find more."""
        blocks = [[line for item in items for line in item.lines()] for items in self.paragraphs]
        if last:
            blocks.append([last])
        lines: list[str] = []
        for block in blocks:
            if lines and self.spaced:
                lines.append("")
            lines += block
        return lines

    def unsaid(self, passages: Iterable[str]) -> list[str]:
        """Return the passages without those of their sentences that the brief holds."""
        said = {sentence for each in self._texts for sentence in _sentences(each.words)}
        kept = (" ".join(s for s in _sentences(each) if s not in said) for each in passages)
        return [passage for passage in kept if passage]

    @property
    def _texts(self) -> list[Text]:
        return [item for items in self.paragraphs for item in items if isinstance(item, Text)]


def text(rank: Rank, words: str, style: Style = "plain") -> Part:
    """Return a part that can shrink to its first sentence."""
    first_sentence = _sentences(words)[0]
    forms = dict.fromkeys([words, first_sentence, clip(first_sentence, _MAX_SENTENCE_LENGTH)])
    return Part(rank, tuple(Text(form, style) for form in forms))


def _sentences(words: str) -> list[str]:
    """Return the sentences. One may start with a number or an option."""
    return re.split(r"(?<=\.) (?=[A-Z0-9-])", words)


def fit_on_screen(paragraphs: Sequence[Sequence[Part]]) -> Brief:
    """Return as much of the paragraphs as fits. Blank lines go before anything that is needed."""
    needed = [part for parts in paragraphs for part in parts if part.rank < Rank.EXTRA]
    chosen = _choose_forms(paragraphs, spaced=True)
    spaced = all(part in chosen for part in needed)
    if not spaced:
        chosen = _choose_forms(paragraphs, spaced=False)
    other_warnings, unmentioned = [], 0
    for part in needed:
        full = part.forms[0]
        if isinstance(full, Text) and full.style == "warning" and chosen.get(part) != full:
            other_warnings.append(full.words)
            unmentioned += part not in chosen
    shown = (tuple(chosen[part] for part in parts if part in chosen) for parts in paragraphs)
    return Brief(tuple(filter(None, shown)), tuple(other_warnings), unmentioned, spaced)


def _choose_forms(paragraphs: Sequence[Sequence[Part]], spaced: bool) -> dict[Part, Text | Table]:
    """Return the form of each part that gets room: first each at its shortest, then in full."""
    chosen: dict[Part, Text | Table] = {}
    heights: dict[Part, int] = {}

    def take_first_that_fits(part: Part, forms: Sequence[Text | Table]) -> None:
        for form in forms:
            if form is chosen.get(part):
                return
            tried = heights | {part: len(form.lines())}
            gaps = sum(any(each in tried for each in parts) for parts in paragraphs) * spaced
            if sum(tried.values()) + gaps < MAX_LINES:  # the last line says where to find more
                chosen[part], heights[part] = form, tried[part]
                return

    by_rank = sorted((part for parts in paragraphs for part in parts), key=lambda part: part.rank)
    for part in by_rank:
        if part.rank < Rank.EXTRA:
            take_first_that_fits(part, part.forms[-1:])
    for part in by_rank:
        take_first_that_fits(part, part.forms)
    return chosen


def wrap(words: str) -> list[str]:
    """Return the words as lines that fit a terminal."""
    spread = _in_columns(words)
    lines = textwrap.wrap(spread, MAX_COLUMNS, break_on_hyphens=False)
    # A word without spaces, as in Chinese, may have been broken within a wide character.
    if any(line.startswith(_SECOND_COLUMN) for line in lines):
        lines = textwrap.wrap(spread, MAX_COLUMNS - 1, break_on_hyphens=False)
    return [line.replace(_SECOND_COLUMN, "") for line in lines]


def align(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return the rows as lines, with their cells in columns."""
    cells = [[_in_columns(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    return [line.replace(_SECOND_COLUMN, "") for line in lines]


def clip(words: str, columns: int) -> str:
    """Return the words, cut off with "..." if they are wider than so many columns."""
    spread = _in_columns(words)
    if len(spread) <= columns:
        return words
    return spread[: columns - 4].replace(_SECOND_COLUMN, "") + "..."


def _in_columns(words: str) -> str:
    """Return one character for each column. A line break or an escape code becomes a space."""
    if words.isascii() and words.isprintable():
        return words
    printable = (each if each.isprintable() else " " for each in words)
    return "".join(
        each + _SECOND_COLUMN if unicodedata.east_asian_width(each) in "WF" else each
        for each in printable
    )
