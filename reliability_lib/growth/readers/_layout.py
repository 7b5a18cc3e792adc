"""Decide which columns of a table hold the log, and in what shape."""

from dataclasses import dataclass

from reliability_lib._checks import InputError
from reliability_lib.growth.readers import _dates
from reliability_lib.growth.readers._names import quote, role
from reliability_lib.growth.readers._options import SHAPES, Options
from reliability_lib.growth.readers._table import Table

_TWINS = {"times": "gaps", "counts": "cumulative"}
_ROLES_FOR = {
    "times": ("times", "time", "ends"),
    "gaps": ("gaps", "time"),
    "counts": ("counts", "failures"),
    "cumulative": ("cumulative", "failures"),
    "dates": ("created", "date"),
}
_SHAPE_OF = {shape: shape for shape in SHAPES} | {
    "failures": "counts",
    "created": "dates",
    "date": "dates",
}
_CLOCKS = ("ends", "time", "lengths", "date", "created")
_ASK_SHAPE = "give --shape " + ", ".join(SHAPES[:-1]) + f" or {SHAPES[-1]}"


@dataclass(frozen=True)
class Layout:
    """Columns by their place. The `twin` holds the same data in another shape, as a check."""

    shape: str
    values: int
    clock: int | None = None  # the intervals of counts
    twin: int | None = None
    indicator: int | None = None


def decide(table: Table, options: Options) -> Layout:
    """Follow the options, then the headings; refuse to guess beyond them."""
    values = table.find(options.column) if options.column else None
    shape = options.shape or _shape(table, values)
    counted = shape in ("counts", "cumulative")
    clock = table.find(options.time_column) if options.time_column else None
    if values is None:
        values = _one_of(table, _ROLES_FOR[shape], "--column")
    if values is None:
        others = [place for place in range(len(table.headings)) if place != clock]
        if counted and clock is None and len(others) == 2:
            clock = others.pop(0)
        elif len(others) == 2 and table.roles.get("number") == [0]:
            others.pop(0)
        if len(others) != 1:
            raise InputError(
                f"name the column of {shape} with --column; the columns are {table.listing()}"
            )
        values = others[0]
    if counted and clock is None:
        clock = _one_of(table, _CLOCKS, "--time-column", besides=values)
    chosen = options.shape or options.column
    twin = None if chosen or shape not in _TWINS else _one_of(table, (_TWINS[shape],), "--column")
    indicator = _one_of(table, ("indicator",), "--column") if shape == "counts" else None
    return Layout(shape, values, clock if counted else None, twin, indicator)


def _shape(table: Table, values: int | None) -> str:
    if values is None and len(table.headings) == 1:
        values = 0
    if values is not None:
        column = table.column(values)
        known = role(column.heading)
        if _dates.looks_dated(column.cells[0]):
            return "dates"
        if known in _SHAPE_OF:
            return _SHAPE_OF[known]
        raise InputError(f"{column.name} could hold failure times, gaps or counts; {_ASK_SHAPE}")

    roles = table.roles
    counted = [name for name in ("counts", "cumulative", "failures") if name in roles]
    timed = [name for name in ("times", "gaps") if name in roles]
    rivals = [found[0] for found in (timed, counted, ["created"] * ("created" in roles)) if found]
    if len(rivals) > 1:
        first, second = (quote(table.headings[roles[name][0]]) for name in rivals[:2])
        raise InputError(
            f"the columns {first} and {second} are different kinds of log; {_ASK_SHAPE}"
        )
    if rivals:
        return _SHAPE_OF[rivals[0]]
    if "date" in roles:
        return "dates"
    raise InputError(
        f"no heading says what the log is; name the column with --column and {_ASK_SHAPE}. "
        f"The columns are {table.listing()}"
    )


def _one_of(
    table: Table, roles: tuple[str, ...], option: str, besides: int | None = None
) -> int | None:
    for name in roles:
        places = [place for place in table.roles.get(name, []) if place != besides]
        if any(table.column(place).cells != table.column(places[0]).cells for place in places[1:]):
            listed = " and ".join(
                f"{quote(table.headings[p])} (column {p + 1})" for p in places[:3]
            )
            raise InputError(f"{listed} could each be meant; choose one with {option}")
        if places:
            return places[0]
    return None
