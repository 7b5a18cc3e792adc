"""An assessment as text for the terminal."""

import textwrap
from collections.abc import Sequence

from reliability_lib.growth.assessment import ANSWER_HEADINGS, Assessment

_BEST = 5


def describe(found: Assessment, *, every_model: bool) -> str:
    """Write what `fit` prints."""
    heading, *ranked = found.ranking()
    shown = ranked if every_model else ranked[:_BEST]
    others = f"; --json and --report list all {len(ranked)}" * (len(shown) < len(ranked))
    paragraphs = [
        _wrap(f"{found.overview()} {' '.join(found.notes)}"),
        "\n".join(
            map(_wrap, [found.trend_sentence(), *(f"Warning: {w}" for w in found.warnings())])
        ),
        f"Models, best first{others}:\n{_columns([heading, *shown])}",
        _columns([ANSWER_HEADINGS, *found.answers()]),
    ]
    return "\n\n".join(paragraphs)


def _wrap(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False)


def _columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
