"""What was written for release 1, or by it, must work with today's library."""

import io
import os
import subprocess
import zipfile

import pytest

RELEASE = "3d734ba0883a297c77c2f81d22da17974c556431"


@pytest.fixture(scope="session")
def released(root, tmp_path_factory):
    """The tree of release 1, from git."""
    try:
        words = ["git", "archive", "--format=zip", RELEASE]
        archive = subprocess.run(words, cwd=root, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"git cannot show release 1, commit {RELEASE:.7}; this check needs a full clone")
    tree = tmp_path_factory.mktemp("released")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tree)
    return tree
