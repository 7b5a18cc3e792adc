"""Timing shared by the benchmarks."""

import statistics
import time


def seconds(work, repeats=5):
    """Return the median time of `work`, after one call to warm it up."""
    work()
    return statistics.median(once(work) for _ in range(repeats))


def once(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
