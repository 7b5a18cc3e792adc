"""Forecast the later parts of real logs from their earlier parts, beside rivals.

Without --logs, on Musa's 16 and nine other logs. docs/forecasts.md explains the scores.
"""

import argparse
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from unittest.mock import patch

import learn_kinds
import learn_priors
import numpy as np
import pandas as pd
import real_logs
import rivals
from real_logs import Case

from reliability_lib import growth
from reliability_lib.growth import datasets, forecasting
from reliability_lib.growth._forecast import _drawing, _estimates, _priors
from reliability_lib.growth._forecast._file_facts import FileFacts

SHARES = (0.5, 0.7)
SCORES = ["error", "coverage", "interval score"]
RULES = {
    "half the last quarter's rate": rivals.rule(1 / 4, 1 / 2),
    "the last quarter's rate": rivals.rule(1 / 4),
    "no more failures": rivals.rule(1, 0),
}


def other_logs():
    """NTDS, and the logs that pysrat ships besides Musa's."""
    logs = {"ntds": datasets.ntds()}
    for folder in ("dmetrics", "smetrics"):
        for path in sorted((files("pysrat") / "datasets" / folder).iterdir(), key=str):
            table = pd.read_csv(path)
            if "fault" in table:
                logs[path.name] = growth.read_log(table, shape="counts", column="fault").log
    return logs


def ours(drift=forecasting.DRIFT, prior="auto"):
    def predict(seen, horizons):
        return growth.forecast(seen, drift=drift, prior=prior).failures_within(horizons)

    return predict


def shares(expected, lower, upper, actual, so_far):
    """Score forecasts in shares of the failures up to the horizon."""
    total = so_far + actual
    missed_by = np.maximum(lower - actual, actual - upper).clip(0)
    return {
        "error": abs(expected - actual) / total,
        "coverage": missed_by == 0,
        "interval score": (upper - lower + 20 * missed_by) / total,
    }


def score(cases, method):
    """Score each case by `method(case)`."""
    tables = []
    for case in cases:
        columns = shares(*method(case)(case.seen, case.horizons), case.actual, case.seen.failures)
        horizon = ["a quarter", "to the end"][-len(case.actual) :]
        table = pd.DataFrame(columns)
        tables.append(table.assign(family=case.family, origin=case.origin, horizon=horizon))
    return pd.concat(tables)


def backtest(logs, predict):
    """Forecast to the end of each log, from each of `SHARES` of its time."""
    cases = []
    for name, log in logs.items():
        for share in SHARES:
            seen = log.until(share * log.end_time)
            if seen.failures >= 3:
                rest = np.array([[log.end_time - seen.end_time], [log.failures - seen.failures]])
                cases.append(Case(name, "", name, round(100 * share), seen, *rest))
    return score(cases, lambda case: predict)


def left_out(training, fitter=None):
    """Return methods that refit their constants without the family of the case at hand.

    `auto` is among them if there is a `learn_kinds.Fitter` for it.
    """

    def of(group, without=None):
        return [case for case in training if case.group == group and case.family != without]

    sample = cache(lambda group: learn_priors.Sample(of(group)))
    fitted = cache(lambda group, without: learn_priors.fit(sample(group), without))
    weighing = cache(lambda community: fitter.fit(community))
    regression = cache(lambda group, family: rivals.regression(of(group, family)))

    def learned(case, constants, prior):
        own = {case.group: fitted(case.group, case.family)}
        refitted = replace(constants, ending=constants.ending | own)

        def predict(seen, horizons):
            with patch.object(_priors, "learned", lambda: refitted):
                futures = _drawing.draw_futures(seen, prior, FileFacts())
            return _estimates.quantiles(futures.counts(horizons / seen.end_time))

        return predict

    methods = {
        "its group's prior, family left out": lambda c: learned(c, _priors.learned(), c.group),
        "direct regression, family left out": lambda c: regression(c.group, c.family),
    }
    if fitter:
        methods["auto, family left out"] = lambda c: learned(c, weighing(c.community), "auto")
    return methods


def report(title, results):
    print(f"\n{title}, {len(next(iter(results.values())))} cases")
    means = pd.DataFrame({name: table[SCORES].mean() for name, table in results.items()}).T
    means["error by family"] = [
        table.groupby("family")["error"].mean().mean() for table in results.values()
    ]
    print(means.round(3).to_string(), flush=True)


def on_folder(folder, trackers, others, refit, keep):
    training, cases = real_logs.training_cases(folder), real_logs.backtest_cases(folder, keep)
    enough = all(len({c.family for c in training if c.group == g}) > 1 for g in _priors.ENDING)
    methods = {}
    if refit and enough:
        ending = _priors.learned().ending
        fitter = trackers and learn_kinds.Fitter(learn_kinds.lessons(folder, trackers), ending)
        methods = left_out(training, fitter)
    methods["its group's prior, as shipped"] = lambda case: ours(prior=case.group)
    methods |= {name: lambda case, predict=predict: predict for name, predict in others.items()}
    for group in _priors.ENDING:
        if chosen := [case for case in cases if case.group == group]:
            results = {name: score(chosen, method) for name, method in methods.items()}
            report(group, results)
            name, first = next(iter(results.items()))
            print(f"\nIntervals that hold, for {name}")
            print(first.pivot_table("coverage", "horizon", "origin").round(2))


def on_bundled(others):
    collections = {
        "Musa's daily counts": {name: datasets.musa(name) for name in datasets.MUSA},
        "Musa's failure times": {name: datasets.musa(name, "times") for name in datasets.MUSA},
        "Other projects": other_logs(),
    }
    methods = {"test-phase": ours(prior="test-phase")} | others
    for title, logs in collections.items():
        report(title, {name: backtest(logs, predict) for name, predict in methods.items()})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=Path, metavar="DIR", help="a folder; see real_logs.py")
    parser.add_argument("--trackers", type=Path, metavar="DIR", help="needed to refit auto")
    parser.add_argument("--cache", type=Path, metavar="FILE", help="keeps pysrat's slow results")
    parser.add_argument("--keep", type=float, default=1, help="thin the logs to this share")
    parser.add_argument("--no-pysrat", action="store_true")
    parser.add_argument("--no-refit", action="store_true", help="test only the shipped constants")
    options = parser.parse_args()
    others = {"auto, as shipped": ours(), "flat": ours(prior="flat")} | RULES
    if not options.no_pysrat:
        others["pysrat"] = rivals.pysrat(options.cache)
    if options.logs:
        on_folder(options.logs, options.trackers, others, not options.no_refit, options.keep)
    else:
        on_bundled(others)


if __name__ == "__main__":
    main()
