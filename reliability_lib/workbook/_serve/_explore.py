"""Serve the page of explorers with Voilà: on loopback, behind a token, and offline."""

import asyncio
import logging
import os
import secrets
import subprocess
import threading
import time
import warnings
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from html import escape
from pathlib import Path
from socket import create_server
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

import nbformat
import psutil
from jupyter_client.provisioning import LocalProvisioner
from jupyter_server import DEFAULT_STATIC_FILES_PATH
from jupyter_server.services.kernels.kernelmanager import ServerKernelManager
from tornado.web import HTTPError
from traitlets.config import Config
from voila.app import Voila
from voila.static_file_handler import TemplateStaticFileHandler
from voila.tornado.handler import TornadoVoilaHandler

from reliability_lib.workbook import _signals
from reliability_lib.workbook._run import _execution
from reliability_lib.workbook._serve import _early_kernel, _no_delay

_HOST = "127.0.0.1"
_MAX_FOLDER_LENGTH = 32  # characters; the whole path of a socket in it must stay under 104
_TEMPLATES = Path(__file__).with_name("_templates")
_CELL = """import gc, os, sys
gc.disable()
sys.path = [folder for folder in sys.path if folder]  # so that the user's files hide no module
os.chdir({folder!r})  # where figures are saved
from reliability_lib.workbook._serve._page import page
shown = page()
gc.freeze()  # or a collection would go through all that is imported, amid a drag
gc.enable()
shown"""
_SETTINGS = {
    "Voila": {
        "ip": _HOST,
        "kernel_websocket_connection_class": _no_delay.Connection,
        "log_level": logging.ERROR,
        "tornado_settings": {
            "allow_remote_access": False,  # refuse a foreign Host, as JupyterLab does
            "static_path": DEFAULT_STATIC_FILES_PATH,  # Jupyter's error pages fail without it
        },
    },
    "VoilaConfiguration": {
        "template": "workbook",
        "preheat_kernel": True,
        "show_tracebacks": True,
        "file_allowlist": [],
        "extension_allowlist": [
            "@jupyter-widgets/jupyterlab-manager",
            "@voila-dashboards/widgets-manager8",
            "anywidget",
        ],
    },
    "VoilaKernelManager": {"fill_delay": 5},  # seconds; so as not to slow the page that is loading
    # A page ends its kernel as it closes. These catch the kernels of pages that crashed.
    "MappingKernelManager": {"cull_idle_timeout": 600, "cull_interval": 60},
    "AsyncMappingKernelManager": {"kernel_manager_class": f"{__name__}._KernelManager"},
}


class _KernelManager(ServerKernelManager):
    """Takes the process that was started early, if it is still there, in place of a new one."""

    waiting: ClassVar[list["subprocess.Popen[bytes]"]] = []

    async def start_kernel(self, *args: Any, **options: Any) -> Any:  # type: ignore[override]
        if self.waiting and (early := self.waiting.pop()).poll() is None:
            self.provisioner = _Adopter(
                kernel_id=options["kernel_id"], kernel_spec=self.kernel_spec, parent=self
            )
            self.provisioner.early = early
        return await super().start_kernel(*args, **options)


class _Adopter(LocalProvisioner):
    early: "subprocess.Popen[bytes] | None" = None

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        if self.early is None:  # a restart
            return await super().launch_kernel(cmd, **options)
        self.process, self.early = self.early, None
        self.pid = self.pgid = self.process.pid
        _early_kernel.become_kernel(self.process, cmd, options["env"], options["cwd"])
        return self.connection_info


class _Page(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        _ = self.xsrf_token  # sets the cookie without which a closing page cannot end its kernel
        # Until the preheated kernel has started, Voilà would start a second one to race it.
        deadline = time.monotonic() + 10
        while not self.kernel_manager.notebook_data and time.monotonic() < deadline:
            await asyncio.sleep(0.02)
        await super().get(path)


class _TemplateFile(TemplateStaticFileHandler):
    async def get(self, path: str, include_body: bool = True) -> None:
        try:
            await super().get(path, include_body)
        except (ValueError, AssertionError):  # Voilà's way to refuse a path that it cannot parse
            raise HTTPError(404) from None


class _Server(Voila):
    announce: Callable[[str], None]

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Read none, so that no voila.json or voila.py changes the address or drops the token."""

    def init_handlers(self) -> list[Any]:
        ours = {TornadoVoilaHandler: _Page, TemplateStaticFileHandler: _TemplateFile}
        return [
            (path, ours.get(handler, handler), *options)
            for path, handler, *options in super().init_handlers()
            if "/voila/query/" not in path  # it asks for no token, and would tell a visitor's
        ]

    def launch_browser(self) -> None:
        """Voilà calls this once it listens. Its own would leave the token out."""
        self.announce(f"{self.connection_url}?token={self.token}")

    def stop(self) -> None:
        """End the kernels, which hold nothing to save. Voilà's way fails as one starts."""
        logging.disable()  # the tasks that were waiting for them would complain
        warnings.simplefilter("ignore")
        kernels = [each for each in psutil.Process().children() if _is_kernel(each)]
        for kernel in kernels:
            kernel.kill()
        psutil.wait_procs(kernels, timeout=5)


def serve(
    port: int | None,
    browser: bool,
    tell: Callable[[str], None],
    early_kernel: "subprocess.Popen[bytes] | None" = None,
) -> None:
    """Serve until interrupted, and `tell` the address. Port 0 stands for any free one."""
    _KernelManager.waiting = [early_kernel] if early_kernel else []
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)

        def announce(address: str) -> None:
            tell(address)
            if browser:
                _open_browser(address, folder / "open.html")

        os.environ.update(_execution.kernel_environment(folder))
        os.environ["JUPYTER_PATH"] += os.pathsep + str(_TEMPLATES)
        server = _Server(token=secrets.token_hex(24), connection_dir_root=temporary)
        server.announce = announce
        server.update_config(Config(_SETTINGS))
        if os.name == "posix" and len(temporary) <= _MAX_FOLDER_LENGTH:
            server.config.KernelManager.transport = "ipc"  # private files in place of ports
        if port is not None:
            server.port = port or _free_port()
        server.initialize([_write_notebook(folder)])
        asyncio.set_event_loop(loop := asyncio.new_event_loop())
        _signals.on_stop(lambda: loop.call_soon_threadsafe(loop.stop))
        logging.getLogger("tornado").setLevel(logging.ERROR)  # it warns of Jupyter's own settings
        server.start()


def _write_notebook(folder: Path) -> str:
    cell = nbformat.v4.new_code_cell(_CELL.format(folder=str(Path.cwd())))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "title": "Reliability workbook"}
    path = folder / "explore.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=metadata), path)
    return str(path)


def _is_kernel(process: psutil.Process) -> bool:
    """Return whether this is a kernel, and not the browser that we may have started."""
    with suppress(psutil.Error):
        return "ipykernel_launcher" in process.cmdline()
    return False


def _free_port() -> int:
    with create_server((_HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def _open_browser(address: str, file: Path) -> None:
    """Go by way of a private file, as Jupyter does: other users can read a command line."""
    link = escape(address)
    file.write_text(f'<meta http-equiv="refresh" content="0;url={link}"><a href="{link}">Open</a>')
    threading.Thread(target=webbrowser.open, args=[file.as_uri()], daemon=True).start()
