"""Mean dynamics of N identical modules (Khandjian 2008, §1.3; thesis, ch. 2).

The number down obeys m2' = λ'(t) (N - m2) - μN m2, where the error flow λ' fades as fixes add up.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability_lib import _checks
from reliability_lib._chain_solver import FASTEST_RATE, follow
from reliability_lib._checks import typed
from reliability_lib.chains import Transition

__all__ = ["LAWS", "TRANSITIONS", "ModuleDynamics", "error_flow", "solve"]

LAWS = ("exponential", "hyperbolic", "constant")
TRANSITIONS = (Transition("1", "2", r"\lambda'"), Transition("2", "1", r"\mu N"))


@dataclass(frozen=True, eq=False)
class ModuleDynamics:
    """Mean module counts in time.

    `steady_day` is the last time the working count rises through N/2, even after the last of
    `days`: 0 if it never falls that low, None if it does not recover in a million days.
    """

    days: NDArray[np.float64]
    working: NDArray[np.float64]
    down: NDArray[np.float64]
    error_rate: NDArray[np.float64]
    steady_day: float | None


def error_flow(
    *,
    law: str,
    programmers: int,
    initial_error_rate: float,
    residual_error_rate: float,
    fix_rate: float,
) -> Callable[[Any], Any]:
    """Return λ'(t): λ0 exp(-μPt) + λ1 (exponential), λ0 / (1 + μPt) (hyperbolic) or λ0."""
    initial = _checks.number("initial_error_rate", initial_error_rate, high=FASTEST_RATE)
    residual = _checks.number("residual_error_rate", residual_error_rate, high=FASTEST_RATE)
    staff = _checks.whole("programmers", programmers, 1, 10_000)
    fixes = staff * _checks.positive("fix_rate", fix_rate, 1000)
    return {
        "exponential": lambda day: initial * np.exp(-fixes * day) + residual,
        "hyperbolic": lambda day: initial / (1 + fixes * day),
        "constant": lambda day: initial + 0.0 * day,
    }[_checks.choice("law", law, LAWS)]


@typed
def solve(
    *,
    modules: int,
    programmers: int,
    initial_error_rate: float,
    fix_rate: float,
    residual_error_rate: float = 0.0,
    law: str = "exponential",
    shared_fix: bool = True,
    days: float = 15.0,
    method: str = "RK45",
) -> ModuleDynamics:
    """Return the mean counts of N `modules` in time, with P `programmers`.

    The rates are the paper's λ0, μ and λ1, per day.

    With `shared_fix` a module recovers at the rate μN, without it at μ. `method` is RK45 (the
    paper's ode45; BDF stands in when the rates make it stiff), BDF, LSODA or Radau.
    """
    modules = _checks.whole("modules", modules, 1, 1_000_000)
    flow = error_flow(
        law=law,
        programmers=programmers,
        initial_error_rate=initial_error_rate,
        residual_error_rate=residual_error_rate,
        fix_rate=fix_rate,
    )
    recovery = {r"\mu N": fix_rate * (modules if shared_fix else 1)}
    grid, (up, down), steady_day = follow(TRANSITIONS, recovery, flow, days, method)
    return ModuleDynamics(grid, modules * up, modules * down, flow(grid), steady_day)
