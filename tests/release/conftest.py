"""What was written for a release, or by it, must work with today's library."""

import io
import os
import subprocess
import tomllib
import zipfile
from functools import cache
from pathlib import Path

import pytest
from releases import COMMITS


@pytest.fixture(scope="session")
def released(root, tmp_path_factory):
    """Gives the tree of a release, from git."""

    @cache
    def tree(release):
        try:
            words = ["git", "archive", "--format=zip", COMMITS[release]]
            archive = subprocess.run(words, cwd=root, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(f"git cannot show commit {COMMITS[release]:.7}; this check needs a full clone")
        folder = tmp_path_factory.mktemp(f"release{release}")
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        return folder

    return tree


@pytest.fixture(scope="session")
def corrected():
    """What differs from a release on purpose."""
    return tomllib.loads(Path(__file__).with_name("corrected.toml").read_text("utf-8"))
