"""Build the book from the stored outputs: `python tools/book OUT [CHECKOUT]`, or `make html`."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import api
import links
import sources
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent


def main(out: Path, checkout: Path = HERE.parents[1]) -> None:
    with TemporaryDirectory() as folder:
        source, html = Path(folder, "source"), Path(folder, "html")
        sources.lay_out(checkout, source)
        api.write(source / "api")
        options = ["--quiet", "--fail-on-warning", "-c", HERE, "-d", Path(folder, "doctrees")]
        warned = build_main([*map(str, [*options, source, html])])
        broken = links.broken(html)
        if warned or broken:
            sys.exit("\n".join([*broken, "The book was not built, for the reasons above."]))
        shutil.copyfile(html / "README.html", html / "index.html")
        shutil.copytree(html, out, dirs_exist_ok=True)
    print(f"Open {out / 'index.html'}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:] or ["build/html"]))
