"""Writes tables of plain values to Excel workbooks, with typed cells, number formats and a frozen header.

Text is never written as a formula.
"""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from premcalc.errors import refusal
from premcalc.reports.document import Report, Section, Style, Unit, rounded

# Excel's own limits.
_LONGEST_CELL = 32_767
_LONGEST_SHEET_NAME = 31
_EXACT_INTEGERS_BELOW = 10**15
_FIRST_YEAR = 1900

_LEAST_MONEY_DECIMALS, _YEARS_DECIMALS, _FACTOR_DECIMALS = 2, 2, 6
_NARROWEST_CONTENT, _COLUMN_PADDING, _WIDEST_COLUMN = 8, 2, 60  # in characters
_SAMPLE_ROWS = 200  # the rows that decide the widths of the columns
_HEADING_FILL = "#E8EEF4"


class XlsxWorkbook:
    """A workbook being written. With a `scratch` folder, rows go there as they are added, in order."""

    def __init__(self, file: BinaryIO, style: Style, scratch: Path | None = None) -> None:
        options = (
            {"constant_memory": True, "tmpdir": str(scratch), "use_zip64": True} if scratch else {"in_memory": True}
        )
        self.book, self.style = xlsxwriter.Workbook(file, options | {"remove_timezone": True}), style
        self._formats: dict[str, Any] = {}

    def __enter__(self) -> "XlsxWorkbook":
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is not None:
            self.book.fileclosed = True  # abandoned: nothing more is to be written
            return
        try:
            self.book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def format(self, unit: Unit | str, **more: Any) -> Any:
        """The cell format of a unit, or of `date`."""
        key = f"{unit}{more}"
        if key not in self._formats:
            places = {
                "money": max(self.style.money, _LEAST_MONEY_DECIMALS)
                if self.style.decimals is None
                else self.style.decimals,
                "years": _YEARS_DECIMALS,
            }
            decimals = places.get(unit, _FACTOR_DECIMALS if unit in ("factor", "chance") else None)
            code = {"rate": "0.00##%", "date": "yyyy-mm-dd"}.get(unit, "General")
            if decimals is not None:
                code = "#,##0"
                if decimals:
                    code += "." + "0" * decimals
            self._formats[key] = self.book.add_format({"num_format": code, **more})
        return self._formats[key]

    def heading(self, figures: bool = False) -> Any:
        """The format of a heading, aligned as the text or the figures under it are."""
        align = "right" if figures else "left"
        return self.format("text", bold=True, bottom=1, bg_color=_HEADING_FILL, text_wrap=True, align=align)

    def sheet(self, name: str) -> Any:
        """A new sheet, under a name that Excel allows."""
        return self.book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", name)[:_LONGEST_SHEET_NAME])

    def write(self, sheet: Any, row: int, column: int, value: Any, look: Any = None) -> None:
        """One value, by its type."""
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif (
            isinstance(value, float | int)
            and math.isfinite(value)
            and (isinstance(value, float) or abs(value) < _EXACT_INTEGERS_BELOW)
        ):
            sheet.write_number(row, column, value, look)
        elif isinstance(value, date) and value.year >= _FIRST_YEAR:
            sheet.write_datetime(row, column, value, self.format("date"))
        elif value is not None:
            if len(text := str(value)) > _LONGEST_CELL:
                raise refusal(
                    f"row {row + 1} has a cell of over {_LONGEST_CELL:,} characters, too long for xlsx. Use CSV.", "-o"
                )
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "  # XlsxWriter would pass it on as markup
            sheet.write_string(row, column, text, look)

    def table(
        self, name: str, headings: Sequence[str], sample: Sequence[Sequence[Any]], units: Sequence[Unit]
    ) -> "SheetWriter":
        """A sheet with a frozen header, and columns wide enough for a sample of their cells."""
        sheet = self.sheet(name)
        for at, (heading, cells, unit) in enumerate(zip(headings, sample, units, strict=True)):
            texts = (
                self.style.figure(cell, unit) + "0000" if isinstance(cell, float) else str(cell or "") for cell in cells
            )
            longest = max([_NARROWEST_CONTENT, len(heading), *map(len, texts)])
            sheet.set_column(at, at, min(longest + _COLUMN_PADDING, _WIDEST_COLUMN))
            self.write(sheet, 0, at, heading, self.heading(any(isinstance(cell, float | int) for cell in cells)))
        sheet.freeze_panes(1, 0)
        return SheetWriter(self, sheet)

    def section(self, section: Section, name: str, for_people: bool = False) -> "SheetWriter":
        """A section as a sheet, headed by its columns' names or by their headings."""
        units, columns = [c.unit for c in section.columns], [c.values for c in section.columns]
        table = self.table(
            name,
            [c.heading if for_people else c.name for c in section.columns],
            [c[:_SAMPLE_ROWS] for c in columns],
            units,
        )
        table.add(([rounded(cell, self.style.decimals) for cell in row] for row in zip(*columns, strict=True)), units)
        if for_people:
            table.add([[None], *([note] for note in section.notes)], ["text"])
        return table


class SheetWriter:
    """A sheet that rows are added to."""

    def __init__(self, book: XlsxWorkbook, sheet: Any) -> None:
        self.book, self.sheet, self.rows = book, sheet, 1

    def add(self, rows: Iterable[Sequence[Any]], units: Sequence[Unit]) -> None:
        """More rows below the last."""
        looks = [self.book.format(unit) for unit in units]
        for cells in rows:
            for column, value in enumerate(cells):
                self.book.write(self.sheet, self.rows, column, value, looks[column])
            self.rows += 1


def write_sections(report: Report, file: BinaryIO) -> None:
    """Each section on a sheet, and what they are on a last one."""
    with XlsxWorkbook(file, report.style) as book:
        for section in report.sections:
            book.section(section, section.name, for_people=section.name == "matrix")
        about = [("", report.headline), *report.facts]
        book.table("about", ["", ""], list(zip(*about, strict=True)), ["text", "text"]).add(about, ["text", "text"])
