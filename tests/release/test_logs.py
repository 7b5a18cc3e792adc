"""Each file that the latest release's own tests read must give the same log today."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from releases import LATEST

from reliability_lib import InputError
from reliability_lib.growth import read_log

TESTS = [
    *("readers", "file_formats", "kept_sheets", "tracker_rows"),
    *("bug_lists", "exports", "reading_rules"),
]


@pytest.fixture(scope="module")
def cases(released, tmp_path_factory):
    tree, record = released(LATEST), tmp_path_factory.mktemp("logs") / "record"
    files = [f"tests/growth/test_{name}.py" for name in TESTS]
    quick = ["-m", "not hypothesis", "-k", "not past_the_limits and not endless_line"]
    search = os.pathsep.join([str(tree), str(Path(__file__).parent)])
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "record_logs", *quick, *files],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": search, "RECORDED_LOGS": str(record)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return pickle.loads(record.read_bytes())


def change(content, options, was):
    """Say how today's log differs from the release's, if it does.

    An export's log may run on for longer without a failure, since any date in the file extends it.
    """
    try:
        reading = read_log(content, **options)
    except InputError as error:
        return f"refused: {error}"
    log = reading.log
    may_run_on = reading.from_tracker and "end" not in options
    if may_run_on and log.end_time > was["end_time"] and log.failures == was["counts"].sum():
        log = log.until(was["end_time"])
    for name, old in was.items():
        new = getattr(log, name)
        if name in ("times", "end_time"):
            same = np.shape(old) == np.shape(new) and np.allclose(old, new, rtol=1e-9, atol=0)
        else:
            same = np.array_equal(old, new)
        if not same:
            return f"{name} was {old}, is {new}"
    return None


def test_the_logs_are_kept(cases, corrected):
    assert len(cases) > 250
    changes = {test: found for test, *case in cases if (found := change(*case))}
    unlisted = {test: found for test, found in changes.items() if test not in corrected["logs"]}
    assert not unlisted, "\n".join(f"{test}: {found}" for test, found in unlisted.items())
    assert changes.keys() == corrected["logs"].keys()


def test_the_guard_notices_another_log(cases):
    content, options, was = next(case for _, *case in cases if case[0].startswith(b"FN,IF,FT\n"))
    assert change(content, options, was) is None
    assert "end_time was" in change(content, options | {"end": 99}, was)
    assert "times was" in change(content + b"5,1,11.25\n", options, was)
    assert "refused" in change(b"", options, was)
