"""The book, built from the stored outputs and read in Chromium from the disk."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from reliability_lib import modules
from reliability_lib.workbook import parameters

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
SLIDERS = tomllib.loads((Path(__file__).parents[2] / "tools/book/sliders.toml").read_text("utf-8"))
PHONE = {"offline": True, "viewport": {"width": 390, "height": 800}, "has_touch": True}


def build(root, out, *checkout):
    words = [sys.executable, root / "tools/book", out, *checkout]
    return subprocess.run(words, capture_output=True, text=True, timeout=600)


@pytest.fixture(scope="module")
def book(root, tmp_path_factory):
    out = tmp_path_factory.mktemp("book")
    done = build(root, out)
    assert done.returncode == 0, done.stderr
    return out


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("reading the book needs chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def page(browser):
    """A phone with no network. A page that misses a file or throws an error fails the test."""
    faults = []
    with browser.new_context(**PHONE) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("requestfailed", lambda request: faults.append(request.url))
        yield page
    assert faults == []


def test_the_contents_hold_every_chapter_and_page(book, root, page):
    page.goto((book / "index.html").as_uri())
    listed = page.locator(".bd-docs-nav a").evaluate_all("all => all.map(a => a.pathname)")
    listed = [path.removeprefix(f"{book}/").removesuffix(".html") for path in listed]
    chapters = [path.removeprefix("notebooks/") for path in listed if path.startswith("notebooks/")]
    assert sorted(chapters) == sorted(parameters.NOTEBOOKS)
    assert chapters[:3] == ["00_start_here", "14_findings", "01_life_cycle"]
    manual = {f"docs/{path.stem}" for path in root.glob("docs/*.md")}
    assert {*manual, "figures/README", "api/reliability_lib.queues"} <= set(listed)
    page.locator(".primary-toggle:visible").click()
    page.locator("#pst-primary-sidebar-modal").get_by_role("link", name="Gallery").click()
    page.wait_for_url("**/figures/README.html")
    expect(page.locator("article h1")).to_contain_text("Gallery")


def move_every_control(explorer):
    """Each control changes the plots by keyboard, and Reset brings the first ones back."""
    drawing = explorer.locator(".drawing")
    first = drawing.inner_html()
    for control in explorer.locator("input, select").all():
        seen = {drawing.inner_html()}
        for key in ["Space"] if control.get_attribute("type") == "checkbox" else ["Home", "End"]:
            control.press(key)
            seen.add(drawing.inner_html())
        assert len(seen) > 1, control.evaluate("control => control.labels[0].textContent")
    explorer.get_by_role("button").press("Enter")
    expect(drawing).to_have_js_property("innerHTML", first)


def test_sliders_show_the_model_s_answer_to_a_finger_and_to_keys(book, page):
    page.goto((book / "notebooks/03_module_dynamics.html").as_uri())
    rate = page.get_by_role("slider", name="Errors a day at first")
    rate.tap(position={"x": rate.bounding_box()["width"] - 4, "y": 16})
    page.get_by_role("slider", name="Modules").press("ArrowRight")
    expect(rate).to_have_attribute("aria-valuetext", "1000")
    paper = parameters.defaults("03_module_dynamics")
    day = modules.solve(**paper | {"initial_error_rate": 1000, "modules": 20}).steady_day
    expect(page.locator(".sliders .lead")).to_contain_text(f"day {day:.2f}")


def test_without_javascript_the_paper_s_case_is_shown(book, browser):
    day = modules.solve(**parameters.defaults("03_module_dynamics")).steady_day
    with browser.new_context(**PHONE, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((book / "notebooks/03_module_dynamics.html").as_uri())
        expect(page.locator(".sliders .lead")).to_contain_text(f"day {day:.2f}")
        expect(page.locator(".sliders .plot")).to_be_visible()
        expect(page.locator(".sliders form")).to_be_hidden()


@pytest.mark.parametrize("name", parameters.NOTEBOOKS)
def test_a_chapter_reads_on_a_phone(book, root, page, name):
    cells = json.loads((root / f"notebooks/{name}.ipynb").read_text("utf-8"))["cells"]
    tags = [tag for cell in cells for tag in cell["metadata"].get("tags", [])]
    page.goto((book / f"notebooks/{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup?.promise")
    article = page.locator("article")

    assert article.locator(".math mjx-container").count() == article.locator(".math").count()
    assert article.locator("mjx-merror, mjx-mtext[style*=red]").all_text_contents() == []
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")
    pictures = sum("image/png" in o.get("data", {}) for c in cells for o in c.get("outputs", []))
    moving = int(name in SLIDERS)  # it takes the place of the explorer's picture
    assert article.locator(".cell_output img").count() == pictures - moving
    assert article.locator(".sliders").count() == moving
    assert article.get_by_text("An explorer, live").count() == tags.count("explorer") - moving
    assert article.locator(".tag_explorer img").count() == tags.count("explorer") - moving
    if moving:
        move_every_control(article.locator(".sliders"))
    inside = ".tag_solution, .tag_audit"
    folded = article.locator(f".tag_parameters .cell_input, .tag_setup .cell_input, {inside}")
    assert folded.count() >= 1
    assert folded.locator("visible=true").count() == 0
    solutions = article.locator("details.solution")
    assert solutions.count() == article.locator("h3", has_text="Exercise").count()
    for fold in article.locator("details.solution, details.audit").all():
        fold.locator("summary").click()
    assert article.locator(inside).locator("visible=false").count() == 0


@pytest.mark.parametrize("name", parameters.NOTEBOOKS)
def test_solutions_and_audits_are_stored_folded_for_jupyterlab(root, name):
    for cell in json.loads((root / f"notebooks/{name}.ipynb").read_text("utf-8"))["cells"]:
        folds = bool({"solution", "audit"}.intersection(cell["metadata"].get("tags", [])))
        hidden = cell["metadata"].get("jupyter", {})
        assert hidden.get("source_hidden", False) == folds
        assert hidden.get("outputs_hidden", False) == (folds and cell["cell_type"] == "code")


def test_search_finds_a_chapter_and_a_function(book, browser):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        for words, target in [("queue", "notebooks/02_queues"), ("read_log", "api/")]:
            page.goto((book / "search.html").as_uri() + f"?q={words}")
            expect(page.locator(f"#search-results a[href*='{target}']").first).to_be_visible(
                timeout=30_000
            )


def test_broken_links_and_a_heavy_page_fail_the_build(root, tmp_path):
    pages = ["docs/claims.md", "docs/readings.md", "figures/README.md"]
    for name in [*pages, "reliability_lib/growth/data/README.md"]:
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text("# A page\n\n## A heading\n")
    (tmp_path / "README.md").write_text(
        "# Home\n\n[sound](docs/claims.md#a-heading) [a](lost.md) [b](docs/claims.md#renamed)\n"
        '![c](gone.png) <a href="raw.html">d</a> <img src="https://example.invalid/remote.png">\n'
        "![heavy](heavy.svg)\n"
    )
    (tmp_path / "heavy.svg").write_text("<svg>" + " " * 2_000_000 + "</svg>")
    done = build(root, tmp_path / "out", tmp_path)
    assert done.returncode == 1
    for link in ("lost.md", "renamed", "gone.png", "raw.html", "remote.png", "over 2,000,000"):
        assert link in done.stderr
    assert "a-heading" not in done.stderr
    assert not (tmp_path / "out").exists()
