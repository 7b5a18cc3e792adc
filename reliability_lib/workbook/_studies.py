"""What a paper could have seen: statistics of the mean of as few runs as it made."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability_lib.simulation import Result

Array = NDArray[np.float64]

STUDIES = 400


class Finding(NamedTuple):
    """A statistic's median over studies of the paper's size, and its central 95%."""

    value: float
    spread: tuple[float, float] | None = None


def finding(values: Array, *, spread: bool = True) -> Finding:
    """Sum up one value from each study. Infinity stands for never."""
    low, middle, high = np.quantile(values, [0.025, 0.5, 0.975], method="inverted_cdf").tolist()
    return Finding(middle, (low, high) if spread else None)


def means(result: Result, name: str, size: int) -> Array:
    """Return studies × days: in each row the mean of `size` runs, resampled from the kept ones."""
    return _picks(result.runs, size, result.seed) @ result.kept[name] / size


@lru_cache(maxsize=16)
def _picks(runs: int, size: int, seed: int) -> Array:
    """Count how often each study draws each run. Whole numbers add up alike on any platform."""
    return np.random.default_rng(seed).multinomial(size, [1 / runs] * runs, STUDIES).astype(float)


def crossing_days(days: Array, surplus: Array) -> Array:
    """Return for each row the day midway between its first and last rise through zero.

    A noisy curve crosses several times, and its last crossing alone comes later the fewer the
    runs. A row that is never below zero gives the first day; one that ends below, infinity.
    """
    short = surplus < 0
    rises = short[:, :-1] & ~short[:, 1:]
    rows = np.arange(len(surplus))
    ends = []
    for index in (rises.argmax(axis=1), len(days) - 2 - rises[:, ::-1].argmax(axis=1)):
        before, after = surplus[rows, index], surplus[rows, index + 1]
        part = np.divide(before, before - after, out=np.zeros(len(rows)), where=rises[rows, index])
        ends.append(days[index] + part * (days[index + 1] - days[index]))
    crossed = np.where(rises.any(axis=1), np.mean(ends, axis=0), days[0])
    return np.where(short[:, -1], np.inf, crossed)


def ratio(top: Array | float, bottom: Array | float) -> Array:
    """Divide counts, taking nothing over nothing as 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(top, bottom), 1.0, np.divide(top, bottom))
