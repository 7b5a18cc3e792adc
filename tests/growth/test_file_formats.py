"""Workbooks, CASRE's files and those of Lyu's Handbook. The numbers are invented."""

import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from reliability_lib import InputError
from reliability_lib.growth import read_log
from reliability_lib.growth.readers._formats import outline

RULE = "-" * 30


def read(text, **options):
    log = read_log(text.encode() if isinstance(text, str) else text, **options).log
    return log.times.tolist(), log.counts.tolist(), log.unit


def handbook(head, numbers, prose="It was reported by a team, if at all."):
    return f"Log 1\n-----\n\n{prose}\n\n{RULE}\n{head}\n{RULE}\n\n{numbers}\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Seconds\n1 3 1\n2\t30\t2\n3 0 1\n", {}, ([3, 33, 33], [1, 1, 1], "seconds")),
        ("Days\n1 3 1\n2 30 2\n3 5 1\n", {"where": "Severity=1"}, ([3, 38], [1, 1], "days")),
        ("Hours\r\n1 9 8.5 0 0 0 1\r\n2 4 2 0 0 0 1\r\n", {}, ([8.5, 10.5], [9, 4], "hours")),
        ("Weeks\n1\t9 40 1\n1\t2 40 3\n2\t4 40 1\n", {}, ([40, 80], [11, 4], "weeks")),
        ("Hours\n1 9 40\n2 4 40\n", {"shape": "counts"}, ([40, 80], [9, 4], "hours")),
    ],
)
def test_casre(text, options, expected):
    assert read(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            handbook(
                f"Data Format 1: Time-between-failures data\n(time unit in miliseconds)\n{RULE}\n"
                "Column1: Failure Number\nColumn2: Time-To-Failure",
                f"1\t4\n2\t0.5\n\n{RULE}\nColumn1: Time Period\n{RULE}\n1\t7",
            ),
            ([4, 4.5], [1, 1], "milliseconds"),
        ),
        (
            handbook(
                f"Interval length = 50 seconds\n{RULE}\nColumn1: Time Period \n"
                "Column2: Number of Failures",
                "  1\t6\n  2\t1",
            ),
            ([50, 100], [6, 1], "seconds"),
        ),
        (
            handbook(
                "Column1: Time\nColumn2: Freq. of Failures\nColumn3: Cum. Number of Failure",
                "1\t7\t7\n2\t1\t8",
            ),
            ([1, 2], [7, 1], "time units"),
        ),
        (
            handbook("  C(i)   T(i) Time of Observation\n    in Months", "  10  1.0\n  74  1.5"),
            ([1, 1.5], [10, 64], "months"),
        ),
        (
            handbook(
                " T(i)  C(i)   T(i)\tC(i)",
                "  1  4    3  9\n  2  4 \t",
                prose="The cumulative test time is reported in days.",
            ),
            ([1, 2, 3], [4, 0, 5], "days"),
        ),
        (handbook("Day\tDefect", "12\t1\n15\t2\n15\t3"), ([12, 15, 15], [1, 1, 1], "days")),
    ],
    ids=["gaps", "periods", "twins", "totals", "folded", "times"],
)
def test_the_handbook(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("head", "numbers", "message"),
    [
        (
            "T(i) C(i) T(i) C(i)",
            "1 4 3 3\n2 6 4 9",
            "line 10: '3'.*less than the value before it, 6",
        ),
        ("Time\tNo. of Failures", "1 1\n2 3\n3 8\n4 9", "running totals"),
        ("Column1: Date\nColumn2: %Cum SW Failures", "0 0\n1 100", "percentages are not counts"),
    ],
)
def test_the_handbooks_doubtful_tables_are_refused(head, numbers, message):
    with pytest.raises(InputError, match=message):
        read(handbook(head, numbers))


def test_the_handbooks_totals_number_the_failures_if_they_are_1_2_3():
    assert read_log(handbook("T(i) C(i)", "4 1\n7 2\n9 3").encode()).log.kind == "times"


def xlsx(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods(*rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    heading = '<table:table-cell office:value-type="string"><text:p>FT</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row {row}><table:table-cell {cell}/></table:table-row>" for row, cell in rows
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Log"><table:table-row>{heading}</table:table-row>{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def number(value):
    return f'office:value-type="float" office:value="{value}"'


def hide_row(sheet):
    sheet.row_dimensions[3].hidden = True


def add_hidden_log(sheet):
    sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (xlsx([["FT"], [1], [2.125]], hide_row), "hidden or filtered rows. All were read"),
        (xlsx([["FT"], [1], [2.125]], add_hidden_log), "hides 'Sheet Copy'; 'Sheet' was read"),
        (xlsx([["FT", "x"], [1, "=A2"], [2.125], ["Total", "=B2"]]), "1 formula without"),
        (ods(("", number(1)), ('table:visibility="filter"', number(2.125))), "filtered rows"),
        (Path(__file__).with_name("hidden_row.xls").read_bytes(), "hidden or filtered rows"),
    ],
    ids=["row", "sheet", "formula", "ods", "xls"],
)
def test_what_a_workbook_hides_is_said(content, warning):
    reading = read_log(content)
    assert reading.log.times.tolist() == [1, 2.125]
    assert re.search(warning, " ".join(reading.warnings))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (xlsx([["FT"], [1], ["=A2+3"]]), "line 3: the formulas in column 'FT' have no saved value"),
        (xlsx([["FT"], [1], ["#REF!"]]), "line 3: '#REF!'"),
        (xlsx([["FT"], [1]], lambda sheet: sheet.cell(900_000, 9000, 1)), "reaches row 900,000"),
        (ods(("", number(1)), ("", 'table:formula="of:=1+1"')), "line 3.*no saved value"),
        (ods(('table:number-rows-repeated="900000000"', number(1))), "reaches row"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a readable"),
    ],
    ids=["formula", "error", "far cell", "ods formula", "ods repeats", "xls"],
)
def test_workbooks_with_missing_values_or_past_the_limits(content, message):
    with pytest.raises(InputError, match=message):
        read_log(content)


def test_the_outline_lists_sheets_before_one_is_chosen():
    content = xlsx([["FT"], [1]], lambda sheet: sheet.parent.copy_worksheet(sheet))
    assert outline(content).sheets == ("Sheet", "Sheet Copy")
    assert outline(content, sheet="Sheet").columns == {"FT": {"1": 1}}
