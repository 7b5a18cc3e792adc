"""Each notebook's parameters, with the papers' values as defaults.

A notebook's `parameters` cell is written from `NOTEBOOKS` by `make refresh`.
"""

import json
from typing import Any

from reliability_lib import _checks
from reliability_lib.workbook.parameters._chapters import NOTEBOOKS

__all__ = ["NOTEBOOKS", "defaults"]


def defaults(notebook: str) -> dict[str, Any]:
    """Return a notebook's default values by name."""
    _checks.choice("notebook", notebook, NOTEBOOKS)
    return {parameter.name: parameter.default for parameter in NOTEBOOKS[notebook]}


def _cell_source(notebook: str) -> str:
    lines = []
    for parameter in NOTEBOOKS[notebook]:
        name, value, comment = parameter.name, parameter.default, f"  # {parameter.meaning}"
        if isinstance(value, list) and isinstance(value[0], list):
            lines += [f"{name} = [{comment}", *(f"    {json.dumps(row)}," for row in value), "]"]
        else:
            lines.append(f"{name} = {_literal(value)}{comment}")
    return "\n".join(lines)


def _literal(value: object) -> str:
    """Write a value as Python, with the double quotes that the formatter wants."""
    return repr(value) if value is None or isinstance(value, bool) else json.dumps(value)
