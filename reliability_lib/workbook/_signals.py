"""How the commands answer Ctrl-C, kill and a closed terminal."""

import signal
import subprocess
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from reliability_lib.workbook._run import _worker

_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
# Jupyter gives a busy kernel 5 seconds to end, so a shutdown that works is over in twice that.
_SHUTDOWN_LIMIT_SECONDS = 10


def on_stop(action: Callable[[], object]) -> None:
    """Call `action` at the first signal. Later ones must not cut the tidying short."""

    def stop(*_: object) -> None:
        for number in _STOPS:
            signal.signal(number, signal.SIG_IGN)
        action()

    for number in _STOPS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, stop)


def uninterrupted() -> AbstractContextManager[None]:
    """Return a context in which Ctrl-C, kill and a closed terminal are ignored."""
    return _handled(dict.fromkeys(_STOPS, signal.SIG_IGN))


@contextmanager
def passed_on_to(server: "subprocess.Popen[Any]") -> Iterator[None]:
    """Ask `server` to end on a kill or a closed terminal, and kill it and its kernels if it stays.

    Jupyter gives up its shutdown if a kernel is restarting, and then runs on with its port closed.
    Ctrl-C is left to the server, which hears it from the terminal and asks whether to shut down.
    """
    last_resort = threading.Timer(_SHUTDOWN_LIMIT_SECONDS, _worker.end, [server.pid])

    def stop(*_: object) -> None:
        server.terminate()
        if last_resort.ident is None:  # not yet started by an earlier signal
            last_resort.start()

    heard = [number for number in _STOPS if signal.getsignal(number) != signal.SIG_IGN]
    try:
        with _handled({**dict.fromkeys(heard, stop), signal.SIGINT: signal.SIG_IGN}):
            yield
    finally:
        last_resort.cancel()


@contextmanager
def _handled(handlers: Mapping[int, Any]) -> Iterator[None]:
    earlier = {}
    if threading.current_thread() is threading.main_thread():  # no other may set a handler
        earlier = {number: signal.signal(number, each) for number, each in handlers.items()}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
