"""Run a scenario many times, on all cores and in constant memory."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np
from tqdm import tqdm

from reliability_lib import _checks
from reliability_lib._checks import InputError, typed
from reliability_lib.simulation import _kernels
from reliability_lib.simulation._kernels import CURRENT, SERIES
from reliability_lib.simulation._result import Curve, Moments, Result, time_between
from reliability_lib.simulation._scenario import Scenario

Outcome = TypeVar("Outcome")

ENGINES = ("events", "stepped")
# The first two refuse work that would take hours, which is more likely a slip than a wish.
_MOST_RUNS = 10_000_000
_MOST_TICKS = 1e9
_MOST_KEPT_NUMBERS = 100_000_000  # 800 MB
_MOST_RUNS_IN_BLOCK = 32  # it fixes the order of the sums, so changing it changes last digits
_SPARE_ERRORS = 256  # room in a list for added errors; a block that needs more is run again


@runtime_checkable
class Executor(Protocol):
    """Anything that takes work as `concurrent.futures` does, such as a Dask client."""

    def submit(self, function: Callable[..., Any], /, *args: Any) -> Any: ...


@typed
def simulate(
    scenario: Scenario,
    *,
    runs: int = 50,
    seed: int = 0,
    engine: str = "events",
    points: int = 201,
    keep: Collection[str] = (),
    workers: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Return the statistics of `runs` independent runs, recorded at `points` evenly spaced times.

    The engine "stepped" moves in the papers' ticks, with at most one request from a client in
    each. "events" runs in continuous time and sends every request, so the two agree only if the
    step is short or the scenario has `requests="per-step"`.

    The result depends on the seed and never on the number of `workers`. `keep` names the series
    whose single runs are wanted. `progress` is by default shown on a terminal only.
    """
    return _simulate((scenario,), runs, seed, engine, points, keep, workers, progress)


@typed
def resume(
    result: Result,
    scenario: Scenario | None = None,
    *,
    workers: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Return the next period of every run of `result`, by default under the same scenario.

    Staff, rates and days may change. The earlier periods are replayed from their seed, so no
    result has to hold the state of its runs.
    """
    scenario = result.scenario if scenario is None else scenario
    for name in ("clients", "errors", "error_split", "spread"):
        if getattr(scenario, name) != getattr(result.scenario, name):
            raise InputError(f"{name} cannot change when a run is continued")
    settings = (result.runs, result.seed, result.engine, len(result.days), tuple(result.kept))
    return _simulate((*result.periods, scenario), *settings, workers, progress)


@typed
def sweep(
    scenarios: Iterable[Scenario],
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
    **options: Any,
) -> list[Result]:
    """Return what `simulate` gives for each scenario with these `options`, on any executor."""
    if executor is not None:
        options.setdefault("workers", 1)
    run = partial(simulate, progress=False, **options)
    return map_cases(run, scenarios, executor, progress, "scenario")


def map_cases(
    function: Callable[[Any], Outcome],
    cases: Iterable[Any],
    executor: Executor | None,
    progress: bool | None,
    unit: str,
) -> list[Outcome]:
    """Return the function's outcome for each case in order, computed here or on an executor."""
    if executor is None:
        return [function(case) for case in _progress(progress, list(cases), unit=unit)]
    futures = [executor.submit(function, case) for case in cases]
    try:
        return [future.result() for future in _progress(progress, futures, unit=unit)]
    finally:
        for future in futures:
            future.cancel()


def _simulate(
    periods: tuple[Scenario, ...],
    runs: int,
    seed: int,
    engine: str,
    points: int,
    keep: Collection[str],
    workers: int | None,
    progress: bool | None,
) -> Result:
    runs, seed = _checks.whole("runs", runs, 1, _MOST_RUNS), _checks.whole("seed", seed)
    points = _checks.whole("points", points, 2, 10_001)
    workers = _checks.whole(
        "workers", (os.cpu_count() or 1) if workers is None else workers, 1, 1024
    )
    if not _kernels.COMPILED:
        workers = 1  # in plain Python all threads would share numpy's one generator
    last = periods[-1]
    if (
        _checks.choice("engine", engine, ENGINES) == "stepped"
        and last.days > _MOST_TICKS * last.time_step
    ):
        raise InputError(
            f"days over step must be at most {_MOST_TICKS:,.0f} for the stepped engine"
        )
    if len(keep) * runs * points > _MOST_KEPT_NUMBERS:
        raise InputError(
            f"keep may hold at most {_MOST_KEPT_NUMBERS:,} numbers; keep fewer runs or points"
        )
    kept = {_checks.choice("each of keep", name, SERIES): np.empty((runs, points)) for name in keep}

    total: Moments | None = None
    blocks = _blocks(periods, runs, seed, engine == "stepped", points, workers)
    with closing(blocks), _progress(progress, total=runs, unit="run") as bar:  # type: ignore[type-var]
        for first, block, moments in blocks:
            for name, curves in kept.items():
                curves[first : first + len(block)] = block[:, :, SERIES.index(name)]
            if total is None:
                total = moments
            else:
                total.merge(moments)
            bar.update(len(block))
    assert total is not None
    series = dict(zip(SERIES, total.series(), strict=True))
    elapsed = np.linspace(0, last.days, points)
    series["mtbf"] = time_between(series["failures"], elapsed)
    series["current_mtbf"] = time_between(series["current_failures"], np.minimum(elapsed, CURRENT))
    days = sum(period.days for period in periods[:-1]) + elapsed
    return Result(periods, engine, runs, seed, days, **series, kept=kept)


def _blocks(
    periods: tuple[Scenario, ...], runs: int, seed: int, stepped: bool, points: int, workers: int
) -> Iterator[tuple[int, Curve, Moments]]:
    """Yield blocks of runs in order, with only a few under way at a time."""
    rules = np.array([_rules(period) for period in periods], _kernels.RULES)
    initial = np.array(periods[0].initial_errors)
    first_seed = int(np.random.SeedSequence(seed).generate_state(1)[0])
    stop = np.zeros(1, np.bool_)
    # The size does not follow `workers`, since the sums must round the same way on any machine.
    size = min(math.ceil(runs / 4), _MOST_RUNS_IN_BLOCK)

    def run(first: int) -> tuple[int, Curve, Moments]:
        block = np.zeros((min(size, runs - first), points, len(SERIES)))
        capacity = int(initial.max()) + _SPARE_ERRORS
        while not _kernels.run_block(
            rules, stepped, periods[0].clients, initial, capacity, first_seed + first, stop, block
        ):
            capacity *= 2
        return first, block, Moments(block)

    # The main thread hands even one worker's blocks over, so that it stays free to see Ctrl-C.
    # An executor's thread never sees it, and the handing over would cost a short run a fifth more.
    if workers == 1 and threading.current_thread() is not threading.main_thread():
        yield from map(run, range(0, runs, size))
        return

    under_way: deque[Future[tuple[int, Curve, Moments]]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        try:
            for first in range(0, runs, size):
                under_way.append(pool.submit(run, first))
                if len(under_way) > 2 * workers:
                    yield under_way.popleft().result()
            while under_way:
                yield under_way.popleft().result()
        finally:
            stop[0] = True  # compiled code cannot see Ctrl-C, so it watches this


def _rules(scenario: Scenario) -> tuple[float, ...]:
    client_slowdown = scenario.server_complexity if scenario.slow_fixes == "all" else 1
    server_slowdown = 1 if scenario.slow_fixes == "none" else scenario.server_complexity
    step = scenario.time_step
    delivered = -math.expm1(-scenario.request_rate * step) / step
    values = vars(scenario) | {
        "time_step": step,
        "sent_rate": delivered if scenario.requests == "per-step" else scenario.request_rate,
        "client_fix_rate": scenario.fix_rate / client_slowdown,
        "server_fix_rate": scenario.programmers * scenario.fix_rate / server_slowdown,
        "server_list": scenario.error_split != "shared",
        "reply_at_request": scenario.reply == "at-request",
        "repairs_continue": scenario.outage_repairs == "continue",
        "spread_by_law": scenario.spread is None,
        "spread": scenario.spread or 0.0,
    }
    return tuple(values[name] for name in _kernels.RULES.names or ())


def _progress(wanted: bool | None, items: Iterable[Any] | None = None, **options: Any) -> tqdm:
    return tqdm(items, disable=None if wanted is None else not wanted, delay=1, **options)
