"""Print as JSON what a caller of the tree in argv[1] relies on and its source does not show.

Everything is a nested dictionary, so a later release must hold every key with the same value.
Of the commands' JSON it keeps the keys and the types: a better number or sentence is no break.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import math
import pkgutil
import sys
from datetime import date, timedelta
from pathlib import Path

TREE = Path(sys.argv[1]).resolve()
TEAM_EXPORT = Path(sys.argv[2])  # with closing dates and assignees
sys.path.insert(0, str(TREE))

PROBES = [None, 0, 1e-6, 0.01, 0.5, 1, 2, 10, 100, 1000, 10_000, 100_000, 1e6, 1e9, [0.5]]
JSON_TYPES = {bool: "true or false", int: "a number", float: "a number", str: "text"}
DATA = TREE / "reliability_lib/growth/data"


def public_names():
    import reliability_lib

    assert Path(reliability_lib.__file__).is_relative_to(TREE)
    found = pkgutil.walk_packages(reliability_lib.__path__, "reliability_lib.")
    for module in ["reliability_lib", *(each.name for each in found if "._" not in each.name)]:
        loaded = importlib.import_module(module)
        for name in getattr(loaded, "__all__", ()):
            yield f"{module}.{name}", getattr(loaded, name)


def defaults(function):
    parameters = inspect.signature(function).parameters.values()
    plain = (bool, int, float, str, tuple, type(None))
    public = (each for each in parameters if each.name[0] != "_")
    return {each.name: repr(each.default) for each in public if isinstance(each.default, plain)}


def library():
    found = {}
    for name, value in public_names():
        if inspect.isfunction(value) or dataclasses.is_dataclass(value):
            found[name] = defaults(value) if callable(value) else {}
        elif isinstance(value, dict | tuple):
            found[name] = {key: True for key in value if isinstance(key, str)}
        if inspect.isclass(value):
            for member, method in inspect.getmembers(value, inspect.isroutine):
                if member[0] != "_" and "reliability_lib" in str(inspect.getmodule(method)):
                    found[f"{name}.{member}"] = defaults(method)
    return found


def flags():
    import typer.main

    from reliability_lib import cli

    return {
        name: {
            flag if flag[0] == "-" else f"argument {position}": {
                "default": repr(option.default),
                "required": option.required,
                "values": 0 if getattr(option, "is_flag", False) else option.nargs,
                **({"repeatable": True} if option.multiple else {}),
            }
            for position, option in enumerate(command.params, 1)
            for flag in option.opts
        }
        for name, command in typer.main.get_command(cli._app).commands.items()
    }


def accepts(parameter, value):
    try:
        parameter.check(parameter.name, value)
    except ValueError:
        return False
    return not isinstance(parameter.default, str)  # text was checked only when used


def notebook_parameters():
    from reliability_lib.workbook import parameters

    return {
        notebook: {
            each.name: {
                "default": each.default,
                "accepts": {repr(value): True for value in PROBES if accepts(each, value)},
            }
            for each in own
        }
        for notebook, own in parameters.NOTEBOOKS.items()
    }


def scenarios_and_figures():
    from reliability_lib.workbook import catalogue, scenarios

    named = {**scenarios.drawings(), "halving": scenarios.halving_experiment()}
    return {
        "scenarios": {name: dataclasses.asdict(each) for name, each in named.items()},
        "figures": {each.stem: each.notebook for each in catalogue.FIGURES},
    }


def shape(value):
    """Keep the keys and the types. A null promises its key alone, and is left as an empty dict."""
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    if isinstance(value, list):  # its entries are keyed by name, or else the first stands for all
        if all(isinstance(each, dict) and "name" in each for each in value):
            return {each["name"]: shape(each) for each in value}
        return {"entry": shape(value[0])} if isinstance(value[0], dict) else {}
    return {} if value is None else JSON_TYPES[type(value)]


def printed_json(*words):
    from reliability_lib import cli

    sys.argv[1:] = [*map(str, words), "--json"]
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        cli.main()
    return json.loads(printed.getvalue())


def write_logs():
    days = [int(-70 * math.log(1 - n / 61)) for n in range(60)]
    rows = (f"Bug,{date(2024, 1, 1) + timedelta(day)}\n" for day in days)
    Path("export.csv").write_text("Issue Type,Created\n" + "".join(rows))
    weeks = enumerate([9, 14, 11, 12, 7, 8, 4, 5, 2, 3, 0, 1], 1)
    rows = (f"{week},{count},{30 + 10 * (week % 3)}\n" for week, count in weeks)
    Path("effort.csv").write_text("Week,FC,Hours\n" + "".join(rows))
    days = [1, 1, 2, 3, 3, 4, 6, 7, 9, 12, 16, 21, 28]
    Path("dated.csv").write_text("Created\n" + "".join(f"2020-01-{day:02}\n" for day in days))


def commands(fit_flags):
    """Return by name the commands to try, as far as this tree has their flags."""
    one_model = ["--model", "goel-okumoto"]
    target = ["--target-intensity", 0.005]
    found = {
        "simulate": ["simulate", "--runs", 2, "--days", 1, "--workers", 1],
        "fit times": ["fit", DATA / "ntds.csv", *target],
        "fit counts": ["fit", DATA / "musa/sys17g.csv", "--model", "ssd"],
        "fit dates": ["fit", "dated.csv", *target, "--start", "2020-01-01", *one_model],
    }
    if "--prior" in fit_flags:
        questions = {
            "times": [DATA / "ntds.csv", *target, "--mission", 30],
            "counts": [DATA / "musa/sys17g.csv", "--test-cost", 1, "--defect-cost", 20],
            "effort": ["effort.csv", "--effort", "Hours", "--target-intensity", 0.01],
            "export": ["export.csv", "--horizon", 90, "--target-intensity", 0.02],
        }
        for name, words in questions.items():
            for prior in ("auto", "release", "test-phase", "flat"):
                found[f"fit {name}, {prior}"] = ["fit", *words, *one_model, "--prior", prior]
    if "--target-open" in fit_flags:
        team = ["--target-open", 20, "--deadline", "2026-06-30", "--programmers", 12]
        found["fit team"] = ["fit", TEAM_EXPORT, *team, "--by", "Priority", *one_model]
    return found


write_logs()
surface = {
    "library": library(),
    "flags": flags(),
    "notebook parameters": notebook_parameters(),
    **scenarios_and_figures(),
}
tried = commands(surface["flags"]["fit"])
surface["JSON"] = {name: shape(printed_json(*words)) for name, words in tried.items()}
print(json.dumps(surface))
