import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean

from reliability_lib import InputError, growth, ssd
from reliability_lib.growth import FailureLog, comparison, datasets, maevsky
from reliability_lib.growth.models import MAEVSKY_MODELS


def exact_log(k, days, count="removed"):
    curves = ssd.solve(initial_defects=1e6, removal_rate=0.1, k=k, days=np.arange(days + 1))
    return FailureLog.from_counts(np.diff(getattr(curves, count).round()))


def test_the_bundled_logs_agree_in_both_forms():
    assert [datasets.musa(name).failures for name in datasets.MUSA] == [
        datasets.musa(name, "times").failures for name in datasets.MUSA
    ]
    assert (datasets.ntds().failures, datasets.ntds().until(250).failures) == (34, 26)


def test_a_log_is_cut_where_its_rate_changes_and_nowhere_else():
    counts = np.random.default_rng(0).poisson(np.repeat([2, 12, 4], [30, 25, 45]))
    found = comparison.pieces(FailureLog.from_counts(counts))
    assert [piece.end_time for piece in found] == pytest.approx([30, 25, 45], abs=1)
    assert np.concatenate([piece.counts for piece in found]).tolist() == counts.tolist()


def test_the_ratios_match_an_independent_prototype():
    table = comparison.scores(map(datasets.musa, datasets.MUSA), method="lsq")
    ratios = table.div(table["ssd"], axis=0).apply(gmean)
    expected = {
        "goel-okumoto": 1.31,
        "musa-okumoto": 1.31,
        "s-shaped": 1.15,
        "duane": 1.05,
        "weibull": 0.54,
    }
    assert ratios[list(expected)].to_dict() == pytest.approx(expected, abs=0.01)


def test_each_average_picks_its_own_best_rival():
    rivals = pd.DataFrame({"erratic": [0.5, 80], "even": [3, 30], "unfitted": [0.1, np.nan]})
    assert list(comparison.best_rival(rivals, pd.Series([1, 10])).values()) == pytest.approx(
        [2, 3, 3]
    )


def test_the_leads_by_hand():
    squares = pd.DataFrame(50.0, index=[0, 1], columns=list(MAEVSKY_MODELS))
    squares = squares.assign(ssd=[1, 10], weibull=[0.5, 5], duane=[1, 40], **{"s-shaped": [3, 30]})
    likelihood = 2 * squares.assign(**{"moranda-geometric": np.nan})
    leads = comparison.leads(squares, likelihood)
    # Duane's three averages are 2, 2.5 and 41/11; by the last the S-shaped model's 3 is better.
    assert leads.to_numpy() == pytest.approx(np.array([[0.5, 0.5, 1], [2, 2, 6], [3, 3, 6]]))
    with pytest.raises(InputError, match="a column for each"):
        comparison.leads(squares.drop(columns="weibull"), likelihood)


@pytest.mark.parametrize("method", ["lsq", "mle"])
def test_the_stored_errors_are_what_the_library_measures(method):
    log = datasets.musa("sys5")
    last_sixth = FailureLog.from_counts(log.counts[5 * len(log.counts) // 6 :])
    stored = comparison.measured_errors(method).loc["Musa's", "in six", "sys5"]
    fitted = comparison.scores([last_sixth], method=method, measure="mse")
    assert stored.iloc[-1].to_numpy() == pytest.approx(fitted.iloc[0], rel=1e-3, nan_ok=True)


def test_ssd_never_fits_worse_than_the_exponential_that_it_contains():
    stored = comparison.measured_errors("lsq")
    assert (stored["ssd"] <= stored["goel-okumoto"] * 1.0001).all()
    assert stored.index.equals(comparison.measured_errors("mle").index)


def test_a_fit_by_likelihood_can_be_scored_by_its_squared_error():
    log = datasets.musa("sys3")
    table = comparison.scores([log], method="mle", models=["duane"], measure="mse")
    misses = growth.fit(log, "duane").mean(log.times) - log.cumulative
    assert table["duane"].item() == pytest.approx(np.mean(misses**2))
    with pytest.raises(InputError, match="measure"):
        comparison.scores([log], method="mle", measure="name")


def test_the_true_model_predicts_its_own_end():
    errors = comparison.held_out_errors(
        [exact_log(0.6, 60)], training_share=0.5, method="mle"
    ).iloc[0]
    assert errors["ssd"] < 1e-4 < errors["goel-okumoto"]


def test_the_profile_is_the_likelihood_ratio():
    log = exact_log(0.6, 60)
    profile = comparison.profile_k(log, [0, 0.3, 0.6, 0.9, 1, 1.2])
    wider, plain = (growth.fit(log, name).log_likelihood for name in ("ssd", "goel-okumoto"))
    assert profile.argmin() == 2
    assert profile[0] == pytest.approx(2 * (wider - plain), rel=1e-4)


def test_the_subtangent_by_hand():
    # The subtangents are (14 - 8) / 4 and (14 - 12) / 2.
    guess = maevsky.first_guess(FailureLog.from_counts([8, 4, 2]))
    assert guess.removal_rate == pytest.approx(1 / 1.25)
    assert guess.initial_defects == pytest.approx(
        np.mean([8, 12, 14] / (1 - np.exp(-0.8 * np.arange(1, 4))))
    )


def test_his_refinement_stops_where_no_single_coefficient_can_gain():
    log = datasets.musa("sys3")
    found = maevsky.refine(log)
    end = np.array([found.initial_defects, found.removal_rate, found.k * found.removal_rate])
    for total, a1, a2 in end * (1 + 0.01 * np.vstack([np.eye(3), -np.eye(3)])):
        curve = ssd.solve(initial_defects=total, removal_rate=a1, k=a2 / a1, days=log.times).removed
        assert np.mean((curve - log.cumulative) ** 2) >= found.mse
    assert growth.fit(log, "ssd", method="lsq").mse < found.mse < maevsky.first_guess(log).mse


def test_a_loose_precision_stops_after_the_one_pass_of_steps_2_to_4():
    log = exact_log(0.5, 40)
    guess = maevsky.first_guess(log)
    point = {"a2": 0, "total": guess.initial_defects, "a1": guess.removal_rate}
    steps = {"a2": 0.15 * point["a1"], "total": point["total"] / 10, "a1": point["a1"] / 10}

    def error(a2, total, a1):
        curve = ssd.solve(initial_defects=total, removal_rate=a1, k=a2 / a1, days=log.times)
        return np.mean((curve.removed - log.cumulative) ** 2)

    for name, step in steps.items():  # along each line the error has one dip
        moves = range(11) if name == "a2" else range(-5, 6)
        line = [point | {name: point[name] + move * step} for move in moves]
        point = min(line, key=lambda each: error(**each))
    assert maevsky.refine(log, precision=guess.mse).mse == pytest.approx(error(**point))


def test_the_refinement_stops_at_its_precision_or_as_near_as_it_gets():
    log = datasets.musa("sys3")
    best = maevsky.refine(log)
    assert best.mse < maevsky.refine(log, precision=1.2 * best.mse).mse <= 1.2 * best.mse
    assert maevsky.refine(log, precision=0) == best
    with pytest.raises(InputError, match="precision"):
        maevsky.refine(log, precision=-1)


@pytest.mark.parametrize("method", ["mle", "lsq"])
@pytest.mark.parametrize("k", [0.2, 0.6, 0.95, 1, 1.3])
def test_mishchenkos_count_gives_back_its_parameters(k, method):
    fit = comparison.fit_detected(exact_log(k, 60, "detected"), method=method)
    assert fit.parameters == pytest.approx({"F0": 1e6, "A1": 0.1, "k": k}, rel=2e-3)


@pytest.mark.parametrize("name", ["sys3", "sys27", "ss1b"])
def test_no_curve_on_a_grid_beats_the_fit_of_mishchenkos_count(name):
    log = datasets.musa(name)
    days = np.outer(np.geomspace(0.05, 100, 60), log.times / log.end_time)
    least = np.inf
    for k in np.linspace(0, 1.5, 61):
        shapes = ssd.solve(initial_defects=1, removal_rate=1, k=k, days=days).detected
        scaled = shapes * (shapes @ log.cumulative / (shapes**2).sum(axis=1))[:, None]
        least = min(least, ((scaled - log.cumulative) ** 2).mean(axis=1).min())
    assert 0.9 * least < comparison.fit_detected(log, method="lsq").mse <= least


def test_mishchenkos_count_has_the_poisson_likelihood_of_failure_times():
    log = datasets.musa("sys3", "times")
    fit = comparison.fit_detected(log)
    total, rate, k = fit.parameters.values()
    days = np.append(log.times, log.end_time)
    curves = ssd.solve(initial_defects=total, removal_rate=rate, k=k, days=days)
    expected = np.log(rate * curves.outgoing[:-1]).sum() - curves.detected[-1]
    assert fit.log_likelihood == pytest.approx(expected)


@pytest.mark.parametrize(
    "call",
    [
        maevsky.first_guess,
        maevsky.refine,
        comparison.pieces,
        comparison.fit_detected,
        lambda wrong: comparison.profile_k(wrong, [0.5]),
        lambda wrong: comparison.scores([wrong], method="lsq"),
        lambda wrong: comparison.held_out_errors([wrong], training_share=0.5, method="lsq"),
    ],
)
def test_anything_but_a_log_is_refused(call):
    with pytest.raises(InputError, match="FailureLog"):
        call([3, 2, 1])
