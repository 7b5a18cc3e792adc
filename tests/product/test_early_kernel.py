"""`explore` starts its first kernel beside the server."""

import os
import re
import subprocess
import sys
from http.cookiejar import CookieJar
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import psutil
import pytest


@pytest.mark.skipif(os.name != "posix", reason="there Jupyter starts every kernel")
def test_the_process_that_started_early_draws_the_first_page(tmp_path):
    words = [sys.executable, "-m", "reliability_lib", "explore", "--no-browser", "--port", "0"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http\S+", server.stdout.readline())[0]
            visitor = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
            with visitor.open(address, timeout=120) as page:
                assert b"application/vnd.jupyter.widget-view" in page.read()
            children = psutil.Process(server.pid).children()
            (early,) = (each for each in children if "_early_kernel" in "".join(each.cmdline()))
            assert early.net_connections("all")  # only a kernel has sockets
        finally:
            server.terminate()
    assert not early.is_running()
