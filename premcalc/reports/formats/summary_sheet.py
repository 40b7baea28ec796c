"""The sheet that a valuation's workbook opens on: what the run was, and its totals under headings for people."""

from premcalc.reports.document import Report, Section, rounded
from premcalc.reports.formats.xlsx_writer import SUMMARY, XlsxWorkbook, height_of

_KEY_WIDTH, _WIDEST_KEY, _FIGURE_WIDTH, _PADDING = 16, 40, 16, 3  # in characters
_FEWEST_COLUMNS = 4
_TITLE_SIZE = 13  # in points
_SAMPLED_ROWS = 2000


def write_summary(book: XlsxWorkbook, report: Report) -> None:
    """The tables stand one under another, so each column is as wide as the widest of them needs."""
    sheet, tables = book.sheet(SUMMARY), [view for section in report.sections for view in section.shown()]
    widths = _widths(book, tables)
    last, width = len(widths) - 1, sum(widths)
    for at, own in enumerate(widths):
        sheet.set_column(at, at, own)
    book.prose(sheet, 0, (0, last), report.headline, width, bold=True, font_size=_TITLE_SIZE)
    sheet.set_row(0, height_of(report.headline, width, 1.3))
    row = 2
    for label, text in report.facts:
        book.write(sheet, row, 0, label, book.format("text", bold=True, valign="top"))
        book.prose(sheet, row, (1, last), text, width - widths[0])
        row += 1
    for table in tables:
        book.prose(sheet, row + 1, (0, last), table.title, width, bold=True)
        for at, column in enumerate(table.columns):
            book.write(sheet, row + 2, at, column.heading, book.heading(column.unit != "text"))
        lines = (height_of(column.heading, own - 1) for column, own in zip(table.columns, widths, strict=False))
        sheet.set_row(row + 2, max(lines))
        row += 3
        for line in range(table.size):
            font = {"bold": True, "top": 1} if line >= table.size - table.totals else {}
            for at, column in enumerate(table.columns):
                look = book.format(
                    column.unit, column.places, align="left" if column.unit == "text" else "right", **font
                )
                value = rounded(column.values[line], book.style.decimals if column.unit == "money" else None)
                book.write(sheet, row, at, "" if value is None else value, look)
            row += 1
        for note in table.notes:
            book.prose(sheet, row, (0, last), note, width, italic=True)
            row += 1
    sheet.hide_gridlines(2)
    book.fit_to_page(sheet, width)
    sheet.activate()


def _widths(book: XlsxWorkbook, tables: list[Section]) -> list[int]:
    widths = [_KEY_WIDTH, *[_FIGURE_WIDTH] * (max(_FEWEST_COLUMNS, *(len(table.columns) for table in tables)) - 1)]
    for table in tables:
        for at, column in enumerate(table.columns):
            values = [*column.values[:_SAMPLED_ROWS], *column.values[-1:]]
            texts = [f"{value:,.2f}" if isinstance(value, float) else str(value or "") for value in values]
            longest = max(map(len, [*texts, *column.heading.split()]), default=0)
            widths[at] = min(max(widths[at], longest + _PADDING), _WIDEST_KEY)
    return widths
