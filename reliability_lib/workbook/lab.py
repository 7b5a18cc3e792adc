"""Give a user a copy of the notebooks, and open JupyterLab on it."""

import json
import subprocess
import sys
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reliability_lib._checks import InputError, typed
from reliability_lib.workbook import _locations, _signals
from reliability_lib.workbook._run import _execution

__all__ = ["copy_notebooks", "serve"]


@typed
def copy_notebooks(folder: str | Path, *, solutions: bool = True) -> list[str]:
    """Copy the notebooks that `folder` lacks. Return the names of those kept that differ.

    With `solutions=False`, each exercise has an empty cell in place of its solution.
    """
    target = Path(folder)
    if target.exists() and not target.is_dir():
        raise InputError(f"{target} is not a folder")
    target.mkdir(parents=True, exist_ok=True)
    kept = []
    for notebook in sorted(_locations.NOTEBOOKS.glob("*.ipynb")):
        copy = target / notebook.name
        content = notebook.read_bytes() if solutions else _without_solutions(notebook.read_bytes())
        if not (copy.exists() or copy.is_symlink()):
            copy.write_bytes(content)
        elif not copy.is_file() or copy.read_bytes() != content:
            kept.append(notebook.name)
    return kept


def _without_solutions(content: bytes) -> bytes:
    notebook = json.loads(content)
    cells: list[dict[str, Any]] = []
    for is_solution, group in groupby(notebook["cells"], _is_solution):
        run = list(group)
        cells += [_empty_cell(run[0])] if is_solution else run
    text = json.dumps(notebook | {"cells": cells}, indent=1, ensure_ascii=False, sort_keys=True)
    return f"{text}\n".encode()  # as Jupyter writes it


def _is_solution(cell: dict[str, Any]) -> bool:
    return "solution" in cell["metadata"].get("tags", [])


def _empty_cell(replaced: dict[str, Any]) -> dict[str, Any]:
    return {
        "cell_type": "code",
        "execution_count": None,
        "id": replaced["id"],
        "metadata": {},
        "outputs": [],
        "source": ["# Your answer"],
    }


@typed
def serve(folder: str | Path, *, port: int | None = None, browser: bool = True) -> int:
    """Run JupyterLab on the start notebook, on loopback with its token; return its exit status."""
    command = [
        *(sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1"),
        "--LabApp.default_url=/lab/tree/00_start_here.ipynb",
        f"--ServerApp.kernel_websocket_connection_class={__package__}._serve._no_delay.Connection",
        "--allow-root",  # containers run as root
        *([] if browser else ["--no-browser"]),
        *([] if port is None else [f"--port={port}"]),
    ]
    with TemporaryDirectory() as kernels:
        environment = _execution.kernel_environment(Path(kernels))
        server = subprocess.Popen(command, cwd=folder, env=environment)
        with server, _signals.passed_on_to(server):
            return server.wait()
