import json
import os
import subprocess
import sys
from contextlib import suppress
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from reliability_lib import growth
from reliability_lib.growth import datasets


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_json_has_the_documented_keys(command, tmp_path):
    (tmp_path / "ntds.csv").write_text(
        "FT\n" + "\n".join(map(str, datasets.ntds().until(250).times))
    )
    report = strict(
        command("fit", "ntds.csv", "--json", "--horizon", 290, "--model", "goel-okumoto").stdout
    )
    assert {key: report["data"][key] for key in ("kind", "failures", "end_time")} == {
        "kind": "times",
        "failures": 26,
        "end_time": 250,
    }
    (model,) = report["models"]
    assert model["parameters"] == pytest.approx({"a": 33.99, "b": 0.00579}, rel=2e-4)
    assert model["aic"] == pytest.approx(4 - 2 * model["log_likelihood"])
    assert (model["status"], report["forecast"]["horizon"]) == ("converged", 290)
    assert report["forecast"]["lower"] <= 5 <= report["forecast"]["upper"]  # 5 more came by day 540


def test_a_log_without_growth_gets_a_warning_and_no_total(command, tmp_path):
    (tmp_path / "log.csv").write_text(
        "T,FC\n" + "".join(f"{n + 1},{n // 3 + n % 2}\n" for n in range(30))
    )
    text = command("fit", "log.csv").stdout
    assert "Warning: The log shows no reliability growth" in text
    assert "the data cannot bound the total" in text
    assert (
        strict(command("fit", "log.csv", "--json", "--method", "lsq").stdout)["remaining"][
            "expected"
        ]
        is None
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_the_answer_and_a_pipe_everything(command, tmp_path):
    (tmp_path / "log.csv").write_text("FT\n" + "\n".join(map(str, datasets.ntds().times)))

    def in_terminal(*flags):
        screen, device = os.openpty()
        words = [sys.executable, "-m", "reliability_lib", "fit", "log.csv", *flags]
        with subprocess.Popen(words, cwd=tmp_path, stdout=device), os.fdopen(screen) as shown:
            os.close(device)
            lines = []
            with suppress(OSError):  # Linux ends a terminal's output with an error
                lines.extend(shown)
        return "".join(lines)

    brief, piped = (command("fit", "log.csv", *flags).stdout for flags in (["--brief"], []))
    *answer, more = brief.splitlines(keepends=True)
    assert piped.startswith("".join(answer)) and "--details" in more
    assert "Models of the past" in piped and "Models of the past" not in brief
    assert (in_terminal(), in_terminal("--details")) == (brief, piped)


def test_a_dated_log_gets_a_date():
    days = np.random.default_rng(0).exponential(30, 300)
    rows = "".join(f"{date(2025, 1, 1) + timedelta(int(day))}\n" for day in days[days < 70])
    found = growth.assess(
        growth.read_log(f"Created\n{rows}".encode()), target_intensity=0.2
    ).as_dict()
    dates = found["time_to_target"]["dates"]
    truth = date(2025, 1, 1) + timedelta(30 * np.log(10 / 0.2))
    assert dates["lower"] < truth.isoformat() < (dates["upper"] or "never")


def test_the_report_stands_alone_and_keeps_text_as_text(command, tmp_path):
    name = "<img src=x onerror=alert(1)>.csv"
    (tmp_path / name).write_text("FT,<script>$x$\n" + "".join(f"{n * n},a\n" for n in range(1, 30)))
    strict(command("fit", name, "--report", "out/report.html", "--json").stdout)
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "&lt;script&gt;$x$" in page
    assert page.count("<img") == page.count('src="data:image/png;base64,') == 2
    assert "<script" not in page
    assert "http:" not in page


def test_users_words_survive_a_narrow_code_page(command, tmp_path):
    rows = "".join(f"{day},{12 - day}\n" for day in range(1, 12))
    (tmp_path / "~log.csv").write_text(f"День,Ошибки\n{rows}", "utf-8")
    done = command("fit", "~log.csv", environment={"PYTHONIOENCODING": "cp1252"})
    assert "66 failures" in done.stdout


def test_the_flags_choose_rows_and_the_clock(command, tmp_path):
    rows = "".join(f"{t},{team},{9 - t},{t}\n" for t in range(1, 9) for team in "abc")
    (tmp_path / "log.csv").write_text(f"T,Team,FC,E\n{rows}")
    flags = ["--where", "Team=a,b", "--where", "Team!=b", "--effort", "E", "--all-rows", "--json"]
    data = strict(command("fit", "log.csv", *flags, "--end", 7).stdout)["data"]
    assert (data["failures"], data["end_time"]) == (35, 28)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "cannot read absent.csv"),
        (["~absent.csv"], "cannot read ~absent.csv"),
        (["log.csv", "--report", "log.csv"], "would replace log.csv"),
        (["log.csv", "--model", "x"], "model must be one of"),
        (["log.csv", "--brief", "--model", "x"], "model must be one of"),
        (["log.csv", "--brief", "--details"], "not both"),
    ],
)
def test_errors_are_one_message(command, tmp_path, arguments, message):
    (tmp_path / "log.csv").write_text("FT\n1\n2\n7\n")
    done = command("fit", *arguments, status=2)
    assert message in done.stderr
    assert (done.stdout, (tmp_path / "log.csv").read_text()) == ("", "FT\n1\n2\n7\n")


def test_two_sheets_are_joined_and_not_taken_for_the_last(command, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for month, name in enumerate("ABC", 1):
            days = [f"2025-0{month}-0{day}" for day in range(1, 6)]
            pd.DataFrame({"Created": days}).to_excel(book, sheet_name=name, index=False)
    done = command("fit", "book.xlsx", "--sheet", "A", "--sheet", "B", "--json")
    assert json.loads(done.stdout)["data"]["failures"] == 10
