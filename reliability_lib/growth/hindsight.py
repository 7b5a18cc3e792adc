"""How the forecast would have done on the user's own log."""

from dataclasses import dataclass

from reliability_lib.growth._forecast._estimates import Estimate

__all__ = ["Hindcast"]


@dataclass(frozen=True)
class Hindcast:
    """The failures forecast from the time `origin` to the log's end, and the `actual` ones."""

    origin: float
    prior: str
    forecast: Estimate
    actual: int
    held: bool  # did the interval hold them?
