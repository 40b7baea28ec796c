"""Lays formulas out in the columns of a sheet, and sets the sheet up for printing. Rows and columns count from 0."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from premcalc.reports.document import Unit
from premcalc.reports.formats.workbook.formulas import Formula, Term, term
from premcalc.reports.formats.workbook.timeline import Timeline
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook, height_of
from premcalc.reports.language import tr
from premcalc.reports.quoted_policy import QuotedPolicy

_HEADER_ROW, FIRST_DATA_ROW = 1, 2  # row 0 holds a note
_COLUMN_WIDTHS = {"money": 19, "whole": 7, "age": 7}  # in characters
_OTHER_COLUMN_WIDTH, _LONG_HEADING_WIDTH = 12, 19
_MOST_HEADING_LINES = 3  # a heading that needs more gets a wider column
_NOTE_WIDTH = 110  # in characters
_INPUT_COLOUR, _INPUT_FILL = "#0000FF", "#FFFBE6"


class FormulaSheet:
    """A table of formulas under a note and a frozen header. Columns come into being as they are first used.

    A column is known by its heading as it is written, so by its translation.
    """

    def __init__(self, book: XlsxWorkbook, name: str, note: str = "") -> None:
        self.book, self.sheet, self.note = book, book.sheet(name), note
        self.name: str = self.sheet.name
        self.columns: dict[str, int] = {}
        self.cells: dict[str, list[Formula]] = {}
        self._widths: dict[str, int] = {}
        self._keys = 1
        book.before_closing.append(self._finish)

    def dated(self, timeline: Timeline, blank_rows: int = 0) -> "FormulaSheet":
        """Begin with each row's year and any month, which counts from issue."""
        blank = [0] * blank_rows
        self.fill(tr("Year"), [*blank, *map(timeline.year, timeline.rows)], "whole")
        if timeline.monthly:
            self.fill(tr("Month"), [*blank, *timeline.rows], "whole")
        self._keys = len(self.columns)
        for row in range(FIRST_DATA_ROW, FIRST_DATA_ROW + blank_rows):
            for column in range(self._keys):
                self.sheet.write_blank(row, column, None, self.book.format("whole"))
        return self

    def with_ages(self, case: QuotedPolicy, timeline: Timeline) -> "FormulaSheet":
        """Go on with each life's age in each row."""
        for number, life in enumerate(case.lives, 1):
            ages = [float(life.age[0]) + timeline.time(row) for row in timeline.rows]
            if timeline.monthly:  # no formula reads them
                ages = [round(age, 2) for age in ages]
            self.fill(tr("Age {life}", life=number), ages, "age")
        return self

    def reserve(self, *headings: str) -> None:
        """Fix the order of some columns before they are filled."""
        for heading in headings:
            if heading not in self.columns:
                column = len(self.columns)
                self.columns[heading], self.cells[heading] = column, []
                self.book.write(self.sheet, _HEADER_ROW, column, heading, self.book.heading(figures=True))

    def put(self, heading: str, content: Term, unit: Unit = "chance", given: bool = False) -> Formula:
        """Add the next cell of a column, and refer to it. A `given` number is one that the user may change."""
        self.reserve(heading)
        column, row = self.columns[heading], len(self.cells[heading]) + FIRST_DATA_ROW
        if row == FIRST_DATA_ROW:
            width = _COLUMN_WIDTHS.get(unit, _OTHER_COLUMN_WIDTH)
            long = len(textwrap.wrap(heading, width)) > _MOST_HEADING_LINES
            self._widths[heading] = _LONG_HEADING_WIDTH if long else width
            self.sheet.set_column(column, column, self._widths[heading])
        write_cell(self.book, self.sheet, (row, column), content, unit, given)
        cell = Formula(f"{quote_sheetname(self.name)}!{xl_rowcol_to_cell(row, column)}", term(content).value)
        self.cells[heading].append(cell)
        return cell

    def fill(self, heading: str, contents: Iterable[Term], unit: Unit = "chance", given: bool = False) -> list[Formula]:
        """A whole column."""
        return [self.put(heading, content, unit, given) for content in contents]

    def series(self, heading: str) -> dict[str, Any]:
        """A column against the year or the month, for a chart."""
        column, last = self.columns[heading], len(self.cells[heading]) + _HEADER_ROW
        return {
            "name": [self.name, _HEADER_ROW, column],
            "categories": [self.name, FIRST_DATA_ROW, self._keys - 1, last, self._keys - 1],
            "values": [self.name, FIRST_DATA_ROW, column, last, column],
        }

    def _finish(self) -> None:
        """Wrap the note and the headings, now that the columns are known."""
        self.sheet.freeze_panes(FIRST_DATA_ROW, self._keys)
        widths = [self._widths[heading] for heading in self.columns]
        self.sheet.set_row(_HEADER_ROW, max(height_of(heading, width) for heading, width in self._widths.items()))
        spanned = 2
        while spanned < len(widths) and sum(widths[:spanned]) < _NOTE_WIDTH:
            spanned += 1
        self.book.prose(self.sheet, 0, (0, spanned - 1), self.note, sum(widths[:spanned]), italic=True)
        self.book.fit_to_page(self.sheet, sum(widths), _HEADER_ROW)


def write_cell(
    book: XlsxWorkbook, sheet: Any, at: tuple[int, int], content: Term, unit: Unit, given: bool = False
) -> None:
    """A formula with its value, or a number."""
    found = term(content)
    if isinstance(content, Formula) and found.text not in ("0", "1"):
        own_sheet = rf"(?<![\w.]){re.escape(quote_sheetname(sheet.name))}!"
        sheet.write_formula(*at, "=" + re.sub(own_sheet, "", found.text), book.format(unit), found.value)
    else:
        look = book.format(unit, font_color=_INPUT_COLOUR, bg_color=_INPUT_FILL) if given else book.format(unit)
        sheet.write_number(*at, found.value, look)
