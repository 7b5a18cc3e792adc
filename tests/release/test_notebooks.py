"""A user's copy of a released notebook runs, shows what it showed, and gives a right verdict."""

import copy
import inspect
import io
import json
import pickle
from collections import Counter
from concurrent.futures import Executor
from functools import partial, wraps

import in_process_notebook
import pytest
from releases import COMMITS, LAST_CHAPTER

from reliability_lib import growth, lattice, simulation
from reliability_lib.growth import comparison
from reliability_lib.simulation import planning
from reliability_lib.views.picture import Picture
from reliability_lib.workbook import _locations, claim_tables, claims, findings, parameters

CHAPTERS = [name for name in parameters.NOTEBOOKS if name[:2] <= LAST_CHAPTER]
SECONDS = {"05": 40, "09": 35, "12": 25, "07": 20, "10": 15, "06": 15}
FEWER_RUNS = {"12_readings": {"runs": 4}}  # it has no figure or verdict that this would take away
SLOW_MODULES = [simulation, planning, findings, comparison, lattice, growth]


def read(path):
    return json.loads(path.read_text("utf-8"))


def fingerprint(value):
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.fast = True  # so that equal values give equal bytes, whichever objects they share
    pickler.dump(value)
    return buffer.getvalue()


def remembering(function):
    """Return the function, made to answer a call that it has had before from memory."""
    answers = {}

    @wraps(function)
    def remembered(*args, **kwargs):
        inputs = {name: each for name, each in kwargs.items() if not isinstance(each, Executor)}
        try:
            key = fingerprint((args, inputs))
        except (pickle.PicklingError, TypeError, AttributeError, ValueError, RecursionError):
            return function(*args, **kwargs)
        if key not in answers:
            answers[key] = function(*args, **kwargs)
        return copy.deepcopy(answers[key])

    return remembered


@pytest.fixture
def no_repeated_work(monkeypatch):
    """Let a release's copy cost only the simulations, fits and pictures that are new in it."""
    monkeypatch.setattr(Picture, "image", remembering(Picture.image))
    for module in SLOW_MODULES:
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)):
                monkeypatch.setattr(module, name, remembering(function))


def kinds_shown(outputs):
    """Count a cell's pictures, formulas and sentences."""
    wanted = ("image/png", "text/latex", "text/markdown")
    return Counter(kind for output in outputs for kind in output if kind in wanted)


def about(value):
    return pytest.approx(value, rel=1e-3) if isinstance(value, float) else value


def right_claims(release):
    """Return by id the claims that a release's copies must now judge as today's chapters do.

    Release 1's copies carry their own rules and inputs, so they keep any verdict that can be given.
    """
    entries = claim_tables.entries().items()
    no_verdict = {"verdict": "uncheckable", "value": None}
    uncheckable = {id: no_verdict | {"id": id} for id, entry in entries if entry.missing}
    judged = {claim.id: vars(claim) for claim in claims.load()} if release > 1 else {}
    return judged | uncheckable


def wrong_claims(judged, stored, today, later=(), any_value=False):
    """Return by id what is wrong with the claims that an old copy has `judged`.

    `stored` are the release's own. A claim must get the verdict in `today`, or none if it has been
    withdrawn. Its value is the release's, or as a `later` release or today's corrected it, unless
    `any_value`.
    """
    was, now = ({claim["id"]: claim for claim in each} for each in (stored, judged))
    wrong = {id: "not judged" for id in was.keys() - now.keys() if claim_tables.find(id).id == id}
    for id, claim in now.items():
        right = today.get(id, was[id])
        values = [about(each["value"]) for each in (was[id], right, *later) if each["id"] == id]
        if claim["verdict"] != right["verdict"]:
            wrong[id] = f"{claim['verdict']}, where it should be {right['verdict']}"
        elif not any_value and claim["value"] not in values:
            wrong[id] = f"{claim['value']}, where it was {was[id]['value']}"
    return wrong


@pytest.mark.parametrize("release", COMMITS)
def test_each_claim_id_is_kept_or_has_a_successor(release, released):
    ids = {claim["id"] for claim in read(released(release) / "figures/claims.json")}
    assert all(map(claim_tables.find, ids))


def run_copy(tree, name, folder):
    """Return the claims that a release's copy judges now, and those that it judged then."""
    notebook = read(tree / "notebooks" / f"{name}.ipynb")
    outputs = in_process_notebook.run(notebook, FEWER_RUNS.get(name, {}))
    for cell, shown in zip(notebook["cells"], outputs, strict=True):
        stored = [output.get("data", {}) for output in cell.get("outputs", [])]
        assert kinds_shown(shown) >= kinds_shown(stored), "".join(cell["source"])
    for entry in read(tree / "figures/index.json"):
        numbers = (folder / entry["file"]).with_suffix(".csv")
        assert numbers.exists() == (entry["notebook"] == f"{name}.ipynb")
    stored = [claim for claim in read(tree / "figures/claims.json") if claim["notebook"] == name]
    judged = read(folder / f"{name}.json") if (folder / f"{name}.json").exists() else []
    return judged, stored


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=pytest.mark.seconds(SECONDS.get(name[:2], 8))) for name in CHAPTERS],
)
def test_users_copies_run_and_give_their_figures_and_right_verdicts(
    name, released, corrected, tmp_path, monkeypatch, recwarn, no_repeated_work
):
    monkeypatch.setenv(_locations.FORMATS, "")  # each picture is drawn for the notebook anyway
    wrong = {}
    for release in COMMITS:
        if (released(release) / "notebooks" / f"{name}.ipynb").exists():
            (folder := tmp_path / f"release{release}").mkdir()
            monkeypatch.chdir(folder)
            monkeypatch.setenv(_locations.STAGING, str(folder))
            judged, stored = run_copy(released(release), name, folder)
            is_listed = name in corrected["values"].get(str(release), ())
            trees = [released(each) for each in COMMITS if each > release]
            later = [claim for tree in trees for claim in read(tree / "figures/claims.json")]
            check = partial(wrong_claims, judged, stored, right_claims(release), later)
            wrong[release] = check(any_value=is_listed)
            assert not is_listed or check()
    assert wrong and not any(wrong.values()), wrong
    assert [str(each.message) for each in recwarn if each.category is not ResourceWarning] == []


def test_the_guard_notices_a_wrong_verdict_or_value_and_allows_a_correction():
    id = "khandjian-2008/server-day"
    old = {"id": id, "verdict": "reproduced", "value": 7.79}
    corrected = old | {"verdict": "close", "value": 7.4}
    assert not wrong_claims([old], [old], {id: old})
    assert not wrong_claims([corrected], [old], {id: corrected})
    assert "should be close" in wrong_claims([old], [old], {id: corrected})[id]
    assert "7.9, where it was" in wrong_claims([old | {"value": 7.9}], [old], {id: old})[id]
    assert not wrong_claims([old | {"value": 7.9}], [old], {id: old}, [old | {"value": 7.9}])
    assert wrong_claims([], [old], {id: old}) == {id: "not judged"}


def test_only_the_same_call_is_answered_from_memory():
    calls = []
    double = remembering(lambda values, times=2: calls.append(1) or list(values) * times)
    double([1]).append("an edit")
    assert (double([1]), len(calls)) == ([1, 1], 1)
    assert (double([2]), double([1], times=1), double(n for n in [3])) == ([2, 2], [1], [3, 3])
