"""What the first screen says: what was counted, the answer, how sure it is, and the warnings.

The command, the report, the form and the notebook all open with it. `_screen` makes it fit.
"""

from typing import TYPE_CHECKING

from reliability_lib._numerics import significant
from reliability_lib.growth import _screen, _wording
from reliability_lib.growth._clock import Clock, number
from reliability_lib.growth._phrases import best_and_interval, percent, with_interval
from reliability_lib.growth._reading import EndReason
from reliability_lib.growth._screen import Brief, Part, Rank, Table, text
from reliability_lib.growth.fixing import Backlog, Outlook
from reliability_lib.growth.fixing._answers import Pace
from reliability_lib.growth.forecasting import Estimate

if TYPE_CHECKING:
    from reliability_lib.growth.assessment import Assessment

_DAYS_IN_WEEK = 7
_MAX_GROUP_NAME_LENGTH = 24  # characters, which leaves the other columns room on an 80-column line
_MIN_GROUPS_SHOWN = 3  # fewer would not be a comparison
_QUIET_TIME_COUNTS = "The forecast assumes that people went on looking."


def write(found: "Assessment", asked_mission: bool) -> Brief:
    """Return the first screen. A warning about the count stands above the count."""
    reading, outlook = found.reading, found.outlook
    doubts = [text(Rank.DOUBT, each, "warning") for each in reading.doubts]
    of_forecast = _wording.forecast_warnings(found)
    others = [each for each in found.warnings() if each not in (*reading.doubts, *of_forecast)]
    return _screen.fit_on_screen(
        [
            [*doubts, *_counted(found)],
            _decision(found),
            _open_bugs(found),
            _team(outlook) if outlook else [],
            _new_entries(found, of_forecast, asked_mission),
            _groups(found),
            [text(Rank.WARNING, each, "warning") for each in others],
        ]
    )


def _backlog(found: "Assessment") -> Backlog | None:
    return found.outlook.backlog if found.outlook else None


def _counted(found: "Assessment") -> list[Part]:
    reading = found.reading
    counted = _wording.overview(reading)
    if reading.ending.reason is not EndReason.LAST_ROW:
        counted = f"{counted.removesuffix('.')}, {reading.ending.why}."
    left_out = [text(Rank.EVIDENCE, note) for note in reading.left_out]
    return [text(Rank.ANSWER, f"{counted} {_open_now(found)}".strip()), *left_out]


def _open_now(found: "Assessment") -> str:
    """Return what the file says of the bugs that are open at its end, if anything."""
    outlook, backlog = found.outlook, _backlog(found)
    if outlook is None or outlook.open_bugs is None or outlook.obstacle():  # that has the number
        return ""
    if backlog and backlog.stale:
        old = f"{backlog.stale:,} of them for" if backlog.stale < backlog.open else "for"
        return f"{_are_open(backlog.open)}, {old} over six months."
    return f"{_are_open(outlook.open_bugs)}."


def _are_open(bugs: int) -> str:
    return {0: "None is open", 1: "1 is open"}.get(bugs, f"{bugs:,} are open")


def _decision(found: "Assessment") -> list[Part]:
    if not found.forecast.decision:
        return []
    clock = _wording.clock_of(found.reading)
    return [text(Rank.ANSWER, _wording.decision(found.forecast, clock), "answer")]


def _open_bugs(found: "Assessment") -> list[Part]:
    """Return the answer about the open bugs, over the pace from which it follows."""
    outlook, clock = found.outlook, _wording.clock_of(found.reading)
    if outlook is None:
        return []
    backlog = outlook.backlog
    if backlog is None or backlog.pace is None:
        return _without_backlog(found, outlook)
    pace = backlog.pace
    found_lately = _a_week(pace.found)
    lately = f"in the last {_wording.stretch(clock, pace.days)}"
    if backlog.target is None:
        headline = f"{_balance_of(pace)} {lately}."
    else:
        headline = _on_target(backlog, clock)
        found_lately += f" {lately}"
    rows = [("found", found_lately), ("closed", _a_week(pace.closed))]
    if pace.needed:
        rows.append(("needed", f"{_a_week(pace.needed)} closed, for an even chance"))
    if then := backlog.forecast.at_deadline:
        when = "then" if backlog.target is not None else f"on {backlog.deadline}"
    else:
        then = Estimate(*outlook.open_after([found.near_horizon])[:, 0].tolist())
        when = f"in {clock.span(found.near_horizon)}"
    rows.append((f"open {when}", with_interval(then)))
    return [text(Rank.ANSWER, headline, "answer"), Part(Rank.EVIDENCE, (Table(tuple(rows)),))]


def _without_backlog(found: "Assessment", outlook: Outlook) -> list[Part]:
    """Return what is known of the open bugs where they cannot be forecast, if anything."""
    reports = found.reading.reports
    if outlook.obstacle() and reports and reports.only_closed:  # a warning at the top says why
        return [text(Rank.ANSWER, "There is no forecast of open bugs.")]
    return [text(Rank.ANSWER, outlook.lead())] if outlook.lead() else []


def _a_week(per_day: float) -> str:
    weekly = per_day * _DAYS_IN_WEEK
    return f"{number(significant(weekly, 2) if weekly < 100 else weekly)} a week"


def _balance_of(pace: Pace) -> str:
    if _a_week(pace.found) == _a_week(pace.closed):
        return "About as many bugs were closed as found"
    if pace.found > pace.closed:
        return "More bugs were found than closed"
    return "More bugs were closed than found"


def _on_target(backlog: Backlog, clock: Clock) -> str:
    goal = f"At most {backlog.target:,} open" if backlog.target else "None open"
    chance, waits = backlog.forecast.chance, backlog.forecast.time_to_target
    if chance is not None:
        return f"{goal} on {backlog.deadline}? The chance is {percent(chance)} if nothing changes."
    if waits is None or waits.expected is None:
        return f"{goal}? That is not in sight if nothing changes."
    if waits.expected == 0:
        return f"{goal}? That is so already."
    return f"{goal}? By {with_interval(waits, clock.date, 'or later')} if nothing changes."


def _new_entries(found: "Assessment", warnings: list[str], asked_mission: bool) -> list[Part]:
    """Return the forecast of new entries and its trend, with its own warnings right under it."""
    has_pace = bool(found.outlook and (found.outlook.backlog or found.outlook.balance))
    leads = not (_backlog(found) or found.forecast.decision)
    parts = [text(Rank.ANSWER, _wording.how_many(found), "answer" if leads else "plain")]
    record = _wording.track_record(found.hindcasts)
    parts.append(text(Rank.EVIDENCE, record, "warning" if _often_missed(found) else "plain"))
    if asked_mission:
        parts.append(text(Rank.ANSWER, _mission(found)))
    trend = _wording.trend(found, with_rate=not has_pace)  # two recent rates would only confuse
    if found.phase.recent_rate:
        parts.append(text(Rank.EXTRA if has_pace else Rank.EVIDENCE, trend))
    else:
        parts.insert(0, text(Rank.EVIDENCE, f"{trend} {_QUIET_TIME_COUNTS}"))
    return parts + [text(Rank.EVIDENCE, each, "warning") for each in warnings if each != record]


def _often_missed(found: "Assessment") -> bool:
    """Return whether half the hindcasts missed. One miss in three is often mere chance."""
    misses = sum(not each.held for each in found.hindcasts)
    return misses > 0 and 2 * misses >= len(found.hindcasts)


def _mission(found: "Assessment") -> str:
    ahead, entry = found.forecast, _wording.noun(found.reading)
    span = _wording.clock_of(found.reading).span(ahead.mission)
    return f"The chance of no {entry} in {span} is {with_interval(ahead.reliability, percent)}."


def _groups(found: "Assessment") -> list[Part]:
    """Return a table of the groups that were asked for, which can shrink to the first of them."""
    if not found.groups:
        return []
    shown = found.groups[: _screen.MAX_LINES]
    soon = _wording.stretch(_wording.clock_of(found.reading), found.near_horizon)
    rows = [[found.grouped_by, "found", "open", f"new in {soon} (90% interval)"]]
    for group in shown:
        best, interval = best_and_interval(group.new_failures(found.near_horizon))
        new = f"{best} ({interval})" if group.phase else "too few to tell"
        rows.append([group.name, f"{group.log.failures:,}", f"{group.open or 0:,}", new])
    for row in rows:
        row[0] = _screen.clip(row[0], _MAX_GROUP_NAME_LENGTH)
        if shown[0].open is None:
            del row[2]

    def first(count: int) -> Table:
        kept = [tuple(row) for row in rows[: count + 1]]
        if others := len(found.groups or ()) - count:
            kept.append((f"and {others:,} more", *[""] * (len(rows[0]) - 1)))
        return Table(tuple(kept), headed=True)

    # A line that says "and 1 more" might as well show that one.
    sizes = range(len(shown), min(len(shown), _MIN_GROUPS_SHOWN) - 1, -1)
    counts = [count for count in sizes if count != len(found.groups) - 1]
    return [Part(Rank.GROUPS, tuple(map(first, counts)))]


def _team(outlook: Outlook) -> list[Part]:
    parts = []
    if outlook.staffing and outlook.staffing.what_if:
        parts.append(text(Rank.ANSWER, outlook.lead()))
    if (sentence := outlook.team_sentence()) and (outlook.open_bugs or parts):
        is_asked = parts or (outlook.backlog and outlook.backlog.forecast.chance is not None)
        parts.append(text(Rank.EVIDENCE if is_asked else Rank.EXTRA, sentence))
    return parts
