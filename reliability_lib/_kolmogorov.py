"""Integrate a chain whose error rate fades, and find the day from which it works steadily."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from reliability_lib import _checks, chains

METHODS = ("RK45", "BDF", "LSODA", "Radau")
LONGEST = 1e6  # days
FASTEST = 1e6  # rates, per day
_POINTS = 301
_STIFF = 3000  # rate × days, past which RK45 needs thousands of steps only to stay stable


def follow(
    transitions: Sequence[chains.Transition],
    rates: Mapping[str, float],
    error_rate: Callable[[Any], Any],
    days: float,
    method: str,
) -> tuple[NDArray[np.float64], NDArray[np.float64], float | None]:
    """Return days, each state's share on them, and the steady day, starting in the first state.

    Arrows that `rates` does not name run at `error_rate(t)`, which must not rise. The steady day
    is the last time the first state's share rises through one half, even if that is after `days`.
    It is 0 if the share never falls that low, and None if it has not recovered within `LONGEST`.
    """
    _checks.choice("method", method, METHODS)
    grid = np.linspace(0, _checks.positive("days", days, LONGEST), _POINTS)
    names = {arrow.rate for arrow in transitions}
    fixed = chains.generator(transitions, {name: rates.get(name, 0.0) for name in names})
    failing = chains.generator(transitions, {name: float(name not in rates) for name in names})
    start = np.eye(len(fixed))[0]

    def matrix(day: float, _: object = None) -> NDArray[np.float64]:
        return fixed + error_rate(day) * failing

    def recovers(day: float) -> bool:
        """Would the chain settle above one half if the rates froze on this day?"""
        balance = np.vstack([np.ones(len(start)), matrix(day)[1:]])
        return bool(np.linalg.solve(balance, start)[0] > 0.5)

    def integrate(until: float) -> Any:
        stiff = np.abs(matrix(0)).max() * until > _STIFF
        chosen = "BDF" if method == "RK45" and stiff else method
        solution = solve_ivp(
            lambda day, shares: matrix(day) @ shares,
            (0, until),
            start,
            method=chosen,
            dense_output=True,
            rtol=1e-8,
            atol=1e-10,
            **({} if chosen == "RK45" else {"jac": matrix}),
        )
        if not solution.success:
            raise _checks.InputError(f"{chosen} cannot solve these rates: {solution.message}")
        return solution

    solution = integrate(days)
    shares = np.clip(solution.sol(grid), 0, 1)
    if not recovers(LONGEST):
        return grid, shares, None
    until = days
    while not (recovers(until) and solution.y[0, -1] > 0.5):
        if until == LONGEST:
            return grid, shares, None
        until = min(max(4 * until, 1.0), LONGEST)
        solution = integrate(until)
    below = np.flatnonzero(solution.y[0] <= 0.5)
    if not len(below):
        return grid, shares, 0.0
    step = solution.t[below[-1] : below[-1] + 2]
    return grid, shares, float(brentq(lambda day: solution.sol(day)[0] - 0.5, *step))
