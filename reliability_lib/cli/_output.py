"""Strict JSON, as the commands print it."""

import json
import math
from typing import Any

import typer


def print_json(content: dict[str, Any]) -> None:
    """Print JSON in which anything that is not a finite number is null."""
    typer.echo(json.dumps(_finite(content), indent=2, allow_nan=False))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
