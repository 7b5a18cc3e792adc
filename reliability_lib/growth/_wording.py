"""The sentences and tables of an assessment."""

from collections.abc import Callable, Iterable
from dataclasses import astuple

from reliability_lib.growth._clock import Clock, number, singular
from reliability_lib.growth.fitting import Fit
from reliability_lib.growth.forecasting import Estimate, Forecast
from reliability_lib.growth.hindsight import Hindcast
from reliability_lib.growth.stopping import Decision
from reliability_lib.growth.trend import Phase

_PRIORS = {
    "release": "It was learned from bugs filed against single versions of open-source projects, "
    "and expects reports to fade as users move on.",
    "test-phase": "It was learned from published logs of test phases, and expects a slow fall.",
    "flat": "It learns nothing from other projects, and no curve may start late.",
}


def how_many(ahead: Forecast, clock: Clock) -> str:
    _, best, interval = _row("", ahead.new_failures)
    soon = f"{best} ({interval}) of them in the next {clock.span(ahead.horizon)}"
    if ahead.remaining.expected is not None:
        sooner = f", {soon}" * bool(ahead.remaining.expected)
        return f"Expect {_more_failures(ahead.remaining, 'in all')}{sooner}."
    later = _more_failures(ahead.long_run, f"in the next {clock.span(ahead.long_horizon)}")
    sooner = f", {soon}" * bool(ahead.long_run.expected and ahead.horizon < ahead.long_horizon)
    return f"The log sets no limit to the total: expect {later}{sooner}."


def trend(phase: Phase, clock: Clock) -> str:
    peaked = "" if phase.peak is None else f"peaked {clock.past(phase.peak)}"
    course = {
        "falling": "has been falling",
        "peaked": f"{peaked} and has fallen since",
        "rebounding": f"{peaked + ' and ' * bool(peaked)}fell, but is rising again",
        "rising": "has been rising",
        "steady": "shows no clear trend",
    }[phase.name]
    lately = f"averaged {clock.rate(phase.recent_rate)}" if phase.recent_rate else "was zero"
    stretch = clock.span(phase.recent_time).removeprefix("1 ")
    return f"The failure rate {course}; over the last {stretch} it {lately}."


def advice(ahead: Forecast, clock: Clock) -> str:
    """Say when to stop, or what it takes to say so."""
    if ahead.decision is None:
        return (
            "To learn when to stop, give a target failure rate, or the costs of testing and of "
            "an escaped defect."
        )
    if ahead.decision.rule == "target":
        return _by_target(ahead.decision, clock, clock.rate(ahead.target_intensity))
    return _by_costs(ahead.decision, clock)


def _by_target(decision: Decision, clock: Clock, target: str) -> str:
    now = percent(decision.risk_now)
    above = f"the risk that the rate is, or will again be, above the target of {target} is {now}"
    if decision.wait is None or decision.risk is None:
        return f"Keep testing, with no end in sight yet: {above}."
    if decision.wait == 0:
        return f"You can stop now: {above}."
    return (
        f"Keep testing for {clock.coming(decision.wait, roughly=True)}: that cuts the risk of "
        f"missing the target of {target} from {now} to {percent(decision.risk)}."
    )


def _by_costs(decision: Decision, clock: Clock) -> str:
    pays = f"the chance that more testing would pay for itself is {percent(decision.risk_now)}"
    if decision.wait is None or decision.risk is None:
        return f"Keep testing, with no end in sight yet: {pays}."
    if decision.wait == 0:
        return f"You can stop now, which has the lowest expected cost: {pays}."
    return (
        f"Keep testing for {clock.coming(decision.wait, roughly=True)}, which has the lowest "
        "expected cost: the risk that this testing does not pay for itself is "
        f"{percent(decision.risk)}."
    )


def prior(name: str, automatic: bool, from_tracker: bool) -> str:
    tracked = from_tracker and name == "release"
    why = (
        ", chosen for a tracker's export" if tracked else ", chosen for the log's shape"
    ) * automatic
    return f"The forecast uses the {name} prior{why}. {_PRIORS[name]}"


def answers(ahead: Forecast, clock: Clock) -> list[tuple[str, str, str]]:
    unit, waiting, pace = clock.log.unit, ahead.time_to_target, clock.pace or 1
    new = "New failures in the next "
    rows = [
        _row("Defects remaining", ahead.remaining),
        _row(new + clock.coming(ahead.horizon), ahead.new_failures),
    ]
    if ahead.remaining.expected is None:
        rows[0] = ("Defects remaining", "the data cannot bound the total", "")
        if ahead.horizon < ahead.long_horizon:
            rows.append(_row(new + clock.coming(ahead.long_horizon), ahead.long_run))
    rows.append(_row(f"Failures per {singular(unit)} now", ahead.intensity))
    if clock.calendar:
        per = f"That is, per {singular(clock.calendar.unit)} at the recent pace"
        rows.append(_row(per, ahead.intensity, lambda rate: number(rate * pace)))
    if ahead.mtbf.expected is not None:
        rows.append(_row(f"MTBF now ({unit})", ahead.mtbf))
    quiet = f"Chance of no failure in {clock.span(ahead.mission)}"
    rows.append(_row(quiet, ahead.reliability, percent))
    if waiting.expected is None or waiting.upper == 0 or (not waiting.lower and not waiting.upper):
        return rows
    until = f"{unit[:1].upper()}{unit[1:]} until the rate stays below "
    rows.append(_row(until + number(ahead.target_intensity), waiting))
    if clock.calendar:
        those = f"That is, {clock.calendar.unit} at the recent pace"
        rows.append(_row(those, waiting, lambda effort: number(effort / pace)))
    if clock.date(waiting.expected):
        rows.append(_row("That is, on", waiting, clock.date, "or later"))
    return rows


def hindsight(hindcasts: Iterable[Hindcast], clock: Clock) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [
        ("Had the log stopped", "forecast for the rest", "90% interval", "came", "interval held")
    ]
    for each in hindcasts:
        row = _row(clock.past(each.origin), each.forecast)
        rows.append((*row, number(each.actual), "yes" if each.held else "no"))
    return rows


def ranking(fits: Iterable[Fit]) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [
        ("model", "AIC", "BIC", "mean sq. error", "largest error", "total", "status")
    ]
    for fit in fits:
        cells = [
            "-" if value is None else write(value)
            for value, write in (
                (fit.aic, "{:.1f}".format),
                (fit.bic, "{:.1f}".format),
                (fit.mse, number),
                (fit.ks_distance, "{:.1%}".format),
                (fit.total, number),
            )
        ]
        rows.append((fit.name, *cells, f"{fit.status}: {fit.note}" if fit.note else fit.status))
    return rows


def percent(chance: float) -> str:
    return "under 1%" if chance < 0.005 else "over 99%" if chance > 0.995 else f"{chance:.0%}"


def _more_failures(estimate: Estimate, when: str) -> str:
    _, best, interval = _row("", estimate)
    many = {"0": "no more failures", "1": "1 more failure"}.get(best, f"about {best} more failures")
    return f"{many} {when} (90% interval {interval})"


def _row(
    question: str,
    estimate: Estimate,
    write: Callable[[float], str | None] = number,
    open_end: str = "or more",
) -> tuple[str, str, str]:
    best, lower, upper = (None if value is None else write(value) for value in astuple(estimate))
    interval = (
        lower if lower == upper else f"{lower} to {upper}" if upper else f"{lower} {open_end}"
    )
    return question, best or "no limit", interval or ""
