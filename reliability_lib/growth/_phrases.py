"""Chances and estimates as they are written in every sentence and table."""

from collections.abc import Callable

from reliability_lib.growth._clock import number
from reliability_lib.growth.forecasting import Estimate

Writer = Callable[[float], str | None]


def percent(chance: float) -> str:
    """Return the chance in whole per cent, but never 0% or 100%, which no forecast can promise."""
    return "under 1%" if chance <= 0.005 else "over 99%" if chance >= 0.995 else f"{chance:.0%}"


def best_and_interval(
    estimate: Estimate, write: Writer = number, open_end: str = "or more"
) -> tuple[str, str]:
    """Return the best estimate and its interval, such as "55" and "36 to 79"."""
    values = estimate.expected, estimate.lower, estimate.upper
    best, lower, upper = (None if value is None else write(value) for value in values)
    if lower == upper:
        interval = lower or ""
    elif upper:
        interval = f"{lower} to {upper}"
    else:
        interval = f"{lower} {open_end}"
    return best or "no limit", interval


def with_interval(estimate: Estimate, write: Writer = number, open_end: str = "or more") -> str:
    """Return an estimate for a sentence, such as "55 (90% interval 36 to 79)"."""
    best, interval = best_and_interval(estimate, write, open_end)
    return f"{best} (90% interval {interval})"


def estimate_row(
    question: str, estimate: Estimate, write: Writer = number, open_end: str = "or more"
) -> tuple[str, str, str]:
    """Return a row of the table of answers: the question, the best estimate and its interval."""
    return question, *best_and_interval(estimate, write, open_end)
