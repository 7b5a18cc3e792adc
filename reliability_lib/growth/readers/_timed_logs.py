"""Turn failure times, or the gaps between them, into a log."""

import math

import numpy as np

from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers._intervals import Array, trim
from reliability_lib.growth.readers._layout import Layout
from reliability_lib.growth.readers._options import Options, Remarks
from reliability_lib.growth.readers._rows import Mask
from reliability_lib.growth.readers._series import (
    check_rising,
    check_twins,
    note_order,
    read_columns,
    select,
    unit_of,
    window,
)
from reliability_lib.growth.readers._table import Table


def from_times(
    table: Table, layout: Layout, chosen: Mask, options: Options, remarks: Remarks
) -> FailureLog:
    """Read failure times, or the gaps between them."""
    table, chosen = select(table, chosen, layout.shape == "gaps" or layout.twin is not None)
    columns, read = read_columns(
        table, [layout.values, layout.twin, layout.numbering], options, remarks
    )
    column, values = columns[layout.values], read[layout.values]
    order = np.argsort(values, kind="stable") if layout.shape == "times" else np.arange(len(values))
    if layout.numbering is not None:
        order = np.argsort(read[layout.numbering], kind="stable")
        if np.any(np.diff(read[layout.numbering][order]) != 1) and not options.where:
            name = columns[layout.numbering].name
            remarks.warn(f"The numbers in {name} skip or repeat: check for missing rows.")
    elif layout.twin is not None:  # among ties, the failure that ends a gap comes first
        order = np.lexsort((-read[layout.twin], values))
    note_order(order, remarks)
    if layout.shape == "gaps":
        remarks.note(f"Gaps between failures from {column.name}.")
        times = np.cumsum(values[order])
        if len(times) > 15 and np.all(np.diff(values[order]) >= 0) and not options.shape:
            remarks.warn(
                f"The gaps in {column.name} never fall; if they are times, give --shape times."
            )
    else:
        remarks.note(f"Failure times from {column.name}.")
        times = values[order]
        if layout.twin is not None:
            gaps = columns[layout.twin]
            check_twins(
                column, times, gaps, read[layout.twin][order], order, "times or --shape gaps"
            )
            remarks.note(f"The gaps in {gaps.name} agree with them.")
        check_rising(column, times, order, "gaps, give --shape gaps")
    return timed(times[chosen[order]], None, unit_of(table, column), options, remarks)


def timed(
    times: Array, last: float | None, unit: str, options: Options, remarks: Remarks
) -> FailureLog:
    start, end = window(options)
    kept = trim(times < start, times > (end or math.inf), np.ones(len(times)), remarks)
    end = end or last
    return FailureLog.from_times(times[kept] - start, end_time=end and end - start, unit=unit)
