import doctest
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from reliability_lib import growth
from reliability_lib.workbook import claims, summary

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
COMMANDS = re.findall(r"^\$ reliability-workbook (.+)\n((?:(?!\$|```).*\n)*)", TEXT, re.MULTILINE)


def test_the_python_examples():
    results = [
        doctest.testfile(str(page), module_relative=False, encoding="utf-8") for page in PAGES
    ]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)


@pytest.mark.parametrize(("line", "shown"), COMMANDS, ids=[line[:30] for line, _ in COMMANDS])
def test_the_command_examples(line, shown, command, tmp_path):
    data = "reliability_lib/growth/data"
    shutil.copytree(ROOT / data, tmp_path / data)
    shutil.copyfile(ROOT / data / "musa/sys17g.csv", tmp_path / "bugs.csv")
    printed = command(*shlex.split(line)).stdout
    assert printed.strip()
    assert shown.removeprefix("...\n") in printed


def test_the_manual_is_in_step_with_the_verdicts_and_the_models():
    counts = Counter(claim.verdict for claim in claims.load())
    sentence = "Of {} claims, {} are reproduced, {} are close, {} differ and {} are uncheckable."
    assert (
        sentence.format(counts.total(), *(counts[verdict] for verdict in claims.VERDICTS)) in TEXT
    )
    assert summary.markdown(notebooks="../notebooks/", notes=True) in TEXT
    assert [name for name in growth.MODELS if f"`{name}`" not in TEXT] == []


def test_the_static_pages_link_to_one_another(tmp_path):
    class Links(HTMLParser):
        def handle_starttag(self, tag, attributes):
            for name, value in attributes:
                if name in ("href", "src") and not urlsplit(value).scheme and urlsplit(value).path:
                    targets.add((page.parent / urlsplit(value).path).resolve())

    subprocess.run([sys.executable, ROOT / "tools/site_pages.py", tmp_path], check=True)
    targets = set()
    for page in tmp_path.rglob("*.html"):
        Links().feed(page.read_text("utf-8"))
    assert [target for target in targets if not target.exists()] == []
    assert len(targets & set(tmp_path.glob("notebooks/*.html"))) == len(
        list(ROOT.glob("notebooks/*.ipynb"))
    )
