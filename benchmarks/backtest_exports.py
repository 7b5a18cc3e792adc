"""Forecast whole projects and single releases by a user's path: an export, and the default answer.

Each community is forecast with constants fitted without it. docs/forecasts.md explains the scores.
"""

import argparse
from functools import cache, lru_cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import backtest
import learn_kinds
import learn_priors
import numpy as np
import pandas as pd
import real_logs
import rivals
import tracker_exports

from reliability_lib import growth
from reliability_lib.growth._forecast import _priors

# These columns show a bug as it was at last, which an earlier export could not have known.
KNOWN_LATER = ("resolution", "severity", "fixer")
PYSRAT_BINS = 40  # it would take minutes over a log of daily counts


@lru_cache(maxsize=3)  # the methods that are told the same share one reading
def _read(text, end):
    return growth.read_log(text, end=end)


def read(export, without=(), told_the_day=False):
    """Return the export as read with no option, or with only the day it was made as `--end`."""
    return _read(export.csv([*KNOWN_LATER, *without]), export.last_day if told_the_day else None)


def default_answer(without=(), told_the_day=False):
    """Return the method that gives the default forecast, for an export less some columns."""

    def predict(export, horizons):
        found = growth.forecast(read(export, without, told_the_day))
        return found.failures_within(horizons), found.remaining.upper

    return predict


def as_lately(days, factor=1, told_the_day=False):
    """Return the rule that carries on at `factor` times the rate of the log's last days.

    Without `days` it takes the last quarter of the log.
    """

    def predict(export, horizons):
        log = read(export, told_the_day=told_the_day).log
        share = min(days / log.end_time, 1) if days else 1 / 4
        return rivals.rule(share, factor)(log, horizons), None

    return predict


def on_bare_counts(rival):
    """Return the method that shows a rival the counts up to the day of the export."""

    def predict(export, horizons):
        daily = export.daily()
        ends = np.unique(np.linspace(0, daily.end_time, PYSRAT_BINS + 1)[1:].round())
        counts = np.diff(daily.cumulative[ends.astype(int) - 1], prepend=0)
        return rival(growth.FailureLog.from_counts(counts, interval_ends=ends), horizons), None

    return predict


def constants_without(logs, trackers):
    """Return the function from a community to the constants fitted on everything else."""
    fitter = learn_kinds.Fitter(learn_kinds.lessons(logs, trackers), _priors.learned().ending)

    @cache
    def constants(community):
        found = fitter.fit(community)
        if community == "apache":  # the shipped release prior was learned from its releases
            found.ending.update(release=_release_prior(trackers, without=community))
        return found

    return constants


def _release_prior(trackers, without):
    with TemporaryDirectory() as folder:
        rows = []
        for release in tracker_exports.releases(trackers):
            if release.community != without:
                weekly = release.daily().counts.reshape(-1, 7).sum(axis=1)
                table = pd.DataFrame({"T": np.arange(len(weekly)) + 1, "FC": weekly})
                table.to_csv(Path(folder, name := f"{len(rows)}.csv"))
                rows.append({"file": name, "group": "release", "family": release.community})
        pd.DataFrame(rows).to_csv(Path(folder, "manifest.csv"))
        return learn_priors.fit(learn_priors.Sample(real_logs.training_cases(folder)))


def score(cases, methods, constants, of_releases=False):
    """Return a row for each export, horizon and method. The horizons run from the export's day.

    A release's errors are shares, as in backtest.py.
    """
    tables = []
    for export, horizons in cases:
        actual, ever = export.new_bugs(horizons), export.new_bugs([export.days_left])[0]
        for name, predict in methods.items():
            with patch.object(_priors, "learned", partial(constants, export.community)):
                quantiles, limit = predict(export, horizons)
            if of_releases:
                columns = backtest.shares(*quantiles, actual, len(export.table()))
            else:
                columns = tracker_exports.scores(*quantiles, actual) | {"days": horizons}
            columns["total stated"] = limit is not None
            columns["total exceeded"] = limit is not None and ever > limit
            where = {"method": name, "community": export.community, "project": export.project}
            tables.append(pd.DataFrame(columns | where))
    return pd.concat(tables)


def report(title, table):
    """Print the scores, averaged within each project and then over the projects."""
    projects = table.groupby(["method", "community", "project"], sort=False).mean()
    cases, count = (len(each) // table["method"].nunique() for each in (table, projects))
    print(f"\n{title}: {cases} cases from {count} logs")
    means = projects.drop(columns="days", errors="ignore").groupby("method", sort=False).mean()
    print(means.round(3).to_string())
    errors = projects["error"].groupby(["method", "community"], sort=False).mean()
    print(errors.unstack(sort=False).round(2).to_string(), flush=True)
    if "days" in table:
        held = table.groupby(["method", "days", "project"], sort=False)["hold"].mean()
        print("Intervals that hold, by days ahead:")
        print(held.groupby(["method", "days"]).mean().unstack().round(3).to_string(), flush=True)


def methods_beside(rule, days, factor=1):
    """Return the default and a simple rule, each with and without the day of the export."""
    return {
        "default": default_answer(),
        rule: as_lately(days, factor),
        "default, without the version column": default_answer(["version"]),
        "default, told the day": default_answer(told_the_day=True),
        f"{rule}, told the day": as_lately(days, factor, told_the_day=True),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trackers", type=Path, required=True, metavar="DIR")
    parser.add_argument("--logs", type=Path, required=True, metavar="DIR")
    parser.add_argument("--cache", type=Path, metavar="FILE", help="keeps pysrat's slow results")
    parser.add_argument("--no-pysrat", action="store_true")
    options = parser.parse_args()
    constants = constants_without(options.logs, options.trackers)
    peer = {}
    if not options.no_pysrat:
        peer["pysrat, told the day"] = on_bare_counts(rivals.pysrat(options.cache))

    for title, exports, days, others in (
        ("A project's first months", tracker_exports.young_exports, 30, {}),
        ("The last months of an older project", tracker_exports.short_exports, 30, {}),
        ("Whole projects", tracker_exports.exports, 91, peer),
    ):
        cases = [(each, each.horizons) for each in exports(options.trackers)]
        methods = methods_beside(f"as in the last {days} days", days) | others
        report(title, score(cases, methods, constants))
    releases = tracker_exports.release_exports(options.trackers)
    methods = methods_beside("half the last quarter's rate", None, 1 / 2) | peer
    report("Single versions", score(releases, methods, constants, of_releases=True))


if __name__ == "__main__":
    main()
