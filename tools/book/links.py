"""Check the finished pages. Sphinx passes over links that are written as HTML."""

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

MAX_PAGE_BYTES = 2_000_000  # with its pictures; a few seconds on a slow mobile network


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: set[tuple[str, str]] = set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and name in ("href", "src"):
                self.links.add((tag, value))


def faults(html: Path) -> list[str]:
    """Return the links that lead nowhere, what a page would load from the web, and heavy pages."""
    html = html.resolve()
    pages = {path: Page(path) for path in html.rglob("*.html") if "_static" not in path.parts}
    found = []
    for path, page in sorted(pages.items()):
        size = path.stat().st_size
        for tag, link in sorted(page.links):
            url = urlsplit(link)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.scheme or url.netloc:
                sound = tag == "a" or url.scheme == "data"
            elif target in pages:
                sound = unquote(url.fragment) in pages[target].anchors
            else:
                sound = target.is_relative_to(html) and target.is_file()
            if not sound:
                found.append(f"{path.relative_to(html)}: {link} is not in the book")
            elif tag == "img" and not url.scheme:
                size += target.stat().st_size
        if size > MAX_PAGE_BYTES:
            found.append(f"{path.relative_to(html)} has {size:,} bytes, over {MAX_PAGE_BYTES:,}")
    return found
