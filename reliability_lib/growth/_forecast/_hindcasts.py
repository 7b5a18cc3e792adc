"""Forecast the later part of a log from its earlier part."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from reliability_lib.growth._forecast import _drawing, _estimates
from reliability_lib.growth._forecast._file_facts import FileFacts, file_facts
from reliability_lib.growth._reading import FileReading
from reliability_lib.growth.hindsight import Hindcast
from reliability_lib.growth.log import FailureLog

_SHOWN_SHARES = (0.3, 0.5, 0.7)  # of the log's time, as in the backtests
_MIN_FAILURES_SHOWN = 5  # and as many points in time; with fewer, only the prior is tested
_MAX_REACH = 10  # times the part shown, which a long row of counts can cut short


def hindcasts_of(reading: FileReading, prior: str) -> tuple[Hindcast, ...]:
    """Return forecasts of the rest of the log from its first 30%, 50% and 70%, where long enough.

    "auto" weighs the priors on that part alone.
    """
    facts = replace(file_facts(reading), unseen_quiet_days=0)  # the day of each cut is known
    return _cached_hindcasts(reading.log, _drawing.fingerprint(reading.log), prior, facts)


@lru_cache(maxsize=1)  # a form asks many questions of one log
def _cached_hindcasts(
    log: FailureLog, _fingerprint: bytes, prior: str, facts: FileFacts
) -> tuple[Hindcast, ...]:
    by_origin = {}  # in a log of few rows, two shares can end at the same row
    for share in _SHOWN_SHARES:
        shown = log.until(max(share * log.end_time, log.times[0]))
        rest = log.end_time - shown.end_time
        enough = min(shown.failures, len(np.unique(shown.times))) >= _MIN_FAILURES_SHOWN
        if not enough or rest >= _MAX_REACH * shown.end_time:
            continue
        futures = _drawing.draw_futures(shown, prior, facts)
        new = _estimates.new_failures(futures, rest)
        actual = log.failures - shown.failures
        held = (new.lower or 0) <= actual <= (np.inf if new.upper is None else new.upper)
        heaviest = next(iter(futures.kinds))
        by_origin[shown.end_time] = Hindcast(float(shown.end_time), heaviest, new, actual, held)
    return tuple(by_origin.values())
