import json
import shutil
import subprocess
import sys
from pathlib import Path

import griffe
import pytest

# Griffe compares these as source text. The surface compares the values themselves.
BY_VALUE = {
    griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE,
    griffe.BreakageKind.PARAMETER_CHANGED_DEFAULT,
}


def broken_signatures(old, new):
    apis = (
        griffe.load(
            "reliability_lib", search_paths=[tree], try_relative_path=False, resolve_aliases=True
        )
        for tree in (old, new)
    )
    return [
        f"{each.obj.path}: {each.kind.value} {getattr(each.old_value, 'name', '')}"
        for each in griffe.find_breaking_changes(*apis)
        if each.kind not in BY_VALUE
    ]


def surface(tree, folder):
    words = [sys.executable, Path(__file__).with_name("surface.py"), tree]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def losses(old, new, place=""):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return [] if old == new else [f"{place} was {old}, is {new}"]
    return [
        loss
        for key, value in old.items()
        for loss in losses(value, new.get(key, "gone"), f"{place}/{key}")
    ]


@pytest.fixture(scope="module")
def promised(released, tmp_path_factory):
    return surface(released, tmp_path_factory.mktemp("surface"))


def test_names_and_signatures_are_kept(released, root):
    broken = broken_signatures(released, root)
    assert not broken, "\n".join(broken)


def test_defaults_flags_notebook_parameters_and_json_keys_are_kept(promised, root, tmp_path):
    lost = losses(promised, surface(root, tmp_path))
    assert not lost, "\n".join(lost)


def test_the_guard_notices_each_kind_of_break(released, promised, tmp_path):
    package = shutil.copytree(released / "reliability_lib", tmp_path / "reliability_lib")
    for file, old, new in [
        ("workbook/claims.py", "def load(", "def read("),
        ("workbook/claims.py", '"load"', '"read"'),
        ("workbook/claims.py", "(low: float, high: float)", "(high: float, low: float)"),
        ("simulation/_scenario.py", 'reply: str = "uniform"', 'reply: str = "at-request"'),
        ("workbook/scenarios.py", "errors=9", "errors=10"),
        ("workbook/parameters.py", 'text("paper"', 'text("source"'),
        ("cli/_figures.py", '"--format"', '"--formats"'),
        ("cli/_simulate.py", '"steady_day":', '"settled":'),
    ]:
        (package / file).write_text((package / file).read_text("utf-8").replace(old, new), "utf-8")
    found = broken_signatures(released, tmp_path) + losses(promised, surface(tmp_path, tmp_path))
    for expected in [
        "claims.load: Public object was removed",
        "claims.between: Positional parameter was moved",
        "simulation.Scenario/reply was 'uniform'",
        "scenarios/6/errors was 9, is 10",
        "00_start_here/paper was",
        "figures/--format was",
        "simulate/steady_day was",
    ]:
        assert expected in "\n".join(found)
