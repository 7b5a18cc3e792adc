import io
import os
import signal
import subprocess
import sys
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings

from reliability_lib import cli

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


def in_this_process(words, folder):
    """Return what the command prints and its status. Its signal handlers are taken off again."""
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2)]
    handlers = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    try:
        with (
            chdir(folder),
            patch.object(sys, "argv", ["reliability-workbook", *words]),
            redirect_stdout(streams[0]),
            redirect_stderr(streams[1]),
            warnings.catch_warnings(record=True) as warned,
            pytest.raises(SystemExit) as ending,
        ):
            cli.main()
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    streams[1].writelines(f"{each.category.__name__}: {each.message}\n" for each in warned)
    stdout, stderr = (stream.buffer.getvalue().decode() for stream in streams)
    return subprocess.CompletedProcess(words, ending.value.code or 0, stdout, stderr)


def in_a_new_process(words, folder, environment):
    return subprocess.run(
        [sys.executable, "-m", "reliability_lib", *words],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )


@pytest.fixture
def command(tmp_path):
    """Run the command in an empty folder, as a user would.

    A new Python takes seconds to import the library, so one is started only to have `environment`.
    """

    def run(*arguments, status=0, environment=None):
        words = list(map(str, arguments))
        if environment is None:
            done = in_this_process(words, tmp_path)
        else:
            done = in_a_new_process(words, tmp_path, environment)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run
