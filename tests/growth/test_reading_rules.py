"""The smaller rules of docs/input-files.md, each with a file that only it gets right."""

import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability_lib import InputError
from reliability_lib.growth import read_log

WEEKLY = "Week,Bugs\n2024-01-08,4\n2024-01-15,1\n2024-01-22,2"


def lines(heading, rows):
    return "\n".join([heading, *map(str, rows)])


@pytest.mark.parametrize(
    ("text", "options", "times", "counts"),
    [
        ("T,FC\n0,5\n1,3\n2,1", {}, [1, 2, 3], [5, 3, 1]),
        ("T,FC\n5,5\n6,3\n7,1", {"start": 4.5}, [0.5, 1.5, 2.5], [5, 3, 1]),
        (WEEKLY, {"end": "2024-01-24"}, [7, 14, 17], [4, 1, 2]),
        (WEEKLY, {"start": "2024-01-05"}, [3, 10, 17, 24], [0, 4, 1, 2]),
        ("Created\n2024-01-01\n2024-01-02", {"end": 4}, [1, 2, 3, 4], [1, 1, 0, 0]),
        ("Created\n2024-01-01\n2024-01-02", {"end": "2024-01-02 12:00"}, [1, 1.5], [1, 1]),
        ("Created\n1.70406720E+9\n1.70415360E+9", {}, [1, 2], [1, 1]),
        ("Created,Title,Count\n2024-01-01,a,7\n2024-01-02,b,9", {}, [1, 2], [1, 1]),
        ("Date,Defects\n2024-01-01,a crash\n2024-01-02,a typo", {}, [1, 2], [1, 1]),
        ("Defect,Day\n1,4\n2,9", {"shape": "cumulative"}, [4, 9], [1, 1]),
        ("Day,Faults\n4,1\n9,2", {"column": "Faults"}, [4, 9], [1, 2]),
        ("1,5.5\n2,7.5", {"shape": "times"}, [5.5, 7.5], [1, 1]),
        ("Length,FC,Part\n2,5,a\n3,4,b\n1,2,a", {"where": "Part=a"}, [2, 5, 6], [5, 0, 2]),
        ("Week,Bugs,Runs (cumulative)\n1,5,4\n2,3,9", {"effort": "Runs"}, [4, 9], [5, 3]),
        ("FT\n1.234\n2.345", {}, [1.234, 2.345], [1, 1]),
        ("Column1: Time Period\nColumn2: Number of Failures\n1 6\n2 1", {}, [1, 2], [6, 1]),
        ("2024-01-01\tCrash, on save\n2024-01-02\tTypo, in help", {}, [1, 2], [1, 1]),
    ],
)
def test_the_log(text, options, times, counts):
    log = read_log(text.encode(), **options).log
    assert (log.times.tolist(), log.counts.tolist()) == (times, counts)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("FT\n1", {"sheet": "A"}, "--sheet is for workbooks"),
        ("%PDF-1.4\n1 0 obj", {}, "not a table in text"),
        ("FT\n5", {"start": "2024-01-01"}, "--start and --end must be numbers"),
        ("FT\n5", {"start": "nan"}, "--start must be a number"),
        ("FT\n5", {"start": 3, "end": 2}, "--end must be after"),
        ("FT;x\n1.234;a", {}, "--decimal"),
        ("T,FC\n1,2", {"intervals": "starts"}, "intervals must be one of"),
        ("a,a\n1,2", {"column": "a"}, r"column 1\).*column 2\).*its place"),
        ("Created\n1704067200\n2024-01-02", {}, "line 3.*seconds since 1970"),
        (lines("Date,N", [f"2024-01-0{n} 10:00,{n * n}" for n in (1, 2, 3)]), {}, "by date"),
        ('{"errorMessages": ["No such field"]}', {}, "server's error.*No such field"),
        ("[]", {}, "no rows"),
    ],
)
def test_the_refusal(text, options, message):
    with pytest.raises(InputError, match=message):
        read_log(text.encode(), **options)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (lines("IF", range(1, 17)), "never falls.*--shape times"),
        (
            lines("Created", [f"{y}-01-{n}" for y in (2004, 2024) for n in range(10, 16)]),
            "mistyped",
        ),
        ("Type,Created\nBug,2024-01-01\nTask,2024-03-01\nTask,soon", "--end 2024-03-01"),
        (lines("Key,Created", [f"A-{n},2024-01-01" for n in range(1000)]), "just 1,000 rows"),
    ],
    ids=["gaps", "years of silence", "export goes on", "export limit"],
)
def test_the_warning(text, warning):
    (found,) = read_log(text.encode()).warnings
    assert re.search(warning, found)


def test_a_column_serves_one_purpose():
    reading = read_log(b"Id,Resolved\n1,2024-01-01\n2,2024-01-05", column="Resolved")
    assert "does not date the reports" in reading.warnings[0]
    assert reading.reports.state is None


def test_a_column_of_types_is_not_called_unused():
    reading = read_log(b"Category,Colour,Created\nBug,red,2024-01-01\nTask,red,2024-01-02")
    assert "Columns not used: 'Colour'." in reading.notes


def test_a_record_may_hold_what_elsewhere_wraps_the_records():
    custom = [{"name": "Severity", "value": "High"}]
    records = [
        {"id": n, "project": {"id": 1, "name": "A"}, "created_on": f"2024-01-0{n}"}
        | {"custom_fields": custom if n > 1 else []}
        for n in (1, 2, 3)
    ]
    content = json.dumps({"issues": records}).encode()
    assert read_log(content, where="Severity=High").log.failures == 2


def test_a_letter_cut_in_two_does_not_make_utf8_a_code_page():
    rows = [f"缺陷,登录页面出现错误{n},2024-01-0{n}" for n in range(1, 6)]
    content = lines("类型,标题,创建日期", [*rows, "任务,整理,2024-01-06"]).encode()
    reading = read_log(content.replace("误1".encode(), "误".encode()[:2]))
    assert reading.log.failures == 5
    assert "utf-8 with damaged letters" in reading.notes[0]


@given(st.lists(st.tuples(st.integers(10, 28), st.booleans()), min_size=1, max_size=12))
def test_leaving_rows_out_is_like_deleting_them(rows):
    """Closings, assignees and dates all follow the rows that are kept."""

    def export(rows):
        cells = (f"{'AB'[b]},2024-01-{day},2024-02-{day},P{day % 3}" for day, b in rows)
        return lines("Part,Created,Resolved,Assignee", cells).encode()

    rows = [(10, False), *rows]
    chosen = read_log(export(rows), where="Part=A", end="2024-02-20")
    deleted = read_log(export([row for row in rows if not row[1]]), end="2024-02-20")
    assert chosen.log.counts.tolist() == deleted.log.counts.tolist()
    for name in ("found", "state", "closed_at", "assignees"):
        np.testing.assert_equal(getattr(chosen.reports, name), getattr(deleted.reports, name))


@pytest.mark.parametrize(("repeats", "warned"), [(1, False), (2, True)])
def test_repeated_keys_are_a_warning_above_one_in_twenty(repeats, warned):
    keys = [*range(20), *range(repeats)]
    reading = read_log(lines("Key,Created", (f"A-{key},2024-01-01" for key in keys)).encode())
    assert reading.log.failures == 20 + repeats
    assert any("repeat an earlier" in each for each in reading.warnings) == warned


@pytest.mark.parametrize(("digits", "year"), [(68, 2068), (69, 1969)])
def test_the_century_of_a_two_digit_year(digits, year):
    assert read_log(f"Created\n14/Mar/{digits}".encode()).log.start.year == year


@pytest.mark.parametrize(
    ("days", "ends"), [((1, 5, 9), [*range(1, 10)]), ((1, 6, 11), [5, 10, 15])]
)
def test_dated_counts_are_for_their_days_if_under_five_days_apart(days, ends):
    rows = (f"2024-01-{day:02},{count}" for day, count in zip(days, (4, 1, 2), strict=True))
    assert read_log(lines("Date,FC", rows).encode()).log.times.tolist() == ends
