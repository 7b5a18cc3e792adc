"""Read numbers with either decimal mark and any grouping of thousands."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reliability_lib.growth.readers._options import Remarks
from reliability_lib.growth.readers._table import Column

_LOOKALIKES = str.maketrans("−．，０１２３４５６７８９", "-.,0123456789")
_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}


def is_number(cell: str) -> bool:
    return any(grammar.fullmatch(_SPACING.sub("", cell)) for grammar in _GRAMMARS.values())


def read(
    columns: Sequence[Column], decimal: str, delimiter: str, remarks: Remarks
) -> list[NDArray[np.float64]]:
    """Read columns of numbers that are not negative, with one decimal mark for them all."""
    texts = [
        [
            cell if cell.isdigit() else _SPACING.sub("", cell.translate(_LOOKALIKES))
            for cell in column.cells
        ]
        for column in columns
    ]
    if decimal == "auto":
        decimal = _detect(columns, texts, delimiter, remarks)
    if decimal == "comma":
        remarks.note("Numbers have a decimal comma.")
    grammar, group = _GRAMMARS[decimal], "," if decimal == "point" else "."
    found = []
    for column, cells in zip(columns, texts, strict=True):
        for index, cell in enumerate(cells):
            if not grammar.fullmatch(cell):
                raise column.error(
                    index, "is not a number" + f" with a decimal {decimal}" * is_number(cell)
                )
        values = np.array([float(cell.replace(group, "").replace(",", ".")) for cell in cells])
        if (bad := np.flatnonzero(~((values >= 0) & (values < 1e100)))).size:
            raise column.error(
                int(bad[0]), "is negative or too large; a quiet time at the end goes in --end"
            )
        found.append(values)
    return found


def _detect(
    columns: Sequence[Column], texts: list[list[str]], delimiter: str, remarks: Remarks
) -> str:
    """Take the mark from the first number that allows only one; 1,234 and 1.234 allow both."""
    doubtful = None
    for column, cells in zip(columns, texts, strict=True):
        for index, cell in enumerate(cells):
            if "." in cell or "," in cell:
                allowed = [name for name, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
                if len(allowed) == 1:
                    return allowed[0]
                if allowed and (doubtful is None or "," in cell):
                    doubtful = column, index
    if doubtful:
        column, index = doubtful
        if "," in column.cells[index] or delimiter == ";":
            raise column.error(
                index, "could be a fraction or thousands; give --decimal point or --decimal comma"
            )
        remarks.note(f"Took the point in {column.cells[index]} as a decimal point (see --decimal).")
    return "point"
