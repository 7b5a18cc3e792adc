"""Get a chapter's own explorer, by running its cell and only the cells that it needs."""

import ast
import io
import symtable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import nbformat


def explorer_of(notebook: Path) -> Any:
    """Return the explorer that the notebook's cell tagged `explorer` shows."""
    cells = [cell for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]
    tags = [cell.metadata.get("tags", []) for cell in cells]
    last = next(place for place, each in enumerate(tags) if "explorer" in each)
    needed, wanted = [], _names_read(cells[last].source)
    for place in reversed(range(last)):
        source = cells[place].source
        # `Book` finds the parameters in globals(), so no name leads to their cell.
        if "parameters" in tags[place] or wanted & _names_set(source):
            needed.insert(0, source)
            wanted = wanted - _names_set(source) | _names_read(source)
    *statements, shown = ast.parse("\n".join([*needed, cells[last].source])).body
    assert isinstance(shown, ast.Expr), f"{notebook.name}: the explorer must end its cell"
    namespace: dict[str, Any] = {"__name__": "__main__"}
    with redirect_stdout(io.StringIO()):
        exec(compile(ast.Module(statements, []), notebook.name, "exec"), namespace)
        return eval(compile(ast.Expression(shown.value), notebook.name, "eval"), namespace)


def _names_set(source: str) -> set[str]:
    symbols = symtable.symtable(source, "cell", "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_local()}


def _names_read(source: str) -> set[str]:
    """Return the notebook's names that a cell reads, in its functions too."""
    tables, names = [symtable.symtable(source, "cell", "exec")], set()
    while tables:
        table = tables.pop()
        tables += table.get_children()
        symbols = table.get_symbols()
        names |= {each.get_name() for each in symbols if each.is_global() and each.is_referenced()}
    return names
