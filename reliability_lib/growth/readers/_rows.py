"""Choose the rows that count: those that the user asks for, and of a tracker's, the bugs."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from reliability_lib._checks import InputError
from reliability_lib.growth.log import NO_VERSION
from reliability_lib.growth.readers import _contents, _dates, _lists, _names
from reliability_lib.growth.readers._job import Job
from reliability_lib.growth.readers._layout import Layout
from reliability_lib.growth.readers._names import counted, meaning, quote, role, tally
from reliability_lib.growth.readers._table import MISSING, Column, Mask, Table

_ATTEMPT = re.compile(r"\d|\w+\.?,? \d\d?\b.*\d{4}|#\D|=\?")  # at a date, or a sheet's error
_PULL_URLS, _REPORT_URLS = _names.of_any_tracker("pull_url"), _names.of_any_tracker("report_url")
_OWN_URL = re.compile(rf"/({'|'.join(_PULL_URLS + _REPORT_URLS)})/(\d+)/?$")
# The API's own fields. A column that a person headed "Pull request" names a bug's fix.
_PULL_HEADING = re.compile(r"pull_request.*|__typename|(?i:is.?(pr|pull.?request))")
_PULL_MARK = re.compile(r"(?is)true|y(es)?|1|pullrequest|\{.+\}|.*/repos/.*/pulls/\d+")
_TYPES = ("type", "class")
OUTCOMES = ("resolution", "status")
ROLES = (*_TYPES, *OUTCOMES, "flag", "duplicate", "severity")
# Columns by role, the section and entry of the vocabulary that rejects a row, and the reason.
_REJECTIONS = (
    (["flag"], "flags", "no", "marked as no bug"),
    (["severity"], "types", "other", "filed as a wish"),
    (OUTCOMES, "outcomes", "duplicate", "resolved as duplicate"),
    (["duplicate"], "flags", "yes", "marked as duplicate"),
    (OUTCOMES, "outcomes", "invalid", "resolved as invalid"),
)


def of_reports(table: Table, dates: Column, job: Job) -> None:
    """Keep the reports that count. A row without a date is no report."""
    dated, unknown = _dated(table, dates), [c for c in table.columns[:200] if not role(c.heading)]
    if not table.having(*_TYPES) and (types := next(filter(_contents.has_types, unknown), None)):
        types.role = "class"

    def drop_undated(rows: Mask, say: Callable[[str], None], why: str) -> None:
        if not dated[table.kept].any():
            raise dates.error(0, "is not a date such as 2025-03-31")
        if (undated := (rows & ~dated)[table.kept]).any():
            say(f"Skipped {table.lines(undated)}, without a date in {dates}: {why}.")
            table.keep(~undated)

    drop_undated(~_keyed(table, dated), job.note, "such a row is not a report")
    if not job.shape:
        _contents.refuse_numbers_by_date(table, dates, dated[table.kept], job)
    _where(table, job)
    if not job.all_rows:
        _drop_pull_requests(table, job)
        told = _keep_bugs(table, job) or _warn_of_labels(table, job)
        _warn_of_marks(table, job)
        _drop_rejected(table, job)
        if not told:
            rows = "every row" if len(table.kept) == len(table.rows) else "every other row"
            job.note(f"No type or label tells bugs from other work, so {rows} is counted.")
    drop_undated(~dated, job.doubt, "each may be a report of its own, so fill its date in")
    _warn_of_several(table, table.having("version", "target"), "versions", job)
    _warn_of_several(table, table.having("project"), "projects", job)
    for column in table.having("key")[:1]:
        keys = Counter(filter(None, column.cells))
        if repeats := keys.total() - len(keys):
            say = job.doubt if repeats > len(keys) / 20 else job.note
            say(f"{repeats} rows repeat an earlier {quote(column.heading)}, and count too.")


def _dated(table: Table, dates: Column) -> Mask:
    """Which rows have a date, or a misprint or an error in its place? A lone cell is a caption."""
    lone = np.array([sum(map(bool, row)) < min(len(table.columns), 2) for _, row in table.rows])
    dated = ~lone & [bool(_ATTEMPT.match(cell)) for cell in dates.every]
    dated[~dated] = [_dates.could_be_dated(cell) for cell in dates.every[~dated]]
    return dated


def _keyed(table: Table, dated: Mask) -> Mask:
    """Which rows have a key that no dated row has or, without keys, half of their cells?"""
    if columns := table.having("key", "number", "one"):
        keys, taken = columns[0].every, set(columns[0].every[dated])
        return np.array([k not in taken and bool(re.fullmatch(r"\S*\d\S*", k[:99])) for k in keys])
    return np.array([2 * sum(map(bool, row)) >= len(table.columns) for _, row in table.rows])


def of_numbers(table: Table, layout: Layout, job: Job) -> Mask:
    """Return which of all rows count. The others are dropped, unless time passes in them."""
    every_row, typed = table.kept, any(map(_contents.has_types, table.having(*_TYPES)))
    _where(table, job)
    if typed and not job.all_rows:
        _keep_bugs(table, job)
    filled = np.array([cell not in MISSING for cell in layout.values.every])
    if to_come := int(np.argmax(filled[table.kept][::-1])):
        rows = f"the last {counted(to_come, 'row')}, where {layout.values} is empty"
        job.warn(f"Left out {rows}; write 0 where testing found no failures.")
        table.kept = table.kept[:-to_come]
    chosen = np.isin(np.arange(len(filled)), table.kept)
    lengths = job.intervals == "lengths" or layout.clock in table.having("lengths")
    if (lengths or layout.shape == "gaps" or layout.twin) and np.any(np.diff(table.kept) > 1):
        table.kept = every_row[(chosen | filled)[every_row]]
    return chosen


def _where(table: Table, job: Job) -> None:
    """Conditions narrow each other, but two on a column of single values are alternatives."""
    masks: dict[object, Mask] = {}
    for number, (name, values, wanted) in enumerate(job.where):
        columns = table.find(name)
        lists = list(table.items(columns))
        rows = zip(lists, *(column.cells for column in columns), strict=True)
        held = [_spellings(values, cells) for values, *cells in rows]
        present = set().union(*held)
        asked = {_same(x) for v in values for x in ([v] if _same(v) in present else v.split(","))}
        if missing := sorted(asked - present):
            holds = tally(value for each in lists for value in each or [""])
            problem = f"row has {quote(missing[0])} in {columns[0]}, which holds {holds}"
            if wanted and not asked & present:
                raise InputError(f"no {problem}; check --where")
            job.warn(f"No {problem}.")
        key = columns[0] if wanted and all(len(each) <= 1 for each in lists) else number
        masks[key] = np.array([bool(x & asked) == wanted for x in held]) | masks.get(key, False)
        for column in columns:
            column.chosen |= wanted
    if masks:
        if not (kept := np.logical_and.reduce(list(masks.values()))).any():
            raise InputError("no row meets every --where")
        table.keep(kept)
        job.leave_out(f"{counted((~kept).sum(), 'row')} by --where")


def _spellings(values: list[str], cells: list[str]) -> set[str]:
    """Return what the user may call a row's cells: the whole, a value, or a part between commas."""
    parts = _lists.split(",".join(cells))
    return {_same(text) for text in (*values, *cells, *parts) if text} or {""}


def _same(value: str) -> str:
    """A spreadsheet holds version 2.0 as the number 2."""
    return re.sub(r"^(\d+)\.0$", r"\1", value.strip().casefold())


def _drop(table: Table, unwanted: Mask, why: str, job: Job) -> None:
    if unwanted.all():
        raise InputError(f"no row is left to count: there are only {why}; --all-rows counts them")
    if unwanted.any():
        table.keep(~unwanted)
        job.leave_out(f"{why}; --all-rows counts them")


def _drop_pull_requests(table: Table, job: Job) -> None:
    pulls = np.zeros(len(table.kept), dtype=bool)
    for column in table.columns:
        api_field = bool(_PULL_HEADING.fullmatch(column.heading))
        if api_field:
            pulls |= [bool(_PULL_MARK.fullmatch(cell[:2000])) for cell in column.cells]
        if api_field or column.role == "url":
            pulls |= _pulls_by_address(table, column, headed_as_own=True)
        elif column.role in (None, "key") and column.holds(_OWN_URL.search):
            pulls |= _pulls_by_address(table, column, headed_as_own=False)
    _drop(table, pulls, counted(pulls.sum(), "pull request"), job)


def _pulls_by_address(table: Table, column: Column, headed_as_own: bool) -> Mask:
    """Return the rows whose own address is a pull request's. A link to a fix is not the row's own.

    The addresses are the rows' own if most of them end in the row's key. Where no key can confirm
    that, nearly every row must have one.
    """
    urls = [_OWN_URL.search(cell) for cell in column.cells]
    to_pulls = np.array([bool(url and url[1] in _PULL_URLS) for url in urls])
    key_columns = [each for each in table.having("key", "number") if each is not column]
    rows = zip(urls, table.items(key_columns), strict=True)
    own = [url[2] in keys or f"#{url[2]}" in keys for url, keys in rows if url]
    everywhere = len(own) > 0.9 * len(urls)
    if headed_as_own:
        confirmed = sum(own) > len(own) / 2 or (everywhere and not (key_columns and all(to_pulls)))
    else:
        mixed = 0 < to_pulls.sum() < len(own)  # fixes are all pull requests
        confirmed = sum(own) > len(urls) / 2 or (everywhere and mixed and not key_columns)
    return to_pulls & confirmed


def _keep_bugs(table: Table, job: Job) -> bool:
    """Return whether a column, or the user, has told the bugs from the rest.

    A column may hold types of work, such as Bug and Story, or classes of defect, such as UI,
    Logic error and Documentation. Only a word that could be no class shows it to be the former.
    """
    labels = table.items(column for column in table.having("labels") if column.chosen)
    labelled = all("bug" in [meaning("types", label) for label in each] for each in labels)
    if labelled or _chosen(table.having(*_TYPES)):
        return True
    if not (column := next((each for each in table.having(*_TYPES) if any(each.cells)), None)):
        return False
    cells, words, counts = column.cells, column.means("kinds"), ["bug", "issue", ""]
    kinds = np.where(cells == "", "issue", column.means("types"))
    if "work" not in words and ("" in kinds or "bug" in kinds):
        kinds[words == "topic"] = ""
    mixed = "other" in kinds and np.mean(kinds == "") < 0.5
    if "work" in words and (column.role == "type" or mixed):
        counts = ["bug" if "bug" in kinds else "issue"]
    if (unwanted := ~np.isin(kinds, counts)).all():
        raise InputError(
            f"no row is a bug: {column} holds {tally(cells)}; name the types that count with "
            f"{column.where('=...')}, or give --all-rows"
        )
    why = f"{counted(unwanted.sum(), 'row')} whose type is not a bug ({tally(cells[unwanted])})"
    _drop(table, unwanted, why, job)
    unsure = cells[np.isin(kinds, ["", "issue"])]
    if len(set(unsure)) > (0 if "bug" in kinds else 1):
        fate = "are left out" if counts == ["bug"] else "count"
        job.doubt(
            f"Rows of a type that may or may not be a bug {fate} ({tally(unsure)}); "
            f"{column.where('=...')} names the types that count."
        )
    return "bug" in kinds


def _chosen(columns: list[Column]) -> bool:
    return any(column.chosen for column in columns)


def _warn_of_labels(table: Table, job: Job) -> bool:
    """Return whether the labels, or the user's choice of them, could tell the bugs."""
    if _chosen(columns := table.having("labels")):
        return True
    labels = [label for each in table.items(columns) for label in each]
    bugs = Counter(x for x in labels if meaning("types", x) == "bug")
    marked = sum(not bugs.keys().isdisjoint(each) for each in table.items(columns))
    telling = any(meaning("types", x) or not table.having("severity") for x in set(labels))
    if telling and marked < len(table.kept):
        option = columns[0].where("=" + (",".join(list(bugs)[:4]) or "..."))
        job.doubt(
            f"Only their labels could tell which of the {len(table.kept):,} rows are bugs "
            f"({tally(labels)}), so all are taken for bugs; {option} keeps "
            + (f"the {marked:,} so labelled." if marked else "some of them.")
        )
    return telling


def _warn_of_marks(table: Table, job: Job) -> None:
    """Labels such as "duplicate" speak against a row, and so does a test that passed."""
    for roles, section in ((["labels"], "outcomes"), (OUTCOMES, "results")):
        columns = table.having(*roles)
        if found := [x for each in table.items(columns) for x in each if meaning(section, x)]:
            holder = max(columns, key=lambda column: found[0] in ",".join(column.cells))
            job.doubt(
                f"Rows count as bugs in spite of their marks ({tally(found)}); "
                f"{holder.where('!=' + ','.join(sorted(set(found))))} leaves them out."
            )


def _drop_rejected(table: Table, job: Job) -> None:
    for column in table.having("duplicate"):  # who chooses resolutions may want the duplicates
        column.chosen |= _chosen(table.having("resolution"))
    for roles, section, entry, why in _REJECTIONS:
        for column in (each for each in table.having(*roles) if not each.chosen):
            unwanted = column.means(section) == entry
            shown = column if entry == "yes" else tally(column.cells[unwanted])
            _drop(table, unwanted, f"{counted(unwanted.sum(), 'report')} {why} ({shown})", job)


def _warn_of_several(table: Table, columns: list[Column], what: str, job: Job) -> None:
    if not _chosen(columns) and (first := next((c for c in columns if any(c.cells)), None)):
        lists = list(table.items(table.find(first.heading)))
        found = Counter(v for each in lists for v in each if v.lower() not in NO_VERSION)
        if len(found) > 1 and max(found.values()) < sum(map(bool, lists)):
            option = f"; choose one, as in {first.where('=' + found.most_common(1)[0][0])}"
            # Of the affected versions, the forecast's summary offers the latest.
            job.warn(
                f"The reports span several {what} ({tally(found.elements())}), and each brings "
                f"new defects{'' if first.role == 'version' else option}."
            )
