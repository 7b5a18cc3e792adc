"""Each notebook's parameters, with the papers' values as defaults.

A notebook's `parameters` cell is written from `NOTEBOOKS` by `make refresh`.
"""

from typing import Any

from reliability_lib import _checks
from reliability_lib.workbook.parameters._chapters import NOTEBOOKS

__all__ = ["NOTEBOOKS", "defaults"]


def defaults(notebook: str) -> dict[str, Any]:
    """Return a notebook's default values by name."""
    _checks.choice("notebook", notebook, NOTEBOOKS)
    return {parameter.name: parameter.default for parameter in NOTEBOOKS[notebook]}
