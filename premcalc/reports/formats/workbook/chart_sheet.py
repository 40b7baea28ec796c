"""A quote workbook's charts, one under another on a sheet that prints on one page."""

from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.timeline import Timeline
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook
from premcalc.reports.language import tr

_WIDTH, _HEIGHT = 760, 360  # in pixels
_ROWS = 19  # that a chart takes, with the gap under it
_MOST_LINES = 8
_MOST_MONTHS_LABELLED = 36  # a longer axis has a label for each anniversary
_LINE_WIDTH, _TITLE_SIZE = 2, 12  # in points
_HIDE_ON_SCREEN_AND_PAPER = 2  # XlsxWriter's code for gridlines


class ChartSheet:
    """Line charts of other sheets' columns, by policy year or by month."""

    def __init__(self, book: XlsxWorkbook, timeline: Timeline) -> None:
        self.book, self.sheet, self.row = book, book.sheet(tr("Charts")), 0
        self.across: dict[str, object] = {"name": tr("Months from issue") if timeline.monthly else tr("Policy year")}
        if timeline.monthly and timeline.last > _MOST_MONTHS_LABELLED:
            self.across |= {"interval_unit": 12, "interval_tick": 12}
        self.sheet.hide_gridlines(_HIDE_ON_SCREEN_AND_PAPER)
        book.fit_to_page(self.sheet, 1)
        self.sheet.fit_to_pages(1, 1)

    def add(self, source: FormulaSheet, title: str, headings: list[str], number_format: str) -> None:
        """A line for each of some columns."""
        chart = self.book.book.add_chart({"type": "line"})
        for heading in headings[:_MOST_LINES]:
            chart.add_series(source.series(heading) | {"line": {"width": _LINE_WIDTH}})
        chart.set_title({"name": title, "name_font": {"size": _TITLE_SIZE}})
        chart.set_x_axis(self.across | {"position_axis": "on_tick", "label_position": "low"})
        chart.set_y_axis({"num_format": number_format})
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": _WIDTH, "height": _HEIGHT})
        self.sheet.insert_chart(self.row, 0, chart)
        self.row += _ROWS
