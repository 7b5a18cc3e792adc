"""The constants that real projects taught the forecast. data/priors.toml says what each means."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from reliability_lib.growth.log import FailureLog

FILE = Path(__file__).parents[1] / "data" / "priors.toml"
ENDING = ("release", "test-phase")
KINDS = (*ENDING, "ongoing")


@dataclass(frozen=True)
class Prior:
    """A kind of project that ends. The defaults are where a refit starts."""

    trust: float = 0.5
    long_tail: float = 0.0
    shape: float = 0.5
    age: float = 0.0
    forgetting: float = 0.0
    log_drift: float = -1.2
    fade: float = 0.0
    log_wave: float = -2.5
    log_few: float = 3.7


@dataclass(frozen=True)
class Constants:
    ending: dict[str, Prior]
    spread: float  # of the ongoing kind
    auto: dict[str, dict[str, float]]  # for each ending kind, what multiplies each feature


@cache
def learned() -> Constants:
    """Return the shipped constants."""
    table = tomllib.loads(FILE.read_text("utf-8"))
    ending = {name: Prior(**table[name]) for name in ENDING}
    return Constants(ending, table["ongoing"]["spread"], table["auto"])


def years(log: FailureLog) -> float:
    """Return a log's span on the calendar, or 0 if it has no dates."""
    return log.end_time / 365.25 if log.start else 0
