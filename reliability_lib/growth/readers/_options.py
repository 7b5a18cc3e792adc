"""What a user can say to settle how a file is read."""

from dataclasses import dataclass

from reliability_lib import _checks
from reliability_lib._reading_options import SHAPES


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each is an option of the `fit` command. Empty or "auto" lets the file decide."""

    sheet: str = ""
    shape: str = ""
    column: str = ""  # holds the shape's values
    time_column: str = ""  # holds the intervals of counts
    intervals: str = "auto"  # whether that column has their ends or their lengths
    date_order: str = "auto"
    decimal: str = "auto"
    encoding: str = ""
    start: str = ""  # of observation: a time or a date
    end: str = ""
    where: str = ""
    all_rows: str = ""
    effort: str = ""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, getattr(Options, name) if value is None else str(value))
        if self.shape:
            _checks.choice("shape", self.shape, SHAPES)
        _checks.choice("intervals", self.intervals, ("auto", "ends", "lengths"))
        _checks.choice("date_order", self.date_order, ("auto", "dmy", "mdy"))
        _checks.choice("decimal", self.decimal, ("auto", "point", "comma"))
