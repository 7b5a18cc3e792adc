"""What the user says about a file, and what the readers say back."""

import re
from collections.abc import Mapping
from datetime import date
from numbers import Real
from types import SimpleNamespace
from typing import Any

import numpy as np

from reliability_lib import _checks
from reliability_lib._checks import InputError
from reliability_lib.growth._options import QUESTION_OPTIONS, READING_OPTIONS, Option
from reliability_lib.growth.readers._names import quote


class Job(SimpleNamespace):
    """One reading of a file: the value of each of READING_OPTIONS, and the remarks made so far.

    An option that is empty or "auto" lets the file decide. What it decides for `date_order` and
    `decimal` is kept here, and so holds for every column.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.columns = [name for name in (self.column, self.time_column, self.effort) if name]
        self.numbers: dict[str, float] = {}  # the cells read so far
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.left_out: list[str] = []  # the notes that say which rows do not count
        self.note, self.warn = self.notes.append, self.warnings.append

    def leave_out(self, rows: str) -> None:
        self.note(f"Left out {rows}.")
        self.left_out.append(self.notes[-1])

    def aside(self) -> "Job":
        """Return a copy, whose remarks and decisions do not come back."""
        return Job(**vars(self))


def checked(given: Mapping[str, Any]) -> Job:
    # Notebooks of release 1 pass on every parameter that they do not know, at its default.
    unasked = {o.name for o in QUESTION_OPTIONS if repr(given.get(o.name)) == repr(o.default)}
    for name in given.keys() - unasked:
        _checks.choice("an option", name, [option.name for option in READING_OPTIONS])
    return Job(**{o.name: _value(o, given.get(o.name)) for o in READING_OPTIONS})


def _value(option: Option, value: Any) -> Any:
    if value is None or (isinstance(value, str) and not value):
        return option.default
    if option.names == "sheet":
        return _texts(option.name, value)
    if option.kind == "list":
        return _conditions(value)
    if option.kind == "switch":
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{option.name} must be True or False")
        return value
    if option.choices:
        return _checks.choice(option.name, value, [each for each in option.choices if each])
    return _text(option.name, value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Real | date | np.datetime64):
        raise InputError(f"{name} must be text or a number; got a {type(value).__name__}")
    return str(value)


def _texts(name: str, value: Any) -> list[str]:
    several = isinstance(value, list | tuple | set)
    return [_text(name, each) for each in (value if several else [value])]


def _conditions(where: Any) -> list[tuple[str, list[str], bool]]:
    """Return each condition's column, its values, and whether the rows with them are wanted."""
    if isinstance(where, Mapping):
        return [(_text("where", name), _texts("where", x), True) for name, x in where.items()]
    found = []
    for entry in _texts("where", where):
        for text in re.split(r";(?=[^;=]+=)", entry):
            if not (parts := re.fullmatch(r"(.+?)(!?=)(.*)", text.strip(), re.DOTALL)):
                raise InputError(f"--where takes COLUMN=VALUE; got {quote(text)}")
            found.append((parts[1].strip(), [parts[3]], parts[2] == "="))
    return found
