import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture
def command(tmp_path):
    """Run the command in an empty folder, as a user would."""

    def run(*arguments, status=0):
        words = [sys.executable, "-m", "reliability_lib", *map(str, arguments)]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=400)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run
