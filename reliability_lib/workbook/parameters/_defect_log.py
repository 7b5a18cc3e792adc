"""Parameters of the chapter on a user's own log."""

from reliability_lib.workbook._parameter import Parameter, choice, number, text

NOTEBOOKS: dict[str, list[Parameter]] = {
    "11_your_defect_log": [
        text("path", "", "your file; without one, Musa's System 1 is the example"),
        text("sheet", "", "of a workbook that has several"),
        text("shape", "", "times, gaps, counts, cumulative or dates, if the file leaves it open"),
        text("column", "", "the column to read, if the file leaves it open"),
        text("time_column", "", "the column with the counts' intervals, likewise"),
        choice("intervals", ("auto", "ends", "lengths"), "what that column holds"),
        choice("date_order", ("auto", "dmy", "mdy"), "for dates such as 03/04/2025"),
        choice("decimal", ("auto", "point", "comma"), "for numbers such as 1,234"),
        text("encoding", "", "such as cp1251, if it is detected wrongly"),
        text("start", "", "the date when testing began, if before the first failure"),
        text("end", "", "the time or date when observation ended, if after the last entry"),
        number("horizon", None, "how far ahead to forecast; by default a quarter of the log"),
        number("mission", None, "time to run without a failure; by default the mean gap so far"),
        number(
            "target_intensity",
            None,
            "the failure rate at which to stop; by default half of today's",
        ),
    ],
}
