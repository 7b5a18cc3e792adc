"""Give a user a copy of the notebooks, and open JupyterLab on it."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from reliability_lib._checks import InputError, typed
from reliability_lib.workbook import _locations, _signals
from reliability_lib.workbook._run import _execution

__all__ = ["copy_notebooks", "serve"]


@typed
def copy_notebooks(folder: str | Path) -> list[str]:
    """Copy the notebooks that `folder` lacks. Return the names of those kept that differ."""
    target = Path(folder)
    if target.exists() and not target.is_dir():
        raise InputError(f"{target} is not a folder")
    target.mkdir(parents=True, exist_ok=True)
    kept = []
    for notebook in sorted(_locations.NOTEBOOKS.glob("*.ipynb")):
        copy = target / notebook.name
        if not (copy.exists() or copy.is_symlink()):
            shutil.copyfile(notebook, copy)  # without its permissions, which may be read-only
        elif not copy.is_file() or copy.read_bytes() != notebook.read_bytes():
            kept.append(notebook.name)
    return kept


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
        with server, _signals.left_to(server.terminate):  # Jupyter asks whether to shut down
            return server.wait()
