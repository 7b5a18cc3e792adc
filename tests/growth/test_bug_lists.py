"""Lists of bugs that people keep in workbooks, and the workbooks' XML. All are invented."""

import io
import re
import tracemalloc
import zipfile
from datetime import datetime, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from python_calamine import CalamineWorkbook
from workbooks import workbook

from reliability_lib import InputError
from reliability_lib.growth import read_log
from reliability_lib.growth.readers._formats import _sheets
from reliability_lib.growth.readers._table import as_text

HEADING = ["ID", "Title", "Steps", "Date", "Status"]
BUGS = [[n, f"Fault {n}", "Open it", datetime(2025, 3, 2 * n), "Fixed"] for n in range(1, 13)]
BUGS[-1][-1] = "Open"


@pytest.mark.parametrize(
    "aside",
    [
        [None, None, "Then click"],
        ["Module 2"],
        [None, None, None, "Week 2, March 2025"],
        ["<id>", "<what is wrong>", "<how>", "<day, e.g. 1-Jan-2020>", "<state>"],
    ],
    ids=["merged", "section", "caption", "hint"],
)
def test_a_row_without_a_date_is_not_a_report(aside):
    rows = [row for bug in BUGS for row in (aside, bug)]
    reading = read_log(workbook(Bugs=[HEADING, *rows]))
    assert (reading.log.failures, reading.log.end_time, reading.warnings) == (12, 23, ())
    assert "Skipped lines 2, 4, 6" in " ".join(reading.notes)


@pytest.mark.parametrize("date", [None, "unknown"])
def test_an_undated_row_with_a_key_of_its_own_is_a_warning(date):
    reading = read_log(workbook(Bugs=[HEADING, *BUGS, [13, "a", "b", date], [12, None, "more"]]))
    (warning,) = reading.warnings
    assert reading.log.failures == 12
    assert re.search(r"line 14, without a date.*fill its date in", warning)


@pytest.mark.parametrize("date", ["31/02/2025", "2025-O3-01", "#REF!"])
def test_a_misprinted_date_is_still_refused(date):
    with pytest.raises(InputError, match="line 14"):
        read_log(workbook(Bugs=[HEADING, *BUGS, [13, "a", "b", date]]))


def test_the_list_is_found_among_summaries():
    content = workbook(
        Changes=[["Version", "Date", "Description"], [1, datetime(2025, 1, 1), "First draft"]],
        Weekly=[["Week starting", "Bugs"], [datetime(2025, 3, 3), 4], [datetime(2025, 3, 10), 9]],
        Bugs=[HEADING, *BUGS],
        Summary=[["Status", "Count"], ["Fixed", 7]],
    )
    assert read_log(content).log.failures == 12


def test_sheets_with_the_same_headings_are_joined_and_copies_count_once():
    content = workbook(A=[HEADING, *BUGS[:5]], B=[["Cart"], HEADING, *BUGS[3:]], C=[HEADING])
    reading = read_log(content)
    assert reading.log.failures == 12
    assert re.search("'A', 'B' have the same headings.*--sheet", reading.warnings[0])
    assert read_log(content, sheet="a").log.failures == 5
    assert read_log(content, where="Sheet=B").log.failures == 9


def test_the_sheets_asked_for_are_joined_or_refused():
    counts = [["Week", "Bugs"], [1, 4]]
    content = workbook(
        A=[HEADING, *BUGS[:5]], B=[HEADING, *BUGS[5:9]], C=[HEADING, *BUGS], D=counts
    )
    assert read_log(content, sheet=["A", "b"]).log.failures == 9
    assert read_log(content, sheet=["A", "a"]).log.failures == 5
    with pytest.raises(InputError, match="Only lists of bugs with the same headings"):
        read_log(content, sheet=["A", "D"])
    with pytest.raises(InputError, match="no sheet 'E'"):
        read_log(content, sheet=["A", "E"])


def test_sheets_may_each_number_their_bugs_from_1():
    others = [[number, title, "Close it", *rest] for number, title, _, *rest in BUGS]
    assert read_log(workbook(A=[HEADING, *BUGS], B=[HEADING, *others])).log.failures == 24


def test_lists_with_other_headings_are_not_joined():
    tests = [["ID", "Description", "Input", "Date", "Status"], *BUGS]
    with pytest.raises(InputError, match="--sheet"):
        read_log(workbook(Tests=tests, Bugs=[HEADING, *BUGS]))


def test_dates_that_a_spreadsheet_swapped():
    texts = [["Date"], ["17/04/2024"], ["29/04/2024"]]
    assert "swapped" in read_log(workbook(A=[*texts, [datetime(2024, 9, 5)]])).warnings[0]
    for plain in (datetime(2024, 5, 13), datetime(2024, 5, 5)):
        assert not read_log(workbook(A=[*texts, [plain]])).warnings


def test_columns_without_a_heading_may_hold_notes():
    assert read_log(b"Id,Created,,\n1,2025-03-01,,\n2,2025-03-02,,a note\n").log.failures == 2
    with pytest.raises(InputError, match="line 2 has 3 fields"):
        read_log(b"T,FC,\n1,5,2,\n2,3,\n")


def test_a_list_without_dates():
    with pytest.raises(InputError, match="no column holds dates"):
        read_log(b"No,What,How bad\n1,Crash,Major\n2,Typo,Minor\n")


VALUES = (
    st.none()
    | st.booleans()
    | st.integers(-(10**9), 10**9)
    | st.floats(-1e9, 1e9)
    | st.text("ab<&é誤", max_size=4)
    | st.dates(datetime(1990, 1, 1).date(), datetime(2090, 1, 1).date())
    | st.integers(1, 86399).map(lambda n: datetime(2025, 3, 1) + timedelta(seconds=n))
)


@settings(max_examples=25)
@given(
    st.lists(st.lists(VALUES, max_size=5), max_size=5), st.sampled_from([None, CALENDAR_MAC_1904])
)
def test_cells_agree_with_calamine(rows, epoch):
    def filled(rows):
        return {(i, j): cell for i, row in rows for j, cell in enumerate(row) if cell}

    content = workbook(epoch, A=rows)
    (sheet,) = _sheets.read(content, lambda name: True)
    peer = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("A")
    texts = (map(as_text, row) for row in peer.to_python(skip_empty_area=False))
    assert filled(sheet.rows()) == filled(enumerate(texts, 1))


def test_a_time_of_day_is_neither_a_date_nor_a_number():
    with pytest.raises(InputError, match="'1:30:00'"):
        read_log(workbook(A=[["IF"], [1], [time(1, 30)]]))


def bare(rows, texts="", recalculate=False):
    """A workbook whose cells have no addresses, and whose tags have a prefix."""
    space = 'xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    parts = {
        "workbook.xml": '<workbook><sheets><sheet name="A" id="1"/></sheets>'
        f'<calcPr fullCalcOnLoad="{recalculate:d}"/></workbook>',
        "sharedStrings.xml": f"<sst>{texts}</sst>",
        "worksheets/a.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        link = '<Relationship Id="1" Target="/xl/worksheets/a.xml"/>'
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{link}</Relationships>")
        for name, xml in parts.items():
            prefixed = re.sub("<(/?)", r"<\1x:", xml).replace(">", f" {space}>", 1)
            archive.writestr(f"xl/{name}", prefixed)
    return buffer.getvalue()


FT = '<row><c t="inlineStr"><is><r><t>F</t></r><r><t>T</t></r><rPh><t>x</t></rPh></is></c></row>'


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ('<row><c t="e"><v>#REF!</v></c></row>', "line 3: '#REF!'"),
        ("<row><c><f>A2</f></c></row>", "line 3.*no saved value"),
        (f'<row r="1000000">{"<c/>" * 70}<c><v>1</v></c></row>', "row 1,000,000, column 71"),
    ],
    ids=["error", "formula", "far"],
)
def test_cells_without_an_address(last, message):
    with pytest.raises(InputError, match=message):
        read_log(bare(f"{FT}<row><c><v>1</v></c></row>{last}"))


def test_formulas_that_a_library_saved_as_zeros():
    rows = FT + "<row><c><f>1+1</f><v>0</v></c></row><row><c><f>A2+3</f><v>{}</v></c></row>"
    assert read_log(bare(rows.format(3), recalculate=True)).log.times.tolist() == [0, 3]
    with pytest.raises(InputError, match=r"line 2.*no saved value"):
        read_log(bare(rows.format(0), recalculate=True))


def test_a_shared_text_is_held_once():
    rows = '<row><c><v>1</v></c><c t="s"><v>0</v></c></row>' * 2000
    content = bare(FT + rows, f"<si><t>{'x' * 32_000} </t></si>")
    tracemalloc.start()
    try:
        assert read_log(content).log.failures == 2000
        assert tracemalloc.get_traced_memory()[1] < 2000 * 32_000 / 4
    finally:
        tracemalloc.stop()


def test_an_ods_with_repeats_notes_and_a_hidden_sheet():
    def text(value, more=""):
        return f'<t:table-cell o:value-type="string">{more}<x:p>{value}</x:p></t:table-cell>'

    def day(value):
        return (
            f'<t:table-cell o:value-type="date" o:date-value="{value}"><x:p>?</x:p></t:table-cell>'
        )

    gap = '<t:covered-table-cell t:number-columns-repeated="2"/>'
    title = text("Date<x:s/><x:span>found</x:span>", "<o:annotation><x:p>Hi</x:p></o:annotation>")
    rows = (
        f"<t:table-header-rows><t:table-row>{text('Title')}{gap}{title}</t:table-row>"
        f'</t:table-header-rows><t:table-row t:number-rows-repeated="2">{text("a")}{gap}'
        f"{day('2025-03-01')}</t:table-row><t:table-row>{text('b')}{gap}"
        f'{day("2025-03-20T10:00:00")}</t:table-row><t:table-row t:number-rows-repeated="1048000">'
        '<t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            '<o:d xmlns:o="o" xmlns:t="t" xmlns:x="x"><o:style o:name="unseen">'
            '<o:table-properties t:display="false"/></o:style>'
            f'<t:table t:name="Old" t:style-name="unseen">{rows}</t:table>'
            f'<t:table t:name="New">{rows}</t:table></o:d>',
        )
    reading = read_log(buffer.getvalue(), column="Date found")
    assert reading.log.counts.tolist() == [2, *[0] * 18, 1]
    assert reading.warnings == ("The workbook hides 'Old'; 'New' was read.",)
