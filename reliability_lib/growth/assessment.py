"""From a log to a decision: the trend, the ranked models and the forecast, in data and in words."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any

from reliability_lib.growth import fitting, forecasting
from reliability_lib.growth.fitting import Fit
from reliability_lib.growth.forecasting import Estimate, Forecast
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.readers import Reading
from reliability_lib.growth.trend import Trend, laplace

__all__ = ["ANSWER_HEADINGS", "Assessment", "assess"]

ANSWER_HEADINGS = ("If testing goes on as it has", "best estimate", "90% interval")

_FIT_KEYS = (
    "name",
    "status",
    "note",
    "parameters",
    "total",
    "log_likelihood",
    "aic",
    "mse",
    "ks_distance",
)


@dataclass(frozen=True)
class Assessment:
    """Everything that the `fit` command reports. `recent_trend` is that of the log's later half."""

    log: FailureLog
    notes: tuple[str, ...]
    trend: Trend
    recent_trend: Trend
    fits: tuple[Fit, ...]
    forecast: Forecast

    def as_dict(self) -> dict[str, Any]:
        """Return the command's JSON."""
        log, ahead = self.log, self.forecast
        dates = {key: self._date(value) for key, value in asdict(ahead.time_to_target).items()}
        return {
            "data": {
                "kind": log.kind,
                "failures": log.failures,
                "end_time": log.end_time,
                "unit": log.unit,
                "start": log.start and log.start.date().isoformat(),
                "notes": list(self.notes),
            },
            "trend": {**asdict(self.trend), "later_half": asdict(self.recent_trend)},
            "warnings": self.warnings(),
            "method": self.fits[0].method if self.fits else None,
            "models": [{key: getattr(fit, key) for key in _FIT_KEYS} for fit in self.fits],
            "forecast": {
                "horizon": ahead.horizon,
                **asdict(ahead.new_failures),
                "weights": ahead.weights,
                "dispersion": ahead.dispersion,
            },
            "remaining": {**asdict(ahead.remaining), "endless_weight": ahead.endless_weight},
            "intensity": asdict(ahead.intensity),
            "mtbf": asdict(ahead.mtbf),
            "reliability": {"mission": ahead.mission, **asdict(ahead.reliability)},
            "time_to_target": {
                "target_intensity": ahead.target_intensity,
                **asdict(ahead.time_to_target),
                "dates": dates if log.start else None,
            },
        }

    def overview(self) -> str:
        """Say what the log holds."""
        log = self.log
        since = f", from {log.start.date()}" if log.start else ""
        return f"{log.failures:,} failures in {log.end_time:,.10g} {log.unit}{since}."

    def summary(self) -> list[str]:
        """Give the two or three sentences that lead the output."""
        question, best, interval = self.answers()[1]
        return [self.trend_sentence(), f"{question}: about {best} ({interval})."]

    def trend_sentence(self) -> str:
        """Give the Laplace test's result."""
        words = {
            "growth": "are growing rarer",
            "worsening": "are growing more frequent",
            "no-trend": "show no clear trend",
        }
        return (
            f"Failures {words[self.trend.verdict]} (Laplace factor {self.trend.factor:.2f}; "
            f"{self.recent_trend.factor:.2f} in the later half; below -1.64 means growth)."
        )

    def warnings(self) -> list[str]:
        """List the reasons to distrust the answers."""
        found = []
        if self.trend.verdict != "growth":
            if self.recent_trend.verdict == "growth":
                found.append(
                    "The log shows no reliability growth as a whole, only in its later half."
                )
            else:
                found.append(
                    "The log shows no reliability growth, so it gives no ground to stop testing."
                )
        elif self.recent_trend.verdict == "worsening":
            found.append(
                "Failures have been growing more frequent again in the later half of the log."
            )
        if self.forecast.remaining.expected is not None and self.forecast.endless_weight >= 0.05:
            found.append(
                "The defects remaining assume a finite total. Curves that never run out have "
                f"{self.forecast.endless_weight:.0%} of the weight, and count in the other answers."
            )
        if self.log.failures < 20:
            found.append(
                "With under 20 failures the answers rest more on the prior than on the log."
            )
        return found

    def answers(self) -> list[tuple[str, str, str]]:
        """List each question with its best estimate and its 90% interval."""
        ahead, unit = self.forecast, self.log.unit
        per = f"per {unit.removesuffix('s')}"
        remaining = _row("Defects remaining", ahead.remaining)
        if ahead.remaining.expected is None:
            remaining = (remaining[0], "the data cannot bound the total", "")
        rows = [
            remaining,
            _row(f"New failures in the next {_number(ahead.horizon)} {unit}", ahead.new_failures),
            _row(f"Failures {per} now", ahead.intensity),
            _row(f"MTBF now ({unit})", ahead.mtbf),
            _row(
                f"Chance of no failure in {_number(ahead.mission)} {unit}",
                ahead.reliability,
                "{:.0%}".format,
            ),
            _row(
                f"{unit.capitalize()} until the rate is {_number(ahead.target_intensity)}",
                ahead.time_to_target,
                none="not in sight",
            ),
        ]
        if self.log.start:
            rows.append(
                _row(
                    "That is, on",
                    ahead.time_to_target,
                    lambda days: self._date(days) or "not in sight",
                    "not in sight",
                )
            )
        return rows

    def ranking(self) -> list[tuple[str, ...]]:
        """List the models, best first, under a row of headings."""
        rows: list[tuple[str, ...]] = [
            ("model", "AIC", "mean sq. error", "largest error", "total", "status")
        ]
        for fit in self.fits:
            cells = [
                "-" if value is None else write(value)
                for value, write in (
                    (fit.aic, "{:.1f}".format),
                    (fit.mse, _number),
                    (fit.ks_distance, "{:.1%}".format),
                    (fit.total, _number),
                )
            ]
            rows.append((fit.name, *cells, f"{fit.status}: {fit.note}" if fit.note else fit.status))
        return rows

    def _date(self, days: float | None) -> str | None:
        if self.log.start is None or days is None:
            return None
        try:
            return (self.log.start + timedelta(self.log.end_time + days)).date().isoformat()
        except OverflowError:
            return None


def assess(
    source: Reading | FailureLog,
    *,
    models: Iterable[str] | None = None,
    method: str = "mle",
    horizon: float | None = None,
    mission: float | None = None,
    target_intensity: float | None = None,
    rank: bool = True,
) -> Assessment:
    """Test the trend, rank the `models` as fitted by `method`, and forecast from all families.

    The ranking takes most of the time; without `rank`, `fits` is empty.
    """
    log, notes = (source.log, source.notes) if isinstance(source, Reading) else (source, ())
    ahead = forecasting.forecast(
        log, horizon=horizon, mission=mission, target_intensity=target_intensity
    )
    fits = tuple(fitting.fit_all(log, models, method=method)) if rank else ()
    return Assessment(log, notes, laplace(log), laplace(log, since=log.end_time / 2), fits, ahead)


def _number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e12 else f"{value:.3g}"


def _row(
    question: str,
    estimate: Estimate,
    write: Callable[[float], str] = _number,
    none: str = "no limit",
) -> tuple[str, str, str]:
    expected, lower, upper = (
        none if value is None else write(value) for value in asdict(estimate).values()
    )
    return question, expected, lower if lower == none else f"{lower} to {upper}"
