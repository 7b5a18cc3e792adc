import json
import os
import re
import subprocess
import sys
import tomllib

import yaml

from reliability_lib.workbook import lab, parameters


def test_the_wheel_works_in_a_clean_environment(root, tmp_path):
    def run(*words):
        clean = {name: value for name, value in os.environ.items() if name[:6] != "PYTHON"}
        done = subprocess.run(words, cwd=tmp_path, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run(sys.executable, "-m", "build", "--wheel", "--outdir", "dist", root)
    run(sys.executable, "-m", "venv", "--without-pip", "clean")
    python, command = tmp_path / "clean/bin/python", tmp_path / "clean/bin/reliability-workbook"
    (wheel,) = tmp_path.glob("dist/*.whl")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-compile",
        "-c",
        root / "constraints.txt",
        wheel,
    )

    run(command, "figures", "00", "02", "--out", "out")
    assert len(json.loads((tmp_path / "out/index.json").read_text("utf-8"))) == 3
    (tmp_path / "log.csv").write_text("FT\n1\n2\n4\n9\n")
    assert json.loads(run(command, "fit", "log.csv", "--json"))["data"]["failures"] == 4
    assert json.loads(run(command, "simulate", "--json"))["errors_left"]["mean"] < 250
    script = """
from reliability_lib.growth import datasets
from reliability_lib.workbook import claims, lab
lab.copy_notebooks("mine")
print(datasets.musa("sys1").failures, len(claims.load()) > 0)
"""
    assert run(python, "-c", script).split() == ["136", "True"]
    assert sorted(path.stem for path in tmp_path.glob("mine/*")) == list(parameters.NOTEBOOKS)


def test_lab_never_overwrites_an_edit(tmp_path):
    assert lab.copy_notebooks(tmp_path) == []
    (tmp_path / "02_queues.ipynb").write_text("my edit")
    (tmp_path / "01_life_cycle.ipynb").unlink()
    assert lab.copy_notebooks(tmp_path) == ["02_queues.ipynb"]
    assert (tmp_path / "02_queues.ipynb").read_text() == "my edit"
    assert (tmp_path / "01_life_cycle.ipynb").exists()


def test_help_does_not_import_the_scientific_stack():
    words = [sys.executable, "-X", "importtime", "-m", "reliability_lib", "fit", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "--horizon" in done.stdout
    assert not re.search(r"numpy|scipy|pandas|sympy|matplotlib|IPython|numba", done.stderr)


def test_conda_and_the_pins_are_in_step_with_pyproject(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    assert conda == [
        "python" + project["requires-python"],
        *project["dependencies"],
        "pip",
        {"pip": ["-e ."]},
    ]
    pins = [line for line in (root / "constraints.txt").read_text().splitlines() if line[0] != "#"]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+(; python.*)?", pin) for pin in pins)
    needed = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    assert {re.match(r"[\w-]+", name)[0] for name in needed} <= {
        pin.split("=")[0].lower() for pin in pins
    }


def test_imports_run_one_way(root):
    layers = ["cli", "workbook", "views"]
    for path in (root / "reliability_lib").rglob("*.py"):
        part = path.relative_to(root / "reliability_lib").parts[0]
        above = layers[: layers.index(part)] if part in layers else layers * (part != "__main__.py")
        banned = [f"reliability_lib.{layer}" for layer in above] + ["matplotlib", "ipywidgets"] * (
            part != "views"
        )
        imported = re.findall(
            r"^\s*(?:from|import) ([\w.]+)", path.read_text("utf-8"), re.MULTILINE
        )
        assert not [name for name in imported if name.startswith(tuple(banned))], path
