"""Ways to read what the papers leave open about their simulator."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from itertools import product
from typing import Any

from reliability_lib import _checks
from reliability_lib._checks import typed
from reliability_lib.simulation import READINGS, Scenario

__all__ = [
    "CHOICES",
    "DESCRIBED",
    "KHANDJIAN",
    "OGNEVYI",
    "OGNEVYI_LITERAL",
    "SPREADS",
    "Reading",
    "every",
    "faithful",
]

# The open points whose answers are words. The first answer is the default.
CHOICES = {
    **READINGS,
    "injection": ("chance", "intensity", "intensity-over-s"),
    "mtbf": ("whole-run", "current"),
}
# The answers that we try for a client's σ, which Ognevyi does not give: Khandjian's law, a tenth
# of the input domain, and the σ at which ±3σ is as wide as the domain.
SPREADS = (None, 0.1, 1 / 6)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One answer to each open point. All but `injection` and `mtbf` are fields of `Scenario`.

    `injection` reads a paper's 0.1 as a chance at each fix, as an intensity (errors a day while
    fixing), or as that intensity over s, as Ognevyi prints it. `mtbf` says whether his mean time
    between failures is that of the whole run or of its last 20 days. A `spread` of None leaves a
    scenario's own, which is Khandjian's law unless it was set.
    """

    error_split: str = "even"
    reply: str = "uniform"
    slow_fixes: str = "server"
    outage_repairs: str = "pause"
    requests: str = "stated"
    steady: str = "half"
    injection: str = "chance"
    mtbf: str = "whole-run"
    spread: float | None = None

    def __post_init__(self) -> None:
        for name, options in CHOICES.items():
            _checks.choice(name, getattr(self, name), options)
        if self.spread is not None:
            _checks.positive("spread", self.spread, 1)

    @typed
    def apply(self, scenario: Scenario) -> Scenario:
        """Return the scenario read this way. An intensity replaces its injection probability."""
        changes = {name: getattr(self, name) for name in READINGS}
        if self.spread is not None:
            changes["spread"] = self.spread
        if scenario.injection_probability and self.injection != "chance":
            divisor = 1 if self.injection == "intensity" else scenario.server_complexity
            rate = scenario.injection_probability / divisor
            changes |= {"injection_probability": 0, "injection_rate": rate}
        return replace(scenario, **changes)

    def __str__(self) -> str:
        changes = [
            f"{field.name} {value:.3g}" if field.name == "spread" else f"{field.name} {value}"
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        ]
        return ", ".join(changes) or "the defaults"


# Each paper by its words. Neither says how the errors are split, so the even split is ours.
# Ognevyi gives no σ either, so his reading borrows Khandjian's law until one is set.
DESCRIBED = Reading(injection="intensity")  # Khandjian's
OGNEVYI_LITERAL = Reading(
    reply="at-request", slow_fixes="all", requests="per-step", injection="intensity-over-s"
)

# Each paper by its numbers: the best-fitting readings.
KHANDJIAN = Reading(error_split="shared", reply="at-request")
OGNEVYI = Reading()

# The answers that each paper's text allows. docs/readings.md gives the passage behind each.
_ALLOWED_BY_TEXT: dict[str, dict[str, tuple[Any, ...]]] = {
    "khandjian": {
        "error_split": ("even", "by-complexity", "shared"),
        "reply": ("uniform",),
        "slow_fixes": ("server",),
        "outage_repairs": ("pause", "continue"),
        "requests": ("stated", "per-step"),
        "steady": ("half", "above-halted"),
        "injection": ("intensity",),
        "spread": (None,),
    },
    "ognevyi": {
        "error_split": ("even", "by-complexity"),
        "reply": ("at-request",),
        "slow_fixes": ("all", "none"),
        "outage_repairs": ("pause",),
        "requests": ("per-step",),
        "injection": ("chance", "intensity-over-s"),
        "mtbf": ("whole-run", "current"),
        "spread": SPREADS,
    },
}


@typed
def every(*, without: str, spreads: Iterable[float | None] = (None,)) -> list[Reading]:
    """Return every combination of the `spreads` and of all `CHOICES` but one.

    `mtbf` is nothing to Khandjian, nor `steady` to Ognevyi. Khandjian gives his law for σ, so only
    Ognevyi needs `spreads=SPREADS`.
    """
    _checks.choice("without", without, CHOICES)
    answers: dict[str, Iterable[Any]] = {name: CHOICES[name] for name in CHOICES if name != without}
    return _combinations(answers | {"spread": spreads})


def faithful(paper: str) -> list[Reading]:
    """Return the readings of "khandjian" or "ognevyi" that contradict nothing in the paper's text.

    They follow the text where it speaks, and take each answer where it is silent or says both.
    """
    return _combinations({**_ALLOWED_BY_TEXT[_checks.choice("paper", paper, _ALLOWED_BY_TEXT)]})


def _combinations(answers: dict[str, Iterable[Any]]) -> list[Reading]:
    return [Reading(**dict(zip(answers, row, strict=True))) for row in product(*answers.values())]
