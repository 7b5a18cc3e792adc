"""The backtest and the refit of the forecast's constants, in benchmarks/."""

import tomllib
from dataclasses import astuple

import backtest
import backtest_exports
import learn_kinds
import learn_priors
import numpy as np
import open_bugs
import pandas as pd
import pytest
import real_logs
import rivals
import tracker_exports
from scipy import stats

from reliability_lib.growth import FailureLog, datasets
from reliability_lib.growth._forecast import _candidates, _priors
from reliability_lib.growth._forecast._priors import Prior


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Releases that die suddenly in their second half, and test phases that go on steadily."""
    folder, generator = tmp_path_factory.mktemp("logs"), np.random.default_rng(0)
    weeks, rows = np.arange(1, 41), []
    for index in range(8):
        group = _priors.ENDING[index % 2]
        rates = 5 * ((weeks < 12 + index) | (group == "test-phase"))
        table = pd.DataFrame({"T": weeks, "FC": generator.poisson(rates)})
        table.to_csv(folder / f"{index}.csv", index=False)
        rows.append((f"{index}.csv", group, f"family {index}", "simulated", "nowhere"))
    columns = ["file", "group", "family", "collector_credit", "source_repo"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "manifest.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def trackers(tmp_path_factory):
    """Projects of three years at a steady rate, with a new version each year."""
    folder, generator = tmp_path_factory.mktemp("trackers"), np.random.default_rng(0)
    rows = []
    for index in range(2):
        days = np.sort(generator.uniform(0, 1095, 300))
        created = pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D").round("min")
        bugs = {"created": created, "resolved": created + pd.Timedelta(days=30)}
        bugs |= {"resolution": "fixed", "version": (days // 365).astype(int) + 1}
        pd.DataFrame(bugs).to_csv(folder / f"{index}.csv", index=False)
        rows.append((f"{index}.csv", f"team {index}", "2020-01-01", "2022-12-30", "simulated", "x"))
    columns = ["file", "community", "usable_from", "usable_to", "collector_credit", "source_repo"]
    manifest = pd.DataFrame(rows, columns=columns).assign(backlog=True)
    manifest.to_csv(folder / "manifest.csv", index=False)
    return folder


def test_an_export_holds_nothing_of_what_came_later(trackers):
    export = next(tracker_exports.exports(trackers))
    table, created = export.table(), export.bugs["created"]
    assert max(table["created"].max(), table["resolved"].max()) < export.cut
    assert table["resolved"].isna().sum() == export.new_bugs([-30])[0] > 0
    assert export.new_bugs([export.days_left])[0] == len(created) - len(table)


def test_the_rule_and_the_default_see_the_same_log_and_no_later_date(trackers):
    export = next(tracker_exports.young_exports(trackers))
    # It is made a week after the last date that it holds, and cannot know that.
    cut = export.cut + pd.Timedelta(days=7)
    bugs = export.table().assign(fixer="named later")
    late = export._replace(cut=cut, bugs=bugs)
    blind, told = (backtest_exports.read(late, told_the_day=each) for each in (False, True))
    assert blind.log.end_time <= told.log.end_time - 7
    assert blind.reports.assignees is None
    last_days = blind.log.counts[-10:].sum()
    assert backtest_exports.as_lately(10)(late, np.array([20]))[0][0] == pytest.approx(
        2 * last_days
    )


def test_on_steady_projects_the_default_answer_holds_and_gives_no_total(trackers):
    cases = [(each, each.horizons) for each in tracker_exports.exports(trackers)]
    shipped, method = _priors.learned(), backtest_exports.default_answer()
    scores = backtest_exports.score(cases, {"default": method}, lambda community: shipped)
    assert scores["hold"].mean() >= 0.85
    assert abs(scores["bias"].mean()) < 0.15
    assert not scores["total stated"].any()


def test_the_backtest_of_open_bugs_scores_a_rule_as_by_hand(trackers, monkeypatch, capsys):
    monkeypatch.setattr(open_bugs, "RIVAL_CONSTANTS", open_bugs.RIVAL_CONSTANTS[:2])
    export = next(tracker_exports.exports(trackers))
    table = pd.concat(open_bugs.trials(export)).set_index(["method", "days"])
    now, then = export.new_bugs([-30, 30])  # each of these bugs is open for 30 days
    assert table.loc[("unchanged", 30), "bias"] == pytest.approx(np.log1p(now) - np.log1p(then))
    open_bugs.main(trackers)
    assert "cases from 2 projects" in capsys.readouterr().out


def test_a_community_left_out_does_not_shape_the_weights(folder, trackers):
    lessons, ending = learn_kinds.lessons(folder, trackers)[::4], _priors.learned().ending
    altered = [
        each._replace(actual=0 * each.actual) if each.community == "team 0" else each
        for each in lessons
    ]
    one, other = (learn_kinds.Fitter(each, ending) for each in (lessons, altered))
    assert one.fit("team 0") == other.fit("team 0")
    assert one.fit() != other.fit()


def test_on_musas_logs_the_forecast_beats_a_simple_rule():
    logs = {name: datasets.musa(name) for name in datasets.MUSA}
    ours, rule = (backtest.backtest(logs, each) for each in (backtest.ours(), rivals.rule(1 / 4)))
    assert len(ours) == 32
    assert ours["error"].mean() <= min(0.17, rule["error"].mean())
    assert ours["coverage"].mean() >= 0.8


def test_a_rule_is_scored_as_by_hand(folder):
    case = real_logs.backtest_cases(folder)[0]
    counts = pd.read_csv(folder / "0.csv")["FC"]
    assert (case.seen.end_time, case.horizons.tolist()) == (12, [3, 28])
    scores = backtest.score([case], lambda case: rivals.rule(1 / 4, 1 / 2))
    missed = abs(counts[9:12].sum() / 2 - counts[12:15].sum())
    assert scores["error"].iloc[0] == pytest.approx(missed / counts[:15].sum())


def test_a_static_level_has_the_multinomial_likelihood():
    counts = np.array([9, 8, 6, 5, 3])
    table = _candidates.candidates(FailureLog.from_counts(counts))
    chosen = ~_candidates.LONG_TAIL & (abs(_candidates.LOG_AGE) < 1)
    shape, age = (
        np.exp(each[chosen, None]) for each in (_candidates.LOG_SHAPE, _candidates.LOG_AGE)
    )
    masses = np.diff(
        stats.weibull_min.cdf(np.arange(6) / 5 * age * np.log(2) ** (1 / shape), shape)
    )
    expected = np.log(masses / masses.sum(axis=1, keepdims=True)) @ counts
    assert table.dispersion == 1
    assert np.ptp(table.evidence[0, 0, chosen] - expected) < 1e-6


def test_the_refit_learns_what_the_logs_hold(folder, trackers, tmp_path, monkeypatch):
    out = tmp_path / "priors.toml"
    words = ["learn_priors.py", "--logs", folder, "--trackers", trackers, "--out", out]
    monkeypatch.setattr("sys.argv", list(map(str, words)))
    learn_priors.main()
    written, shipped = (tomllib.loads(path.read_text()) for path in (out, _priors.FILE))
    assert {name: list(keys) for name, keys in written.items()} == {
        name: list(keys) for name, keys in shipped.items()
    }
    assert written["release"]["fade"] > written["test-phase"]["fade"]
    assert written["auto"]["release"]["one_version"] > 0 > written["auto"]["test-phase"]["span"]
    assert "simulated (4 from nowhere)" in out.read_text()


def test_the_gradient_is_the_slope_of_the_score(folder):
    cases = real_logs.training_cases(folder)[:10]
    sample = learn_priors.Sample(cases)
    loss, point = sample.loss(list(range(10))), np.array(astuple(Prior()))
    slopes = [
        (loss(Prior(*(point + step).tolist()))[0] - loss(Prior(*(point - step).tolist()))[0]) / 0.02
        for step in 0.01 * np.eye(len(point))
    ]
    assert loss(Prior())[1] == pytest.approx(slopes, rel=0.05, abs=2e-4)


def test_a_family_left_out_does_not_shape_its_own_forecast(folder):
    training = [case for case in real_logs.training_cases(folder) if case.origin in (30, 50)]
    case = training[0]
    altered = [
        each._replace(actual=each.actual + 500) if each.family == case.family else each
        for each in training
    ]
    one, other = (backtest.left_out(cases) for cases in (training, altered))
    for name in one:
        forecasts = [methods[name](case)(case.seen, case.horizons) for methods in (one, other)]
        assert np.array_equal(*forecasts), name
