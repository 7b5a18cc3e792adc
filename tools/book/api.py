"""Write the API reference: a page for each public module. The docstrings are Markdown."""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import reliability_lib

INTRODUCTION = """# API reference

Every public name of `reliability_lib`, from its docstrings. Any other name is private.

| module | what it holds |
| --- | --- |
"""


def write(folder: Path) -> None:
    found = pkgutil.walk_packages(reliability_lib.__path__, "reliability_lib.")
    names = ["reliability_lib", *(each.name for each in found if "._" not in each.name)]
    folder.mkdir(parents=True)
    index, described = INTRODUCTION, {}
    for name in names:
        module, title = importlib.import_module(name), name.removeprefix("reliability_lib.")
        entries, elsewhere = [], []
        for key in getattr(module, "__all__", ()):
            value = getattr(module, key)
            # What a package offers from its modules is described once, under the shorter name.
            if (key, id(value)) in described:
                elsewhere.append(f"{{py:obj}}`~{described[key, id(value)]}`")
            elif not inspect.ismodule(value):
                described[key, id(value)] = f"{name}.{key}"
                entries.append(_entry(name, key, value))
        about = _text(module)
        also = f"Also here: {', '.join(elsewhere)}." if elsewhere else ""
        parts = [f"# {title}", f"```{{py:module}} {name}\n```", about, also, *entries]
        (folder / f"{name}.md").write_text("\n\n".join(parts) + "\n", "utf-8")
        summary = " ".join(about.partition("\n\n")[0].split())
        index += f"| [{title}]({name}.md) | {summary} |\n"
    contents = "\n".join(["```{toctree}", ":hidden:", *names, "```"])
    (folder / "index.md").write_text(f"{index}\n{contents}\n", "utf-8")


def _entry(module: str, name: str, value: Any) -> str:
    if not callable(value):
        return _directive("data", name, _constant(value))
    if not inspect.isclass(value):
        return _directive("function", name + _signature(value), _text(value))
    body = "\n\n".join([_text(value), *_members(value)])
    if issubclass(value, Exception):
        return _directive("exception", name, body, 5)
    heading = name + _signature(value, returns=False)
    if value.__module__ != module:  # annotations name a class by where it is defined
        heading += f"\n:canonical: {value.__module__}.{value.__name__}"
    return _directive("class", heading, body, 5)


def _members(owner: type) -> Iterator[str]:
    ours = [base for base in owner.__mro__ if base.__module__.startswith("reliability_lib")]
    members = {name: each for base in reversed(ours) for name, each in vars(base).items()}
    for name, member in members.items():
        if name[0] == "_":
            continue
        if isinstance(member, property | cached_property):
            yield _directive("property", name, _text(member))
        elif isinstance(member, classmethod | staticmethod) or inspect.isfunction(member):
            kind = "method" if inspect.isfunction(member) else type(member).__name__
            method = getattr(owner, name)
            yield _directive(kind, name + _signature(method), _text(method))


def _signature(function: Any, returns: bool = True) -> str:
    signature = inspect.signature(function)
    parameters = [
        each
        if each.default is each.empty or _is_plain(each.default)
        else each.replace(default=Ellipsis)
        for each in signature.parameters.values()
        if each.name != "self" and each.name[0] != "_"
    ]
    result = signature.return_annotation if returns else signature.empty
    text = str(signature.replace(parameters=parameters, return_annotation=result))
    text = re.sub(r"numpy\.ndarray\[tuple\[.*?\], numpy\.dtype\[.*?\]\]", "ndarray", text)
    text = re.sub(
        r"Union\[(?:numpy\._typing|collections\.abc\.Buffer).*?bytes\]\]", "ArrayLike", text
    )
    return re.sub(r"\b[a-z]\w*(\.\w+)*\.[A-Za-z]\w*(?=[],[)]| [|=]|$)", r"~\g<0>", text).replace(
        "Ellipsis", "..."
    )


def _is_plain(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, str | int | float)


def _constant(value: object) -> str:
    if isinstance(value, dict) and _is_plain(tuple(value)):
        return "A dictionary with the keys " + ", ".join(f"`{key!r}`" for key in value) + "."
    return f"`{value!r}`" if _is_plain(value) else f"A `{type(value).__name__}`."


def _text(documented: object) -> str:
    return inspect.getdoc(documented) or ""


def _directive(kind: str, heading: str, body: str, depth: int = 4) -> str:
    return f"{'`' * depth}{{py:{kind}}} {heading}\n\n{body}\n{'`' * depth}"
