"""Argument checks that name the argument and say what is allowed."""

import inspect
import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import wraps
from numbers import Real
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, get_args, get_origin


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
    """Return a range in words, such as 'from 1 to 10'."""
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


_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_TYPE_WORDS = {
    bool: "True or False",
    int: "a number",
    float: "a number",
    str: "text",
    NoneType: "None",
}
_LISTS = (Iterable, Sequence, list, tuple)


def typed(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Return the function, made to raise InputError for an argument that its annotation rules out.

    Every public function has this check, or one of its own for each argument. Any iterable stands
    for a list, and any number for another.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        for name, given in signature.bind(*args, **kwargs).arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind is not parameter.VAR_KEYWORD:
                kind = _unquoted(parameter.annotation, function)
                for value in given if parameter.kind is parameter.VAR_POSITIONAL else [given]:
                    if not _fits(value, kind):
                        raise InputError(f"{name} must be {_describe(kind)}; got {_show(value)}")
        return function(*args, **kwargs)

    return checked


def _unquoted(annotation: Any, function: Callable[..., Any]) -> Any:
    """Return the type that an annotation names, or Any if only a type checker imports it."""
    if not isinstance(annotation, str):
        return annotation
    try:
        return eval(annotation, inspect.unwrap(function).__globals__)
    except NameError:
        return Any


def _fits(value: Any, kind: Any) -> bool:
    """Return whether `value` can stand for the annotation `kind`."""
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is UnionType:
        return any(_fits(value, part) for part in parts)
    if origin in _LISTS:
        if isinstance(value, str) or not isinstance(value, Iterable):
            return False
        items_have_one_type = len(parts) == 1 or ... in parts
        can_be_read_twice = isinstance(value, list | tuple | set | dict)  # unlike a generator
        if items_have_one_type and can_be_read_twice:
            return all(_fits(each, parts[0]) for each in value)
        return True
    if kind in (bool, int, float):
        return hasattr(value, "__float__")  # numpy's and sympy's numbers too
    if origin in (dict, Mapping):
        return isinstance(value, Mapping) and all(_fits(v, parts[-1]) for v in value.values())
    if kind is Any or kind is inspect.Parameter.empty or not isinstance(origin, type):
        return True  # ArrayLike and Literal are left to the function
    return isinstance(value, os.PathLike if issubclass(origin, os.PathLike) else origin)


def _describe(kind: Any) -> str:
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is UnionType:
        return " or ".join(dict.fromkeys(map(_describe, parts)))
    if origin in _LISTS:
        return f"a list, each item {_describe(parts[0])}" if parts else "a list"
    if origin in (dict, Mapping):
        return f"a dict, each value {_describe(parts[-1])}"
    if kind is Any:
        return "anything"
    return _TYPE_WORDS.get(kind, f"of type {getattr(origin, '__name__', origin)}")
