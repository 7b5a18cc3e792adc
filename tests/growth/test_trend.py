from datetime import datetime

import numpy as np
import pytest

from reliability_lib import growth
from reliability_lib.growth import FailureLog, trend


def test_laplace_by_the_textbook_formulas():
    times = growth.laplace(FailureLog.from_times([1, 2, 4], end_time=10))
    assert times.factor == pytest.approx((7 / 3 - 5) / (10 / np.sqrt(36)))
    counts = growth.laplace(FailureLog.from_counts([9, 5, 2, 0]))
    assert counts.factor == pytest.approx((5 + 4 - 1.5 * 16) / np.sqrt(15 / 12 * 16))
    assert (times.verdict, counts.verdict) == ("no-trend", "growth")


def test_laplace_is_standard_normal_at_a_constant_rate_over_uneven_intervals():
    generator = np.random.default_rng(0)
    widths = generator.uniform(0.2, 5, 20)
    logs = (
        FailureLog.from_counts(generator.poisson(widths), interval_ends=widths.cumsum())
        for _ in range(2000)
    )
    factors = [growth.laplace(log).factor for log in logs]
    assert (np.mean(factors), np.std(factors)) == pytest.approx((0, 1), abs=0.08)


def test_the_running_factor_is_that_of_each_first_part():
    counts = [0, 0, 4, 9, 5, 2, 0]
    times, factors = trend.running_laplace(FailureLog.from_counts(counts))
    assert times.tolist() == [3, 4, 5, 6, 7]
    assert factors[0] == pytest.approx(4 / np.sqrt(4 * 2 / 3))
    assert factors[-1] == growth.laplace(FailureLog.from_counts(counts)).factor


@pytest.mark.parametrize(
    ("counts", "name", "peak"),
    [
        ([5] * 20, "steady", None),
        (range(20), "rising", None),
        (range(20, 0, -1), "falling", None),
        ([1] + [0] * 30 + [3, 9, 25, 14, 8, 4, 2, 1, 1], "peaked", 34),
        ([40, 30, 20, 10, 5, 2, 1, 1, 2, 5, 9, 14], "rebounding", None),
    ],
)
def test_the_phase_is_what_a_person_would_see(counts, name, peak):
    found = trend.phase(FailureLog.from_counts(list(counts)))
    assert (found.name, found.peak) == (name, peak)


def test_a_rise_that_has_not_lasted_is_not_the_present_phase():
    generator, risen = np.random.default_rng(0), 0
    for _ in range(100):
        log = FailureLog.from_counts([*generator.poisson(np.linspace(0, 0.8, 56) ** 2), *[0] * 8])
        risen += growth.laplace(log).verdict == "worsening"
        assert trend.phase(log).name not in ("rising", "rebounding")
    assert risen > 30


def test_noise_is_seldom_called_a_peak():
    generator = np.random.default_rng(0)
    logs = (FailureLog.from_counts(generator.poisson(3, 50)) for _ in range(200))
    assert sum(trend.phase(log).peak is not None for log in logs) <= 4


def test_the_peak_of_failure_times_is_near_the_mode():
    times = np.random.default_rng(0).gamma(6, 10, 2000)
    assert trend.phase(FailureLog.from_times(times)).peak == pytest.approx(50, abs=6)


def weeks(first_day, counts):
    """A log of daily counts that starts on this day of January 2025, whose 6th is a Monday."""
    return FailureLog.from_counts(counts, unit="days", start=datetime(2025, 1, first_day))


@pytest.mark.parametrize("a_day", [8, 40])
@pytest.mark.parametrize("first_day", [6, 5], ids=["from Monday", "from Sunday"])
@pytest.mark.parametrize("last_days", [[], [1]], ids=["to the weekend", "to the morning after"])
def test_a_weekend_is_no_trend(a_day, first_day, last_days):
    counts = ([a_day] * 5 + [0, 0]) * 2 + last_days
    assert trend.phase(FailureLog.from_counts(counts)).name != "steady"
    log = weeks(first_day, counts)
    assert trend.phase(log).name == "steady"
    assert growth.laplace(log).verdict == growth.laplace(log, since=7.5).verdict == "no-trend"
    assert trend.phase(log).recent_time == 7


def test_a_weekend_is_no_trend_in_failure_times_or_at_the_start():
    times = [
        day + 0.375 + hour / 24 for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11) for hour in range(8)
    ]
    log = FailureLog.from_times([*times, 14.4], start=datetime(2025, 1, 6))
    assert trend.phase(log).name == "steady"
    assert trend.phase(weeks(4, [1, 0, 9, 9, 9, 9, 9])).name == "steady"


def test_a_fall_on_working_days_keeps_its_textbook_factor():
    counts = [12, 11, 10, 9, 8, 0, 0, 5, 4, 3, 2, 1, 0, 0, 1]
    assert growth.laplace(weeks(6, counts)) == growth.laplace(FailureLog.from_counts(counts))
    assert trend.phase(weeks(6, counts)).name == "falling"


def test_the_test_on_working_days_as_by_hand():
    # Without the weekend and the last day, the days lie -2, -1, 0, 1 and 2 from their middle.
    found = growth.laplace(weeks(6, [12, 10, 10, 10, 8, 0, 0, 1]))
    assert found.factor == pytest.approx((-24 - 10 + 10 + 16) / np.sqrt(50 * 2))


def test_a_steady_team_is_seldom_told_of_a_trend_whatever_the_day_of_the_export():
    generator, week = np.random.default_rng(0), np.array([10, 10, 10, 10, 10, 0.5, 0.5])
    names = []
    for days in np.tile(np.arange(8, 22), 15):
        rates = np.resize(week, days) * np.append(np.ones(days - 1), generator.random())
        names.append(growth.laplace(weeks(6, generator.poisson(rates))).verdict)
    assert names.count("growth") < 0.08 * len(names)


def test_the_phase_follows_an_edit_of_the_log():
    log = FailureLog.from_counts(np.arange(20))
    assert trend.phase(log).name == "rising"
    log.counts[:] = log.counts[::-1]
    assert trend.phase(log).name == "falling"
