import io
import re
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st
from workbooks import workbook

from reliability_lib import InputError
from reliability_lib.growth import FailureLog, datasets, read_log
from reliability_lib.workbook.parameters import NOTEBOOKS

TIMES = ("times", [1.5, 4, 4, 10.25], [1, 1, 1, 1], 10.25)
COUNTS = ("counts", [1, 2.5, 4], [5, 0, 2], 4)
BUGS = [datetime(2024, 3, 5, 9, 30), datetime(2024, 3, 5, 15, 45), datetime(2024, 3, 25, 12, 5)]
DAILY = ("counts", list(range(1, 22)), [2, *[0] * 19, 1], 21)


def read(content, **options):
    log = read_log(content.encode() if isinstance(content, str) else content, **options).log
    return log.kind, log.times.tolist(), log.counts.tolist(), log.end_time


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("FN,IF,FT\n1,1.5,1.5\n2,2.5,4\n3,0,4\n4,6.25,10.25\n", {}),
        ("FN,IF,FT\n4,6.25,10.25\n3,0,4\n2,2.5,4\n1,1.5,1.5\n", {}),
        ("IF,FT\n6.25,10.25\n0,4\n2.5,4\n1.5,1.5\n", {}),
        ("Time between failures (h)\r\n1.5\r\n2.5\r\n0\r\n6.25", {}),
        ("ft\n1,5\n4\n4\n10,25\n", {}),
        (
            "Project X, v2\n\nfn;Ft;note\n1;1,5;a\n;;\n2;4;\n3;4;b\n4;10,25;c\nTotal;19,75\n",
            {},
        ),
        ("# made by hand\nFN   FT\n 1   1.5\n 2   4\n 3   4\n 4  10.25\n", {}),
        ('sep=,\n"FT","x"\n"1,5",a\n4,b\n4,c\n"10,25",d\n', {}),
        ("Failures\nFT\n1.5\n4\n4\n10.25\n", {}),
        ("Status,Area,FT\nOpened,Time,1.5\nNew,a,4\nNew,a,4\nNew,a,10.25\n", {}),
        ("These bugs were reported, if at all, by us.\nFN FT\n1 1.5\n2 4\n3 4\n4 10.25\n", {}),
        ("Total failures,IF\n1,1.5\n2,2.5\n3,0\n4,6.25\n", {}),
        ("FT\r1.5\r4\rFT\r4\r10.25\r", {}),
        ("1.5\n4\n4\n10.25\n", {"shape": "times"}),
        ("1,5\n2,5\n0\n6,25\n", {"shape": "gaps"}),
        ("a\tb\n9\t1.5\n9\t4\n9\t4\n9\t10.25\n", {"shape": "times", "column": "B"}),
        ("FT\n101.5\n104\n104\n110.25\n", {"start": 100}),
        ('"time","fault","indicator"\n1.5,0,1\n2.5,0,1\n0,0,1\n6.25,0,1\n', {}),
        (
            workbook(
                Notes=[["about"]],
                Log=[[], [None, "FT"], [None, 1.5], [None, 4], [None, "4"], [None, 10.25]],
            ),
            {},
        ),
        (pd.DataFrame({"IF": [1.5, 2.5, 0, 6.25]}), {}),
        (pd.Series([1.5, 2.5, 0, 6.25], name="IF"), {}),
        (io.StringIO("FT\n1.5\n4\n4\n10.25\n"), {}),
        (io.BytesIO(b"FT\n1.5\n4\n4\n10.25\n"), {}),
        ("No.,Failure time\n-,hours\n1,1.5\n2,4\n3,4\n4,10.25\n", {}),
        ("FN\tFailure time\n1  1.5\n2\t4\n 3 \t 4\n4 10.25\n", {}),
        ("| FN | FT |\n|---|---|\n| 1 | 1.5 |\n| 2 | 4 |\n| 3 | 4 |\n| 4 | 10.25 |\n", {}),
        (
            "Cumulative Failure Count,Time Between Failure,Cumulative Time\n"
            "1,1.5,1.5\n2,2.5,4\n3,0,4\n4,6.25,10.25\n",
            {},
        ),
    ],
    ids=lambda value: str(value)[:20] if not isinstance(value, bytes) else "xlsx",
)
def test_failure_times_in_every_form(content, options):
    assert read(content, **options) == TIMES


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("T,FC,CFC\n1,5,5\n2.5,0,5\n4,2,7\n", {}),
        ("CFC,T\n7,4\n5,1\n5,2.5\n", {}),
        ("T,FC,E,F,C\n0,0,1,1,1\n1,5,0.1,4,1\n2.5,0,0.2,3,1\n4,2,0.3,9,1\n", {}),
        ("time,fault\n1,5\n1.5,0\n1.5,2\n", {}),
        ("time,fault,indicator\n1,4,1\n1.5,0,0\n1.5,1,1\n", {}),
        ("time,fault\n1,5\n2.5,0\n4,2\n", {"intervals": "ends"}),
        ("1 5\n2.5 0\n4 2\n", {"shape": "counts"}),
        ("Week,Defects (running total)\n1,5\n2.5,5\n4,7\n", {}),
        ("T,Failures\nweeks,(cumulative)\n1,5\n2.5,5\n4,7\n", {}),
        ("Cumulative time,Cum. no. of failures\n1,5\n2.5,5\n4,7\n", {}),
        ("Bugs\nWeek,No. of defects found\nWeek 1,5\nWeek 2.5,0\nWeek 4,2\n", {}),
        ("x|y\n5|1\n5|2.5\n7|4\n", {"shape": "cumulative", "column": "1", "time_column": "y"}),
    ],
)
def test_counts_in_every_form(content, options):
    assert read(content, **options) == COUNTS


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.000 +0000",
        "%d/%b/%y %I:%M %p",
        "%d.%m.%Y %H:%M",
        "%m/%d/%Y",
        "%B %d, %Y",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%Y%m%d",
        "%Y/%m/%d",
        "%Y-%m-%d %H:%M PST",
        "%y-%m-%d",
        "%a %b %d %H:%M:%S UTC %Y",
        "%Y年%m月%d日 %H:%M",
    ],
)
@pytest.mark.parametrize("heading", ["Created", "created_at", "Opened"])
def test_tracker_exports_in_any_order(heading, spelling):
    rows = "".join(
        f'{n},"Crash,\non ""save""","{BUGS[n]:{spelling}}",2025-01-01\n' for n in (2, 0, 1)
    )
    assert read(f"Key,Summary,{heading},Due\n{rows}") == DAILY


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251", "cp866"]
)
def test_cyrillic_in_any_encoding(encoding):
    text = "Отчёт\nТема;Дата создания\nСбой;5 марта 2024\nОшибка;05.03.2024\nЗависание;25.03.2024\n"
    assert read(text.encode(encoding)) == DAILY


def test_dates_from_workbooks_and_frames():
    assert (
        read(
            workbook(Bugs=[["Created"], *([bug] for bug in BUGS)], Other=[["FT"], [1]]),
            sheet="bugs",
        )
        == DAILY
    )
    assert (
        read(pd.DataFrame({"title": list("abc")}, index=pd.DatetimeIndex(BUGS, tz="UTC"))) == DAILY
    )
    assert read("Created\n45356.4\n45356.6\n45376.5\n") == DAILY
    assert read("Date,Count\n2024-03-05,2\n2024-03-06,0\n2024-03-25,1\n") == DAILY


def test_zones_are_converted_before_counting_days():
    assert (
        read("created\n2024-03-06T01:00+03:00\n2024-03-04T23:00-05:00\n2024-03-25T12:00Z\n")
        == DAILY
    )


def test_weekly_counts_and_short_logs():
    assert read("Week,Bugs\n2024-01-01,4\n2024-01-08,1\n2024-01-15,2\n") == (
        "counts",
        [7, 14, 21],
        [4, 1, 2],
        21,
    )
    assert read("Created\n2024-01-01 06:00\n2024-01-02 12:00\n") == (
        "times",
        [0, 1.25],
        [1, 1],
        1.25,
    )


def test_the_user_gives_the_period_observed():
    assert read("FT\n1\n2\n", end=9)[3] == 9
    assert read("T,FC\n1,1\n2,3\n", end=9) == ("counts", [1, 2, 9], [1, 3, 0], 9)
    options = dict(start="2024-02-01", end="2024-02-05", date_order="dmy")
    assert read("Created\n02/02/2024\n03/02/2024\n", **options)[2] == [0, 1, 1, 0, 0]


@pytest.mark.parametrize("file", ["sys1", "sys1g"])
def test_pysrats_own_files(file, root):
    log = datasets.musa("sys1", "counts" if file.endswith("g") else "times")
    expected = (log.kind, log.times.tolist(), log.counts.tolist(), log.end_time)
    assert read(root / f"reliability_lib/growth/data/musa/{file}.csv") == expected


@given(
    st.lists(st.integers(0, 400), min_size=1, max_size=30),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
)
def test_no_row_is_lost(days, delimiter, newline):
    rows = [
        f"#{n}{delimiter}{datetime(2023, 1, 1) + timedelta(day):%d %b %Y}"
        for n, day in enumerate(days)
    ]
    _, _, counts, _ = read(newline.join([f"id{delimiter}CREATED", *rows]))
    assert counts == [days.count(day) for day in range(min(days), max(days) + 1)]


def test_whatever_is_left_out_is_said():
    reading = read_log(b"Title\nid,Created,Colour\n1,2024-01-01,a\n1,2024-03-01,b\nTotal,2\n")
    notes = " ".join(reading.notes + reading.warnings)
    for expected in ("utf-8", "line 1 above", "line 5", "'Colour'", "1 rows repeat", "2 rows"):
        assert expected in notes


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Created\n01/02/2024\n03/02/2024\n", {}, "line 2.*--date-order"),
        ("Created\n13/02/2024\n02/14/2024\n", {}, "line 3.*--date-order"),
        ("Created\n2024-02-30\n", {}, "no such day"),
        ("Key,Created\n1,2024-02-03\n2,\n", {"where": "Key=2"}, "line 3: .*'Created' is empty"),
        ("Created\n1024-02-03\n2024-02-03\n", {}, "mistyped"),
        ("3\n5\n9\n", {}, "times, gaps or counts; give --shape"),
        ("time\n3\n5\n9\n", {}, "--shape"),
        ("day,failures\n1,1\n2,4\n3,6\n4,9\n", {}, "running totals; give --shape"),
        ("time,fault\n1,5\n2,0\n3,2\n4,1\n5,0\n", {}, "--intervals"),
        ("T,FC\n1,1\n1,2\n", {}, "line 3.*--intervals"),
        ("IF,FT\n1,1\n2,4\n", {}, "line 3.*contradicts.*--shape"),
        ("T,FC,CFC\n1,1,1\n2,2,4\n", {}, "line 3.*contradicts.*--shape"),
        ("FT,FC\n1,1\n", {}, "different kinds of log"),
        ("FT,ft\n1,2\n", {}, "--column"),
        ("T,CFC\n1,5\n2,3\n", {}, "line 3.*less than"),
        ("T,FC\n1,0.5\n", {}, "not a whole count"),
        ("FT\n1\n-2\n", {}, "line 3.*negative"),
        ("FT\n1\nNaN\n", {}, "line 3.*not a number"),
        ("FT;x\n1,234;a\n", {}, "--decimal"),
        ("T,FC\n1,2\n2,3\n3,4,5\n", {}, "line 4 has 3 fields"),
        ('Created,Title\n2024-01-01,"open\n2024-01-02,b\n', {}, "line 2.*quote"),
        ("a,b\n1,2\n", {}, "--column"),
        ("FT\n5\n", {"end": 3}, "every entry is after --end"),
        ("Created\n2024-02-03\n", {"end": "2024-02-02"}, "--end is before"),
        ("FT\n5\n", {"encoding": "klingon"}, "not an encoding"),
        ("", {}, "empty"),
        ("FT\n", {}, "no rows"),
        ("<html><table></table>", {}, "HTML or XML"),
        (b"\x1f\x8b\x08", {}, "unpack it"),
        ("Week,Count\n1,10\n2,18\n3,24\n4,28\n5,30\n6,31\n7,31\n", {}, "running totals"),
        ("Week,Total bugs\n1,1\n2,4\n3,6\n4,9\n", {}, "running totals"),
        ("x,y,z\n1,a,3\n", {}, "columns of numbers are 'x', 'z'"),
        ("ID,Title,State\n1,a,New\n", {}, "no column says when the reports were created"),
        ("id,Updated\n1,2024-01-01\n", {}, "no creation date, only 'Updated'.*--column Updated"),
        ("7,2024-01-01,stop if Bugs,2024-02-01\n" * 3, {}, "no heading.*--column 2 --shape dates"),
        (
            "Date,A,B,Note\n2024-01-01,3,1,x\n2024-01-08,2,1,y\n2024-01-15,1,0,z",
            {},
            "numbers by date",
        ),
        ("Date,N\n2024-01-01,3\n2024-01-02,1\n2024-01-04,1\n", {}, "numbers by date"),
        ("Created\n24-01-01\n24-06-01\n25-12-01\n", {}, "year first.*--date-order ymd"),
        ("Hours\n1 4 40\n2 3 40\n", {}, "--shape gaps, or --shape counts"),
        ("Hours\n1 4 8 1\n2 3 8\n", {}, "line 3 has 3 numbers"),
        ("FT,E\n1,1\n", {"effort": "E"}, "--effort needs failures counted per interval"),
        ("T,FC,E\n1,1,0\n", {"effort": "E"}, "no effort"),
        ("FT\n1\n", {"colour": "red"}, "must be one of where"),
        ("FT\n1\n", {"column": [1]}, "column must be text"),
        ("FT\n1\n", {"all_rows": "no"}, "True or False"),
        ("FT\n1\n", {"where": "FT"}, "COLUMN=VALUE"),
        (None, {}, "got NoneType"),
        (3, {}, "got int"),
        (b"PK\x03\x04broken", {}, "not a readable xlsx"),
        (workbook(A=[["FT"], [1]], B=[["FT"], [2]]), {}, "'A', 'B'.*--sheet"),
    ],
    ids=lambda value: str(value)[:20] if not isinstance(value, bytes) else "bytes",
)
def test_unclear_files_are_refused_with_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@given(st.binary(max_size=60) | st.text('FTC,;\t"\n 012.-/', max_size=60).map(str.encode))
def test_junk_is_read_or_refused_but_never_crashes(content):
    try:
        assert read_log(content).log.end_time > 0
    except InputError as error:
        assert str(error)


def test_files_past_the_limits_are_refused():
    with pytest.raises(InputError, match="1,000,000 rows"):
        read("FT\n" + "1\n" * 1_000_001)
    for member, message in [
        (b" " * 2**20, "unpacks to too much"),
        (b"<row></row>" * 4000, "too many rows"),
    ]:
        with (
            zipfile.ZipFile(
                buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
            ) as archive,
            archive.open("content.xml", "w") as sheet,
        ):
            for _ in range(260):
                sheet.write(member)
        with pytest.raises(InputError, match=message):
            read(buffer.getvalue())


def test_one_endless_line_is_refused():
    with pytest.raises(InputError, match="too many fields"):
        read("1," * 26_000_000)
    with pytest.raises(InputError, match="20,000 columns"):
        read("1 " * 30_000)


@pytest.mark.parametrize(
    "language", ["de", "fr", "es", "pt", "ru", "uk", "it", "pl", "cs", "tr", "zh"]
)
@pytest.mark.parametrize("spelling", ["dd/MMM/yy", "d MMMM y"])
def test_month_names_in_many_languages(language, spelling):
    days = [datetime(2023, month, 13 + month) for month in range(1, 13)]
    rows = [format_date(day, spelling, language) for day in days]
    assert read("\n".join(["Created", *rows])) == read(pd.DataFrame({"Created": days}))


@pytest.mark.parametrize("per_second", [1, 1000, 1000.0])
@pytest.mark.parametrize("heading", ["created", "when"])
def test_dates_counted_from_1970(heading, per_second):
    counts = [(bug - datetime(1970, 1, 1)) // timedelta(seconds=1) * per_second for bug in BUGS]
    assert read(f"{heading},x\n" + "".join(f"{count},a\n" for count in counts)) == DAILY


def test_monthly_counts_and_created_as_a_count():
    expected = ("counts", [31, 60, 90], [4, 1, 2], 90)
    assert read("Month,Bugs\n2024-01,4\n2024-02,1\n2024-03,2\n") == expected
    assert read("Date,Created,Resolved\nJan 2024,4,0\nFeb 2024,1,3\nMar 2024,2,1\n") == expected


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("FT (milliseconds)", "milliseconds"), ("FT [ms]", "milliseconds"), ("FT (s)", "seconds")],
)
def test_the_unit_comes_from_the_heading(heading, unit):
    assert read_log(f"{heading}\n1\n".encode()).log.unit == unit


@pytest.mark.parametrize(
    ("content", "options", "expected", "left_out"),
    [
        ("FT\n1\n4\n6\n9\n", dict(start=2, end=7), ("times", [2, 4], [1, 1], 5), (1, 1)),
        ("IF\n1\n3\n2\n3\n", dict(start=2, end=7), ("times", [2, 4], [1, 1], 5), (1, 1)),
        ("FC\n9\n7\n4\n2\n", dict(start=1, end=3), ("counts", [1, 2], [7, 4], 2), (9, 2)),
        ("FC\n9\n7\n4\n2\n", dict(start=1.5, end=3.5), ("counts", [1], [4], 1), (16, 2)),
        (
            "Created\n1024-01-01\n2024-03-02\n2024-03-03 18:00\n2024-03-04\n2024-03-09\n",
            dict(start="2024-03-02", end="2024-03-03"),
            ("times", [0, 1.75], [1, 1], 2),
            (1, 2),
        ),
        (
            "Week,Bugs\n2024-01-01,4\n2024-01-08,1\n2024-01-15,2\n2024-01-22,3\n",
            dict(start="2024-01-03", end="2024-01-21"),
            ("counts", [7, 14], [1, 2], 14),
            (4, 3),
        ),
    ],
)
def test_start_and_end_trim_the_log(content, options, expected, left_out):
    assert read(content, **options) == expected
    notes = " ".join(read_log(content.encode(), **options).notes)
    assert re.search(r"{} \w+ before --start.* {} \w+ after".format(*left_out), notes)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("FC\n9\n\n4\n2\n\n1\n", r"2 blank lines inside the data \(lines 3, 6\)"),
        ("FC\n1\n2\n3\n4\n5\n6\n", "just 1, 2, 3"),
        ("FC\n1\n1\n2\n4\n6\n9\n", "never falls"),
        ("T,FC,E\n1,4,1\n2,3,2\n", "--effort E"),
        ("FC\n1\n" + "0\n" * 20 + "9\n7\n3\n", "idle start.*--start 21"),
        ("Build of,FC\n2024-01-07,4\n2024-01-21,1\n", '--time-column "Build of"'),
        ("a,b\nx,2024-01-01\n", "column 'b' is taken"),
    ],
)
def test_doubts_become_warnings(content, warning):
    (found,) = read_log(content.encode()).warnings
    assert re.search(warning, found)


@pytest.mark.parametrize("name", datasets.MUSA)
def test_real_logs_raise_no_false_alarm(name, root):
    assert not read_log(root / f"reliability_lib/growth/data/musa/{name}.csv").warnings


def test_effort_becomes_the_clock():
    rows = b"Week,Hours,FC\n1,0,1\n2,10,4\n3,0,0\n4,20,3\n5,0,2\n6,30,1\n7,8,0\n8,4,1\n"
    reading = read_log(rows, effort="Hours")
    log, calendar = reading.log, reading.calendar
    assert (log.times.tolist(), log.counts.tolist()) == ([10, 30, 60, 68, 72], [5, 5, 1, 0, 1])
    assert (log.unit, calendar.unit, calendar.end_time, reading.pace) == ("hours", "weeks", 8, 6)
    assert "3 failures" in reading.warnings[0]
    assert read(rows, effort="Hours", start=5) == ("counts", [30, 38, 42], [1, 0, 1], 42)
    dated = "Date,Bugs,Runs (cumulative)\n2024-01-09,1,9\n2024-01-05,4,2\n2024-01-08,2,5\n"
    assert read(dated, effort="Runs") == ("counts", [2, 5, 9], [4, 2, 1], 9)


@pytest.mark.parametrize(
    "dates",
    [
        BUGS,
        np.array(BUGS, dtype="datetime64[D]"),
        pd.Series(BUGS),
        pd.DatetimeIndex(BUGS, tz="UTC"),
        pd.Series(BUGS) - BUGS[0],
    ],
)
def test_a_log_never_takes_dates_for_numbers(dates):
    with pytest.raises(InputError, match="not dates"):
        FailureLog.from_times(dates)


def test_a_notebook_of_release_1_may_pass_on_parameters_that_came_later(root):
    values = {each.name: each.default for each in NOTEBOOKS["11_your_defect_log"]}
    for name in ("path", "horizon", "mission", "target_intensity"):
        del values[name]
    assert (
        read_log(root / "reliability_lib/growth/data/musa/sys1.csv", **values).log.failures == 136
    )
    with pytest.raises(InputError, match="test_cost"):
        read("FT\n1\n", test_cost=3)
