"""Refuse an argument of the wrong type by name."""

from typing import TypeVar

from reliability_lib._checks import InputError

Value = TypeVar("Value")


def expect(name: str, value: Value, kind: type) -> Value:
    """Return the value if it is of this kind."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be of type {kind.__name__}; got {type(value).__name__}")
    return value
