"""The result behind each of the simulator's claims, under any reading.

The chapters that judge the claims and the cross of readings both take them from here. A paper
averages few runs, so each result is taken over *studies*: means of as few runs as the paper made,
resampled from many.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability_lib import _checks, client_server
from reliability_lib._checks import typed
from reliability_lib.simulation import Result, Scenario, resume, simulate
from reliability_lib.simulation._kernels import CURRENT
from reliability_lib.simulation._result import steady_bar
from reliability_lib.simulation._runs import Executor, map_cases
from reliability_lib.workbook import parameters, scenarios
from reliability_lib.workbook.readings import Reading

__all__ = ["Finding", "cross", "initial_errors", "khandjian", "ognevyi"]

_STUDIES = 400
_STATES = ("working", "halted")
_ERROR_COUNTS = (2, 4, 6, 9, 14, 24)  # tried in the back calculation


class Finding(NamedTuple):
    """A statistic's median over studies of the paper's size, and its central 95%."""

    value: float
    spread: tuple[float, float] | None = None


Array = NDArray[np.float64]
Findings = dict[str, Finding]
Simulate = Callable[..., Result]


@typed
def khandjian(
    reading: Reading, values: Mapping[str, Any] | None = None, *, runs: int = 1000, seed: int = 0
) -> Findings:
    """Measure the claims about drawings 1 to 6, by id. `values` are drawing 1's parameters.

    The drawings that cost the most and vary the least get a half or a quarter of the `runs`.
    """
    return _khandjian(reading, values, runs, seed, simulate)


@typed
def ognevyi(
    reading: Reading, values: Mapping[str, Any] | None = None, *, runs: int = 1000, seed: int = 0
) -> Findings:
    """Measure the claims about experiments 1 and 2, by id. `values` are experiment 1's."""
    return _ognevyi(reading, values, runs, seed, simulate, resume)


@typed
def initial_errors(reading: Reading, *, runs: int = 1000, seed: int = 0) -> Finding:
    """Find the error count that makes drawing 6 steady on the same day as the equations."""
    return _initial_errors(scenarios.drawings(reading=reading)[6], runs, seed, simulate)


@typed
def cross(
    paper: str,
    readings: Iterable[Reading],
    *,
    runs: int = 100,
    seed: int = 0,
    executor: Executor | None = None,
) -> dict[Reading, Findings]:
    """Measure the claims of "khandjian" or "ognevyi" under each reading, on any executor."""
    _checks.choice("paper", paper, ("khandjian", "ognevyi"))
    ordered = list(readings)
    twins: dict[Reading, list[Reading]] = {}
    for reading in ordered:
        alike = replace(reading, steady="half", mtbf="current", injection="chance")
        twins.setdefault(alike, []).append(reading)
    measure = partial(_measure_twins, paper, runs, seed, None if executor is None else 1)
    found = {
        reading: each
        for group in map_cases(measure, twins.values(), executor, None, "simulator")
        for reading, each in group.items()
    }
    return {reading: found[reading] for reading in ordered}


def _measure_twins(
    paper: str, runs: int, seed: int, workers: int | None, twins: list[Reading]
) -> dict[Reading, Findings]:
    """Measure readings that have runs in common, making each such run once.

    `steady` and `mtbf` change no run, and `injection` none of drawing 6, which adds no errors.
    """
    run = cache(partial(simulate, workers=workers, progress=False))
    if paper == "ognevyi":
        go_on = cache(partial(resume, workers=workers, progress=False))
        return {each: _ognevyi(each, None, runs, seed, run, go_on) for each in twins}
    count = cache(partial(_initial_errors, runs=runs, seed=seed, run=run))
    return {
        each: _khandjian(each, None, runs, seed, run)
        | {"khandjian-2008/initial-errors": count(scenarios.drawings(reading=each)[6])}
        for each in twins
    }


def _khandjian(
    reading: Reading, values: Mapping[str, Any] | None, runs: int, seed: int, run: Simulate
) -> Findings:
    given = _given("05_drawings", values)
    drawing = scenarios.drawings(given, reading)
    size = given["runs"]
    runs = _checks.whole("runs", runs, 4)
    end, late = drawing[1].days, drawing[2].days  # days 100 and 170

    def ran(case: Scenario, runs: int, intervals: int = 1) -> Result:
        """Run a case and record it so often for each of drawing 1's lengths."""
        points = round(intervals * case.days / end) + 1
        keep = (*_STATES, "errors_left")
        return run(replace(case, steady="half"), runs=runs, seed=seed, points=points, keep=keep)

    def left(result: Result, day: float = end, size: int = size) -> Array:
        column = np.abs(result.days - day).argmin()
        return _means(result.kept["errors_left"][:, column], size, seed)

    first, third = ran(replace(drawing[1], days=late), runs, 100), ran(drawing[3], runs, 100)
    second = ran(drawing[2], runs // 4, 10)
    one, two, three, four = map(left, (first, second, third, ran(drawing[4], runs // 2)))
    five = left(ran(drawing[5], runs // 2), size=max(size // 5, 1))  # the paper's ten runs
    few_careless = left(ran(replace(drawing[4], programmers=drawing[1].programmers), runs // 2))
    more_clients = left(ran(replace(drawing[1], clients=4 * drawing[1].clients), runs // 4))
    steady = _steady_days(drawing[1], first, size)
    test = partial(_finding, spread=False)  # a threshold of ours gets no allowance for luck

    found = {
        "drawing-1-steady-day": _finding(steady),
        "drawing-1-errors": _finding(left(first, late)),
        "drawing-2-errors": test(left(second, late)),
        "drawing-3-errors": test(_ratio(three, one)),
        "drawing-3-steady-day": _finding(_steady_days(drawing[3], third, size)),
        "drawing-3-idle": Finding(float(third.programmer_load.mean.mean())),
        "drawing-4-errors": test(_ratio(four, sum(drawing[1].initial_errors))),
        "drawing-4-harm": test(_ratio(four, few_careless)),
        "drawing-5-errors": test(_ratio(five, two)),
        "drawing-6-steady-day": _finding(_sixth_steady_days(drawing[6], size, runs, seed, run)),
        "intensity-dominates": test(_ratio(two, three)),
        "simulator-agrees": test(steady / _equations()[0]),
    }
    return {f"khandjian-2008/{name}": each for name, each in found.items()} | {
        "khandjian-thesis/requests-gain-little": test(_ratio(five, one)),
        "khandjian-thesis/clients-over-programmers": test(_ratio(more_clients, three)),
    }


def _given(notebook: str, values: Mapping[str, Any] | None) -> dict[str, Any]:
    given = {**parameters.defaults(notebook), **(values or {})}
    return given | {"runs": _checks.whole("runs", given["runs"], 1, 10_000)}


def _steady_days(scenario: Scenario, result: Result, size: int) -> Array:
    working, halted = (_means(result.kept[name], size, result.seed) for name in _STATES)
    return _crossing_days(result.days, working - steady_bar(scenario, halted))


def _sixth_steady_days(sixth: Scenario, size: int, runs: int, seed: int, run: Simulate) -> Array:
    longer = replace(sixth, days=3 * sixth.days, steady="half")
    return _steady_days(sixth, run(longer, runs=runs, seed=seed, points=61, keep=_STATES), size)


def _initial_errors(sixth: Scenario, runs: int, seed: int, run: Simulate) -> Finding:
    size = parameters.defaults("05_drawings")["runs"]
    cases = [replace(sixth, errors=count) for count in _ERROR_COUNTS]
    days = np.transpose([_sixth_steady_days(case, size, runs, seed, run) for case in cases])
    rising = np.maximum.accumulate(np.minimum(days, 3 * sixth.days), axis=1)
    counts = [
        np.interp(_equations()[1], (0, *row), (0, *_ERROR_COUNTS), right=np.inf) for row in rising
    ]
    return _finding(np.round(counts))  # the paper tries whole counts, and takes the nearest


@cache
def _equations() -> tuple[float, float]:
    """Return the steady days of the server and of the clients in the paper's equations."""
    solved = client_server.solve(**parameters.defaults("04_client_server"))
    assert solved.server_steady_day and solved.clients_steady_day
    return solved.server_steady_day, solved.clients_steady_day


def _ognevyi(
    reading: Reading,
    values: Mapping[str, Any] | None,
    runs: int,
    seed: int,
    run: Simulate,
    go_on: Simulate,
) -> Findings:
    given = _given("06_trial_operation", values)
    trial = reading.apply(scenarios.scenario(given))
    keep = ("errors_left", "availability", "failures", "current_failures")
    first, buggy = (
        run(case, runs=runs, seed=seed, points=2, keep=keep)
        for case in (trial, replace(trial, errors=given["more_errors"]))
    )
    second, extended = go_on(first), go_on(buggy)

    def last(result: Result, name: str) -> Array:
        return _means(result.kept[name][:, -1], given["runs"], seed)

    def mtbf(result: Result) -> Array:
        whole = reading.mtbf == "whole-run"
        days = trial.days if whole else min(trial.days, CURRENT)
        with np.errstate(divide="ignore"):
            return days / last(result, "failures" if whole else "current_failures")

    before, after = (_finding(last(each, "availability")).value for each in (buggy, extended))
    found = {
        "trial-errors": _finding(last(first, "errors_left")),
        "trial-availability": _finding(last(first, "availability")),
        "trial-mtbf": _finding(mtbf(first)),
        "operation-fixes": _finding(last(second, "failures")),
        "operation-availability": _finding(last(second, "availability")),
        "operation-mtbf": _finding(mtbf(second)),
        "experiment-2-errors": _finding(last(buggy, "errors_left")),
        "experiment-2-availability": _finding(last(buggy, "availability")),
        "experiment-2-mtbf": _finding(mtbf(buggy)),
        "experiment-2-extension": Finding(before <= 0.95 < after),
    }
    return {f"ognevyi/{name}": each for name, each in found.items()}


def _finding(values: Array, *, spread: bool = True) -> Finding:
    """Sum up one value from each study. Infinity stands for never."""
    low, middle, high = np.quantile(values, [0.025, 0.5, 0.975], method="inverted_cdf").tolist()
    return Finding(middle, (low, high) if spread else None)


def _means(kept: Array, size: int, seed: int) -> Array:
    """Turn a row for each run into a row for each study: the mean of `size` resampled runs."""
    return _picks(len(kept), size, seed) @ kept / size


@lru_cache(maxsize=16)
def _picks(runs: int, size: int, seed: int) -> Array:
    """Count how often each study draws each run. Whole numbers add up alike on any platform."""
    return np.random.default_rng(seed).multinomial(size, [1 / runs] * runs, _STUDIES).astype(float)


def _crossing_days(days: Array, surplus: Array) -> Array:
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


def _ratio(top: Array | float, bottom: Array | float) -> Array:
    """Divide counts, taking nothing over nothing as 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(top, bottom), 1.0, np.divide(top, bottom))
