"""Regenerate figures and claims by running the notebooks."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reliability_lib import _checks
from reliability_lib._checks import InputError
from reliability_lib.workbook import _execution, _publishing, parameters
from reliability_lib.workbook._execution import NotebookError

__all__ = ["NotebookError", "run"]


def run(
    notebooks: Sequence[str] = (),
    *,
    overrides: Mapping[str, str] | None = None,
    out: str | Path | None = None,
    formats: Sequence[str] = (),
    workers: int | None = None,
) -> Path:
    """Run the notebooks, by default all, and return the folder that holds the results.

    `overrides` maps parameter names to values as typed; without `notebooks`, those that have one
    of the names are run. `formats` adds svg or pdf to png. `out` is by default ./figures, or a
    folder under ./runs with overrides. Nothing in it changes unless every notebook succeeds.
    """
    jobs = _plan([_resolve(name) for name in notebooks], overrides or {})
    extra = (_checks.choice("format", each, ("png", "svg", "pdf")) for each in formats)
    wanted = tuple(dict.fromkeys(("png", *extra)))
    workers = _checks.whole("workers", (os.cpu_count() or 1) if workers is None else workers, 1)
    if out is None:
        digest = hashlib.sha256(json.dumps(jobs, sort_keys=True).encode()).hexdigest()[:8]
        out = Path("runs", f"{'-'.join(overrides)}-{digest}") if overrides else "figures"
    folder = Path(out)
    _publishing.check_folder(folder, overridden=bool(overrides))
    with TemporaryDirectory(ignore_cleanup_errors=True) as staging:
        _execution.execute(jobs, Path(staging), wanted, workers)
        _publishing.publish(jobs, Path(staging), folder, wanted)
    return folder


def _resolve(typed: str) -> str:
    """Accept a notebook's file, its name, its number, or its name without the number."""
    stem = Path(typed).name.removesuffix(".ipynb").replace("-", "_")
    for name in parameters.NOTEBOOKS:
        if stem.zfill(2) in (name, *name.split("_", 1)):
            return name
    raise InputError(
        f"there is no notebook {typed!r}; choose from {', '.join(parameters.NOTEBOOKS)}"
    )


def _plan(names: list[str], overrides: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    chosen = {name: own for name, own in parameters.NOTEBOOKS.items() if name in names or not names}
    known = {parameter.name for own in chosen.values() for parameter in own}
    if unknown := [name for name in overrides if name not in known]:
        allowed = "".join(f"\n  {name}: {', '.join(parameters.defaults(name))}" for name in chosen)
        raise InputError(f"unknown parameter {unknown[0]!r}; these are allowed:{allowed}")
    jobs = {
        name: {
            each.name: each.parse(overrides[each.name]) for each in own if each.name in overrides
        }
        for name, own in chosen.items()
    }
    for values in jobs.values():
        if values.get("path"):  # the notebook runs in another folder
            values["path"] = str(Path(values["path"]).expanduser().absolute())
    return {name: values for name, values in jobs.items() if values or names or not overrides}
