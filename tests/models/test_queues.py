from math import factorial

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nbinom, poisson

from reliability_lib import InputError, derivations, queues

TRIAL = dict(programs=10, error_rate=1, fix_rate=0.2)
rates = st.floats(0.01, 10)


def test_the_thesis_example():
    working = [queues.closed(programmers=n, **TRIAL).working for n in (1, 2, 3)]
    assert working == pytest.approx([1.9999, 3.9627, 5.5066], abs=5e-5)
    quiet = queues.closed(programs=10, programmers=1, error_rate=1 / 30, fix_rate=0.2)
    assert quiet.working == pytest.approx(9.8089, abs=5e-5)


def test_probabilities_match_the_balance_equations_of_the_drawn_graph():
    arrows = queues.closed_transitions(programs=6, programmers=2)
    values = {r"\lambda": sp.Rational(3, 10), r"\mu": sp.Rational(7, 10)}
    rates = {
        f"{n if n > 1 else ''}{name}": n * value
        for name, value in values.items()
        for n in range(1, 7)
    }
    exact = [float(share.rhs) for share in derivations.balance(arrows, rates).solutions]
    queue = queues.closed(programs=6, programmers=2, error_rate=0.3, fix_rate=0.7, shared_fix=False)
    assert queue.probabilities == pytest.approx(exact, rel=1e-12)


@given(st.integers(1, 300), st.integers(1, 30), rates, rates, st.floats(0.1, 1), st.booleans())
def test_errors_found_equal_errors_fixed(programs, staff, error_rate, fix_rate, success, helping):
    queue = queues.closed(
        programs=programs,
        programmers=staff,
        error_rate=error_rate,
        fix_rate=fix_rate,
        shared_fix=False,
        fix_success=success,
        mutual_help=helping,
    )
    fixed = queue.programmer_load * staff * fix_rate * success
    assert error_rate * queue.working == pytest.approx(fixed)
    assert queue.idle_share == pytest.approx(queue.down_time / (queue.down_time + queue.up_time))


@pytest.mark.parametrize(("staff", "working"), [(10_000, 10_000 / 6), (3, 0.6)])
def test_ten_thousand_programs(staff, working):
    queue = queues.closed(
        programs=10_000, programmers=staff, error_rate=1, fix_rate=0.2, shared_fix=False
    )
    assert queue.working == pytest.approx(working)


def test_no_waiting_places_is_erlang_b():
    room = queues.waiting_room(programmers=5, places=0, arrival_rate=3, fix_rate=1)
    terms = [3**k / factorial(k) for k in range(6)]
    assert room.refusal_probability == pytest.approx(terms[-1] / sum(terms))


def test_mutual_help_with_endless_places_is_one_fast_server():
    room = queues.waiting_room(
        programmers=4, places=500, arrival_rate=3, fix_rate=1, mutual_help=True
    )
    assert room.in_service + room.queue_length == pytest.approx(0.75 / (1 - 0.75))


def test_the_wait_for_one_programmer_is_that_of_m_m_1():
    room = queues.waiting_room(programmers=1, places=500, arrival_rate=1, fix_rate=2)
    assert room.waiting_time == pytest.approx(1 / (2 * (2 - 1)))


def test_patience_equal_to_service_time_gives_a_poisson_count():
    room = queues.waiting_room(programmers=2, places=60, arrival_rate=3, fix_rate=0.5, patience=2)
    assert room.probabilities == pytest.approx(poisson.pmf(range(63), 6), abs=1e-12)
    assert 3 * (1 - room.withdrawal_probability) == pytest.approx(0.5 * room.in_service)


@given(st.floats(0, 9))
def test_least_staff_matches_a_plain_search(target):
    enough = (n for n in range(1, 11) if queues.closed(programmers=n, **TRIAL).working > target)
    assert queues.least_staff_closed(working=target, **TRIAL) == next(enough, None)


def test_least_staff_for_a_refusal_target():
    # Erlang B tables: 10 erlangs need 18 lines for a loss of 1%.
    room = dict(places=0, arrival_rate=10, fix_rate=1)
    assert queues.least_staff_waiting_room(refusal_probability=0.01, **room) == 18


@given(st.integers(1, 6), st.integers(0, 6), rates, st.floats(0.001, 0.9))
def test_the_least_fix_rate_is_the_root_of_the_refusal_polynomial(staff, places, arrivals, limit):
    room = dict(programmers=staff, places=places, arrival_rate=arrivals)
    # p[k] is proportional to weights[k] * (λ/μ)**k, and the last state is the refusal.
    weights = 1 / np.cumprod([1, *np.minimum(range(1, staff + places + 1), staff)])
    roots = np.polynomial.Polynomial([*limit * weights[:-1], (limit - 1) * weights[-1]]).roots()
    (ratio,) = roots[np.isreal(roots) & (roots.real > 0)].real
    found = queues.least_fix_rate_waiting_room(refusal_probability=limit, **room)
    assert found == pytest.approx(arrivals / ratio, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "rate"),
    [
        ({"refusal_probability": 1}, 0),
        ({"places": 20, "patience": 1}, 0),  # withdrawals alone keep the room from filling
        ({"refusal_probability": 1e-20}, None),
    ],
)
def test_refusal_targets_that_any_rate_meets_or_none(change, rate):
    room = dict(refusal_probability=0.01, programmers=1, places=0, arrival_rate=1)
    assert queues.least_fix_rate_waiting_room(**{**room, **change}) == rate


@pytest.mark.parametrize(
    "change", [{"programs": 0}, {"programs": 10**9}, {"error_rate": -1}, {"fix_success": 0}]
)
def test_bad_input_is_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        queues.closed(programmers=1, **{**TRIAL, **change})


def simulated_closed_queue(programs, programmers, error_rate, fix_rate, works, adds):
    """Follow single programs and toss both coins for each fix. Return mean days up and down."""
    generator = np.random.default_rng(1)
    working, down = list(range(programs)), []
    days = np.zeros(2)
    stops = 0
    for pick, mends, breaks in generator.random((60_000, 3)):
        failing, fixing = error_rate * len(working), fix_rate * min(len(down), programmers)
        days += np.array([len(working), len(down)]) / (failing + fixing)
        is_fix = pick < fixing / (failing + fixing)
        if is_fix and mends < works:
            working.append(down.pop(0))
        if working and (not is_fix or breaks < adds):
            down.append(working.pop(0))
            stops += 1
    return days / stops


@pytest.mark.parametrize(("works", "adds"), [(1, 0.3), (0.6, 0.4)])
def test_a_fix_that_adds_an_error_matches_a_simulation(works, adds):
    queue = dict(programs=4, programmers=2, error_rate=0.3, fix_rate=1)
    solved = queues.closed(**queue, shared_fix=False, fix_success=works, injection_probability=adds)
    expected = simulated_closed_queue(**queue, works=works, adds=adds)
    assert [solved.up_time, solved.down_time] == pytest.approx(expected, rel=0.03)


def test_added_errors_are_the_feedback_of_one_server():
    # Each request comes back with the chance 1/4, so 0.3 a day from outside are 0.4 in all.
    room = queues.waiting_room(
        programmers=1, places=200, arrival_rate=0.3, fix_rate=0.5, injection_probability=0.25
    )
    assert room.programmer_load == pytest.approx(0.8)
    assert room.waiting_time == pytest.approx(0.8 / (0.5 - 0.4))  # the wait in an M/M/1 queue


def test_with_ample_staff_added_errors_make_a_negative_binomial_count():
    # A linear birth-death process with immigration: births 0.4 · 0.3, deaths 0.6 · 0.7.
    variant = dict(fix_success=0.6, injection_probability=0.3)
    room = queues.waiting_room(programmers=150, places=0, arrival_rate=2, fix_rate=1, **variant)
    expected = nbinom.pmf(range(151), 2 / 0.12, 1 - 0.12 / 0.42)
    assert room.probabilities == pytest.approx(expected, abs=1e-12)


@given(rates, rates, st.floats(0.05, 1), st.floats(0, 0.95))
def test_every_accepted_request_is_mended_or_withdrawn(arrival_rate, fix_rate, works, adds):
    variant = dict(fix_success=works, injection_probability=adds, patience=2)
    room = queues.waiting_room(
        programmers=2, places=3, arrival_rate=arrival_rate, fix_rate=fix_rate, **variant
    )
    leaving = room.in_service * fix_rate * works + room.queue_length / 2
    assert room.queue_length / room.waiting_time == pytest.approx(leaving)


@pytest.mark.parametrize("bad", [-0.1, 1, None])
def test_a_chance_of_adding_an_error_must_be_below_one(bad):
    with pytest.raises(InputError, match="injection_probability"):
        queues.closed(programmers=3, **TRIAL, injection_probability=bad)
