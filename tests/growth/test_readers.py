import io
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability_lib import InputError
from reliability_lib.growth import datasets, read_log

TIMES = ("times", [1.5, 4, 4, 10.25], [1, 1, 1, 1], 10.25)
COUNTS = ("counts", [1, 2.5, 4], [5, 0, 2], 4)
BUGS = [datetime(2024, 3, 5, 9, 30), datetime(2024, 3, 5, 15, 45), datetime(2024, 3, 25, 12, 5)]
DAILY = ("counts", list(range(1, 22)), [2, *[0] * 19, 1], 21)


def read(content, **options):
    log = read_log(content.encode() if isinstance(content, str) else content, **options).log
    return log.kind, log.times.tolist(), log.counts.tolist(), log.end_time


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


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
    ],
)
@pytest.mark.parametrize("heading", ["Created", "created_at", "Opened"])
def test_tracker_exports_in_any_order(heading, spelling):
    rows = "".join(
        f'{n},"Crash,\non ""save""","{BUGS[n]:{spelling}}",2025-01-01\n' for n in (2, 0, 1)
    )
    assert read(f"Key,Summary,{heading},Updated\n{rows}") == DAILY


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
        [0.25, 1.5],
        [1, 1],
        1.5,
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
    notes = " ".join(
        read_log(b"Title\nid,Created,Owner\n1,2024-01-01,a\n1,2024-03-01,b\nTotal,2\n").notes
    )
    for expected in ("utf-8", "line 1 above", "line 5", "'Owner'", "1 rows repeat", "2 rows"):
        assert expected in notes


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Created\n01/02/2024\n03/02/2024\n", {}, "line 2.*--date-order"),
        ("Created\n13/02/2024\n02/14/2024\n", {}, "line 3.*--date-order"),
        ("Created\n2024-02-30\n", {}, "no such day"),
        ("Key,Created\n1,2024-02-03\n2,\n", {}, "line 3: column 'Created' is empty"),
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
        ("FT\n5\n", {"end": 3}, "before the log's last entry"),
        ("Created\n2024-02-03\n", {"end": "2024-02-02"}, "--end is before"),
        ("FT\n5\n", {"encoding": "klingon"}, "not an encoding"),
        ("", {}, "empty"),
        ("FT\n", {}, "no rows"),
        ('[{"created_at": "2024-01-01"}]', {}, "not a table"),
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
            archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
        ):
            for _ in range(260):
                sheet.write(member)
        with pytest.raises(InputError, match=message):
            read(buffer.getvalue())
