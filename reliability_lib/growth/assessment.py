"""From a log to a decision: the trend, the ranked models and the forecast, in data and in words."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from reliability_lib._checks import InputError, typed
from reliability_lib.growth import _wording, fitting, fixing, forecasting, groups, hindsight
from reliability_lib.growth._clock import Clock
from reliability_lib.growth.fitting import Fit
from reliability_lib.growth.forecasting import Forecast
from reliability_lib.growth.groups import Group
from reliability_lib.growth.hindsight import Hindcast
from reliability_lib.growth.log import FailureLog, Reports
from reliability_lib.growth.readers import Reading
from reliability_lib.growth.trend import Phase, Trend, laplace, phase

__all__ = ["ANSWER_HEADINGS", "Assessment", "assess"]

ANSWER_HEADINGS = ("If testing goes on as it has", "best estimate", "90% interval")

_QUARTER = 91  # days
_FIT_KEYS = (
    "name",
    "status",
    "note",
    "parameters",
    "total",
    "log_likelihood",
    "aic",
    "bic",
    "mse",
    "ks_distance",
)


@dataclass(frozen=True)
class Assessment:
    """Everything that the `fit` command reports. `recent_trend` is that of the log's later half.

    `groups` are those asked for with `by`, and `outlook` is what an export says of fixing.
    """

    log: FailureLog
    notes: tuple[str, ...]
    trend: Trend
    recent_trend: Trend
    fits: tuple[Fit, ...]
    forecast: Forecast
    _reading: Reading | None = field(default=None, repr=False)
    _automatic: bool = field(default=False, repr=False)  # was the prior left to "auto"?
    groups: tuple[Group, ...] | None = None
    outlook: fixing.Outlook | None = None
    _by: str = field(default="", repr=False)  # the heading of the groups' column
    _default_horizon: bool = field(default=False, repr=False)

    @cached_property
    def phase(self) -> Phase:
        """Where the failure rate stands now."""
        return phase(self.log)

    @cached_property
    def hindcasts(self) -> tuple[Hindcast, ...]:
        """Forecasts of the log's later part from its first 30%, 50% and 70%, where long enough."""
        content = forecasting._content(self.log)
        return hindsight._hindcasts(self.log, content, self._prior, self._one_version)

    @cached_property
    def latest_versions(self) -> tuple[Group, ...]:
        """The latest three versions of an export that has several, unless groups were asked for."""
        if self.groups is not None or self._reports is None:
            return ()
        return groups._latest_versions(self.log, self._reports, self._prior)

    def as_dict(self) -> dict[str, Any]:
        """Return the command's JSON."""
        log, ahead, clock = self.log, self.forecast, self._clock
        waiting = asdict(ahead.time_to_target)
        decision, calendar = ahead.decision, clock.calendar
        return {
            "summary": self.summary(),
            "decision": decision and {**asdict(decision), "date": clock.date(decision.wait)},
            "data": {
                "kind": log.kind,
                "failures": log.failures,
                "end_time": log.end_time,
                "unit": log.unit,
                "start": log.start and log.start.date().isoformat(),
                "notes": list(self.notes),
            },
            "trend": {
                **asdict(self.trend),
                "later_half": asdict(self.recent_trend),
                "phase": asdict(self.phase),
            },
            "warnings": self.warnings(),
            "method": self.fits[0].method if self.fits else None,
            "models": [{key: getattr(fit, key) for key in _FIT_KEYS} for fit in self.fits],
            "forecast": {
                "horizon": ahead.horizon,
                **asdict(ahead.new_failures),
                "weights": ahead.weights,
                "dispersion": ahead.dispersion,
                "prior": ahead.prior,
                "kinds": ahead.kinds,
            },
            "remaining": {**asdict(ahead.remaining), "endless_weight": ahead.endless_weight},
            "long_run": {"horizon": ahead.long_horizon, **asdict(ahead.long_run)},
            "intensity": asdict(ahead.intensity),
            "mtbf": asdict(ahead.mtbf),
            "reliability": {"mission": ahead.mission, **asdict(ahead.reliability)},
            "time_to_target": {
                "target_intensity": ahead.target_intensity,
                **waiting,
                "dates": {key: clock.date(waiting[key]) for key in waiting}
                if clock.dated
                else None,
            },
            "calendar": calendar
            and {
                "unit": calendar.unit,
                "pace": clock.pace,
                "horizon": clock.on_calendar(ahead.horizon),
                "time_to_target": {key: clock.on_calendar(waiting[key]) for key in waiting},
                "wait": decision and clock.on_calendar(decision.wait),
            },
            "hindcasts": [asdict(each) for each in self.hindcasts],
            "groups": self._as_dicts(self.groups),
            "latest_versions": self._as_dicts(self.latest_versions),
            **self._outlook.as_dict(),
        }

    def summary(self) -> list[str]:
        """Give the three or four sentences that lead the output. What was asked comes first."""
        ahead, clock, outlook = self.forecast, self._clock, self._outlook
        said = [_wording.how_many(ahead, clock, self._soon), self.trend_sentence()]
        if ahead.decision:
            said.insert(0, _wording.advice(ahead, clock))
        if lead := outlook.lead():
            said.insert(0 if _was_asked(outlook) else len(said), lead)
        if self._may_go_on:
            return [*said, self._about_one_release()][:4]
        return said if ahead.decision else [*said, _wording.advice(ahead, clock)]

    def overview(self) -> str:
        """Say what the log holds."""
        log = self.log
        since = f", from {log.start.date()}" if log.start else ""
        return f"{log.failures:,} failures in {self._clock.span(log.end_time)}{since}."

    def trend_sentence(self) -> str:
        """Name the present phase."""
        return _wording.trend(self.phase, self._clock)

    def laplace_sentence(self) -> str:
        """Give the Laplace test's result."""
        return (
            f"The Laplace factor is {self.trend.factor:.2f} over the whole log and "
            f"{self.recent_trend.factor:.2f} in its later half; below -1.64 means growth."
        )

    def prior_sentence(self) -> str:
        """Say what kind of project the forecast takes this to be, and why."""
        if self._automatic:
            return _wording.weighed_priors(self.forecast.kinds, self._one_version, self._clock)
        return _wording.named_prior(self.forecast.prior)

    def warnings(self) -> list[str]:
        """List the reasons to distrust the answers."""
        ahead, failures = self.forecast, self.log.failures
        found = list(self._source.warnings)
        if not all(each.held for each in self.hindcasts):
            found.append(_wording.missed(self.hindcasts))
        if ahead.prior != "ongoing" and (doubt := _wording.doubt(self.phase, self.trend)):
            found.append(doubt)
        if ahead.remaining.expected is not None and ahead.endless_weight >= 0.05:
            found.append(
                "The defects remaining assume a finite total. Curves that never run out have "
                f"{ahead.endless_weight:.0%} of the weight, and count in the other answers."
            )
        if failures < 20:
            found.append(
                "With under 20 failures the answers rest more on the prior than on the log."
            )
        return found + self._outlook.warnings()

    def answers(self) -> list[tuple[str, str, str]]:
        """List each question that has an answer, with its best estimate and its 90% interval."""
        return _wording.answers(self.forecast, self._clock, self._soon) + self._outlook.answers()

    def breakdown(self) -> list[tuple[str, ...]]:
        """List the `groups`, or else the `latest_versions`, under a row of headings, if any."""
        if not self._shown_groups:
            return []
        heading = self._by or "latest versions"
        return _wording.groups(heading, self._shown_groups, self._clock, self._soon)

    def hindsight(self) -> list[tuple[str, ...]]:
        """List the `hindcasts`, under a row of headings."""
        return _wording.hindsight(self.hindcasts, self._clock)

    def ranking(self) -> list[tuple[str, ...]]:
        """List the models, best first, under a row of headings."""
        return _wording.ranking(self.fits)

    def _as_dicts(self, listed: tuple[Group, ...] | None) -> list[dict[str, Any]] | None:
        horizon = self.forecast.horizon
        return [
            {
                "name": each.name,
                "failures": each.log.failures,
                "trend": each.phase and each.phase.name,
                "forecast": {"horizon": horizon, **asdict(each.new_failures(horizon))},
                "remaining": asdict(each.remaining),
            }
            for each in listed or ()
        ] or None

    def _about_one_release(self) -> str:
        reports = self._reports
        return _wording.about_one_release(
            reports.version_column if reports and self._one_version is False else None,
            next((each.name for each in self.latest_versions), None),
            bool(reports) and not self._one_version,
        )

    @property
    def _may_go_on(self) -> bool:
        return "ongoing" in self.forecast.kinds

    @property
    def _soon(self) -> float:
        """The horizon in the sentences: three months if the default is much longer."""
        if self._default_horizon and self.log.start and self.forecast.horizon > 1.5 * _QUARTER:
            return _QUARTER
        return self.forecast.horizon

    @property
    def _shown_groups(self) -> tuple[Group, ...]:
        return self.groups or self.latest_versions

    @property
    def _source(self) -> Reading:
        return self._reading or Reading(self.log, ())

    @property
    def _headline(self) -> str:
        """The overview with the rows left out, which a reader must see beside the answers."""
        return " ".join([self.overview(), *self._source._left_out])

    @property
    def _details(self) -> list[str]:
        """The notes that are not in the headline."""
        return [note for note in self.notes if note not in self._source._left_out]

    @property
    def _prior(self) -> str:
        return "auto" if self._automatic else self.forecast.prior

    @property
    def _reports(self) -> Reports | None:
        return self._source._reports

    @property
    def _one_version(self) -> bool | None:
        return groups._one_version(self._reports) if self._reports else None

    @property
    def _outlook(self) -> fixing.Outlook:
        return self.outlook or fixing.outlook(self._source, self.forecast)

    @property
    def _clock(self) -> Clock:
        return Clock(self.log, self._source.calendar, self._source.pace)


def _was_asked(outlook: fixing.Outlook) -> bool:
    backlog, team = outlook.backlog, outlook.staffing
    asked = backlog and (backlog.target is not None or backlog.deadline)
    return bool(asked or (team and team.programmers))


@typed
def assess(
    source: Reading | FailureLog,
    *,
    models: Iterable[str] | None = None,
    method: str = "mle",
    horizon: float | None = None,
    mission: float | None = None,
    target_intensity: float | None = None,
    prior: str = "auto",
    test_cost: float | None = None,
    defect_cost: float | None = None,
    rank: bool = True,
    by: str | None = None,
    target_open: int | None = None,
    deadline: str | date | None = None,
    programmers: int | None = None,
) -> Assessment:
    """Test the trend, rank the `models` as fitted by `method`, and `forecast`.

    A tracker's export can also be forecast for each value of the column `by`, and asked the
    questions of `fixing.outlook`. The ranking takes most of the time; without `rank`, `fits` is
    empty.
    """
    reading = source if isinstance(source, Reading) else Reading(source, ())
    log, reports = reading.log, reading._reports
    if by and reports is None:
        raise InputError("--by needs an export with one dated row for each bug")
    ahead = forecasting.forecast(
        log,
        horizon=horizon,
        mission=mission,
        target_intensity=target_intensity,
        prior=prior,
        test_cost=test_cost,
        defect_cost=defect_cost,
        one_version=groups._one_version(reports) if reports else None,
    )
    return Assessment(
        log=log,
        notes=reading.notes,
        trend=laplace(log),
        recent_trend=laplace(log, since=log.end_time / 2),
        forecast=ahead,
        groups=groups._by(log, reports, by, prior) if by and reports else None,
        outlook=fixing.outlook(
            reading,
            ahead,
            target_open=target_open,
            deadline=deadline or None,
            programmers=programmers,
        ),
        fits=tuple(fitting.fit_all(log, models, method=method)) if rank else (),
        _reading=reading,
        _automatic=prior == "auto",
        _by=reports.values(by)[0] if by and reports else "",
        _default_horizon=horizon is None,
    )
