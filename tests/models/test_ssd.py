import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from reliability_lib import InputError, derivations, ssd
from reliability_lib.derivations import A1, A2, F0, t

NAMES = {
    "removed": "mu1",
    "introduced": "mu2",
    "detected": "D1",
    "lock_inflow": "D2",
    "lock_outflow": "D3",
    "returned": "D4",
}


@pytest.mark.parametrize("k", [0, 1e-9, 0.5, 1 - 1e-12, 1, 1 + 1e-12, 1.1])
@pytest.mark.parametrize("day", [1e-9, 0.01, 50])
def test_the_rearranged_forms_match_the_derived_ones_at_high_precision(k, day):
    f1, f2 = (solution.rhs for solution in derivations.ssd().solutions)
    forms = {"outgoing": f1, "secondary": -f2, "present": f1 - f2}
    forms |= {name: derivations.ssd_integrals()[symbol] for name, symbol in NAMES.items()}
    nearly_k = sp.Float(k, 120) + sp.Float("1e-60", 120)  # steps off the removable singularity
    values = {F0: 100, A1: 100, A2: 100 * nearly_k, t: sp.Float(day, 120)}
    curves = ssd.solve(initial_defects=100, removal_rate=100, k=k, days=day)
    for name, form in forms.items():
        exact = float(form.xreplace(values))
        assert getattr(curves, name) == pytest.approx(exact, rel=1e-11, abs=1e-13), name


@given(st.floats(0, 0.95), st.floats(0, 50))
def test_defects_are_conserved(k, day):
    curves = ssd.solve(initial_defects=100, removal_rate=1, k=k, days=day)
    assert curves.outgoing + curves.detected - curves.returned == pytest.approx(100)
    assert curves.lock_inflow - curves.lock_outflow == pytest.approx(curves.secondary, abs=1e-9)


@given(st.floats(0, 0.95))
def test_totals_are_the_limits_of_the_curves(k):
    curves = ssd.solve(initial_defects=100, removal_rate=1, k=k, days=1e4)
    for name, total in vars(ssd.totals(initial_defects=100, k=k)).items():
        assert getattr(curves, name) == pytest.approx(total, abs=1e-9)


def test_growth_without_bound():
    assert ssd.totals(initial_defects=1, k=1).detected == np.inf
    with pytest.raises(InputError, match="fewer days"):
        ssd.solve(initial_defects=1, removal_rate=100, k=2, days=100)


@given(st.floats(0.01, 0.95))
def test_maevskys_counts_leave_defects_that_the_system_no_longer_holds(k):
    end = ssd.solve(initial_defects=100, removal_rate=1, k=k, days=1e4)
    assert 100 + end.introduced - end.removed - end.present == pytest.approx(200 * k / (1 + k))


@pytest.mark.parametrize("days", ["soon", None, {"a": 1}, [[1], [1, 2]], 10**400])
def test_days_must_be_numbers(days):
    with pytest.raises(InputError, match="days"):
        ssd.solve(initial_defects=1, removal_rate=1, k=0, days=days)
