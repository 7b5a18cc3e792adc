"""What a search returns."""

from dataclasses import dataclass

from scipy.stats import norm

LEVEL = 0.9
Z = float(norm.ppf((1 + LEVEL) / 2))


@dataclass(frozen=True)
class Answer:
    """A value with its 90% interval, or None with the reason. An open end is None too."""

    value: float | None
    lower: float | None = None
    upper: float | None = None
    note: str = ""

    def __str__(self) -> str:
        if self.value is None:
            return f"out of reach: {self.note}"
        lower, upper = (
            "no limit" if end is None else f"{end:.4g}" for end in (self.lower, self.upper)
        )
        return f"{self.value:.4g} (90% interval {lower} to {upper})"
