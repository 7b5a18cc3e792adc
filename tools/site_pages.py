"""Render the stored notebooks, the gallery and the manual as linked pages. Run by `make html`."""

import os
import re
import shutil
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

ROOT = Path(__file__).resolve().parent.parent
NAVIGATION = {
    "Home": "README.md",
    "Notebooks": "notebooks/00_start_here.ipynb",
    "Gallery": "figures/README.md",
    "Claims": "docs/claims.md",
}
STYLE = """<style>
main { max-width: 64em; margin: auto }
table { table-layout: auto !important }
.jp-RenderedMarkdown .highlight { margin-bottom: 1em }
</style>"""


def render(source: Path, exporter: HTMLExporter) -> str:
    if source.suffix == ".md":
        page = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_markdown_cell(source.read_text("utf-8"))]
        )
    else:
        page = nbformat.read(source, 4)
    links = (
        f"[{name}]({Path(os.path.relpath(ROOT / path, source.parent)).as_posix()})"
        for name, path in NAVIGATION.items()
    )
    title = re.search(r"^# (.+)", page.cells[0].source, re.MULTILINE)[1]
    page.cells.insert(0, nbformat.v4.new_markdown_cell(" · ".join(links)))
    html, _ = exporter.from_notebook_node(page, {"metadata": {"name": title}})
    html = re.sub(r'(href="[^":#]+)\.(?:ipynb|md)(["#])', r"\1.html\2", html)
    return html.replace("</head>", STYLE + "</head>", 1)


def main(out: Path) -> None:
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    patterns = (
        "README.md",
        "docs/*.md",
        "figures/README.md",
        "notebooks/*.ipynb",
        "reliability_lib/growth/data/README.md",
    )
    for source in (path for pattern in patterns for path in sorted(ROOT.glob(pattern))):
        target = (out / source.relative_to(ROOT)).with_suffix(".html")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(render(source, exporter), "utf-8")
    for folder in ("figures", "reliability_lib/growth/data"):
        shutil.copytree(ROOT / folder, out / folder, dirs_exist_ok=True)
    for name in ("LICENSE", "CITATION.cff"):
        shutil.copyfile(ROOT / name, out / name)
    shutil.copyfile(out / "README.html", out / "index.html")
    print(f"Open {out / 'index.html'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
