"""The sentences, rows and warnings about fixing."""

import numpy as np

from reliability_lib._numerics import significant
from reliability_lib.growth._clock import Clock, number
from reliability_lib.growth._wording import _row, percent
from reliability_lib.growth.fixing._answers import SURE, Backlog, Facts, Prospect, Staffing
from reliability_lib.growth.fixing._history import History
from reliability_lib.growth.fixing._secondary import Secondary
from reliability_lib.growth.forecasting import Estimate
from reliability_lib.growth.log import Reports
from reliability_lib.growth.readers._names import counted

_SURELY_OPEN = 6  # bugs; where so many are due to be open, none is by chance 1 time in 400


def prospect(backlog: Backlog, ahead: Prospect, clock: Clock, reach: float) -> str:
    """Answer the most specific question that was asked, as a clause."""
    goal, waits = _goal(backlog), ahead.time_to_target
    if ahead.chance is not None:
        return f"the chance of {goal} on {backlog.deadline} is {percent(ahead.chance)}"
    if ahead.at_deadline:
        return f"expect {_about(ahead.at_deadline)} on {backlog.deadline}"
    later = f"expect {_about(ahead.at_horizon)} in {clock.span(backlog.horizon)}"
    if waits is None:
        return later
    if waits.expected == 0:
        return f"the target of {goal} is met, and {later}"
    if waits.expected is None:
        return f"on no day of the next {clock.span(reach)} is it likely that there will be {goal}"
    _, best, interval = _row("", waits, clock.date, "or later")
    return f"expect {goal} by {best} (90% interval {interval})"


def open_now(backlog: Backlog) -> str:
    return {0: "No bug is open", 1: "1 bug is open"}.get(
        backlog.open, f"{backlog.open:,} bugs are open"
    )


def least_team(team: Staffing, clock: Clock) -> str:
    """Name the least team, as a clause."""
    sure, even = team.least_programmers, team.least_for_even_chance
    if not even:
        return (
            "no team can make that likely, because bugs are still arriving and a programmer "
            f"takes about {clock.span(significant(1 / team.fix_rate, 2))} for each"
        )
    if not sure:
        return (
            f"an even chance would take {counted(even, 'programmer')}, but no team can make it "
            f"{SURE:.0%}, because bugs are still arriving"
        )
    return (
        f"a {SURE:.0%} chance would take {counted(sure, 'programmer')} and an even chance "
        f"{even:,}, where there are {team.programmers_now:,} now"
    )


def bottleneck(team: Staffing, clock: Clock) -> str:
    people = f"In the last {clock.span(team.days)}, {counted(team.programmers_now, 'programmer')}"
    pace = f"{people} fixed bugs, each closing {clock.rate(team.fix_rate)} while there was work"
    if team.bottleneck == "fixing":
        return (
            f"{pace}. The bottleneck is fixing: {percent(team.waiting)} of the open bugs had no "
            "programmer free for them, so more programmers would help."
        )
    return (
        f"{pace}, which was {percent(team.load)} of the time. The bottleneck is finding bugs: most "
        "had a programmer at once, so more programmers would change little."
    )


ASSUMPTIONS = (
    "A change of team is a what-if, which no log can test. It assumes that newcomers work at "
    "today's average pace from their first day, that a bug takes one person and waits for nothing "
    "else, and that the bugs in this log get the same share of everyone's time as now."
)


def secondary(found: Secondary) -> str:
    _, best, interval = _row("", found.per_fix, "{:.2g}".format)
    return (
        f"A fix brings {best} new bugs (90% interval {interval}), going by "
        f"{counted(found.links, 'bug')} traced to the {found.fixes:,} fixes and allowing for those "
        f"still to come. In the papers' terms, p is {found.p:.2g} and k is {found.k:.2g}. Only "
        "bugs that someone traced to a fix in this log count, so the true figure may be higher."
    )


def rows(
    backlog: Backlog, ahead: Prospect, clock: Clock, team: str = ""
) -> list[tuple[str, str, str]]:
    listed = [_row(f"Open bugs in {clock.coming(backlog.horizon)}{team}", ahead.at_horizon)]
    if ahead.at_deadline:
        listed.append(_row(f"Open bugs on {backlog.deadline}{team}", ahead.at_deadline))
    if ahead.chance is not None:
        listed.append((f"Chance of {_goal(backlog)} then{team}", percent(ahead.chance), ""))
    if (waits := ahead.time_to_target) and waits.expected != 0:
        question, best, interval = _row(
            f"Date of {_goal(backlog)}{team}", waits, clock.date, "or later"
        )
        listed.append(
            (question, best if waits.expected else "not in sight", interval if waits.lower else "")
        )
    return listed


def warnings(reports: Reports, known: Facts, clock: Clock) -> list[str]:
    found, history = [], known.history
    if reports.closed is not None and (undated := int(np.isnan(reports.closed).sum())):
        result = "they count as never open" if history else "so the open bugs cannot be forecast"
        found.append(f"No closing date is given for {counted(undated, 'closed bug')}; {result}.")
    if history is None:
        return found
    if history.in_bulk.any():
        days, counts = np.unique(history.closed[history.in_bulk] // 1, return_counts=True)
        found.append(
            f"{counts.sum():,} bugs were closed in bulk, {counts.max():,} of them "
            f"{clock.past(days[counts.argmax()] + 0.5)}. The forecast of open bugs expects more "
            "such clear-outs, but they do not count toward the team's pace."
        )
    none_open = len(history.open_ages) == reports.closed_later
    if none_open and _due_open(history) >= _SURELY_OPEN:
        found.append(
            "Every bug in the export is closed, though at this team's pace some should be open. If "
            "the open ones were left out, export them too: without them all forecasts run low."
        )
    if reports.narrowed and (known.team or known.secondary):
        found.append(
            "Only some of the bugs are in view. Their programmers also work on the others, so the "
            "team may be busier than it seems, and a change of priorities may do more than a "
            "change of staff. Links to the other bugs are not counted."
        )
    if known.team and reports.assignee is not None and reports.closed is not None:
        lately = reports.assignee[~np.isnan(reports.closed)][history.lately]
        if np.mean(lately < 0) > 0.5:
            found.append("Most bugs closed lately have no assignee, so the team may be larger.")
    return found


def _due_open(history: History) -> float:
    """Count the bugs that would be open at the end, if each took as long as any other."""
    took = np.sort(history.closed - history.found)
    return float(np.sum(1 - np.searchsorted(took, history.end - history.found) / len(took)))


def _goal(backlog: Backlog) -> str:
    return f"at most {backlog.target:,} open" if backlog.target else "none open"


def _about(bugs: Estimate) -> str:
    _, best, interval = _row("", bugs, number)
    return f"about {best} open (90% interval {interval})"
