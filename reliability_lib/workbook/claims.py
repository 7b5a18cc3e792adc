"""Judged claims, and the rules that compute verdicts. The wording is in `claim_tables`."""

import json
import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from reliability_lib._checks import typed
from reliability_lib._numerics import significant
from reliability_lib.workbook import _locations

__all__ = [
    "CAUSES",
    "EVIDENCE",
    "VERDICTS",
    "Claim",
    "Rule",
    "above",
    "at_least",
    "at_most",
    "below",
    "between",
    "load",
    "rounds_to",
    "show",
    "verdict",
]

VERDICTS = ("reproduced", "close", "differs", "uncheckable")
CAUSES = ("misprint", "reading", "substance", "missing")
EVIDENCE = ("algebra", "independent", "fitted", "qualitative")
_MOST_CLOSE_GAP = 0.1  # of the paper's value; ours, and stated in docs/claims.md


@dataclass(frozen=True)
class Claim:
    """Something a paper draws from its model, and what we found.

    `cause` says why it is not reproduced. For a simulator's claim, `readings` counts those that
    give the `same` verdict, out of a `total`. `claim_tables` explains `evidence`, `quantity` and
    `former_ids`.
    """

    id: str
    paper: str
    statement: str
    paper_value: float | str | None
    value: float | None
    verdict: str
    note: str
    notebook: str
    where: str = ""
    cause: str | None = None
    readings: dict[str, int] | None = field(default=None, hash=False)
    evidence: str | None = None
    quantity: str = ""
    former_ids: list[str] = field(default_factory=list, hash=False)


@dataclass(frozen=True)
class Rule:
    """What a paper states: a range, met by values within `rounding` of it."""

    stated: float | str
    low: float
    high: float
    rounding: float = 0.0


@typed
def rounds_to(stated: float) -> Rule:
    """The paper gives a number, to its last written digit."""
    half_digit = 0.5 * 10.0 ** int(Decimal(str(stated)).as_tuple().exponent)
    return Rule(stated, stated, stated, half_digit)


@typed
def between(low: float, high: float) -> Rule:
    """The paper gives a range."""
    return Rule(f"{low:g} to {high:g}", low, high)


@typed
def above(bound: float) -> Rule:
    """The paper gives a lower bound."""
    return Rule(f"above {bound:g}", math.nextafter(bound, math.inf), math.inf)


@typed
def at_least(bound: float) -> Rule:
    """The paper gives a lower bound that may be reached."""
    return Rule(f"at least {bound:g}", bound, math.inf)


@typed
def below(bound: float) -> Rule:
    """The paper gives an upper bound."""
    return Rule(f"below {bound:g}", -math.inf, math.nextafter(bound, -math.inf))


@typed
def at_most(bound: float) -> Rule:
    """The paper gives an upper bound that may be reached."""
    return Rule(f"at most {bound:g}", -math.inf, bound)


@typed
def verdict(rule: Rule, value: float | None, spread: tuple[float, float] | None = None) -> str:
    """Return the verdict. `spread` is the central 95% of studies as small as the paper's."""
    if value is None or not math.isfinite(value):
        return "differs"
    nearest = min(max(value, rule.low), rule.high)
    gap = abs(value - nearest)
    if gap <= rule.rounding or (spread and spread[0] <= nearest <= spread[1]):
        return "reproduced"
    return "close" if gap <= _MOST_CLOSE_GAP * abs(nearest) else "differs"


@typed
def load(folder: str | Path = _locations.FIGURES) -> list[Claim]:
    """Return the claims in a folder's claims.json, by default the shipped one; none without it."""
    path = Path(folder) / "claims.json"
    entries = json.loads(path.read_text("utf-8")) if path.exists() else []
    return [Claim(**entry) for entry in entries]


@typed
def show(value: float | str | None, quantity: str = "") -> str:
    """Return a value in three significant digits, few enough to be the same on any platform.

    With a `quantity`, such as "{} errors left" or "{:.0%} of the logs", it stands there in bold.
    """
    if value is None:
        return "–"
    if slot := re.search(r"\{.*?\}", quantity):
        number = show(value) if slot[0] == "{}" else slot[0].format(value)
        return quantity.replace(slot[0], f"**{number}**")
    if value == math.inf:
        return "infinity"
    return value if isinstance(value, str) else f"{significant(value, 3):g}"
