"""`lab --no-solutions`: the chapters for a class."""

import symtable

import nbformat
import pytest

from reliability_lib.cli import main
from reliability_lib.workbook import lab, parameters


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert lab.copy_notebooks(folder, solutions=False) == []
    return folder


def is_solution(cell):
    return "solution" in cell.metadata.get("tags", [])


def shared_names(cells):
    """Return the names that these cells set for the whole notebook, and those that they read."""
    tables = [symtable.symtable(c.source, "cell", "exec") for c in cells if c.cell_type == "code"]
    made = {s.get_name() for t in tables for s in t.get_symbols() if s.is_local()}
    read = set()
    while tables:
        table = tables.pop()
        tables += table.get_children()
        read |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return made, read


@pytest.mark.parametrize("name", parameters.NOTEBOOKS)
def test_a_copy_has_all_but_the_solutions_and_needs_nothing_from_them(root, copies, name):
    whole = nbformat.read(root / f"notebooks/{name}.ipynb", 4).cells
    copy = nbformat.read(copies / f"{name}.ipynb", 4)
    nbformat.validate(copy)
    blanks = [cell for cell in copy.cells if cell.source == "# Your answer"]
    assert [c for c in copy.cells if c not in blanks] == [c for c in whole if not is_solution(c)]
    assert not any(cell.outputs for cell in blanks)
    text = "\n".join(cell.source for cell in copy.cells)
    assert len(blanks) == text.count("### Exercise") and "**Solution" not in text
    made, read = shared_names(copy.cells)
    assert not (read - made) & shared_names(filter(is_solution, whole))[0]


def test_the_command_keeps_a_user_s_notebook_and_says_that_it_may_hold_solutions(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lab, "serve", lambda *_, **__: 0)
    monkeypatch.setattr("sys.argv", ["reliability-workbook", "lab", "--no-solutions"])

    def run():
        with pytest.raises(SystemExit, match="0"):
            main()
        return capsys.readouterr().err

    assert run() == ""
    mine = tmp_path / "student-notebooks/02_queues.ipynb"
    assert "**Solution" not in mine.read_text("utf-8")
    mine.write_text("my work")
    said = run()
    assert mine.read_text() == "my work"
    assert said.count("Kept") == 1 and "02_queues.ipynb, which may hold" in said
