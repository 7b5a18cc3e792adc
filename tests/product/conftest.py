import os
import shutil
import sys

import pytest


@pytest.fixture(scope="session")
def clean_environment(tmp_path_factory):
    """The environment without PYTHONPATH and its kin, which would hide an installed wheel.

    uv is told to use this Python, and a cache that the test processes share and the user does not.
    """
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return kept | {"UV_CACHE_DIR": str(shared / "uv"), "UV_PYTHON": sys.executable}


@pytest.fixture
def clone(root, tmp_path):
    """A copy of the project, for commands that write where they are run."""
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "runs")
    return shutil.copytree(root, tmp_path / "clone", ignore=unwanted)
