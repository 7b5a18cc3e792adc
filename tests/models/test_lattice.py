from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from reliability_lib import InputError, lattice

SMALL = dict(dimensions=3, size=4, defects=20, secondary_probability=0.6)


@given(st.integers(1, 4), st.integers(2, 5), st.floats(0, 1), st.integers(0, 99))
def test_the_papers_rules_hold_at_every_detection(dimensions, size, chance, seed):
    run = lattice.simulate(
        dimensions=dimensions,
        size=size,
        defects=size**dimensions // 2,
        secondary_probability=chance,
        seed=seed,
    )
    for cell in product(range(size), repeat=dimensions):
        distances = [np.linalg.norm(np.delete(np.add(cell, 1), axis)) for axis in range(dimensions)]
        assert distances[run.axes[cell]] == pytest.approx(min(distances))
    cleared = []
    for found, bred in zip(run.found_in, run.bred_in, strict=True):
        cleared.append(np.unravel_index(found, run.axes.shape))
        if bred >= 0:
            new = np.unravel_index(bred, run.axes.shape)
            axis = run.axes[new]
            assert not any(
                run.axes[old] == axis
                and old[:axis] + old[axis + 1 :] == new[:axis] + new[axis + 1 :]
                for old in cleared
            )
    assert len(run.steps) == size**dimensions // 2 + run.secondary
    assert not (run.cells(run.steps[-1]) == lattice.DEFECTIVE).any()


def test_without_secondary_defects_it_is_the_coupon_collector():
    ends = [
        lattice.simulate(**{**SMALL, "secondary_probability": 0}, seed=seed).steps[-1]
        for seed in range(1000)
    ]
    assert np.mean(ends) == pytest.approx(
        64 * sum(1 / n for n in range(1, 21)), abs=4 * np.std(ends) / 1000**0.5
    )


def test_the_criteria_match_the_papers_formulas_step_by_step():
    run = lattice.simulate(**SMALL, seed=3)
    check = lattice.verify(run, observed_share=0.5)
    total, k = len(run.steps), np.sqrt(run.secondary / len(run.steps))
    assert (check.k, check.initial_defects) == (k, 20)
    assert k > 0

    def f1(s):
        return 20 * np.cosh(k * s) * np.exp(-s)

    ages = (
        np.arange(1, run.steps[-1] // 2 + 1) * brentq(lambda s: f1(s) - 0.5, 0, 99) / run.steps[-1]
    )
    d1 = total - 10 * (np.exp((k - 1) * ages) / (1 - k) + np.exp(-(k + 1) * ages) / (1 + k))
    counted = [(run.steps <= step + 1).sum() for step in range(len(ages))]
    left = (run.cells(len(ages)) == lattice.DEFECTIVE).sum()
    assert check.curve_error == pytest.approx(np.mean((counted - d1) ** 2))
    assert check.residual_error == pytest.approx(abs(left - f1(ages[-1])))
    assert check.passes(check.curve_error, shares=False)[0]
    assert not check.passes(0.99 * check.curve_error / total**2, shares=True)[0]


@pytest.mark.parametrize(
    ("change", "message"), [({"defects": 65}, "from 1 to 64"), ({"size": 1000}, "cells")]
)
def test_impossible_lattices_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        lattice.simulate(**{**SMALL, **change})


@given(st.integers(0, 99))
def test_without_secondary_defects_ssd_is_its_exponential_control(seed):
    run = lattice.simulate(**{**SMALL, "secondary_probability": 0}, seed=seed)
    second, first = (lattice.verify(run, model=model) for model in ("SSD", "exponential"))
    assert first.predicted == pytest.approx(second.predicted)
    assert first.residual_error == pytest.approx(second.residual_error, abs=1e-9)


def test_the_controls_follow_their_own_laws():
    run = lattice.simulate(**SMALL, seed=3)
    total, last = len(run.steps), run.steps[-1]
    exponential, line = (lattice.verify(run, model=model) for model in lattice.MODELS[1:])
    # His (1) and (2): A1 detects, A1 - A2 is the net decay, and A2 / A1 is the secondary share.
    net = np.log(20 / 0.5) / last
    removal = net / (1 - run.secondary / total)
    solved = solve_ivp(
        lambda _, y: [-net * y[0], removal * y[0]], (0, last), [20, 0], rtol=1e-9, dense_output=True
    ).sol
    assert exponential.predicted == pytest.approx(solved(exponential.steps)[1], abs=1e-4)
    left = (run.cells(last // 2) == lattice.DEFECTIVE).sum()
    assert (exponential.found, exponential.left) == ((run.steps <= last // 2).sum(), left)
    assert exponential.residual_error == pytest.approx(abs(left - solved(last // 2)[0]), abs=1e-4)
    assert line.predicted == pytest.approx(exponential.predicted[-1] * line.steps / last)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: lattice.verify(SMALL), "project"),
        (lambda run: lattice.verify(run, model="Weibull"), "model"),
        (lambda run: run.cells("3"), "steps"),
        (lambda run: lattice.verify(run).passes("0.1", shares=True), "limit"),
    ],
)
def test_wrong_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call(lattice.simulate(**SMALL))
