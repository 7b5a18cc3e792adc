"""The README's commands, so that the tests run what a reader would type."""

import shlex
from pathlib import Path

LINES = (Path(__file__).parents[2] / "README.md").read_text("utf-8").splitlines()


def command(start):
    """Return the words of the first line that has this start."""
    found = [line for line in LINES if line.startswith(start)]
    assert found, f"the README has no line that starts with {start!r}"
    return shlex.split(found[0], comments=True)
