"""What a sheet says about its cells besides their values, in one form for xlsx, xls and ods."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from premcalc.readers.files.number_formats import Sections

Address = tuple[int, int]
"""A row and a column, counted from 0."""
PERCENT_FORMATS = {9: "0%", 10: "0.00%", 67: "0%", 68: "0.00%"}
"""Those of Excel's built-in formats that change a number's meaning."""


class Failed(str):
    """A cell that has no value to read: an error such as #N/A, or a formula that was never calculated."""

    __slots__ = ()


DAY_ZERO_1904 = date(1904, 1, 1)
UNCALCULATED = Failed("#UNCALCULATED FORMULA")


class Merge(NamedTuple):
    """The rows and columns that one cell is spread over. Its value is in the first of each."""

    rows: range
    columns: range


@dataclass
class CellMarks:
    """The marks of one sheet. `extent` is the number of cells from A1 to its last value."""

    extent: int = 0
    formats: list[tuple[int, int, Sections]] = field(default_factory=list)
    failed: dict[Address, Failed] = field(default_factory=dict)
    formulas: list[Address] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    awaits_calculation: bool = False
    """Whether the file's writer left its formulas for a spreadsheet program to calculate."""
    day_zero: date | None = None
    """The day from which the workbook counts its dates, if that is not the usual one of the 1900 system."""
