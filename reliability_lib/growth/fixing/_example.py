"""What the chapters show: a simulated team, and figures measured on real projects.

growth/data/README.md explains and credits the figures.
"""

from datetime import datetime
from heapq import heappop, heappush
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from reliability_lib import _checks
from reliability_lib._checks import InputError

if TYPE_CHECKING:
    import pandas as pd  # slow to import, and `fit` does without it

_START = datetime(2025, 1, 1)


def simulate_team(
    days: float, error_rate: float, programmers: int, fix_rate: float, per_fix: float, seed: int
) -> "pd.DataFrame":
    """Return a row for each bug of a team that works as Khandjian's queue. Times are in days."""
    import pandas as pd

    _check(days, error_rate, programmers, fix_rate, per_fix, seed)
    random = np.random.default_rng(int(seed))
    first_hand = np.sort(random.uniform(0, days, random.poisson(error_rate * days)))
    coming = [(day, -1) for day in first_hand]  # a heap of (day found, the fix to blame)
    free_from = np.zeros(int(programmers))  # the day on which each programmer is next free
    bugs: list[tuple] = []
    while coming and coming[0][0] < days:
        found, cause = heappop(coming)  # first come, first served
        who = free_from.argmin()
        free_from[who] = closed = max(found, free_from[who]) + random.exponential(1 / fix_rate)
        if random.random() < per_fix:  # this fix's bug is found 20 days later on average
            heappush(coming, (closed + random.exponential(20), len(bugs)))
        bugs.append((found, closed, who, cause))
    return pd.DataFrame(bugs, columns=["found", "closed", "who", "cause"])


def example_export(
    *,
    days: float = 365,
    error_rate: float = 1.6,
    programmers: int = 3,
    fix_rate: float = 0.5,
    per_fix: float = 0.1,
    seed: int = 0,
) -> bytes:
    """Return the CSV that a simulated team's tracker would export after so many `days` from 2025.

    `error_rate` bugs come in a day, besides the `per_fix` that a fix brings on average. A busy
    programmer makes `fix_rate` fixes a day. Priorities and versions are labels with no effect.
    """
    import pandas as pd

    bugs = simulate_team(days, error_rate, programmers, fix_rate, per_fix, seed)
    if bugs.empty:
        raise InputError("the simulated team met no bug; give more days or a higher error_rate")
    done, random = bugs["closed"] < days, np.random.default_rng([int(seed), 1])
    export = {
        "Key": (bugs.index.to_series() + 1).map("SIM-{}".format),
        "Status": done.map({True: "Closed", False: "Open"}),
        "Resolution": done.map({True: "Fixed", False: ""}),
        "Priority": random.choice(["Blocker", "Major", "Minor"], len(bugs), p=[0.1, 0.5, 0.4]),
        "Affects Version": (bugs["found"] // 92).map("1.{:.0f}".format),
        "Assignee": (bugs["who"] + 1).map("programmer {}".format).where(done),
        "Created": _START + pd.to_timedelta(bugs["found"], "D"),
        "Resolved": _START + pd.to_timedelta(bugs["closed"].where(done), "D"),
        "Caused by": (bugs["cause"] + 1).map("SIM-{}".format).where(bugs["cause"] >= 0),
    }
    return pd.DataFrame(export).to_csv(index=False, date_format="%Y-%m-%d %H:%M").encode()


def _check(
    days: float, error_rate: float, programmers: int, fix_rate: float, per_fix: float, seed: int
) -> None:
    _checks.positive("days", days, 3650)
    _checks.positive("error_rate", error_rate, 200)
    _checks.whole("programmers", programmers, 1, 1000)
    _checks.number("fix_rate", fix_rate, 1e-3, 1000)
    _checks.number("per_fix", per_fix, high=0.9)
    _checks.whole("seed", seed)


_DATA = Path(__file__).parents[1] / "data"


def projects() -> "pd.DataFrame":
    """Return a row for each of 81 projects, on how its bugs arrived and were closed."""
    import pandas as pd

    return pd.read_csv(_DATA / "projects.csv", index_col="project")


def traced_fixes() -> "pd.DataFrame":
    """Return a row for each of nine projects, with the new bugs traced to a fix in two years."""
    import pandas as pd

    return pd.read_csv(_DATA / "traced_fixes.csv", index_col="project")
