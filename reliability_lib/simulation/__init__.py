"""The Monte Carlo client/server simulator (Khandjian 2008, §2; Ognevyi and Ogneva)."""

from reliability_lib.simulation._result import Result, Series, settling_day
from reliability_lib.simulation._runs import ENGINES, resume, simulate, sweep
from reliability_lib.simulation._scenario import ERROR_SPLITS, READINGS, REPLIES, Scenario

__all__ = [
    "ENGINES",
    "ERROR_SPLITS",
    "READINGS",
    "REPLIES",
    "Result",
    "Scenario",
    "Series",
    "resume",
    "settling_day",
    "simulate",
    "sweep",
]
