"""A notebook's handle on the workbook: it shows and records the figures and the claims."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliability_lib import _checks
from reliability_lib._rounding import significant
from reliability_lib.workbook import _paths, catalogue, claims, parameters

if TYPE_CHECKING:
    from reliability_lib.views.picture import Picture

__all__ = ["Book"]

_MARKS = dict(zip(claims.VERDICTS, "✔≈✘?", strict=True))


class Book:
    """Checks a notebook's parameters, found by name in `namespace`, against the paper's.

    Once any differs, the notebook still draws its figures but gives no verdicts.
    """

    def __init__(self, notebook: str, namespace: Mapping[str, Any]) -> None:
        self.notebook = _checks.choice("notebook", notebook, parameters.NOTEBOOKS)
        self.paper = parameters.defaults(notebook)
        given = {**self.paper, **namespace}  # a user's older copy may lack a newer parameter
        self.values = {
            parameter.name: parameter.check(parameter.name, given[parameter.name])
            for parameter in parameters.NOTEBOOKS[notebook]
        }
        self.overridden = self.values != self.paper
        self._staging = os.environ.get(_paths.STAGING)
        self._claims: dict[str, claims.Claim] = {}

    def stated(self, value: float | None) -> float | None:
        """Return a paper's value to mark on a figure, or None if the parameters are not its own."""
        return None if self.overridden else value

    def figure(self, paper: str, number: int, picture: "Picture") -> None:
        """Show a numbered figure with its caption; under the runner, save it too."""
        entry = catalogue.find(paper, number)
        if self.overridden:
            picture.remark = "Drawn with changed parameters"
        elif entry.basis == "illustrative":
            picture.remark = "Illustrative: the inputs are our choice"
        if self._staging:
            stem = Path(self._staging, entry.stem)
            stem.parent.mkdir(exist_ok=True)
            picture.save(stem, tuple(os.environ[_paths.FORMATS].split()))
        _display(picture)
        _say(f"**{catalogue.PAPERS[paper].name}, figure {number}.** {entry.caption}.")

    def claim(
        self,
        id: str,
        statement: str,
        rule: claims.Rule,
        value: float | None,
        note: str = "",
        spread: tuple[float, float] | None = None,
    ) -> None:
        """Judge a number. `id` is "paper key/name"; see `claims.verdict` for `spread`."""
        if spread:
            low, high = map(claims.show, spread)
            note = (
                f"With the paper's number of runs, 95% of results lie from {low} to {high}. {note}"
            )
        self._record(id, statement, rule.stated, value, claims.verdict(rule, value, spread), note)

    def test(
        self, id: str, statement: str, test: str, value: float | None, holds: bool, note: str = ""
    ) -> None:
        """Judge a qualitative claim by whether the `test` that stands for it holds."""
        verdict = "reproduced" if holds else "differs"
        self._record(id, statement, None, value, verdict, f"Test: {test}. {note}")

    def uncheckable(
        self, id: str, statement: str, missing: str, paper_value: float | str | None = None
    ) -> None:
        """Record a claim whose inputs the paper withholds."""
        self._record(id, statement, paper_value, None, "uncheckable", f"Missing: {missing}.")

    def _record(
        self,
        id: str,
        statement: str,
        stated: float | str | None,
        value: float | None,
        verdict: str,
        note: str,
    ) -> None:
        paper = _checks.choice("the paper in a claim's id", id.split("/")[0], catalogue.PAPERS)
        value = significant(value, 5) if value is not None and math.isfinite(value) else None
        ours = "" if value is None else f" Ours: **{claims.show(value)}**."
        source = f"{catalogue.PAPERS[paper].name}: {statement}"
        if self.overridden:
            _say(f"> **No verdict**, since the parameters are changed. {source}{ours}")
            return
        note = note.strip()
        self._claims[id] = claims.Claim(
            id, paper, statement, stated, value, verdict, note, self.notebook
        )
        theirs = "" if stated is None else f" Paper: **{claims.show(stated)}**."
        _say(f"> {_MARKS[verdict]} **{verdict}** · {source}{theirs}{ours} {note}".strip())
        if self._staging:
            entries = [asdict(claim) for claim in self._claims.values()]
            Path(self._staging, f"{self.notebook}.json").write_text(json.dumps(entries), "utf-8")


def _say(markdown: str) -> None:
    _display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def _display(shown: object, raw: bool = False) -> None:
    from IPython.display import display  # slow to import, and only a notebook needs it

    display(shown, raw=raw)
