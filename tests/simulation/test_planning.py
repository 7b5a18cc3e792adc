from dataclasses import replace

import numpy as np
import pytest

from reliability_lib import InputError
from reliability_lib.simulation import planning, simulate
from reliability_lib.simulation.planning import Target
from reliability_lib.workbook import parameters, scenarios

TRIAL = scenarios.scenario(parameters.defaults("06_trial_operation"))
DRAWINGS = scenarios.drawings()


def test_days_to_target_match_a_programmer_who_is_never_idle():
    busy = replace(
        TRIAL,
        clients=1,
        programmers=1,
        request_width=1,
        request_rate=1e6,
        errors=200,
        error_split="shared",
        injection_probability=0,
        days=100,
    )
    answer = planning.days_to_target(busy, Target(errors_left=100))
    assert answer.lower < answer.value < answer.upper
    assert answer.value == pytest.approx(100 / 2, abs=1)
    surer = planning.days_to_target(busy, Target(errors_left=100, share=0.9))
    assert surer.value == pytest.approx(56.5, abs=1.5)  # the 90% point of gamma(100, rate 2)


def test_the_availability_is_at_its_target_on_the_day_found():
    day = planning.days_to_target(
        replace(TRIAL, days=400), Target(availability=0.98), runs=2000
    ).value
    check = simulate(replace(TRIAL, days=day), runs=4000, seed=1)
    assert check.current_availability.mean[-1] == pytest.approx(0.98, abs=0.002)


@pytest.mark.parametrize(
    ("search", "name", "case", "left"),
    [
        (planning.least_programmers, "programmers", DRAWINGS[1], 70),
        (planning.least_clients, "clients", TRIAL, 4),
    ],
)
def test_one_fewer_than_the_least_is_not_enough(search, name, case, left):
    least = search(case, Target(errors_left=left)).value
    fewer, enough = (
        simulate(replace(case, **{name: n}), runs=400).errors_left.mean[-1]
        for n in (least - 1, least)
    )
    assert fewer > left >= enough


def test_targets_out_of_reach_say_so():
    answers = [
        planning.days_to_target(TRIAL, Target(errors_left=0)),
        planning.least_programmers(TRIAL, Target(errors_left=1), runs=50),
        planning.errors_from_steady_day(TRIAL, steady_day=30, most=5, runs=50),
        planning.errors_from_failure_rates(TRIAL, initial_rate=0.1, final_rate=2, runs=50),
    ]
    assert all(
        answer.value is None and str(answer).startswith("out of reach") for answer in answers
    )


def test_the_initial_errors_are_recovered_from_the_steady_day():
    day = simulate(replace(DRAWINGS[6], errors=12, days=40), runs=4000, seed=1).steady_day
    answer = planning.errors_from_steady_day(DRAWINGS[6], steady_day=day, runs=2000)
    assert answer.lower <= answer.value == 12 <= answer.upper


def test_the_initial_errors_are_recovered_from_the_failure_rates():
    truth = simulate(replace(TRIAL, errors=60), runs=2000, seed=1)
    rates = np.array([truth.on_day("failures", 20), truth.current_failures.mean[-1]]) / 20
    answer = planning.errors_from_failure_rates(TRIAL, initial_rate=rates[0], final_rate=rates[1])
    assert answer.value == pytest.approx(60, rel=0.1)
    assert answer.lower < 50 < 70 < answer.upper


def test_the_map_has_a_row_for_each_number_of_programmers():
    grid = planning.staffing_map(TRIAL, clients=[5, 6, 7], programmers=[1, 2], runs=2)
    assert [[(r.scenario.programmers, r.scenario.clients) for r in row] for row in grid] == [
        [(1, 5), (1, 6), (1, 7)],
        [(2, 5), (2, 6), (2, 7)],
    ]


def test_a_target_is_one_thing():
    with pytest.raises(InputError, match="exactly one"):
        Target(availability=0.9, errors_left=3)
