"""Columns of numbers in order of time, and the checks that every shape of log shares."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from reliability_lib._checks import InputError
from reliability_lib.growth.readers._names import lines, quote
from reliability_lib.growth.readers._options import Options, Remarks
from reliability_lib.growth.readers._table import Array, Column

_ROWS_PER_SLIP = 15  # with fewer, a wrong value is no isolated misprint


def note_order(order: NDArray[np.intp], doubt: str, remarks: Remarks) -> None:
    """Rows that run neither forwards nor backwards raise the doubt, if there is one."""
    steps = np.diff(order)
    if doubt and np.any(steps < 0) and np.any(steps > 1):
        remarks.warn(f"The rows were not in order of time, and are sorted; {doubt}.")
    elif np.any(steps < 0):
        remarks.note("The rows were not in order of time, and are sorted.")


def agreed(
    total: Column, totals: Array, step: Column, steps: Array, shapes: str, remarks: Remarks
) -> Array:
    """Return the totals, which must rise by the steps, give or take a fraction's last digit."""
    both = np.append(totals, steps)
    decimals = next((n for n in range(7) if np.allclose(both, both.round(n), 1e-12, 0)), 7)
    slack = 1.5 * 10.0**-decimals * (decimals > 0) + 1e-9 * totals
    rises = np.diff(totals, prepend=0)
    if not (wrong := np.flatnonzero(np.abs(rises - steps) > slack)).size:
        remarks.note(f"Columns {quote(step.heading)} and {quote(total.heading)} agree.")
        return totals
    lone = len(wrong) / 2 <= len(steps) // _ROWS_PER_SLIP
    if not lone or abs((rises - steps)[wrong].sum()) > slack[-1]:  # a misprint's errors cancel
        raise step.error(
            int(wrong[0]),
            f"contradicts {total.name}, which rises by {rises[wrong[0]]:.10g} there; "
            f"mend it, or trust one of them with --shape {shapes}",
        )
    where = lines(total.lines[i] for i in wrong)
    remarks.warn(f"The {total.name} strays from {step.name} on {where}; the latter is used.")
    return np.cumsum(steps)


def rising(column: Column, values: Array, otherwise: str, remarks: Remarks) -> Array:
    """Return values that never fall. A lone one that its neighbours contradict is a misprint."""
    if not (falls := np.flatnonzero(np.diff(values) < 0)).size:
        return values
    if len(falls) <= len(values) // _ROWS_PER_SLIP and 0 < falls[0] <= falls[-1] < len(values) - 2:
        slips = falls + (values[falls] <= values[falls + 2])
        mended = values.copy()
        mended[slips] = values[slips - 1]
        if np.all(np.diff(mended) >= 0):
            where = lines(column.lines[i] for i in slips)
            remarks.warn(f"The {column.name} is out of order on {where}; the value before is used.")
            return mended
    raise column.error(
        int(falls[0] + 1),
        f"is less than the value before it, {values[falls[0]]:.10g}; mend the wrong one or, "
        f"if these are {otherwise}",
    )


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
