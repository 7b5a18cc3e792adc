"""Each comparison allows four standard errors, which chance exceeds once in 16,000."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import simpy_model
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import expm

from reliability_lib import simulation
from reliability_lib.simulation import Scenario, simulate

NARROW = Scenario(
    clients=4,
    programmers=2,
    request_width=0.004,
    errors=40,
    server_complexity=2,
    request_rate=10,
    fix_rate=2,
    injection_probability=0.3,
    days=8,
)
WIDE = replace(NARROW, request_width=0.5, errors=9, request_rate=3, days=4)
OVERLAPPING = replace(NARROW, request_width=0.08, errors=14, request_rate=2, days=5)
CASES = {
    "narrow": NARROW,
    "wide": WIDE,
    "overlapping": OVERLAPPING,
    "reply at request": replace(OVERLAPPING, reply="at-request"),
    "shared list": replace(OVERLAPPING, error_split="shared"),
    "Khandjian's": replace(OVERLAPPING, error_split="shared", reply="at-request"),
    "one spread": replace(OVERLAPPING, spread=0.3),
    "one spread, reply at request": replace(NARROW, spread=0.1, reply="at-request"),
    "all fixes slow": replace(OVERLAPPING, slow_fixes="all"),
    "no fixes slow": replace(OVERLAPPING, slow_fixes="none"),
    "repairs continue": replace(WIDE, outage_repairs="continue", server_complexity=5),
    "repairs continue on one list": replace(WIDE, outage_repairs="continue", error_split="shared"),
    "intensity": replace(OVERLAPPING, injection_probability=0, injection_rate=1.5),
    "intensity, repairs continue": replace(WIDE, injection_rate=1, outage_repairs="continue"),
}
COMPARED = ["client_errors", "server_errors", "halted", "availability", "failures"]


def standard_errors_apart(first, second):
    return (
        abs(stats.ttest_ind(first, second, equal_var=False).statistic)
        if np.ptp([*first, *second])
        else 0
    )


def last_day(scenario, **options):
    result = simulate(scenario, points=2, keep=COMPARED, **options)
    return {name: curves[:, -1] for name, curves in result.kept.items()}


@pytest.mark.parametrize("case", CASES)
def test_the_engines_agree_in_distribution_at_a_small_step(case):
    events = last_day(CASES[case], runs=20_000, seed=1)
    stepped = last_day(replace(CASES[case], step=0.002), runs=4000, seed=2, engine="stepped")
    for name in COMPARED:
        assert standard_errors_apart(events[name], stepped[name]) < 4, name
    assert stats.ks_2samp(events["failures"], stepped["failures"]).pvalue > 1e-4


def test_requests_per_step_are_what_the_stepped_engine_delivers():
    coarse = replace(NARROW, request_width=1e-4, request_rate=200, step=0.005)
    stepped = last_day(coarse, runs=3000, engine="stepped")["failures"]
    per_step, stated = (
        last_day(replace(coarse, requests=reading), runs=10_000, seed=1)["failures"]
        for reading in ("per-step", "stated")
    )
    assert standard_errors_apart(per_step, stepped) < 4 < standard_errors_apart(stated, stepped)


@pytest.mark.parametrize("engine", simulation.ENGINES)
@pytest.mark.parametrize(
    ("reading", "clients_fall", "server_falls"),
    [
        ({}, 0, 3 * 2 / 4),
        ({"slow_fixes": "none"}, 0, 3 * 2),
        ({"injection_rate": 0.2}, 0, 3 * (2 / 4 - 0.2)),
        ({"error_split": "shared"}, 2, 0),
        ({"error_split": "shared", "slow_fixes": "all"}, 2 / 4, 0),
        ({"error_split": "shared", "injection_rate": 3}, 2 - 3, 0),
    ],
)
def test_programmers_who_are_never_idle_work_at_the_rate_of_the_reading(
    engine, reading, clients_fall, server_falls
):
    # Every request fails at once: in the one client if it has errors, else in the server.
    # No client errors are dealt out when the split is 1 : 1e6, so the next period sets s.
    deal = Scenario(
        clients=1,
        programmers=3,
        request_width=1,
        errors=300,
        server_complexity=1e6,
        request_rate=1e5,
        fix_rate=1e6,
        injection_probability=0,
        days=0.01,
        step=0.001,
        error_split=reading.get("error_split", "by-complexity"),
    )
    dealt = simulate(deal, runs=400, engine=engine, points=2)
    busy = simulation.resume(
        dealt, replace(deal, **reading, server_complexity=4, fix_rate=2, days=10)
    )
    for left, rate in [(busy.client_errors, clients_fall), (busy.server_errors, server_falls)]:
        fall = left.mean[0] - left.mean[-1]
        assert fall == pytest.approx(10 * rate, abs=0.1 + 4 * left.sd[-1] / 400**0.5)


@pytest.mark.parametrize("engine", simulation.ENGINES)
def test_client_repairs_outlast_an_outage_only_if_they_pause(engine):
    endless = replace(OVERLAPPING, server_complexity=1e6, request_rate=20, days=40, step=0.01)
    paused, continued = (
        simulate(replace(endless, outage_repairs=reading), engine=engine).halted.mean[-1]
        for reading in ("pause", "continue")
    )
    assert paused > 0.3
    assert continued == 0


def test_the_gap_between_the_engines_shrinks_with_the_step():
    exact = last_day(NARROW, runs=20_000)["failures"].mean()
    gaps = [
        abs(
            last_day(replace(NARROW, step=step), runs=8000, engine="stepped")["failures"].mean()
            - exact
        )
        for step in (0.2, 0.05, 0.0125)
    ]
    assert gaps[0] > 2 * gaps[1] > 4 * gaps[2]


@pytest.mark.parametrize("case", ["narrow", "wide", "overlapping", "one spread"])
def test_the_event_engine_agrees_with_simpy(case):
    ours = last_day(CASES[case], runs=20_000)
    theirs = [simpy_model.run(CASES[case], seed) for seed in range(1000)]
    for name in theirs[0]:
        assert standard_errors_apart(ours[name], [run[name] for run in theirs]) < 4, name


@pytest.mark.parametrize("engine", simulation.ENGINES)
def test_one_server_error_follows_its_three_state_chain(engine):
    # One of the two errors is in the server. The clients' is fixed at once and hardly matters.
    width, rate, clients, fix = 1e-3, 100, 5, 3 * 1e6 / 2e6
    scenario = Scenario(
        clients=clients,
        programmers=3,
        request_width=width,
        errors=2,
        server_complexity=1e6,
        request_rate=rate,
        fix_rate=0.5e6,
        injection_probability=0,
        days=2,
        step=2e-4,
        error_split="by-complexity",
    )
    runs = 20_000 if engine == "events" else 1500
    result = simulate(scenario, runs=runs, engine=engine)
    found = clients * rate * width
    hidden, down, _ = expm(2 * np.array([[-found, 0, 0], [found, -fix, 0], [0, fix, 0]]))[:, 0]
    for series, expected in [(result.server_up, 1 - down), (result.server_errors, hidden + down)]:
        assert series.mean[-1] == pytest.approx(expected, abs=4 * series.sd[-1] / runs**0.5)


def test_with_instant_fixes_server_errors_decay_exponentially():
    scenario = replace(
        NARROW, request_width=1e-5, request_rate=2000, fix_rate=1e6, injection_probability=0
    )
    left = simulate(scenario, runs=5000).server_errors
    survives = np.exp(-4 * 2000 * 1e-5 * 8)
    assert left.mean[-1] == pytest.approx(20 * survives, abs=4 * left.sd[-1] / 5000**0.5)
    assert left.sd[-1] == pytest.approx(np.sqrt(20 * survives * (1 - survives)), rel=0.05)


@pytest.mark.parametrize("engine", simulation.ENGINES)
def test_with_one_spread_an_error_survives_as_the_normal_density_says(engine):
    # One client with instant fixes finds an error at x at the rate λα·density(x - its centre).
    # That neglects two errors in one request, so the errors are few and the requests narrow.
    scenario = replace(
        NARROW,
        clients=1,
        error_split="shared",
        reply="at-request",
        errors=10,
        request_width=4e-4,
        request_rate=125,
        fix_rate=1e6,
        injection_probability=0,
        spread=0.2,
        step=2e-4 if engine == "stepped" else None,
    )
    places = np.linspace(0, 1, 401)
    density = stats.norm.pdf(places - places[:, None], scale=0.2)
    expected = 10 * np.exp(-125 * 4e-4 * 8 * density).mean()
    runs = 5000 if engine == "events" else 400
    left = simulate(scenario, runs=runs, engine=engine, points=2).errors_left
    assert left.mean[-1] == pytest.approx(expected, abs=4 * left.sd[-1] / runs**0.5)


def test_without_the_compiler_the_kernels_make_the_same_runs():
    case = replace(OVERLAPPING, injection_rate=0.5, step=0.05)
    program = (
        "import inspect; from reliability_lib.simulation import *; "
        "from reliability_lib.simulation._kernels import run_block; "
        "assert inspect.isfunction(run_block); "
        f"print([simulate({case!r}, runs=8, points=3, engine=engine).failures.mean.tolist() "
        "for engine in ENGINES])"
    )
    plain = subprocess.run(
        [sys.executable, "-W", "error", "-c", program],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert plain.returncode == 0, plain.stderr
    assert json.loads(plain.stdout) == [
        simulate(case, runs=8, points=3, engine=engine).failures.mean.tolist()
        for engine in simulation.ENGINES
    ]


def test_a_busy_programmer_adds_errors_at_the_mean_of_the_chain():
    scenario = replace(
        WIDE,
        clients=1,
        programmers=1,
        request_width=1,
        errors=500,
        error_split="shared",
        request_rate=1e6,
        injection_probability=0.5,
        days=50,
    )
    left = simulate(scenario, runs=2000).errors_left
    added = 0.5 + 0.5**3 + 0.5**7 + 0.5**15
    assert left.mean[-1] == pytest.approx(500 - 100 * (1 - added), abs=4 * left.sd[-1] / 2000**0.5)


def test_a_list_that_outgrows_its_room_gives_the_same_result(monkeypatch):
    careless = replace(WIDE, injection_probability=0.65, days=50)
    roomy = simulate(careless, runs=40)
    monkeypatch.setattr("reliability_lib.simulation._runs._SPARE_ERRORS", 0)
    np.testing.assert_array_equal(
        simulate(careless, runs=40).errors_left.mean, roomy.errors_left.mean
    )


@given(
    st.integers(1, 12),
    st.integers(1, 5),
    st.integers(0, 60),
    st.sampled_from([0, 1e-3, 0.1, 1]),
    st.fixed_dictionaries({name: st.sampled_from(v) for name, v in simulation.READINGS.items()}),
    st.sampled_from(simulation.ENGINES),
)
def test_the_books_balance(clients, programmers, errors, width, reading, engine):
    scenario = replace(
        NARROW,
        clients=clients,
        programmers=programmers,
        errors=errors,
        request_width=width,
        **reading,
        injection_probability=0,
        days=30,
        step=0.02,
    )
    result = simulate(scenario, runs=4, engine=engine, points=31)
    assert result.working.mean + result.halted.mean + result.blocked.mean == pytest.approx(clients)
    assert result.errors_left.mean[0] == errors * (2 if reading["error_split"] == "each" else 1)
    assert np.all(np.diff(result.errors_left.mean) <= 1e-9)
    assert np.all(
        result.errors_left.mean[0] - result.errors_left.mean <= result.failures.mean + 1e-9
    )
    assert result.current_failures.mean[30] == pytest.approx(
        result.failures.mean[30] - result.failures.mean[10]
    )
    uptime = result.days * result.availability.mean
    assert 20 * result.current_availability.mean[30] == pytest.approx(uptime[30] - uptime[10])
    assert np.all((result.programmer_load.lower >= 0) & (result.programmer_load.upper <= 1))
