import signal
import subprocess
import sys

import psutil
import pytest

from reliability_lib.workbook import _signals, lab

# Stands for Jupyter. Its kernel, like Jupyter's, is in a session of its own.
SERVER = """
import os, pathlib, signal, subprocess, sys, time
signal.signal(signal.SIGTERM, {answer})
kernel = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"],
                          start_new_session=True)
pathlib.Path("kernel").write_text(str(kernel.pid))
os.kill(os.getppid(), {number})
time.sleep(60)
"""
SHUTS_DOWN = "lambda *_: (kernel.kill(), sys.exit(0))"


def has_ended(pid):
    try:
        psutil.Process(pid).wait(0.5)
    except psutil.NoSuchProcess:
        pass
    except psutil.TimeoutExpired:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize(
    ("number", "answer", "limit", "status"),
    [
        (signal.SIGTERM, SHUTS_DOWN, 30, 0),
        (signal.SIGHUP, SHUTS_DOWN, 30, 0),
        (signal.SIGTERM, "signal.SIG_IGN", 0.1, -signal.SIGKILL),
    ],
    ids=["kill", "closed terminal", "a server that stays"],
)
def test_lab_ends_with_its_server_and_kernels(
    number, answer, limit, status, tmp_path, monkeypatch, heeded_signals
):
    script, start = SERVER.format(answer=answer, number=int(number)), subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda _, **options: start([sys.executable, "-c", script], **options)
    )
    monkeypatch.setattr(_signals, "_SHUTDOWN_LIMIT_SECONDS", limit)
    earlier = signal.signal(number, lambda *_: pytest.fail("lab did not take the signal"))
    try:
        assert lab.serve(tmp_path, browser=False) == status
    finally:
        signal.signal(number, earlier)
    assert has_ended(int((tmp_path / "kernel").read_text()))
