import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from reliability_lib import InputError, lifecycle
from reliability_lib.lifecycle import Stage

rates = st.sampled_from([0, 1e-12]) | st.floats(1e-4, 2)
stage_lists = st.lists(
    st.builds(Stage, st.just("s"), st.floats(1, 50), rates, rates, rates), min_size=1, max_size=4
)


@given(stage_lists, st.floats(0, 100))
def test_mean_and_variance_match_a_numerical_solution(stages, initial):
    def slope(t, state, stage):
        mean, variance = state
        fix = stage.fix_rate / (1 + stage.forgetting * t)
        return [stage.error_rate - fix * mean, stage.error_rate + fix * (mean - 2 * variance)]

    state = [initial, 0]
    for stage in stages:
        state = solve_ivp(slope, (0, stage.days), state, args=(stage,), rtol=1e-10, atol=1e-10).y[
            :, -1
        ]
    history = lifecycle.solve(stages=stages, initial_errors=initial)
    assert [history.mean[-1], history.variance[-1]] == pytest.approx(state, rel=1e-6, abs=1e-6)


def test_variance_matches_the_full_markov_chain():
    counts = np.arange(80)
    flows = np.diag(np.full(79, 1.5), -1) + np.diag(0.2 * counts[1:], 1)
    shares = expm(4 * (flows - np.diag(flows.sum(axis=0))))[:, 20]
    history = lifecycle.solve(stages=[Stage("s", 4, 1.5, 0.2)], initial_errors=20)
    assert history.variance[-1] == pytest.approx(shares @ counts**2 - (shares @ counts) ** 2)


def test_long_fast_stages_do_not_overflow():
    history = lifecycle.solve(stages=[Stage("s", 1e6, 3, 100), Stage("t", 1e6, 0, 100, 1e-6)])
    assert history.stage_end_counts == pytest.approx((0.03, 0))


def test_the_count_is_at_its_target_after_the_time_to_target():
    days = lifecycle.time_to_target(initial_errors=100, target=50, error_rate=1, fix_rate=0.05)
    history = lifecycle.solve(stages=[Stage("s", days, 1, 0.05)], initial_errors=100)
    assert history.mean[-1] == pytest.approx(50)


@pytest.mark.parametrize(("target", "days"), [(20, None), (19, None), (100, 0), (150, 0)])
def test_targets_below_the_plateau_or_already_met(target, days):
    rates = dict(error_rate=1, fix_rate=0.05)
    assert lifecycle.time_to_target(initial_errors=100, target=target, **rates) == days


def test_one_error_a_week_is_found_on_the_stop_day():
    day = lifecycle.stop_day(initial_errors=100, error_rate=0.1, fix_rate=0.05)
    history = lifecycle.solve(stages=[Stage("s", day, 0.1, 0.05)], initial_errors=100)
    assert 7 * 0.05 * history.mean[-1] == pytest.approx(1)
    assert lifecycle.stop_day(initial_errors=1, error_rate=0.2, fix_rate=0.05) is None


def test_identical_programs_follow_the_two_state_chain():
    up = expm(3 * np.array([[-0.1, 0.4], [0.1, -0.4]]))[0]
    working = lifecycle.identical_programs(programs=10, error_rate=0.1, fix_rate=0.4, days=3)
    busy = lifecycle.receiving_data(programs=10, arrival_rate=0.4, service_rate=0.1, days=3)
    assert (working.mean[-1], busy.mean[-1]) == pytest.approx(10 * up)


@pytest.mark.parametrize("start", [120, 20])
def test_coding_shortens_testing_only_from_above_its_plateau(start):
    def testing_days(coding_days):
        coded = lifecycle.solve(stages=[Stage("", coding_days, 1, 0.025)], initial_errors=start)
        return lifecycle.stop_day(initial_errors=coded.mean[-1], error_rate=0.05, fix_rate=0.05)

    def stepped(coding_days):
        count, tested, step = start, 0, 0.002
        for _ in range(round(coding_days / step)):
            count += step * (1 - 0.025 * count)
        while 0.05 * count > 1 / 7:
            count, tested = count + step * (0.05 - 0.05 * count), tested + step
        return tested

    short, long = testing_days(30), testing_days(90)
    assert [short, long] == pytest.approx([stepped(30), stepped(90)], abs=0.02)
    assert (long < short) == (start > 1 / 0.025)


def test_rates_that_fade_together_only_slow_the_clock():
    fleet = lifecycle.identical_programs(
        programs=10,
        error_rate=lambda day: 0.3 / (1 + day),
        fix_rate=lambda day: 0.9 / (1 + day),
        days=20,
        initially_up=0.5,
    )
    expected = 0.75 - 0.25 * (1 + fleet.days) ** -1.2  # the constant case at the time ln(1 + t)
    assert fleet.probability == pytest.approx(expected, abs=1e-6)
    assert fleet.variance == pytest.approx(10 * expected * (1 - expected), abs=1e-5)


def test_a_brief_burst_of_errors_is_not_stepped_over():
    fleet = lifecycle.identical_programs(
        programs=1, error_rate=lambda day: np.where(70 < day < 70.2, 5, 0), fix_rate=0.02, days=100
    )
    down_after_the_burst = 5 / 5.02 * (1 - np.exp(-5.02 * 0.2))
    assert 1 - fleet.mean[-1] == pytest.approx(down_after_the_burst * np.exp(-0.02 * 29.8), 1e-4)


@pytest.mark.parametrize("law", [lambda day: 1 - day, lambda day: None, lambda day: np.nan])
def test_a_law_that_gives_no_rate_is_refused_with_its_day(law):
    with pytest.raises(InputError, match="fix_rate on day"):
        lifecycle.identical_programs(programs=3, error_rate=1, fix_rate=law, days=5)


@pytest.mark.parametrize("bad", [-1, float("nan"), float("inf"), "1", True])
def test_bad_rates_are_named(bad):
    with pytest.raises(InputError, match="fix_rate of stage 'Coding'"):
        Stage("Coding", 10, 1, bad)
