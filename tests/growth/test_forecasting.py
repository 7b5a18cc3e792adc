from dataclasses import astuple, replace

import backtest
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability_lib import InputError, growth
from reliability_lib.growth import FailureLog, datasets


def exponential_project(seed, defects=400, end=2.0):
    lifetimes = np.random.default_rng(seed).exponential(1, defects)
    return lifetimes, FailureLog.from_times(lifetimes[lifetimes < end], end_time=end)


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


def test_the_backtest_meets_its_targets():
    logs = {name: datasets.musa(name) for name in datasets.MUSA}
    scores = backtest.backtest(logs, backtest.ours(growth.forecasting.DRIFT))
    assert len(scores) == 32
    assert scores["error"].mean() <= 0.17
    assert scores["coverage"].mean() >= 0.8


def test_every_interval_holds_the_truth_of_simulated_projects():
    held = []
    for seed in range(40):
        lifetimes, log = exponential_project(seed)
        found = growth.forecast(log, horizon=1, mission=0.01, target_intensity=10)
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
    assert found.new_failures.expected == pytest.approx(left * -np.expm1(-0.5), rel=0.03)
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


@pytest.mark.parametrize("counts", [[5] * 40, list(range(40))])
def test_without_growth_there_is_no_total_and_no_date(counts):
    found = growth.forecast(FailureLog.from_counts(counts), target_intensity=1)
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


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([0, 0, 1, 7, 10**6]), min_size=3, max_size=40).filter(
        lambda counts: sum(counts) > 2
    )
)
def test_any_log_gives_ordered_intervals(counts):
    found = growth.forecast(FailureLog.from_counts(counts))
    for answer in (
        found.new_failures,
        found.remaining,
        found.intensity,
        found.mtbf,
        found.time_to_target,
    ):
        known = [
            value for value in (answer.lower, answer.expected, answer.upper) if value is not None
        ]
        assert known == sorted(known)
        assert min(known, default=0) >= 0
    assert sum(found.weights.values()) == pytest.approx(1)


def test_too_little_data_and_bad_questions_are_refused():
    with pytest.raises(InputError, match="at least 3 failures"):
        growth.forecast(FailureLog.from_counts([0, 1, 0, 0]))
    with pytest.raises(InputError, match="horizon"):
        growth.forecast(datasets.ntds(), horizon=-1)
