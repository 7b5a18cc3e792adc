"""The widgets in real JupyterLab, started by the `lab` command on loopback."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE = 120_000  # milliseconds

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="the widget tests need chromium on the PATH")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("jupyter")
    offline = {
        "news_url": None,
        "extension_manager": "readonly",
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    }
    (home / "jupyter_lab_config.json").write_text(json.dumps({"LabApp": offline}))
    settings = {
        "notebook-extension/tracker": {"windowingMode": "none"},  # render cells out of view too
        "apputils-extension/notification": {"fetchNews": "false"},
    }
    for name, values in settings.items():
        path = home / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = dict.fromkeys(
        ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"), str(home)
    )
    words = [
        sys.executable,
        "-m",
        "reliability_lib",
        "lab",
        str(home / "mine"),
        "--no-browser",
        "--port",
        "0",
    ]
    with subprocess.Popen(words, env=os.environ | folders) as process:
        try:
            while not (
                found := [path for path in home.glob("jpserver-*.json") if path.stat().st_size]
            ):
                assert process.poll() is None
                time.sleep(0.2)
            yield json.loads(found[0].read_text())
        finally:
            process.terminate()


@pytest.fixture
def run_notebook(server):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)

        def run(name):
            page.goto(
                f"{server['url']}lab/workspaces/{name}/tree/{name}.ipynb?token={server['token']}"
            )
            page.get_by_text(re.compile(r"\| Idle")).wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.get_by_text("Run All Cells", exact=True).click()
            explorer = page.locator(".reliability-explorer")
            explorer.scroll_into_view_if_needed()
            return explorer

        yield run


def test_the_server_is_on_loopback_and_wants_its_token(server):
    assert server["hostname"] == "127.0.0.1"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(f"{server['url']}api/contents")


def test_moving_a_slider_changes_the_number_and_the_picture(run_notebook):
    explorer = run_notebook("04_client_server")
    expect(explorer).to_contain_text("from day 7.79")
    picture = explorer.locator("img")
    before, source = picture.screenshot(), picture.get_attribute("src")

    handle = explorer.locator(".widget-slider", has_text="Programmers").locator(".noUi-handle")
    handle.press("ArrowLeft")
    expect(explorer).not_to_contain_text("from day 7.79")
    handle.press("ArrowLeft")
    expect(explorer).to_contain_text("from day 13.75")
    expect(picture).not_to_have_attribute("src", source)
    assert picture.screenshot() != before

    explorer.get_by_role("button", name="Reset to the paper's values").click()
    expect(explorer).to_contain_text("from day 7.79")


def test_an_uploaded_log_gets_its_forecast(run_notebook, tmp_path):
    explorer = run_notebook("11_your_defect_log")
    log = tmp_path / "mine.csv"
    log.write_text("\n".join(str(n * n) for n in range(1, 31)))
    with explorer.page.expect_file_chooser() as chooser:
        explorer.get_by_role("button", name="Upload a log").click()
    chooser.value.set_files(log)
    expect(explorer).to_contain_text("could hold failure times, gaps or counts")
    explorer.get_by_label("The file holds").select_option("times")
    expect(explorer).to_contain_text(
        re.compile(
            r"mine.csv: 30 failures.*New failures in the next \d+ time units: \d+ \(\d+ to \d+\)"
        )
    )
    expect(explorer.locator("img")).to_be_visible()
