"""When to stop testing: at a target rate, or when more testing no longer pays for itself."""

from dataclasses import dataclass

__all__ = ["RISK", "Decision"]

RISK = 0.1  # of missing a target, at which testing may stop


@dataclass(frozen=True)
class Decision:
    """Stop after testing for the time `wait`: 0 means now, and None that no end is in sight.

    `risk` is the chance that this is wrong, and `risk_now` that stopping now would be. By the
    `rule` "target", it is wrong to stop if the rate is then, or later, above the target. By
    "costs", it is wrong to stop now if more testing would pay for itself, and wrong to wait if
    the wait does not.
    """

    rule: str
    wait: float | None
    risk: float | None
    risk_now: float
