"""Choose the rows that count: those that the user asks for, and of a tracker's, the bugs."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from reliability_lib._checks import InputError
from reliability_lib.growth.readers._names import as_typed, counted, meaning, quote, role, tally
from reliability_lib.growth.readers._options import Condition, Options, Remarks
from reliability_lib.growth.readers._table import Table

Mask = NDArray[np.bool_]

_PULL_URL = re.compile(r"/(pulls?|merge_requests|pull-requests)/\d+/?$")
# The API's own field. A column that a person headed "Pull request" names a bug's fix.
_PULL_HEADING = re.compile(r"pull_request.*|(?i:is.?(pr|pull.?request))")
_TYPES = ("type", "class")
_NOTHING = ("", "false", "no", "0", "none", "null", "nan", "na", "{}")
_NO_VERSION = ("none", "unspecified", "unknown", "---", "unscheduled")
_EXPORT_LIMIT = 1000  # rows, in Jira


def choose(table: Table, tracker: bool, options: Options, remarks: Remarks) -> Mask:
    """Return which rows count, and say what was left out and why."""
    choice = _Choice(table, remarks)
    choice.where(options.where)
    if not (tracker or options.all_rows) and any(map(choice.has_types, table.having(*_TYPES))):
        choice.keep_bugs()
    if tracker and not options.all_rows:
        choice.drop_pull_requests()
        if not choice.keep_bugs():
            choice.warn_of_labels()
        choice.warn_of_rejecting_labels()
        choice.drop_by("severity", "types", "other", "filed as a wish")
        choice.drop_by("outcome", "outcomes", "duplicate", "resolved as duplicate")
        choice.drop_by("outcome", "outcomes", "invalid", "resolved as invalid")
    if tracker:
        choice.warn_of_versions()
        choice.warn_of_the_export()
    return choice.kept


def items(table: Table, places: Sequence[int]) -> Iterator[list[str]]:
    """Yield each row's values in these columns, with lists such as 'bug, ui' taken apart."""
    for _, row in table.rows:
        cells = ",".join(row[place] for place in places if place < len(row))
        parts = (part.strip().strip("[]'\"") for part in re.split(r"[,;|\n]", cells))
        yield list(dict.fromkeys(filter(None, parts)))


def _same(value: str) -> str:
    """A spreadsheet holds version 2.0 as the number 2."""
    return re.sub(r"^(\d+)\.0$", r"\1", value.strip().casefold())


class _Choice:
    def __init__(self, table: Table, remarks: Remarks) -> None:
        self.table, self.remarks = table, remarks
        self.kept = np.ones(len(table.rows), dtype=bool)
        self.settled: set[int] = set()  # columns in which the user has chosen

    def cells(self, place: int) -> list[str]:
        return list(compress(self.table.column(place).cells, self.kept))

    def items(self, places: Sequence[int]) -> list[list[str]]:
        return list(compress(items(self.table, places), self.kept))

    def open(self, *roles: str) -> list[int]:
        """Return the filled columns with these roles, unless the user has chosen in one."""
        places = self.table.having(*roles)
        return [] if self.settled & set(places) else [p for p in places if any(self.cells(p))]

    def drop(
        self, unwanted: Sequence[bool], why: str, cure: str = "--all-rows counts them"
    ) -> None:
        """Leave out some of the rows still kept."""
        if all(unwanted):
            raise InputError(f"no row is left to count: there are only {why}; {cure}")
        if any(unwanted):
            self.kept[self.kept] = np.logical_not(unwanted)
            self.remarks.note(f"Left out {why}; {cure}.")

    def where(self, conditions: Sequence[Condition]) -> None:
        """Conditions narrow each other, but two on a column of single values are alternatives."""
        masks: dict[object, Mask] = {}
        for number, condition in enumerate(conditions):
            places = self._columns(condition.column)
            lists = list(items(self.table, places))
            mask = self._matching(condition, places, lists)
            single = condition.wanted and all(len(each) <= 1 for each in lists)
            key = tuple(places) if single else number
            masks[key] = mask | masks.get(key, False)
            if condition.wanted:
                self.settled.update(places)
        if masks:
            self.kept = np.logical_and.reduce(list(masks.values()))
            if not self.kept.any():
                raise InputError("no row meets every --where")
            self.remarks.note(f"Left out {counted((~self.kept).sum(), 'row')} by --where.")

    def _columns(self, name: str) -> list[int]:
        try:
            return self.table.find_all(name)
        except InputError:  # "type" or "version" finds the tracker's own word for it
            places = self.table.having({"class": "type"}.get(known := role(name) or "", known))
            if len({self.table.headings[place] for place in places}) != 1:
                raise
            return places

    def _matching(self, condition: Condition, places: list[int], lists: list[list[str]]) -> Mask:
        cells = zip(*(self.table.column(place).cells for place in places), strict=True)
        held = [
            {_same(value) for value in (*parts, *whole) if value} or {""}
            for parts, whole in zip(lists, cells, strict=True)
        ]
        present = set().union(*held)
        wanted = {
            _same(part)
            for value in condition.values
            for part in ([value] if _same(value) in present else value.split(","))
        }
        if missing := sorted(wanted - present):
            problem = (
                f"row has {quote(missing[0])} in column {quote(self.table.headings[places[0]])}, "
                f"which holds {tally(value for each in lists for value in each or [''])}"
            )
            if condition.wanted and not wanted & present:
                raise InputError(f"no {problem}; check --where")
            self.remarks.warn(f"No {problem}.")
        return np.array([bool(each & wanted) == condition.wanted for each in held])

    def drop_pull_requests(self) -> None:
        pulls = np.zeros(self.kept.sum(), dtype=bool)
        for place, heading in enumerate(self.table.headings):
            if _PULL_HEADING.fullmatch(heading):
                pulls |= [cell.lower() not in _NOTHING for cell in self.cells(place)]
            elif role(heading) == "url":
                pulls |= [bool(_PULL_URL.search(cell)) for cell in self.cells(place)]
        self.drop(pulls.tolist(), counted(pulls.sum(), "pull request"))

    def keep_bugs(self) -> bool:
        """Return whether a column, or the user, has told the bugs from the rest."""
        table = self.table
        places = table.having(*_TYPES) or [
            place
            for place, heading in enumerate(table.headings[:200])
            if not role(heading) and self.has_types(place)
        ]
        labelled = self.settled & set(table.having("labels")) and all(
            "bug" in [meaning("types", label) for label in each]
            for each in self.items(table.having("labels"))
        )
        if labelled or self.settled & set(places):
            return True
        place = next((place for place in places if any(self.cells(place))), None)
        if place is None:
            return False
        heading, cells = table.headings[place], self.cells(place)
        kinds = [meaning("types", cell) if cell else "issue" for cell in cells]
        found = Counter(kinds)
        # Under "Type", a list of bugs may give each one's class, such as "UI" or "Logic".
        of_work = place in table.having("type") or found[None] < len(cells) / 2
        counts: set[str | None] = {"bug", "issue", None}
        if of_work:
            counts = {"bug"} if found["bug"] else {"issue"}
        option = f"--where {as_typed(heading + '=...')}"
        if not counts & found.keys():
            raise InputError(
                f"no row is a bug: column {quote(heading)} holds {tally(cells)}; name the types "
                f"that count with {option}, or give --all-rows"
            )
        unwanted = [kind not in counts for kind in kinds]
        others = tally(compress(cells, unwanted))
        self.drop(unwanted, f"{counted(sum(unwanted), 'row')} whose type is not a bug ({others})")
        unsure = [c for c, kind in zip(cells, kinds, strict=True) if kind in (None, "issue")]
        if unsure and (found["bug"] or len(set(unsure)) > 1):
            fate = "are left out" if counts == {"bug"} else "count"
            self.remarks.warn(
                f"Rows of a type that may or may not be a bug {fate} ({tally(unsure)}); "
                f"{option} names the types that count."
            )
        return bool(found["bug"])

    def has_types(self, place: int) -> bool:
        """Does a column hold mostly known types, with both bugs and others among them?"""
        cells = self.table.sample(place)
        if len(set(cells)) > 20 or len(cells) <= min(len(self.table.rows), 100) / 2:
            return False
        kinds = Counter(meaning("types", cell) for cell in cells)
        return bool(kinds["bug"] and kinds["other"]) and kinds[None] < len(cells) / 2

    def drop_by(self, column_role: str, section: str, entry: str, why: str) -> None:
        for place in sorted(set(self.table.having(column_role)) - self.settled):
            unwanted = [meaning(section, cell) == entry for cell in self.cells(place)]
            values = tally(compress(self.cells(place), unwanted))
            self.drop(unwanted, f"{counted(sum(unwanted), 'report')} {why} ({values})")

    def warn_of_labels(self) -> None:
        if not (places := self.open("labels")):
            return
        lists = self.items(places)
        labels = [label for each in lists for label in each]
        bugs = Counter(x for x in labels if meaning("types", x) == "bug")
        marked = sum(not bugs.keys().isdisjoint(each) for each in lists)
        option = as_typed(f"{self.table.headings[places[0]]}={','.join(list(bugs)[:4]) or '...'}")
        if marked < len(lists):
            self.remarks.warn(
                f"All {len(lists):,} rows count, but only their labels could tell which are bugs "
                f"({tally(labels)}); --where {option} keeps "
                + (f"the {marked:,} so labelled." if marked else "some of them.")
            )

    def warn_of_rejecting_labels(self) -> None:
        if places := self.table.having("labels"):
            found = [x for each in self.items(places) for x in each if meaning("outcomes", x)]
            option = as_typed(f"{self.table.headings[places[0]]}!={','.join(sorted(set(found)))}")
            if found:
                self.remarks.warn(
                    f"Reports count in spite of their labels ({tally(found)}); "
                    f"--where {option} leaves them out."
                )

    def warn_of_versions(self) -> None:
        if self.settled & set(self.table.having("version", "target")):
            return
        for first in (self.open("version") or self.open("target"))[:1]:
            heading = self.table.headings[first]
            lists = self.items(self.table.find_all(heading))
            versions = Counter(v for each in lists for v in each if v.lower() not in _NO_VERSION)
            if len(versions) > 1 and max(versions.values()) < sum(map(bool, lists)):
                self.remarks.warn(
                    f"The reports span several versions ({tally(versions.elements())}), and each "
                    "release brings new defects; choose one, as in --where "
                    f"{as_typed(f'{heading}={versions.most_common(1)[0][0]}')}."
                )

    def warn_of_the_export(self) -> None:
        for place in self.table.having("key")[:1]:
            keys = Counter(filter(None, self.cells(place)))
            if repeats := keys.total() - len(keys):
                name = quote(self.table.headings[place])
                self.remarks.note(f"{repeats} rows repeat an earlier column {name}, and count too.")
                if repeats > len(keys) / 20:
                    self.remarks.warn(f"Reports may be counted twice: column {name} has repeats.")
            if len(self.table.rows) == _EXPORT_LIMIT:
                self.remarks.warn(
                    f"There are just {_EXPORT_LIMIT:,} rows, where Jira cuts an export off: "
                    "check that none is missing."
                )
