"""What a file holds, for the menus of a form."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _read_table
from reliability_lib.growth.readers._options import Options

MOST_VALUES = 200


@dataclass(frozen=True)
class Outline:
    """A workbook's sheets, and each column's values with their numbers of rows, commonest first.

    A column's name is fit for `column`, `time_column`, `effort` and `where`. A column with more
    than MOST_VALUES different values lists none.
    """

    sheets: tuple[str, ...] = ()
    columns: dict[str, dict[str, int]] = field(default_factory=dict)


def outline(content: bytes, **options: Any) -> Outline:
    """Return as much as can be told, even of a file that `read_log` refuses."""
    try:
        table = _read_table(content, Options(**options), [])
    except InputError:
        return Outline()
    found = {name: Counter(table.column(i).cells) for i, name in enumerate(table.headings)}
    return Outline(
        (), {n: dict(c.most_common()) if len(c) <= MOST_VALUES else {} for n, c in found.items()}
    )
