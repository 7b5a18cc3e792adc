"""Markov chains as lists of transitions. Equations, solutions and state graphs come from these."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint, solve_ivp

from reliability_lib import _checks
from reliability_lib._checks import typed

__all__ = ["Transition", "generator", "states"]

_Array = NDArray[np.float64]

_METHODS = ("RK45", "BDF", "LSODA", "Radau")
_LONGEST = 1e6  # days
_FASTEST = 1e6  # rates, per day
_POINTS = 301
_ERRORS = {"rtol": 1e-8, "atol": 1e-10}
_STIFF = 3000  # rate × days, past which RK45 needs thousands of steps only to stay stable


@dataclass(frozen=True)
class Transition:
    """An arrow of a state graph. `rate` is the rate's name as the paper writes it, in LaTeX."""

    source: str
    target: str
    rate: str


@typed
def states(transitions: Iterable[Transition]) -> list[str]:
    """Return the states in order of first mention."""
    return list(dict.fromkeys(end for arrow in transitions for end in (arrow.source, arrow.target)))


@typed
def generator(transitions: Sequence[Transition], rates: Mapping[str, Any]) -> NDArray[Any]:
    """Return the matrix Q of Kolmogorov's equations x' = Q x. Rates are numbers or symbols."""
    index = {state: position for position, state in enumerate(states(transitions))}
    matrix: list[list[Any]] = [[0] * len(index) for _ in index]
    for arrow in transitions:
        source, target = index[arrow.source], index[arrow.target]
        matrix[target][source] += rates[arrow.rate]
        matrix[source][source] -= rates[arrow.rate]
    return np.array(matrix)


def _follow(
    transitions: Sequence[Transition],
    rates: Mapping[str, float],
    error_rate: Callable[[Any], Any],
    days: float,
    method: str,
) -> tuple[_Array, _Array, float | None]:
    """Return days, each state's share on them, and the steady day, starting in the first state.

    Arrows that `rates` does not name run at `error_rate(t)`, which must not rise. The steady day
    is the last time the first state's share rises through one half, even if that is after `days`.
    It is 0 if the share never falls that low, and None if it has not recovered within `_LONGEST`.
    """
    _checks.choice("method", method, _METHODS)
    grid = np.linspace(0, _checks.positive("days", days, _LONGEST), _POINTS)
    names = {arrow.rate for arrow in transitions}
    fixed = generator(transitions, {name: rates.get(name, 0.0) for name in names})
    failing = generator(transitions, {name: float(name not in rates) for name in names})
    start = np.eye(len(fixed))[0]

    def matrix(day: float, _: object = None) -> _Array:
        return fixed + error_rate(day) * failing

    def recovers(day: float) -> bool:
        """Would the chain settle above one half if the rates froze on this day?"""
        balance = np.vstack([np.ones(len(start)), matrix(day)[1:]])
        return bool(np.linalg.solve(balance, start)[0] > 0.5)

    def surveyed(until: float) -> tuple[_Array, _Array]:
        """Solve on the grid, and on days spaced by ratio so that no early dip is stepped over."""
        earliest = min(0.1 / np.abs(matrix(0)).max(), until)
        times = np.union1d(grid, np.geomspace(earliest, until, _POINTS))
        return times, _advance(matrix, start, times, method)

    times, path = surveyed(days)
    shares = np.clip(path[:, np.searchsorted(times, grid)], 0, 1)
    if not recovers(_LONGEST):
        return grid, shares, None
    until = days
    while not (recovers(until) and path[0, -1] > 0.5):
        if until == _LONGEST:
            return grid, shares, None
        until = min(max(4 * until, 1.0), _LONGEST)
        times, path = surveyed(until)
    below = np.flatnonzero(path[0] <= 0.5)
    if not len(below):
        return grid, shares, 0.0
    near = np.linspace(times[below[-1]], times[below[-1] + 1], _POINTS)
    rising = _advance(matrix, path[:, below[-1]], near, method)[0]
    return grid, shares, float(np.interp(0.5, rising, near))


def _advance(matrix: Callable[..., _Array], start: _Array, times: _Array, method: str) -> _Array:
    """Solve x' = matrix(t) x from `start` at the first of `times`; return a column for each."""

    def slope(day: float, shares: _Array) -> _Array:
        return matrix(day) @ shares

    if method == "RK45" and np.abs(matrix(times[0])).max() * np.ptp(times) > _STIFF:
        method = "BDF"
    if method == "LSODA":  # the same solver as solve_ivp's, but quick enough to follow a slider
        path, report = odeint(
            slope, start, times, Dfun=matrix, tfirst=True, full_output=True, mxstep=10**5, **_ERRORS
        )
        path, solved, message = path.T, (report["tcur"] >= times[1:]).all(), report["message"]
    else:
        jacobian = {} if method == "RK45" else {"jac": matrix}
        found = solve_ivp(slope, times[[0, -1]], start, method, times, **_ERRORS, **jacobian)
        path, solved, message = found.y, found.success, found.message
    if not solved:
        raise _checks.InputError(f"{method} cannot solve these rates: {message}")
    return path
