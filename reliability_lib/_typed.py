"""Refuse a public function's arguments by name when they do not fit their annotations."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, get_args, get_origin

from reliability_lib._checks import InputError, _show

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_WORDS = {bool: "True or False", int: "a number", float: "a number", str: "text", NoneType: "None"}
_LISTS = (Iterable, Sequence, list, tuple)


def typed(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Check each call. Any iterable stands for a list, and any number for another."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        for name, given in signature.bind(*args, **kwargs).arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind is not parameter.VAR_KEYWORD:
                for value in given if parameter.kind is parameter.VAR_POSITIONAL else [given]:
                    if not _fits(value, parameter.annotation):
                        wanted = _describe(parameter.annotation)
                        raise InputError(f"{name} must be {wanted}; got {_show(value)}")
        return function(*args, **kwargs)

    return checked


def _fits(value: Any, kind: Any) -> bool:
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is UnionType:
        return any(_fits(value, part) for part in parts)
    if origin in _LISTS:
        if isinstance(value, str) or not isinstance(value, Iterable):
            return False
        alike = len(parts) == 1 or ... in parts
        unspent = not isinstance(value, list | tuple | set | dict)  # a generator would be used up
        return unspent or not alike or all(_fits(each, parts[0]) for each in value)
    if kind in (bool, int, float):
        return hasattr(value, "__float__")  # numpy's and sympy's numbers too
    if origin in (dict, Mapping):
        return isinstance(value, Mapping) and all(_fits(v, parts[-1]) for v in value.values())
    if kind is Any or kind is inspect.Parameter.empty or not isinstance(origin, type):
        return True  # ArrayLike, Literal and names in quotes are left to the function
    return isinstance(value, os.PathLike if issubclass(origin, os.PathLike) else origin)


def _describe(kind: Any) -> str:
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is UnionType:
        return " or ".join(dict.fromkeys(map(_describe, parts)))
    if origin in _LISTS:
        return f"a list, each item {_describe(parts[0])}" if parts else "a list"
    if origin in (dict, Mapping):
        return f"a dict, each value {_describe(parts[-1])}"
    return (
        "anything"
        if kind is Any
        else _WORDS.get(kind, f"of type {getattr(origin, '__name__', origin)}")
    )
