import fcntl
import os
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def clean_environment():
    """The environment without PYTHONPATH and its kin, which would hide an installed wheel."""
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


@pytest.fixture(scope="session")
def wheel_command(root, tmp_path_factory, clean_environment):
    """The command in a clean install of the wheel, which the test processes build only once."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "wheel"
    folder.mkdir(exist_ok=True)
    command = folder / "clean/bin/reliability-workbook"

    def python(*words):
        done = subprocess.run(
            [sys.executable, "-m", *words],
            cwd=folder,
            env=clean_environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not command.exists():
            python("build", "--outdir", "dist", root)  # by way of the sdist, so that is tried too
            python("venv", "--without-pip", "clean")
            (wheel,) = folder.glob("dist/*.whl")
            install = ["install", "--no-compile", "-c", root / "constraints.txt", wheel]
            python("pip", "--python", command.with_name("python"), *install)
    return command
