"""What a user can say about how a file is read. Each is passed by name to `growth.read_log`."""

from reliability_lib._option import Option

SHAPES = ("times", "gaps", "counts", "cumulative", "dates")

READING_OPTIONS = (
    Option(
        "where",
        "list",
        "Only rows where",
        "Keep only these rows, such as Priority=High,Critical.",
        metavar="COLUMN=VALUE",
        placeholder="Component=UI; Priority=High,Critical",
        names="value",
    ),
    Option(
        "all_rows",
        "switch",
        "Count every row",
        "Also count stories, tasks, pull requests and rejected reports.",
    ),
    Option(
        "start",
        "text",
        "Start of observation",
        "The time or date when observation began; earlier rows are left out.",
        metavar="WHEN",
        placeholder="a time or a date",
    ),
    Option(
        "end",
        "text",
        "End of observation",
        "The time or date when observation ended; later rows are left out.",
        metavar="WHEN",
        placeholder="a time or a date",
    ),
    Option(
        "effort",
        "text",
        "Test effort",
        "The column of hours or test runs per interval, to use as the clock.",
        metavar="COLUMN",
        names="column",
    ),
    Option("sheet", "text", "Sheet", "The sheet of a workbook.", metavar="NAME", names="sheet"),
    Option(
        "shape",
        "choice",
        "The file holds",
        "What the column holds: times, gaps, counts, cumulative or dates.",
        choices=("", *SHAPES),
        placeholder="as its headings say",
    ),
    Option(
        "column",
        "text",
        "Column",
        "The column to read: its heading, or its place from 1.",
        metavar="COLUMN",
        names="column",
    ),
    Option(
        "time_column",
        "text",
        "Time column",
        "The column with the counts' intervals.",
        metavar="COLUMN",
        names="column",
    ),
    Option(
        "intervals",
        "choice",
        "Time column holds",
        "Whether the time column holds the intervals' ends or lengths.",
        choices=("auto", "ends", "lengths"),
    ),
    Option(
        "date_order",
        "choice",
        "Order in dates",
        "For dates such as 03/04/25: dmy, mdy or ymd.",
        choices=("auto", "dmy", "mdy", "ymd"),
    ),
    Option(
        "decimal",
        "choice",
        "Decimal mark",
        "For numbers such as 1,234: point or comma.",
        choices=("auto", "point", "comma"),
    ),
    Option(
        "encoding",
        "text",
        "Encoding",
        "Such as cp1251, if it is detected wrongly.",
        metavar="NAME",
        placeholder="detected",
    ),
)
