import json
import signal
import subprocess
import sys
import time

import pytest

from reliability_lib import InputError
from reliability_lib.workbook import runner


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def test_runs_repeat_exactly_and_keep_the_results_of_other_notebooks(command, tmp_path, root):
    out = tmp_path / "figures"
    command("figures", "03", "--format", "svg", "--format", "pdf")
    others = [
        c
        for c in json.loads((root / "figures/claims.json").read_text("utf-8"))
        if c["notebook"] == "02_queues"
    ]
    ours = json.loads((out / "claims.json").read_text("utf-8"))
    first = contents(out)
    (out / "claims.json").write_text(json.dumps(others + ours))
    command("figures", "module_dynamics", "--format", "svg", "--format", "pdf")
    assert json.loads((out / "claims.json").read_text("utf-8")) == others + ours
    assert {name for name, content in contents(out).items() if content != first[name]} == {
        out.joinpath("claims.json").relative_to(out)
    }
    assert {path.suffix for path in first} == {".png", ".svg", ".pdf", ".csv", ".json", ".md"}


def test_overrides_go_elsewhere_and_give_no_verdicts(command, tmp_path):
    command("figures", "04", "-p", "programmers", "1", "-p", "server_complexity", "6")
    (out,) = (tmp_path / "runs").iterdir()
    assert not (tmp_path / "figures").exists()
    assert not (out / "claims.json").exists()
    assert "stated" not in {
        entry["basis"] for entry in json.loads((out / "index.json").read_text("utf-8"))
    }
    notebook = (out / "04_client_server.ipynb").read_text("utf-8")
    assert "**No verdict**" in notebook
    assert "**reproduced**" not in notebook
    assert "paper: day" not in (out / "khandjian-2008/fig06_server_state.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["04", "-p", "clints", "5"], "allowed:\n  04_client_server: clients, server_complexity"),
        (["04", "-p", "clients", "-5"], "clients must be a whole number from 1 to"),
        (["04", "-p", "fix_rate", "nan"], "fix_rate must be a number from"),
        (["04", "-p", "clients", "__import__('os')"], "clients must be a whole number"),
        (["01", "-p", "stages", "[[1]]"], "stages must be a list of one or more stages"),
        (["04", "-p", "clients"], "takes a name and a value"),
        (["99"], "choose from 00_start_here, 01_life_cycle"),
        (["--format", "gif"], "png, svg, pdf"),
        (["04", "-p", "clients", "5", "--out", "figures"], "the papers' own figures"),
    ],
)
def test_bad_arguments_are_refused_with_what_is_allowed(command, tmp_path, arguments, message):
    assert message in command("figures", *arguments, status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["README.md", "index.json", "claims.json"])
def test_a_users_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        runner.run(["02"], out=tmp_path)


def test_a_failed_run_names_its_cell_and_changes_nothing(command, tmp_path):
    (tmp_path / "out/maevsky").mkdir(parents=True)
    (tmp_path / "out/maevsky/fig01_defect_flows.png").write_text("earlier")
    before = contents(tmp_path)
    # Allowed values, but the log that the notebook is told to read is not there.
    error = command("figures", "11", "-p", "path", "absent.csv", "--out", "out", status=2).stderr
    assert "notebook 11_your_defect_log, code cell 3" in error
    assert "absent.csv" in error
    assert contents(tmp_path) == before


def test_an_interrupted_run_names_its_cell_and_changes_nothing(tmp_path):
    scratch, out = tmp_path / "scratch", tmp_path / "out"
    scratch.mkdir()
    words = [sys.executable, "-m", "reliability_lib", "figures", "08", "--out", str(out)]
    with subprocess.Popen(
        words, env={"TMPDIR": str(scratch)}, stderr=subprocess.PIPE, text=True
    ) as run:
        while run.poll() is None and not list(scratch.glob("*/maevsky/*.png")):
            time.sleep(0.05)
        run.send_signal(signal.SIGTERM)
        assert "Interrupted in notebook 08_ssd_curves" in run.stderr.read()
    assert run.returncode == 130
    assert not out.exists()
