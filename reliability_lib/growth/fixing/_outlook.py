"""From a tracker's export and its forecast of new bugs to the open bugs and the team."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliability_lib import _checks
from reliability_lib._checks import InputError, typed
from reliability_lib.growth._clock import Clock
from reliability_lib.growth._fit._curves import Array
from reliability_lib.growth._wording import _row
from reliability_lib.growth.fixing import _answers, _wording
from reliability_lib.growth.fixing._answers import MOST_PROGRAMMERS, Backlog, Prospect, Staffing
from reliability_lib.growth.fixing._secondary import Secondary
from reliability_lib.growth.forecasting import Estimate, Forecast, _quantiles
from reliability_lib.growth.log import times_of
from reliability_lib.growth.readers import Reading
from reliability_lib.growth.readers._names import counted


@dataclass(frozen=True, eq=False)
class Outlook:
    """What an export says of fixing. A part is None if the export lacks its columns."""

    backlog: Backlog | None
    staffing: Staffing | None
    secondary: Secondary | None
    _reading: Reading = field(repr=False)
    _known: _answers.Facts = field(repr=False)
    _question: _answers.Question | None = field(default=None, repr=False)

    def open_after(self, days: ArrayLike, programmers: int | None = None) -> Array:
        """Return rows of median, lower and upper open bugs, at these days after the log's end."""
        _require(self._reading, self._known, programmers)
        assert self._question
        futures, ahead = self._question.futures, times_of("days", days)
        _checks.number("the last of the days", ahead.max(), high=futures.times[-1])
        return _quantiles(futures.open_after(ahead, _team_size(programmers)))

    def as_dict(self) -> dict[str, Any]:
        """Return `backlog`, `staffing` and `secondary` as they are in the command's JSON."""
        backlog, team = self.backlog, self.staffing
        return {
            "backlog": backlog
            and {
                "open": backlog.open,
                "horizon": backlog.horizon,
                "target": backlog.target,
                "deadline": backlog.deadline and backlog.deadline.isoformat(),
                **self._flat(backlog.forecast),
            },
            "staffing": team
            and {key: value for key, value in asdict(team).items() if key != "what_if"}
            | self._flat(team.what_if),
            "secondary": self.secondary and asdict(self.secondary),
        }

    def lead(self) -> str:
        """Answer the question in one sentence, which is empty without closing dates."""
        return next(iter(self._prospects()), "")

    def sentences(self) -> list[str]:
        """Say the rest: the team, its bottleneck, what a what-if assumes, and the bugs per fix."""
        said, team = self._prospects()[1:], self.staffing
        if team:
            said.append(_wording.bottleneck(team, self._clock))
            if team.what_if or (self.backlog and self.backlog.forecast.chance is not None):
                said.append(_wording.ASSUMPTIONS)
        if self.secondary:
            said.append(_wording.secondary(self.secondary))
        return said

    def answers(self) -> list[tuple[str, str, str]]:
        """List each question that has an answer, with its best estimate and its 90% interval."""
        backlog, team, rows = self.backlog, self.staffing, []
        if backlog:
            rows.append(("Open bugs now", f"{backlog.open:,}", ""))
            rows += _wording.rows(backlog, backlog.forecast, self._clock)
        if backlog and team and backlog.forecast.chance is not None:
            least = f"{team.least_programmers:,}" if team.least_programmers else "no team can"
            rows.append((f"Programmers for a {_answers.SURE:.0%} chance (what-if)", least, ""))
        if backlog and team and team.what_if:
            rows += _wording.rows(
                backlog, team.what_if, self._clock, f", if a team of {team.programmers:,}"
            )
        if self.secondary:
            rows.append(_row("New bugs per fix", self.secondary.per_fix, "{:.2g}".format))
        return rows

    def warnings(self) -> list[str]:
        """List the reasons to distrust these answers."""
        reports = self._reading._reports
        return _wording.warnings(reports, self._known, self._clock) if reports else []

    def _prospects(self) -> list[str]:
        """Give a sentence for the team that was asked about, if any, and one for today's."""
        backlog, team = self.backlog, self.staffing
        if backlog is None or self._question is None:
            return []
        clock, reach = self._clock, self._question.reach
        clauses = [
            _wording.open_now(backlog),
            _wording.prospect(backlog, backlog.forecast, clock, reach),
        ]
        if team and backlog.forecast.chance is not None:
            clauses.append(f"as a what-if, {_wording.least_team(team, clock)}")
        said = ["; ".join(clauses) + "."]
        if team and team.what_if and team.programmers:
            size = f"{counted(team.programmers, 'programmer')} (now {team.programmers_now:,})"
            other = _wording.prospect(backlog, team.what_if, clock, reach)
            said.insert(0, f"As a what-if, with {size}, {other}.")
        return said

    def _flat(self, ahead: Prospect | None) -> dict[str, Any]:
        given = asdict(ahead or Prospect(Estimate(None, None, None), None, None, None))
        waits = given["time_to_target"]
        dates = waits and {key: self._clock.date(wait) for key, wait in waits.items()}
        return given.pop("at_horizon") | given | {"target_dates": dates}

    @property
    def _clock(self) -> Clock:
        return Clock(self._reading.log)


@typed
def outlook(
    reading: Reading,
    forecast: Forecast,
    *,
    target_open: int | None = None,
    deadline: str | date | None = None,
    programmers: int | None = None,
) -> Outlook:
    """Forecast the open bugs, given the `forecast` of new ones for the same `reading`.

    `target_open` asks when at most so many will be open, and `deadline` how many will be on that
    day. Together they ask for the chance, and for the least team. `programmers` asks what would
    happen with a team of that size.
    """
    log = reading.log
    known = _answers.facts(reading._reports, log.end_time)
    if any(each is not None for each in (target_open, deadline, programmers)):
        _require(reading, known, programmers)
    if known.history is None:
        return Outlook(None, None, known.secondary, reading, known)
    if forecast._end_time != log.end_time:
        raise InputError("the forecast must be that of the reading's log")
    target = None if target_open is None else _checks.whole("target_open", target_open, 0, 1e9)
    day, days_left = (None, None) if deadline is None else _answers.read_deadline(deadline, log)
    reach = max(2 * log.end_time, forecast.horizon, days_left or 0)
    futures = _answers.futures(known, forecast._posterior, reach)
    question = _answers.Question(futures, forecast.horizon, reach, target, days_left)
    history, team = known.history, known.team
    today = len(history.open_ages), history.error_rate, history.fix_rate(np.inf)
    backlog = Backlog(*today, forecast.horizon, target, day, question.prospect())
    if team and (size := _team_size(programmers)):
        team = replace(team, programmers=size, what_if=question.prospect(size))
    if team and target is not None and day:
        sure, even = question.least_teams(target)
        team = replace(team, least_programmers=sure, least_for_even_chance=even)
    return Outlook(backlog, team, known.secondary, reading, known, question)


def _team_size(programmers: int | None) -> int | None:
    if programmers is None:
        return None
    return _checks.whole("programmers", programmers, 1, MOST_PROGRAMMERS)


def _require(reading: Reading, known: _answers.Facts, programmers: int | None) -> None:
    """Refuse a question that the file cannot answer."""
    reports = reading._reports
    if reports is None or reports.closed is None:
        raise InputError(
            "a question about open bugs (--target-open, --deadline, --programmers) needs a row for "
            "each bug and a column of closing dates, such as Resolved; this file has no such dates"
        )
    if known.history is None:
        raise InputError("the open bugs cannot be forecast: most bugs are closed without a date")
    if programmers is not None and known.team is None:
        lack = "no such column" if reports.assignee is None else "nobody in it for the recent fixes"
        raise InputError(f"--programmers needs a column such as Assignee; this file has {lack}")
