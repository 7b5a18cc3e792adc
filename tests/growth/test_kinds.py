"""The ongoing prior, the weighing of the three kinds, and forecasts by group."""

from dataclasses import astuple, replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reliability_lib import InputError, growth
from reliability_lib.growth import FailureLog
from reliability_lib.growth._forecast import _kinds, _priors
from reliability_lib.views import report

START = datetime(2020, 1, 1)


def daily(counts):
    return FailureLog.from_counts(counts, unit="days", start=START)


def export(versions, seed=0):
    """Each version, from its day of release, brings 120 bugs that die away in some months."""
    generator = np.random.default_rng(seed)
    days = np.concatenate([day + generator.gamma(2, 35, 120) for day in versions.values()])
    table = pd.DataFrame(
        {
            "Created": (START + pd.to_timedelta(days, "D")).strftime("%Y-%m-%d"),
            "Affects Version": np.repeat(list(versions), 120),
            "Component": generator.choice(["<b>$UI$", "Core", "Core; Docs"], len(days)),
        }
    )
    return table.sort_values("Created")


PROJECT = export({"v1": 0, "v2": 200, "v3": 400, "v9": 600, "v10": 800})
END = "2022-06-01"


def assess(table, end=END, where=None, **questions):
    return growth.assess(growth.read_log(table, end=end, where=where), rank=False, **questions)


def test_an_ongoing_forecast_of_a_constant_rate_holds_the_poisson_interval():
    log = daily(np.random.default_rng(0).poisson(3, 1000))
    new = growth.forecast(log, prior="ongoing", horizon=91).new_failures
    lower, upper = stats.poisson.interval(0.9, 3 * 91)
    assert new.expected == pytest.approx(3 * 91, rel=0.1)
    assert lower / 1.5 < new.lower <= lower and upper <= new.upper < 1.5 * upper


def test_a_rate_that_has_wandered_is_followed_and_gets_a_wider_interval():
    generator = np.random.default_rng(0)
    wandered = np.repeat([1, 8, 2, 12, 1, 6, 15, 3], 120)
    calm, wild = (
        growth.forecast(daily(generator.poisson(rates)), prior="ongoing", horizon=30).new_failures
        for rates in (np.full(960, 3), wandered)
    )
    assert wild.expected == pytest.approx(90, rel=0.2)
    assert np.ptp(astuple(wild)) > 1.5 * np.ptp(astuple(calm))


def test_a_whole_project_gets_no_total_and_no_date_though_its_rate_has_fallen():
    found = assess(export({"a": 0, "b": 60, "c": 120, "d": 400, "e": 800}), target_intensity=0.01)
    assert found.phase.name not in ("rising", "steady")
    assert found.forecast.prior == "ongoing"
    assert astuple(found.forecast.remaining) == (None, None, None)
    assert found.forecast.decision.wait is found.forecast.time_to_target.expected is None
    _, many, _, advice = found.summary()
    assert "no sign of running out" in many and "in the next 91 days" in many
    assert "Affects Version=e" in advice
    assert found.as_dict()["forecast"]["horizon"] == pytest.approx(found.log.end_time / 4, rel=0.05)


def test_one_version_of_it_gets_a_total_that_holds_the_truth():
    found = assess(PROJECT, end="2021-07-01", where="Affects Version=v3")
    remaining = found.forecast.remaining
    assert found.forecast.prior == "release"
    assert remaining.lower <= 120 - found.log.failures <= remaining.upper < 120
    assert "of one version" in found.prior_sentence()


def test_each_sign_moves_the_weights_its_way():
    def weight(kind, log, **known):
        return growth.forecast(log, **known).kinds.get(kind, 0)

    steady = daily(np.random.default_rng(0).poisson(1, 400))
    several, unknown, one = (weight("release", steady, one_version=x) for x in (False, None, True))
    assert several < unknown < one
    years = replace(steady, times=10 * steady.times, end_time=4000.0)
    assert weight("ongoing", years) > weight("ongoing", steady) > 0.5
    hump = daily(np.random.default_rng(0).poisson(5 * stats.gamma.pdf(np.arange(400) / 40, 3)))
    assert weight("release", hump) > 2 * weight("release", steady)


def test_a_mixture_lies_between_its_kinds():
    log = daily(np.random.default_rng(0).poisson(np.linspace(3, 2, 400)))
    mixed = growth.forecast(log)
    medians = [growth.forecast(log, prior=kind).new_failures.expected for kind in mixed.kinds]
    assert len(medians) == 3 and sum(mixed.kinds.values()) == pytest.approx(1)
    assert min(medians) < mixed.new_failures.expected < max(medians)
    assert mixed.endless_weight == pytest.approx(mixed.kinds["ongoing"], abs=0.001)


def test_a_group_is_forecast_as_its_own_rows_would_be_to_the_exports_end():
    found = assess(PROJECT, by="version", horizon=60)
    listed = found.as_dict()["groups"]
    assert [each["name"] for each in listed] == ["v10", "v9", "v3", "v2", "v1"]
    for group in listed[::2]:
        alone = assess(PROJECT, where=f"Affects Version={group['name']}", horizon=60).as_dict()
        assert group["failures"] == alone["data"]["failures"]
        assert group["forecast"].items() <= alone["forecast"].items()
    assert listed[-1]["forecast"]["expected"] == 0 < listed[0]["forecast"]["expected"]


def test_the_latest_versions_are_shown_unasked():
    found = assess(PROJECT)
    assert [row[0] for row in found.breakdown()[1:]] == ["v10", "v9", "v3"]
    assert found.as_dict()["groups"] is None
    assert not assess(PROJECT, where="Affects Version=v3").breakdown()


def test_a_bug_is_in_each_group_that_it_lists_and_their_names_stay_text():
    table = PROJECT.reset_index(drop=True)
    table.loc[0, "Component"] = ""
    found = assess(table, end=None, by="component")
    sizes = {each.name: each.log.failures for each in found.groups}
    assert sizes["Core"] == table["Component"].str.contains("Core").sum() > sizes["Docs"]
    assert found.breakdown()[-1][:3] == ("(blank)", "1", "too few to tell")
    assert len(report.breakdown_chart(found).panels) == 4
    page = report.page(found, "log")
    assert "&lt;b&gt;$UI$" in page and "<b>$UI$" not in page


def test_groups_that_cannot_be_made_are_refused():
    with pytest.raises(InputError, match="no column 'Team'"):
        assess(PROJECT, by="Team")
    with pytest.raises(InputError, match="at most 200 values"):
        assess(PROJECT.assign(Title=range(len(PROJECT))), by="Title")
    with pytest.raises(InputError, match="one dated row for each bug"):
        growth.assess(daily([5, 4, 3]), by="version")


def test_a_slight_doubt_of_an_end_goes_to_the_kind_that_ends_slowest(monkeypatch):
    def with_odds(release, test_phase):
        """Return the weights, if nothing counts but these odds against an ongoing project."""
        auto = {
            kind: dict.fromkeys(_kinds.FEATURES, 0) | {"constant": np.log(odds)}
            for kind, odds in zip(_priors.ENDING, (release, test_phase), strict=True)
        }
        monkeypatch.setattr(_priors, "learned", lambda: replace(shipped, auto=auto))
        return growth.forecast(daily([5, 4, 3, 2, 1])).kinds

    shipped = _priors.learned()
    assert with_odds(3, 1) == pytest.approx({"release": 3 / 5, "test-phase": 2 / 5})
    assert with_odds(1, 0.5) == pytest.approx({"release": 0.4, "test-phase": 0.2, "ongoing": 0.4})
