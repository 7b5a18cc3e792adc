"""Read a defect log as people save it, and say how it was read. See docs/input-files.md."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from reliability_lib._checks import InputError
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import (
    _dated_logs,
    _layout,
    _numeric_logs,
    _table,
    _text,
    _workbook,
)
from reliability_lib.growth.readers._names import quote
from reliability_lib.growth.readers._options import SHAPES, Options

__all__ = ["SHAPES", "Reading", "read_log"]

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Reading:
    """A log, sentences that say how it was read, and `warnings` about what may mislead.

    With the option `effort`, `log` runs on the clock of effort and `calendar` holds the same
    failures on the file's own clock. `from_tracker` says that each row
    was a dated report.
    """

    log: FailureLog
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    calendar: FailureLog | None = None
    from_tracker: bool = False


def read_log(source: str | Path | bytes | pd.DataFrame, **options: Any) -> Reading:
    """Read a file, its bytes or a DataFrame. An InputError names what is unclear, and the cure.

    The options are those of the `fit` command: sheet, shape, column, time_column, intervals,
    date_order, decimal, encoding, start and end.
    """
    chosen = Options(**options)
    notes: list[str] = []
    table = _read_table(source, chosen, notes)
    layout = _layout.decide(table, chosen)
    if layout.shape == "dates":
        log = _dated_logs.from_tracker(table, layout, chosen, notes)
    elif layout.shape in ("times", "gaps"):
        log = _numeric_logs.from_times(table, layout, chosen, notes)
    else:
        log = _numeric_logs.from_counts(table, layout, chosen, notes)
    used = (
        layout.values,
        layout.clock,
        layout.twin,
        layout.indicator,
        *table.roles.get("number", []),
    )
    if unused := [quote(name) for place, name in enumerate(table.headings) if place not in used]:
        more = f" and {len(unused) - 5} more" * (len(unused) > 5)
        notes.append(f"Columns not used: {', '.join(unused[:5])}{more}.")
    ending = "as given" if chosen.end else "with the last row (--end gives a later end)"
    notes.append(f"{len(table.rows):,} rows. Observation ends {ending}.")
    return Reading(log, tuple(notes), from_tracker=layout.shape == "dates")


def _read_table(
    source: str | Path | bytes | pd.DataFrame, options: Options, notes: list[str]
) -> _table.Table:
    if isinstance(source, pd.DataFrame):
        return _workbook.read_frame(source, notes)
    content = source if isinstance(source, bytes) else _load(Path(source).expanduser())
    if len(content) > _table.MOST_BYTES:
        raise _table.too_large("the file is too large")
    wanted = [name for name in (options.column, options.time_column) if name]
    if content.startswith(b"PK\x03\x04"):
        return _workbook.read(content, options.sheet, wanted, notes)
    if content.startswith(_OLD_OFFICE):
        raise InputError("this is an old .xls or a locked workbook; save it as xlsx or CSV")
    if options.sheet:
        raise InputError("--sheet is for xlsx workbooks, and this is a text file")
    return _text.read(content, options.encoding, options.decimal, wanted, notes)


def _load(path: Path) -> bytes:
    try:
        if path.stat().st_size > _table.MOST_BYTES:
            raise _table.too_large("the file is too large")
        with path.open("rb") as file:
            return file.read(_table.MOST_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
