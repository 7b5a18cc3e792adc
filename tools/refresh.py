"""Store new outputs on purpose: notebooks/, figures/ and docs/claims.md. Run by `make refresh`.

Arguments are the starts of notebooks' names. `--no-start` leaves chapter 0 as it is.
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from reliability_lib import InputError
from reliability_lib.workbook import _locations, parameters, summary
from reliability_lib.workbook._run import _execution, _pages, _publishing

START = "00_start_here"
SOLUTION = "**Solution.**"
CLAIMS_PAGE = """{mark}

# Claims

Every number or conclusion that a paper draws from its model, with a computed verdict.

| verdict | rule |
| --- | --- |
| reproduced | Ours rounds to the paper's value or meets its inequality or range. For a \
simulation, it is enough that the paper's value lies in the central 95% of a mean of as many runs \
as the paper made. A qualitative claim passes the test that its note states; that test and its \
threshold are ours. |
| close | Otherwise within 10%. |
| differs | Anything else. The note explains it. |
| uncheckable | The paper withholds the inputs. The note names them. |

| cause | meaning |
| --- | --- |
| misprint | A slip in a formula or a sentence, on which the paper's results do not depend |
| reading | Our reading of an open point, or our substitute for data that the paper withholds |
| substance | An error that remains however we read the paper |

For a simulator's claim, the [cross of readings](../notebooks/12_readings.ipynb) counts the \
readings that give the same verdict.

## Verdicts

{tables}"""


def prepare(name: str) -> None:
    path = _locations.NOTEBOOKS / f"{name}.ipynb"
    notebook = nbformat.read(path, 4)
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    cell.source = parameters._cell_source(name)
    for cell in notebook.cells:  # a folded cell shows its first line
        cell.source = cell.source.replace(f"{SOLUTION} ", f"{SOLUTION}\n", 1)
    nbformat.write(notebook, path)


def refresh(names: list[str]) -> None:
    jobs: dict[str, dict[str, object]] = {name: {} for name in names}
    for name in names:
        prepare(name)
    with TemporaryDirectory() as folder:
        staging = Path(folder)
        _execution.execute(jobs, staging, ("png",), os.cpu_count() or 1)
        _publishing.publish(jobs, staging, _locations.FIGURES, ("png",))
        for name in names:
            _pages.write_notebook(staging / f"{name}.ipynb", _locations.NOTEBOOKS / f"{name}.ipynb")


def main(arguments: list[str]) -> None:
    prefixes = tuple(word for word in arguments if word != "--no-start") or ("",)
    refresh([name for name in parameters.NOTEBOOKS if name.startswith(prefixes) and name != START])
    if "--no-start" not in arguments:
        refresh([START])  # it shows the others' verdicts
    tables = summary.markdown(notebooks="../notebooks/", notes=True)
    page = CLAIMS_PAGE.format(mark=_pages.MARK, tables=tables)
    (_locations.SHIPPED / "docs" / "claims.md").write_text(page, "utf-8", newline="\n")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except InputError as error:
        sys.exit(f"Error: {error}")
