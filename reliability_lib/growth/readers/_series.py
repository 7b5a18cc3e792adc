"""Columns of numbers in order of time, and the checks that every shape of log shares."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _names, _numbers
from reliability_lib.growth.readers._intervals import Array
from reliability_lib.growth.readers._names import quote
from reliability_lib.growth.readers._options import Options, Remarks
from reliability_lib.growth.readers._rows import Mask
from reliability_lib.growth.readers._table import Column, Table

Order = NDArray[np.intp]


def select(table: Table, chosen: Mask, relative: bool) -> tuple[Table, Mask]:
    """Time passes in the rows left out between those chosen, if each row counts from the last."""
    if relative and np.any(np.diff(np.flatnonzero(chosen)) > 1):
        return table, chosen
    return table.select(chosen), chosen[chosen]


def read_columns(
    table: Table, places: list[int | None], options: Options, remarks: Remarks
) -> tuple[dict[int, Column], dict[int, Array]]:
    columns = {place: table.column(place) for place in places if place is not None}
    for place in columns.keys() & table.having("ends"):  # "Week 1", "Week 2", ...
        word = re.sub(r"\d+$", "", columns[place].cells[0])
        if word.strip().isalpha():
            cells = [cell.removeprefix(word) for cell in columns[place].cells]
            columns[place] = replace(columns[place], cells=cells)
    values = _numbers.read(list(columns.values()), options.decimal, table.delimiter, remarks)
    return columns, dict(zip(columns, values, strict=True))


def check_twins(
    totals_column: Column,
    totals: Array,
    steps_column: Column,
    steps: Array,
    order: Order,
    shapes: str,
) -> None:
    """Each rise of the totals must be its step, give or take the last digit of a fraction."""
    both = np.append(totals, steps)
    decimals = next(
        (n for n in range(7) if np.allclose(both, both.round(n), rtol=1e-12, atol=0)), 7
    )
    slack = 1.5 * 10.0**-decimals * (decimals > 0) + 1e-9 * totals
    rises = np.diff(totals, prepend=0)
    if (wrong := np.flatnonzero(np.abs(rises - steps) > slack)).size:
        first = wrong[0]
        raise steps_column.error(
            int(order[first]),
            f"contradicts {totals_column.name}, which rises by {rises[first]:.10g} there; "
            f"mend it, or trust one of them with --shape {shapes}",
        )


def check_rising(column: Column, values: Array, order: Order, otherwise: str) -> None:
    if (falls := np.flatnonzero(np.diff(values) < 0)).size:
        raise column.error(
            int(order[falls[0] + 1]),
            f"is less than the value before it, {values[falls[0]]:.10g}; mend the wrong one or, "
            f"if these are {otherwise}",
        )


def note_order(order: Order, remarks: Remarks) -> None:
    if np.any(np.diff(order) < 0):
        remarks.note("The rows were not in order of time, and are sorted.")


def window(options: Options) -> tuple[float, float | None]:
    """Return the start and end of observation."""

    def number(name: str, text: str) -> float:
        with suppress(ValueError):
            if abs(float(text)) < 1e100:
                return float(text)
        raise InputError(f"this log has no dates, so --{name} must be a number; got {quote(text)}")

    start = number("start", options.start or "0")
    end = number("end", options.end) if options.end else None
    if end is not None and end <= max(start, 0):
        raise InputError(f"--end must be after the start of observation, at {start:g}")
    return start, end


def unit_of(table: Table, column: Column) -> str:
    return table.unit or _names.unit(column.heading) or "time units"
