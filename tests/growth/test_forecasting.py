from dataclasses import astuple, replace
from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability_lib import InputError, growth
from reliability_lib.growth import FailureLog, datasets
from reliability_lib.growth._forecast import _estimates

ENDING = ("release", "test-phase")
LEARNED = (*ENDING, "ongoing", "auto")


def exponential_project(seed, defects=400, end=2.0):
    lifetimes = np.random.default_rng(seed).exponential(1, defects)
    return lifetimes, FailureLog.from_times(lifetimes[lifetimes < end], end_time=end)


def test_the_flat_prior_gives_the_numbers_of_the_first_release():
    found = growth.forecast(datasets.musa("sys1"), prior="flat")
    assert astuple(found.new_failures) == (28, 6, 70)
    assert astuple(found.intensity) == pytest.approx((1.3368, 0.529082, 2.4067), rel=1e-4)


@pytest.mark.parametrize("prior", ["auto", "flat"])
def test_every_interval_holds_the_truth_of_simulated_projects(prior):
    held = []
    for seed in range(25):
        lifetimes, log = exponential_project(seed)
        found = growth.forecast(log, horizon=1, mission=0.01, target_intensity=10, prior=prior)
        rate = 400 * np.exp(-2)
        truths = {
            "new_failures": ((lifetimes > 2) & (lifetimes < 3)).sum(),
            "remaining": (lifetimes > 2).sum(),
            "intensity": rate,
            "mtbf": 1 / rate,
            "reliability": np.exp(-0.01 * rate),
            "time_to_target": np.log(rate / 10),
        }
        answers = {name: getattr(found, name) for name in truths}
        held.append(
            [each.lower <= truths[name] <= (each.upper or np.inf) for name, each in answers.items()]
        )
    assert np.mean(held, axis=0).min() >= 0.8


def test_a_long_exact_log_is_forecast_closely():
    log = FailureLog.from_counts(np.diff(1e5 * -np.expm1(-np.arange(101) / 50)).round())
    found = growth.forecast(log, horizon=25, target_intensity=100, drift=0)
    left = 1e5 * np.exp(-2)
    assert found.new_failures.expected == pytest.approx(left * -np.expm1(-0.5), rel=0.05)
    assert found.remaining.expected == pytest.approx(left, rel=0.1)
    assert found.time_to_target.expected == pytest.approx(50 * np.log(left / 50 / 100), rel=0.1)


def test_clustered_failures_widen_the_interval():
    generator = np.random.default_rng(0)
    single, batched = (
        growth.forecast(FailureLog.from_counts(size * generator.poisson(5 / size, 240)))
        for size in (1, 10)
    )
    assert single.dispersion < 2 < 5 < batched.dispersion
    assert np.ptp(astuple(batched.new_failures)) > np.ptp(astuple(single.new_failures))


@pytest.mark.parametrize("prior", [*LEARNED, "flat"])
@pytest.mark.parametrize("counts", [[5] * 40, list(range(40))])
def test_without_growth_there_is_no_total_and_no_date(counts, prior):
    found = growth.forecast(FailureLog.from_counts(counts), target_intensity=1, prior=prior)
    assert found.decision.wait is None
    assert found.new_failures.expected < found.long_run.expected < found.long_run.upper
    assert (
        found.remaining.expected is found.remaining.upper is found.time_to_target.expected is None
    )


def test_a_quiet_end_lowers_the_forecast():
    log = datasets.ntds()
    quiet = replace(log, end_time=3 * log.end_time)
    assert growth.forecast(quiet).intensity.expected < growth.forecast(log).intensity.expected / 3


@pytest.mark.parametrize("kind", ["counts", "times"])
def test_the_time_unit_does_not_matter(kind):
    log = datasets.musa("sys1", kind)
    scaled = replace(log, times=log.times / 7, end_time=log.end_time / 7)
    one, other = (growth.forecast(each, horizon=each.end_time) for each in (log, scaled))
    assert one.new_failures == other.new_failures
    assert 7 * one.intensity.expected == pytest.approx(other.intensity.expected)


# Nine weeks are too few rows for the test-phase prior: 6 to come by the week, and 10 by the day.
COARSE = pytest.param("sys17", marks=pytest.mark.xfail(strict=True, reason="a known limit"))


@pytest.mark.parametrize("name", ["sys5", COARSE, "ss1c", "ss3"])
def test_a_daily_and_a_weekly_count_agree(name):
    log = datasets.musa(name)
    daily = log.until(log.end_time // 7 * 7)
    weekly = FailureLog.from_counts(daily.counts.reshape(-1, 7).sum(axis=1))
    by_day, by_week = (growth.forecast(each, horizon=each.end_time) for each in (daily, weekly))
    assert by_day.prior == by_week.prior
    assert by_day.new_failures.expected == pytest.approx(
        by_week.new_failures.expected, rel=0.2, abs=2
    )


def assert_coherent(found, end):
    counts = found.failures_within(end * np.geomspace(1e-3, 1000, 25))
    assert np.all(np.diff(counts) >= 0)
    assert np.all(counts[1] <= counts[0]) and np.all(counts[0] <= counts[2])
    assert astuple(found.new_failures) == tuple(found.failures_within([found.horizon])[:, 0])
    for ever, soon in zip(astuple(found.remaining), counts[:, -1], strict=True):
        assert ever is None or ever >= soon
    assert found.intensity_after([0])[0, 0] == pytest.approx(found.intensity.expected, rel=0.1)
    for answer in (found.remaining, found.intensity, found.mtbf, found.time_to_target):
        known = [each for each in (answer.lower, answer.expected, answer.upper) if each is not None]
        assert known == sorted(known)
        assert min(known, default=0) >= 0
    assert sum(found.weights.values()) == pytest.approx(1)


@settings(max_examples=20)
@given(
    st.lists(st.sampled_from([0, 0, 1, 7, 10**6]), min_size=3, max_size=40).filter(
        lambda counts: sum(counts) > 2
    ),
    st.sampled_from(LEARNED),
)
def test_the_answers_for_any_counts_are_coherent(counts, prior):
    assert_coherent(growth.forecast(FailureLog.from_counts(counts), prior=prior), len(counts))


ODD = {
    "three failures": FailureLog.from_times([1, 2, 3]),
    "ties at both ends": FailureLog.from_times([0, 0, 0, 1, 5, 5, 5]),
    "all in the first bin": FailureLog.from_counts([50, 0, 0, 0, 0]),
    "all in the last bin": FailureLog.from_counts([0] * 500 + [50]),
    "a long silence": FailureLog.from_times(np.arange(1, 41), end_time=1e7),
    "a long idle start": FailureLog.from_times([1, *1e6 + np.arange(40)]),
    "huge counts": FailureLog.from_counts([4e14, 3e14, 2e14, 1e14]),
    "100,000 times": FailureLog.from_times(np.random.default_rng(0).exponential(1, 100_000)),
    "a tiny unit": FailureLog.from_times(np.arange(1, 30) ** 2 * 1e-30),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("prior", LEARNED)
@pytest.mark.parametrize("name", ODD)
def test_the_answers_for_odd_logs_are_coherent(name, prior):
    log = ODD[name]
    assert_coherent(growth.forecast(log, prior=prior, test_cost=1, defect_cost=1), log.end_time)


@pytest.mark.parametrize("prior", ENDING)
@pytest.mark.parametrize("before", [[60] * 30, [1] * 30, [0] * 15 + [20, 90, 150, 90, 50, 30, 15]])
def test_the_rate_now_joins_the_latest_counts(before, prior):
    now = growth.forecast(FailureLog.from_counts([*before, *[8] * 10]), prior=prior).intensity
    assert now.lower < 8 < now.upper
    assert now.expected == pytest.approx(8, rel=0.35)


@pytest.mark.parametrize("prior", ENDING)
def test_a_long_silence_leaves_little_to_come(prior):
    found = growth.forecast(FailureLog.from_counts([30, 25, 20, 15, 10] + [0] * 100), prior=prior)
    assert found.new_failures.expected == 0
    assert found.remaining.expected <= 1
    assert found.remaining.upper < 30


def test_a_small_release_that_has_died_away_is_not_expected_to_grow():
    log = FailureLog.from_counts([1, 0, 2, 4, 5, 3, 2, 1, 1] + [0] * 12)
    assert growth.forecast(log, prior="release").remaining.expected <= 2


def test_a_stray_early_report_hardly_matters():
    hump = [9, 30, 42, 36, 30, 22, 15, 12, 8, 6]
    plain, late = (
        growth.forecast(FailureLog.from_counts(counts), horizon=5, prior="release").new_failures
        for counts in (hump, [1] + [0] * 60 + hump)
    )
    assert late.expected == pytest.approx(plain.expected, rel=0.35)


def test_a_wave_may_come_after_a_long_silence():
    """The curve has died out and strays bring half a failure, so only a wave can bring dozens."""
    log = FailureLog.from_counts([0] * 50 + [400, 300, 150, 50, 10] + [0] * 45)
    calm, usual = (growth.forecast(log, prior="release", drift=each) for each in (0, 0.5))
    assert calm.remaining.upper < 10
    assert usual.remaining.upper > 50


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        (FailureLog.from_counts([0, 1, 0, 0]), {}, "at least 3 failures"),
        (FailureLog.from_counts([0, 0, 0, 0]), {}, "at least 3 failures"),
        ([1, 2, 3], {}, "must be of type"),
        (datasets.ntds(), {"horizon": -1}, "horizon"),
        (datasets.ntds(), {"prior": "agile"}, "prior must be one of auto, release"),
        (datasets.ntds(), {"test_cost": 5}, "together"),
        (datasets.ntds(), {"test_cost": 5, "defect_cost": 0}, "defect_cost"),
    ],
)
def test_too_little_data_and_bad_questions_are_refused(log, options, message):
    for ask in (growth.forecast, growth.assess):
        with pytest.raises(InputError, match=message):
            ask(log, **options)


@pytest.mark.parametrize(("upper", "expected"), [(100, (7, 7, 100)), (101, (None, 7, None))])
def test_no_total_is_given_if_it_may_pass_ten_times_the_failures_seen(upper, expected):
    to_come = np.array([[7.0]] * 90 + [[upper]] * 10)
    futures = SimpleNamespace(kinds={"release": 1}, counts=lambda ahead: to_come)
    ten_failures = FailureLog.from_counts([6, 3, 1])
    assert astuple(_estimates.remaining_failures(ten_failures, futures, falling=True)) == expected


def test_a_hindcast_that_was_too_high_did_not_hold():
    # Up to each cut 30 failures come a day. After the last cut none does.
    log = FailureLog.from_counts([30] * 70 + [0] * 30)
    last = growth.assess(log, rank=False).hindcasts[-1]
    assert (last.origin, last.actual, last.held) == (70, 0, False)


@pytest.mark.filterwarnings("error")
@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([0, 0, 0, 1, 7, 500]), min_size=3, max_size=25).filter(
        lambda counts: np.count_nonzero(counts) > 2
    ),
    st.datetimes(datetime(2025, 1, 1), datetime(2025, 1, 8)),
    st.sampled_from(["auto", "ongoing"]),
    st.booleans(),
)
def test_the_answers_for_any_short_dated_log_are_coherent(counts, start, prior, as_times):
    log = FailureLog.from_counts(counts, unit="days", start=start)
    if as_times:
        log = FailureLog.from_times(np.repeat(log.times, counts), unit="days", start=start)
    assert_coherent(growth.forecast(log, prior=prior), log.end_time)
    assert 0 < growth.phase(log).recent_time <= log.end_time
