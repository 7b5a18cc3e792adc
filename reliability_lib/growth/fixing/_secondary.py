"""New bugs per fix, from the links between a bug and the fix that is blamed for it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability_lib.growth._fit._curves import Array
from reliability_lib.growth._reports import Reports
from reliability_lib.growth.forecasting import Estimate

# The delay from a fix to the report of its bug is Weibull, with any of these scales and shapes.
_SCALES, _SHAPES = (
    each.ravel() for each in np.meshgrid(np.geomspace(0.5, 365, 40), (0.4, 0.55, 0.75, 1, 1.4))
)
_DRAWS = 4000


@dataclass(frozen=True)
class Secondary:
    """`links` bugs are traced to the log's `fixes`; `per_fix` adds those that are still to come.

    `p` is the simulator's `injection_probability` and `k` the coefficient of `ssd` that would give
    as many. `delay` is the median of the days from a fix to the report of its bug.
    """

    links: int
    fixes: int
    per_fix: Estimate
    p: float
    k: float
    delay: float


def measure(reports: Reports, end: float) -> Secondary | None:
    """Return None unless some bug is traced to a fix that was made by the `end`."""
    if reports.links is None or not reports.has_closing_date.any():
        return None
    when = np.where(reports.has_closing_date, reports.closed_at, reports.found)
    cause, effect = reports.links[reports.is_closed[reports.links[:, 0]]].T
    if not len(cause):
        return None
    fixed = reports.is_closed & reports.fixed
    fixed[cause] = True
    shares = 1 / np.bincount(effect)[effect]  # a bug that is blamed on two fixes is half of each's
    # One fix that brings five bugs is less evidence than five fixes that bring one each.
    brought = np.bincount(cause, shares)
    clustering = max(1.0, brought @ brought / brought.sum() - brought.sum() / fixed.sum())
    delays = np.maximum(reports.found[effect] - when[cause], 0)
    draws, delay = _per_fix(end - when[fixed], delays, shares / clustering)
    per_fix = Estimate(*np.quantile(draws * clustering, (0.5, 0.05, 0.95)).tolist())
    best = per_fix.expected or 0.0
    links = len(np.unique(effect))
    return Secondary(links, int(fixed.sum()), per_fix, _chance(best), math.sqrt(best), delay)


def _per_fix(ages: Array, delays: Array, weights: Array) -> tuple[Array, float]:
    """Draw the bugs per fix. A fix counts for the share of its bugs that would be in by its age."""

    def hidden(days: Array) -> Array:
        """The Weibull survival of each candidate delay; scipy.stats is slow to import."""
        return np.exp(-((days[:, None] / _SCALES) ** _SHAPES))

    days, fixes = np.unique(np.floor(ages) + 0.5, return_counts=True)
    exposure = fixes @ (1 - hidden(days))
    days, day = np.unique(np.floor(delays), return_inverse=True)
    on_day = np.maximum(hidden(days) - hidden(days + 1), 1e-300)
    count = weights.sum() + 0.5  # Jeffreys's prior, which integrates out in closed form
    chances = special.softmax(np.bincount(day, weights) @ np.log(on_day) - count * np.log(exposure))
    generator = np.random.default_rng(0)
    drawn = generator.choice(len(chances), _DRAWS, p=chances)
    draws = generator.gamma(count, size=_DRAWS) / exposure[drawn]
    return draws, float(np.median((_SCALES * np.log(2) ** (1 / _SHAPES))[drawn]))


def _chance(per_fix: float) -> float:
    """Invert the simulator's rule, under which a fix brings p + p³ + p⁷ + … errors."""
    powers = 2.0 ** np.arange(1, 12) - 1
    return float(optimize.brentq(lambda p: (p**powers).sum() - min(per_fix, len(powers)), 0, 1))
