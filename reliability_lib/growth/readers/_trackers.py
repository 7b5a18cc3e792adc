"""What is known of each tracker's exports. trackers.toml holds it, and explains the fields."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Tracker:
    """One entry of trackers.toml. A field that is misspelled there is an error on import."""

    all_states: str
    records: list[str]
    page_sizes: list[int]
    export_limits: list[int]
    marks: list[str] = field(default_factory=list)
    total: list[str] | None = None  # None if any tracker's key may say it
    more: list[str] = field(default_factory=list)
    last: list[str] = field(default_factory=list)
    report_url: list[str] = field(default_factory=list)
    pull_url: list[str] = field(default_factory=list)
    inner: list[list[str]] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    statuses: dict[str, str] = field(default_factory=dict)


_ENTRIES = tomllib.loads(Path(__file__).with_name("trackers.toml").read_text("utf-8"))
_TRACKERS = {name: Tracker(**_ENTRIES["unknown"] | entry) for name, entry in _ENTRIES.items()}


def tracker_of(headings: list[str]) -> Tracker:
    """Return the tracker whose export has these headings, or else the entry for unknown ones."""
    fitting = (each for each in _TRACKERS.values() if set(each.marks) & set(headings))
    return next(fitting, _TRACKERS["unknown"])


def of_any_tracker(name: str) -> list[Any]:
    """Return what all the trackers list in one field."""
    return [each for entry in _ENTRIES.values() for each in entry.get(name, [])]
