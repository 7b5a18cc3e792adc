"""The Laplace test: do failures come more rarely as testing goes on?"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from reliability_lib.growth.log import FailureLog

__all__ = ["Trend", "laplace"]

_CRITICAL = float(ndtri(0.95))


@dataclass(frozen=True)
class Trend:
    """`factor` is standard normal if the failure rate is constant, and negative if it falls.

    `verdict` is "growth", "worsening" or "no-trend", each side at the 5% level. `p_value` is that
    of growth.
    """

    factor: float
    p_value: float
    verdict: str


def laplace(log: FailureLog, *, since: float = 0.0) -> Trend:
    """Compare the mean time of the failures after `since` with the middle of that period."""
    if log.kind == "times":
        # A failure that ends the observation is not at a random time.
        times = log.times[:-1] if log.times[-1] == log.end_time else log.times
        offsets = times[times >= since] - (since + log.end_time) / 2
        total, variance = offsets.sum(), len(offsets) * (log.end_time - since) ** 2 / 12
    else:
        kept = log.times > since
        widths, counts = np.diff(log.times, prepend=0)[kept], log.counts[kept]
        offsets = log.times[kept] - widths / 2 - (log.end_time - widths.sum() / 2)
        total, variance = counts @ offsets, counts.sum() * (widths @ offsets**2) / widths.sum()
    factor = float(total / np.sqrt(variance)) if variance > 1e-20 * log.end_time**2 else 0.0
    verdict = "growth" if factor < -_CRITICAL else "worsening" if factor > _CRITICAL else "no-trend"
    return Trend(factor, float(ndtr(factor)), verdict)
