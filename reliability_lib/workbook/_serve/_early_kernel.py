"""A process that imports the library while the server of `explore` starts, and then is its kernel.

Each takes over a second, and Jupyter would start the kernel only after the server.
"""

import gc
import json
import os
import runpy
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module

_LAUNCHER = "ipykernel_launcher"
# What the first tab needs. Not ipywidgets, which must find a running kernel when it is imported.
_PRELOADED = (
    "ipykernel.kernelapp",
    "reliability_lib.growth.assessment",
    "reliability_lib.growth.fixing",
    "reliability_lib.views.report",
    "matplotlib.ticker",
)


@contextmanager
def started() -> Iterator["subprocess.Popen[bytes] | None"]:
    """Yield the waiting process, or None on Windows, where Jupyter must make a kernel itself."""
    if os.name != "posix":
        yield None
        return
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, _LAUNCHER],
        stdin=subprocess.PIPE,
        # As Jupyter starts a kernel: it ends with us, and does not get the terminal's Ctrl-C.
        env={**os.environ, "JPY_PARENT_PID": str(os.getpid())},
        start_new_session=True,
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


def become_kernel(
    process: "subprocess.Popen[bytes]",
    command: Sequence[str],
    environment: Mapping[str, str],
    folder: str,
) -> None:
    """Tell the waiting process to do what Jupyter's `command` for a new kernel would."""
    arguments = command[command.index(_LAUNCHER) + 1 :]
    assert process.stdin
    with process.stdin:
        process.stdin.write(json.dumps([arguments, dict(environment), folder]).encode())


def _wait_and_run(launcher: str) -> None:
    gc.disable()  # collections take a sixth of the imports' time; the page's cell turns them on
    for name in _PRELOADED:
        import_module(name)
    if order := sys.stdin.read():  # empty if the server ended first
        sys.argv[1:], environment, folder = json.loads(order)
        os.environ.update(environment)
        os.chdir(folder)
        runpy.run_module(launcher, run_name="__main__")


if __name__ == "__main__":
    _wait_and_run(sys.argv[1])
