"""Argument checks that name the argument and say what is allowed."""

import math
from collections.abc import Collection
from numbers import Real


class InputError(ValueError):
    """The input cannot be used. The message names the cause and is fit to show a user."""


def number(
    name: str, value: object, low: float = 0.0, high: float = math.inf, *, above: bool = False
) -> float:
    """Return a finite number in [low, high], or in (low, high] with `above`."""
    result = _as_float(value)
    if not (math.isfinite(result) and low <= result <= high) or (above and result == low):
        raise InputError(f"{name} must be a number {span(low, high, above)}; got {_show(value)}")
    return result


def positive(name: str, value: object, high: float = math.inf) -> float:
    """Return a finite number in (0, high]."""
    return number(name, value, 0.0, high, above=True)


def whole(name: str, value: object, low: int = 0, high: float = math.inf) -> int:
    """Return a whole number in [low, high]."""
    result = _as_float(value)
    if not (result.is_integer() and low <= result <= high):
        raise InputError(f"{name} must be a whole number {span(low, high)}; got {_show(value)}")
    return value if isinstance(value, int) else int(result)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """Return one of the options."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; got {_show(value)}")
    return value


def span(low: float, high: float, above: bool = False) -> str:
    """Describe a range in words, such as 'from 1 to 10'."""
    if math.isinf(high):
        return f"above {low:,.12g}" if above else f"of at least {low:,.12g}"
    if above:
        return f"above {low:,.12g} and at most {high:,.12g}"
    return f"from {low:,.12g} to {high:,.12g}"


def _as_float(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def _show(value: object) -> str:
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
