"""Writes tables of plain values to Excel workbooks, with typed cells, number formats and a frozen header.

Text is never written as a formula. Every sheet prints at the width of a page, under repeated headings.
"""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from itertools import zip_longest
from pathlib import Path
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from premcalc.errors import refusal
from premcalc.reports.document import Chart, Column, Report, Section, Style, Unit, rounded
from premcalc.reports.formats.run_record import record_lines, run_record
from premcalc.reports.language import tr
from premcalc.version import __version__

# Excel's own limits.
_LONGEST_CELL = 32_767
_LONGEST_SHEET_NAME = 31
_EXACT_INTEGERS_BELOW = 10**15
_FIRST_YEAR = 1900

_LEAST_MONEY_DECIMALS = 2
_DECIMALS = {"years": 2, "factor": 6, "chance": 6}
_NARROWEST_CONTENT, _COLUMN_PADDING, _WIDEST_COLUMN = 8, 2, 60  # in characters
_HASH_WIDTH = 84  # keeps a sha256 on one line
_SAMPLE_ROWS = 200  # the rows that decide the widths of the columns
_HEADING_FILL = "#E8EEF4"
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # in points; the second is Excel's limit
_A4 = 9  # XlsxWriter's code for the paper
_SIDE_MARGIN = 0.4  # in inches
_WIDEST_UPRIGHT, _WIDEST_PAGE = 125, 260  # the characters across a page that can still be read
_Places = Sequence[int | None]
SUMMARY = "Summary"
MADE_BY = f"premcalc {__version__}"


def height_of(text: str, width: int, scale: float = 1) -> float:
    """The height in points of text that wraps in so many characters, in a font of `scale` times the usual size."""
    lines = max(len(textwrap.wrap(text, max(int(width / scale), 1))), 1)
    return min(lines * _LINE_HEIGHT * scale, _TALLEST_ROW)


class XlsxWorkbook:
    """A workbook being written, which ends with the run's record.

    With a `scratch` folder, rows go there as they are added, in order.
    """

    def __init__(self, file: BinaryIO, style: Style, scratch: Path | None = None) -> None:
        where = {"constant_memory": True, "tmpdir": str(scratch), "use_zip64": True} if scratch else {"in_memory": True}
        self.book, self.style = xlsxwriter.Workbook(file, where | {"remove_timezone": True}), style
        self.book.set_properties({"comments": tr("Written by {program}", program=MADE_BY)})
        self._formats: dict[str, Any] = {}
        self.before_closing: list[Callable[[], None]] = []

    def __enter__(self) -> "XlsxWorkbook":
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is not None:
            self.book.fileclosed = True  # abandoned: nothing more is to be written
            for sheet in self.book.worksheets():  # Windows removes no scratch file that is open
                with suppress(OSError):
                    if sheet.row_data_fh:
                        sheet.row_data_fh.close()
            return
        for finish in self.before_closing:
            finish()
        self._record()
        try:
            self.book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def _record(self) -> None:
        lines = [
            (*line[:2], line[2][:_LONGEST_CELL] if isinstance(line[2], str) else line[2])
            for line in record_lines(run_record())
        ]
        units: list[Unit] = ["text"] * 3
        table = self.table(
            tr("Record"),
            [tr("Part"), tr("Item"), tr("Value")],
            [[*map(str, cells)] for cells in zip(*lines, strict=True)],
            units,
        )
        table.sheet.set_column(2, 2, _HASH_WIDTH)
        for line in lines:
            table.sheet.set_row(
                table.rows, max(height_of(line[1], table.widths[1]), height_of(str(line[2]), _HASH_WIDTH, 1.1))
            )
            table.add([line], units, wrap=True, align="left")

    def format(self, unit: Unit | str, places: int | None = None, **more: Any) -> Any:
        """The cell format of a unit, or of `date`. A column's own `places` come before the unit's."""
        key = f"{unit}{places}{more}"
        if key not in self._formats:
            decimals = self._decimals(unit) if places is None else max(places, self.style.decimals or 0)
            code = {"rate": "0.00##%", "date": "yyyy-mm-dd"}.get(unit, "General")
            if decimals is not None:
                code = f"#,##0.{'0' * decimals}".rstrip(".")
            self._formats[key] = self.book.add_format({"num_format": code, **more})
        return self._formats[key]

    def _decimals(self, unit: Unit | str) -> int | None:
        if unit == "money":
            return max(self.style.money, _LEAST_MONEY_DECIMALS) if self.style.decimals is None else self.style.decimals
        return _DECIMALS.get(unit)

    def heading(self, figures: bool = False) -> Any:
        """The format of a heading, aligned as the text or the figures under it are."""
        align = "right" if figures else "left"
        return self.format("text", bold=True, bottom=1, bg_color=_HEADING_FILL, text_wrap=True, align=align)

    def sheet(self, name: str) -> Any:
        """A new sheet, under a name that Excel allows. One that is taken gets a number."""
        name, taken = re.sub(r"[\[\]:*?/\\'!]", " ", name), {name.lower() for name in self.book.sheetnames}
        ends = ("", *(f" ({number})" for number in range(2, len(taken) + 3)))
        names = (name[: _LONGEST_SHEET_NAME - len(end)] + end for end in ends)
        return self.book.add_worksheet(next(name for name in names if name.lower() not in taken))

    def fit_to_page(self, sheet: Any, width: int, heading_row: int | None = None) -> None:
        """Print a sheet of so many characters across on one page's width, or on as few as keep it legible."""
        across = math.ceil(width / _WIDEST_PAGE)
        sheet.set_paper(_A4)
        sheet.set_margins(left=_SIDE_MARGIN, right=_SIDE_MARGIN)
        sheet.set_footer(f"&L{MADE_BY}&C&A&R&P / &N")
        sheet.fit_to_pages(across, 0)
        if width > _WIDEST_UPRIGHT:
            sheet.set_landscape()
        if heading_row is not None:
            sheet.repeat_rows(heading_row)
        if across > 1:
            sheet.repeat_columns(0)

    def write(self, sheet: Any, row: int, column: int, value: Any, look: Any = None) -> None:
        """One value, by its type."""
        exact = isinstance(value, int) and abs(value) < _EXACT_INTEGERS_BELOW
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif exact or (isinstance(value, float) and math.isfinite(value)):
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

    def prose(self, sheet: Any, row: int, columns: tuple[int, int], text: str, width: int, **font: Any) -> None:
        """Text across a row's columns from the first to the last, wrapped in so many characters."""
        look = self.format("text", text_wrap=True, valign="top", **font)
        sheet.merge_range(row, columns[0], row, columns[1], "", look)
        self.write(sheet, row, columns[0], text, look)
        sheet.set_row(row, height_of(text, width))

    def table(
        self,
        name: str,
        headings: Sequence[str],
        sample: Sequence[Sequence[Any]],
        units: Sequence[Unit],
        places: _Places = (),
    ) -> "SheetWriter":
        """A sheet with a frozen header, and columns wide enough for a sample of their cells."""
        sheet, widths, places = self.sheet(name), [], places or [None] * len(units)
        for at, (heading, cells, unit) in enumerate(zip(headings, sample, units, strict=True)):
            column, spare = Column(heading, heading, unit, [], places[at]), "0000" if places[at] is None else ""
            texts = (self.style.cell(column, c) + spare if isinstance(c, float) else str(c or "") for c in cells)
            longest = max([_NARROWEST_CONTENT, len(heading), *map(len, texts)])
            widths.append(min(longest + _COLUMN_PADDING, _WIDEST_COLUMN))
            sheet.set_column(at, at, widths[-1])
            self.write(sheet, 0, at, heading, self.heading(any(isinstance(cell, float | int) for cell in cells)))
        sheet.freeze_panes(1, 0)
        self.fit_to_page(sheet, sum(widths), heading_row=0)
        return SheetWriter(self, sheet, widths, places)

    def section(self, section: Section, name: str, for_people: bool = False) -> None:
        """A section as a sheet, headed by its columns' names or by their headings."""
        units, columns = [c.unit for c in section.columns], [c.values for c in section.columns]
        headings = [c.heading if for_people else c.name for c in section.columns]
        places = [c.places for c in section.columns]
        table = self.table(name, headings, [c[:_SAMPLE_ROWS] for c in columns], units, places)
        rows = ([rounded(cell, self.style.decimals) for cell in row] for row in zip(*columns, strict=True))
        table.add(rows, units, wrap=for_people)
        if for_people:
            table.add_notes(section.notes)


class SheetWriter:
    """A sheet that rows are added to."""

    def __init__(self, book: XlsxWorkbook, sheet: Any, widths: list[int], places: _Places) -> None:
        self.book, self.sheet, self.widths, self.rows = book, sheet, widths, 1
        self.places = places

    def add(self, rows: Iterable[Sequence[Any]], units: Sequence[Unit], wrap: bool = False, **font: Any) -> None:
        """More rows below the last. Text that may `wrap` is never cut on paper."""
        more = font | ({"text_wrap": True, "valign": "top"} if wrap else {})
        looks = [self.book.format(unit, places, **more) for unit, places in zip_longest(units, self.places)]
        for cells in rows:
            for column, value in enumerate(cells):
                self.book.write(self.sheet, self.rows, column, value, looks[column])
            self.rows += 1

    def add_notes(self, notes: Sequence[str]) -> None:
        """Sentences under the table, each wrapped at its width."""
        for row, note in enumerate(notes, self.rows + 1):
            self.book.prose(self.sheet, row, (0, max(len(self.widths) - 1, 1)), note, sum(self.widths))


def _chart_sheet(book: XlsxWorkbook, chart: Chart, number: str) -> None:
    """A chart of lines that share their x values, with its figures on a sheet of their own."""
    headings = [chart.across, *chart.lines]
    columns = [next(iter(chart.lines.values()))[0], *(y for _, y in chart.lines.values())]
    units: list[Unit] = ["whole", *(["money"] * len(chart.lines))]  # type: ignore[list-item]
    page, drawn = book.book.add_chartsheet(tr("chart") + number), book.book.add_chart({"type": "line"})
    table = book.table(tr("charted") + number, headings, columns, units)
    table.add(zip(*columns, strict=True), units)
    name = table.sheet.name
    for at in range(1, len(columns)):
        cells = {key: [name, 1, column, len(columns[0]), column] for key, column in (("categories", 0), ("values", at))}
        drawn.add_series({"name": [name, 0, at], **cells})
    drawn.set_title({"name": chart.title})
    drawn.set_x_axis({"name": chart.across, "label_position": "low"})
    drawn.set_y_axis({"num_format": "#,##0"})
    drawn.set_legend({"position": "bottom"})
    page.set_chart(drawn)
    page.set_paper(_A4)


def write_sections(report: Report, file: BinaryIO) -> None:
    """Each section on a sheet, and what they are on a last one."""
    with XlsxWorkbook(file, report.style) as book:
        names = [section.name for section in report.sections]
        for at, section in enumerate(report.sections, 1):
            several, shown = names.count(section.name) > 1, section._replace(notes=[section.title, *section.notes])
            name = section.sheet or (f"{section.name} {at}" if several else section.name)
            book.section(shown, name, for_people=section.name == "matrix")
        for at, chart in enumerate(report.charts, 1):
            _chart_sheet(book, chart, f" {at}" if at > 1 else "")
        about = [("", report.headline), *report.facts]
        table = book.table(tr("about"), ["", ""], list(zip(*about, strict=True)), ["text", "text"])
        table.add(about, ["text", "text"], wrap=True)
