from dataclasses import replace

import numpy as np
import pysrat_peer
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from reliability_lib import InputError, growth, ssd
from reliability_lib.growth import FailureLog, datasets

ALL_MUSA = [(name, kind) for name in datasets.MUSA for kind in ("counts", "times")]
NTDS = datasets.ntds().until(250)


def family(distribution, logarithmic):
    def mean(t, a, location, scale):
        law = distribution(location, scale)
        return a * law.cdf(np.log(t)) if logarithmic else a * (1 - law.sf(t) / law.sf(0))

    return mean


# Each model's mean curve, written from its published formula.
FORMULAS = {
    "ssd": lambda t, F0, A1, k: ssd.solve(initial_defects=F0, removal_rate=A1, k=k, days=t).removed,
    "jelinski-moranda": lambda t, N, phi: N * (1 - np.exp(-phi * t)),
    "goel-okumoto": lambda t, a, b: a * (1 - np.exp(-b * t)),
    "schneidewind": lambda t, alpha, beta: alpha / beta * (1 - np.exp(-beta * t)),
    "musa-basic": lambda t, nu0, lambda0: nu0 * (1 - np.exp(-lambda0 * t / nu0)),
    "weibull": lambda t, a, b, c: a * (1 - np.exp(-b * t**c)),
    "s-shaped": lambda t, a, b: a * (1 - (1 + b * t) * np.exp(-b * t)),
    "duane": lambda t, alpha, beta: alpha * t**beta,
    "moranda-geometric": lambda t, D, k: np.log(1 - D * np.log(k) / k * t) / -np.log(k),
    "musa-okumoto": lambda t, lambda0, theta: np.log(1 + lambda0 * theta * t) / theta,
    "gamma": lambda t, a, shape, rate: a * stats.gamma.cdf(t, shape, scale=1 / rate),
    "pareto": lambda t, a, shape, scale: a * stats.lomax.cdf(t, shape, scale=scale),
    "truncated-normal": family(stats.norm, False),
    "log-normal": family(stats.norm, True),
    "truncated-logistic": family(stats.logistic, False),
    "log-logistic": family(stats.logistic, True),
    "truncated-extreme-max": family(stats.gumbel_r, False),
    "log-extreme-max": family(stats.gumbel_r, True),
    "truncated-extreme-min": family(stats.gumbel_l, False),
}


@pytest.mark.parametrize(
    ("log", "model", "published"),
    [
        (NTDS, "jelinski-moranda", {"N": "31.2", "phi": "0.00685"}),
        (NTDS, "goel-okumoto", {"a": "33.99", "b": "0.00579"}),
        # SFRAT's results for Musa's System 1, observed until its last failure.
        ("sys1", "jelinski-moranda", {"N": "141.90289", "phi": "0.0000349665"}),
        ("sys1", "goel-okumoto", {"a": "142.88091", "b": "0.0000342038"}),
        ("sys1", "moranda-geometric", {"D": "0.010630373", "k": "0.97711477"}),
    ],
)
def test_published_fits_to_the_digits_given(log, model, published):
    if isinstance(log, str):
        log = FailureLog.from_times(datasets.musa(log, "times").times)
    fit = growth.fit(log, model)
    assert fit.status == "converged"
    assert {
        name: f"{fit.parameters[name]:.{len(text.split('.')[1])}f}"
        for name, text in published.items()
    } == published


# pysrat needs 100 s for all 32 sets, so benchmarks/fitting.py checks the rest.
@pytest.mark.parametrize(
    "case",
    [
        ("sys17", "counts"),
        ("ss1a", "counts"),
        ("sys1", "times"),
        ("sys2", "times"),
        ("sys27", "times"),
        ("sys40", "times"),
    ],
)
def test_our_likelihood_is_never_below_pysrats(case):
    log = datasets.musa(*case)
    theirs = pysrat_peer.fit_all(log)
    gains = {
        fit.name: fit.log_likelihood - theirs[fit.name].llf_ for fit in growth.fit_all(log, theirs)
    }
    assert min(gains.values()) > -0.001
    assert gains["goel-okumoto"] < 0.1  # the same likelihood, constants included


@pytest.mark.parametrize("case", ALL_MUSA)
def test_ssd_is_never_worse_than_the_model_it_contains(case):
    log = datasets.musa(*case)
    for method, score in [("lsq", lambda fit: fit.mse), ("mle", lambda fit: -fit.log_likelihood)]:
        wider, plain = (growth.fit(log, name, method=method) for name in ("ssd", "goel-okumoto"))
        assert score(wider) <= score(plain)


@pytest.mark.parametrize("method", ["mle", "lsq"])
@pytest.mark.parametrize("name", growth.MODELS)
def test_parameters_give_the_fitted_curve_by_the_published_formula(name, method):
    for log in (NTDS, *(datasets.musa(each, "times") for each in datasets.MUSA)):
        fit = growth.fit(log, name, method=method)
        if fit.status == "converged":
            times = log.end_time * np.array([0.1, 0.5, 1, 3])
            assert fit.mean(times) == pytest.approx(
                FORMULAS[name](times, **fit.parameters), rel=1e-6
            )
            slope = (fit.mean(times * 1.00001) - fit.mean(times * 0.99999)) / (times * 0.00002)
            assert fit.intensity(times) == pytest.approx(slope, rel=1e-4, abs=1e-9)
            break
    else:
        pytest.fail("no log gives this model an optimum inside its bounds")


@pytest.mark.parametrize("name", ["sys1", "sys3", "sys5", "sys27", "ss1c"])
def test_ssd_least_squares_matches_a_global_search(name):
    log = datasets.musa(name)

    def error(point):
        shape = FORMULAS["ssd"](log.times, 1, np.exp(point[0]) / log.end_time, point[1])
        return np.mean((shape * (shape @ log.cumulative) / (shape @ shape) - log.cumulative) ** 2)

    best = optimize.differential_evolution(error, [(-5, 5), (0, 1.5)], rng=0, tol=1e-8).fun
    assert growth.fit(log, "ssd", method="lsq").mse <= best * (1 + 1e-6)


@pytest.mark.parametrize("k", [0.6, 1.2])
def test_ssd_parameters_are_recovered_from_uneven_counts(k):
    ends = np.linspace(0.1, 3, 60) ** 2
    counts = np.diff(FORMULAS["ssd"](ends, 1e7, 0.5, k).round(), prepend=0)
    for method in ("mle", "lsq"):
        fit = growth.fit(FailureLog.from_counts(counts, interval_ends=ends), "ssd", method=method)
        assert fit.parameters == pytest.approx({"F0": 1e7, "A1": 0.5, "k": k}, rel=1e-3)
        assert fit.total == (
            pytest.approx(1e7 * (1 + k * k) / (1 - k * k), rel=1e-3) if k < 1 else None
        )


def test_jelinski_moranda_on_counts_is_a_chain_of_binomials():
    log = datasets.musa("sys6")
    fit = growth.fit(log, "jelinski-moranda")
    best = max(
        -optimize.minimize_scalar(
            lambda p, left=total - log.cumulative + log.counts: (
                -stats.binom.logpmf(log.counts, left, p).sum()
            ),
            bounds=(1e-4, 0.5),
        ).fun
        for total in range(log.failures, 150)
    )
    assert best <= fit.log_likelihood < best + 0.01  # ours lets N be a fraction


@pytest.mark.parametrize("method", ["mle", "lsq"])
@pytest.mark.parametrize("factor", [1e-6, 3600])
def test_the_time_unit_does_not_matter(method, factor):
    log = datasets.musa("sys3", "times")
    scaled = replace(log, times=log.times * factor, end_time=log.end_time * factor)
    for one, other in zip(
        growth.fit_all(log, method=method), growth.fit_all(scaled, method=method), strict=True
    ):
        assert (one.name, one.status, one.note) == (other.name, other.status, other.note)
        assert other.mean(2 * scaled.end_time) == pytest.approx(
            one.mean(2 * log.end_time), rel=1e-4
        )
        assert other.log_likelihood == pytest.approx(
            one.log_likelihood - 38 * np.log(factor), abs=1e-3
        )


def test_statuses_say_what_happened():
    fits = {fit.name: fit for fit in growth.fit_all(FailureLog.from_counts([1, 2, 2, 4, 5, 7, 9]))}
    plain = fits["goel-okumoto"]
    assert (plain.status, plain.note, plain.total, plain.parameters["a"]) == (
        "boundary",
        "no finite total",
        None,
        None,
    )
    assert fits["jelinski-moranda"].note == "no finite total"
    assert fits["moranda-geometric"].status == "not-applicable"
    assert growth.fit(NTDS, "ssd").note == "k not identifiable"
    assert "time 0" in growth.fit(FailureLog.from_times([0, 1, 2, 5]), "weibull").note


def test_one_models_failure_does_not_stop_the_others(monkeypatch):
    def broken(*_):
        raise FloatingPointError("broken")

    monkeypatch.setitem(growth.MODELS, "duane", replace(growth.MODELS["duane"], _parameters=broken))
    *others, last = growth.fit_all(NTDS)
    assert (last.name, last.status, last.note) == ("duane", "failed", "broken")
    assert all(fit.aic for fit in others)


counts_logs = st.lists(st.integers(0, 30), min_size=1, max_size=12).map(FailureLog.from_counts)
times_logs = st.lists(st.integers(0, 50), min_size=1, max_size=12).map(
    lambda times: FailureLog.from_times(times, end_time=60)
)


@settings(max_examples=15)
@given(counts_logs | times_logs)
def test_any_log_gets_a_status_and_no_total_below_its_failures(log):
    for fit in growth.fit_all(log):
        assert fit.status in ("converged", "boundary", "not-applicable")
        assert fit.total is None or fit.total >= log.failures * (1 - 1e-6)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: FailureLog.from_times([1, -2]), "entry 2"),
        (lambda: FailureLog.from_times([1, 5], end_time=3), "before the log's last entry"),
        (lambda: FailureLog.from_counts([1.5]), "whole"),
        (lambda: FailureLog.from_counts([1, 2], interval_ends=[2, 2]), "rise"),
        (lambda: growth.fit(NTDS, "magic"), "one of ssd, jelinski-moranda"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
