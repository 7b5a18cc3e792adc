"""The README's findings are the sentences that the findings notebook computes.

nbval checks that the notebook still prints what is stored in it.
"""

import re

import nbformat


def in_one_line(text):
    return " ".join(text.split())


def test_the_readme_gives_the_notebooks_findings_word_for_word(root):
    notebook = nbformat.read(root / "notebooks/14_findings.ipynb", 4)
    computed = [
        in_one_line(cell.outputs[0].data["text/markdown"])
        for cell in notebook.cells
        if "finding" in cell.metadata.get("tags", [])
    ]
    readme = (root / "README.md").read_text("utf-8")
    section = readme.partition("## Do the papers hold?")[2].partition("\n## ")[0]
    listed = re.findall(r"^\d+\. (.+(?:\n   .+)*)", section, re.MULTILINE)
    assert computed
    assert [in_one_line(finding) for finding in listed] == computed
