"""A folder of whole projects, and the exports that the backtests cut from them.

The folder holds one file a project, with the columns `created`, `resolved`, `resolution`,
`version`, `severity` and `fixer`, and `manifest.csv` with the columns `file`, `community`,
`usable_from`, `usable_to`, `backlog`, and for the credits `collector_credit` and `source_repo`.
"""

from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from reliability_lib.growth import FailureLog

ORIGINS = (0.2, 0.35, 0.5, 0.65, 0.8)  # shares of the usable span
HORIZONS = (30, 91, 365)  # days
YOUNG_AGES = (30, 45, 60, 90, 120, 150, 180)  # days of a project's start that are shown
SHORT_SPANS = (45, 91, 180)  # days before an origin that are shown
FEWEST = 20  # bugs in an export
RELEASE_WEEKS, RELEASE_BUGS = 104, 40
DAY = pd.Timedelta(days=1)


class Export(NamedTuple):
    """The bugs of a project from `start` up to the midnight `cut`, and what came of it later."""

    project: str
    community: str
    whole: bool  # the whole history, and not only its last year
    start: pd.Timestamp
    cut: pd.Timestamp
    usable_to: pd.Timestamp
    bugs: pd.DataFrame  # all of the project's, the later ones too

    def table(self):
        """Return what an export made then would have held: a bug resolved later is open."""
        rows = self.bugs[self.bugs["created"].between(self.start, self.cut, "left")].copy()
        later = rows["resolved"] >= self.cut
        rows.loc[later, "resolved"], rows.loc[later, "resolution"] = pd.NaT, None
        return rows

    def csv(self, without=()):
        table = self.table().drop(columns=list(without), errors="ignore")
        return table.to_csv(index=False, date_format="%Y-%m-%d %H:%M").encode()

    def daily(self):
        """Return the bugs of each day from the first, without reading a file."""
        created = self.table()["created"]
        first = created.min().floor("D")
        counts = np.bincount((created - first).dt.days, minlength=(self.cut - first).days)
        return FailureLog.from_counts(counts, unit="days", start=first.to_pydatetime())

    @property
    def last_day(self):
        """The date to give as `--end`."""
        return str((self.cut - DAY).date())

    @property
    def days_left(self):
        return (self.usable_to - self.cut) / DAY

    @property
    def horizons(self):
        """Those that are no longer than what is shown, and end while the data are usable."""
        reach = min((self.cut - self.start) / DAY, self.days_left)
        return np.array([days for days in HORIZONS if days <= reach], float)

    @property
    def can_be_scored(self):
        return len(self.horizons) > 0 and len(self.table()) >= FEWEST

    def new_bugs(self, days):
        """Count the bugs within each of these days after the cut, or before it if negative."""
        ahead = np.sort((self.bugs["created"] - self.cut) / DAY)
        return np.abs(np.searchsorted(ahead, days) - np.searchsorted(ahead, 0))


def projects(folder):
    """Yield each row of the manifest with the project's bugs."""
    dates = ["usable_from", "usable_to"]
    for entry in pd.read_csv(Path(folder) / "manifest.csv", parse_dates=dates).itertuples():
        bugs = pd.read_csv(Path(folder) / entry.file, dtype=str)
        for name in ("created", "resolved"):
            bugs[name] = pd.to_datetime(bugs[name], format="ISO8601")
        yield entry, bugs


def exports(folder, origins=ORIGINS):
    """Yield each project's whole history at each origin and, if over two years, its last year."""
    for entry, bugs in projects(folder):
        first, last = entry.usable_from, entry.usable_to + DAY
        for share in origins:
            cut = (first + share * (last - first)).floor("D")
            for start in [first, cut - 365 * DAY] if cut - first > 730 * DAY else [first]:
                export = Export(entry.file, entry.community, start == first, start, cut, last, bugs)
                if export.can_be_scored:
                    yield export


def young_exports(folder):
    """Yield each project's first months."""
    for entry, bugs in projects(folder):
        first, last = entry.usable_from, entry.usable_to + DAY
        for days in YOUNG_AGES:
            export = Export(
                entry.file, entry.community, True, first, first + days * DAY, last, bugs
            )
            if export.can_be_scored:
                yield export


def short_exports(folder):
    """Yield the last months alone of each project, at each origin well past its start."""
    for entry, bugs in projects(folder):
        first, last = entry.usable_from, entry.usable_to + DAY
        for share, days in product(ORIGINS, SHORT_SPANS):
            cut = (first + share * (last - first)).floor("D")
            export = Export(entry.file, entry.community, False, cut - days * DAY, cut, last, bugs)
            if export.start - first > max(YOUNG_AGES) * DAY and export.can_be_scored:
                yield export


def scores(expected, lower, upper, actual):
    """Score forecasts of counts on the scale ln(1 + count)."""
    expected, lower, upper, actual = np.log1p([expected, lower, upper, actual])
    missed_by = np.maximum(lower - actual, actual - upper).clip(0)
    return {
        "error": abs(expected - actual),
        "bias": expected - actual,
        "hold": missed_by == 0,
        "score": upper - lower + 20 * missed_by,
    }


def releases(folder):
    """Yield each version with enough bugs in the two years from its first report, up to then."""
    for entry, bugs in projects(folder):
        for version, own in bugs.groupby("version"):
            first, end = own["created"].min().floor("D"), entry.usable_to + DAY
            last = first + 7 * RELEASE_WEEKS * DAY
            usable = entry.usable_from <= first and last <= end
            if usable and (own["created"] < last).sum() >= RELEASE_BUGS:
                name = f"{entry.file} {version}"
                yield Export(name, entry.community, True, first, last, end, own)


def release_exports(folder):
    """Yield each release at 30%, 50% and 70% of its weeks, with a quarter more and the rest."""
    for release in releases(folder):
        for weeks in (RELEASE_WEEKS * share // 100 for share in (30, 50, 70)):
            export = release._replace(cut=release.start + 7 * weeks * DAY)
            if len(export.table()) >= 10:
                yield export, 7.0 * np.array([weeks // 4, RELEASE_WEEKS - weeks])
