"""From a log to a decision: the trend, the ranked models, the forecast and the open bugs.

`assess` works out the numbers. An `Assessment` holds them, and has them put into words by
`_brief`, `_wording` and `_tables`, or into JSON by `_json`. Those read only its public members.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from reliability_lib._checks import InputError, typed
from reliability_lib.growth import (
    _brief,
    _json,
    _tables,
    _wording,
    fitting,
    fixing,
    forecasting,
)
from reliability_lib.growth._forecast import _grouping, _hindcasts
from reliability_lib.growth._reading import FileReading, as_file_reading
from reliability_lib.growth._screen import Brief
from reliability_lib.growth.fitting import Fit
from reliability_lib.growth.forecasting import Forecast
from reliability_lib.growth.groups import Group
from reliability_lib.growth.hindsight import Hindcast
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import Reading
from reliability_lib.growth.trend import Phase, Trend, laplace, phase

__all__ = ["ANSWER_HEADINGS", "Assessment", "assess"]

ANSWER_HEADINGS = ("If testing goes on as it has", "best estimate", "90% interval")

_PLANNING_DAYS = 91  # a quarter of a year: our choice of how far ahead a team plans
_MAX_DEFAULT_HORIZON_QUOTED = 1.5 * _PLANNING_DAYS  # a second horizon any closer would add nothing


@dataclass(frozen=True)
class _Asked:
    """What the numbers do not show of the question that was put."""

    by: str = ""  # the heading of the groups' column
    horizon: bool = True
    mission: bool = False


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
    _asked: _Asked = field(default=_Asked(), repr=False)

    @cached_property
    def reading(self) -> FileReading:
        """The `Reading` that the log came from."""
        return as_file_reading(self._reading or self.log)

    @cached_property
    def phase(self) -> Phase:
        """Where the failure rate stands now."""
        return phase(self.log)

    @cached_property
    def hindcasts(self) -> tuple[Hindcast, ...]:
        """Forecasts of the log's later part from its first 30%, 50% and 70%, where long enough."""
        return _hindcasts.hindcasts_of(self.reading, self._prior)

    @cached_property
    def latest_versions(self) -> tuple[Group, ...]:
        """The latest three versions of an export that has several, unless groups were asked for."""
        if self.groups is not None or self.reading.reports is None:
            return ()
        return _grouping.latest_versions_of(self.reading, self._prior)

    @property
    def grouped_by(self) -> str:
        """The heading of the column that made the `groups`, or "" without them."""
        return self._asked.by

    @property
    def near_horizon(self) -> float:
        """The horizon that the sentences quote.

        For a log with dates, the default one becomes whole days, or 91 days if it is much longer.
        """
        horizon = self.forecast.horizon
        if self._asked.horizon or not self.log.start or horizon < 1:
            return horizon
        return _PLANNING_DAYS if horizon > _MAX_DEFAULT_HORIZON_QUOTED else round(horizon)

    def brief(self) -> Brief:
        """Return the answer on one screen, as `fit --brief` gives it. `print` shows it."""
        return _brief.write(self, self._asked.mission)

    def as_dict(self) -> dict[str, Any]:
        """Return the command's JSON."""
        return _json.as_dict(self)

    def summary(self) -> list[str]:
        """Return the answer in three or four sentences. What was asked comes first."""
        return _wording.summary(self)

    def overview(self) -> str:
        """Return a sentence on what the log holds."""
        return _wording.overview(self.reading)

    def trend_sentence(self) -> str:
        """Return a sentence on the present phase."""
        return _wording.trend(self)

    def laplace_sentence(self) -> str:
        """Return a sentence on the Laplace test's result."""
        return _wording.laplace(self)

    def prior_sentence(self) -> str:
        """Return what kind of project the forecast takes this to be, and why."""
        if self._automatic:
            return _wording.weighed_priors(self)
        return _wording.named_prior(self.forecast.prior)

    def warnings(self) -> list[str]:
        """Return the reasons to distrust the answers."""
        of_fixing = self.outlook.warnings() if self.outlook else []
        return [*self.reading.warnings, *_wording.forecast_warnings(self), *of_fixing]

    def answers(self) -> list[tuple[str, str, str]]:
        """Return each question that has an answer, with its best estimate and its 90% interval."""
        return _tables.answers(self, self._asked.mission)

    def breakdown(self) -> list[tuple[str, ...]]:
        """Return the `groups`, or else the `latest_versions`, under a row of headings, if any."""
        listed = self.groups or self.latest_versions
        if not listed:
            return []
        heading, clock = self.grouped_by or "latest versions", _wording.clock_of(self.reading)
        return _tables.groups(heading, listed, clock, self.near_horizon)

    def hindsight(self) -> list[tuple[str, ...]]:
        """Return the `hindcasts`, under a row of headings."""
        return _tables.hindsight(self.hindcasts, _wording.clock_of(self.reading))

    def ranking(self) -> list[tuple[str, ...]]:
        """Return the models, best first, under a row of headings."""
        return _tables.ranking(self.fits)

    @property
    def _prior(self) -> str:
        return "auto" if self._automatic else self.forecast.prior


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
    """Return the trend, the `models` ranked as fitted by `method`, and the `forecast`.

    A tracker's export can also be forecast for each value of the column `by`, and asked the
    questions of `fixing.outlook`. The ranking takes most of the time; without `rank`, `fits` is
    empty.
    """
    reading = as_file_reading(source)
    log, reports = reading.log, reading.reports
    if by and reports is None:
        raise InputError("--by needs an export with one dated row for each bug")
    ahead = forecasting.forecast(
        reading,
        horizon=horizon,
        mission=mission,
        target_intensity=target_intensity,
        prior=prior,
        test_cost=test_cost,
        defect_cost=defect_cost,
    )
    return Assessment(
        log=log,
        notes=reading.notes,
        trend=laplace(log),
        recent_trend=laplace(log, since=log.end_time / 2),
        forecast=ahead,
        groups=_grouping.groups_of(reading, by, prior) if by and reports else None,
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
        _asked=_Asked(
            by=reports.values(by)[0] if by and reports else "",
            horizon=horizon is not None,
            mission=mission is not None,
        ),
    )
