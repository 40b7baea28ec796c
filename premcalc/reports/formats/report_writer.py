"""Writes a report (a headline, facts and tables) as a text table, CSV, JSON, Markdown, xlsx, docx, PNG or SVG."""

import io
from array import array
from pathlib import Path
from typing import BinaryIO

from premcalc.reports.document import Report, Section
from premcalc.reports.formats import text_formats
from premcalc.reports.formats.destination import destination, needs_mark

_FILE_WIDTH = 120  # characters in a line of a table that is written to a file
_LONG = 20_000  # rows, from which Polars writes a table of packed figures


def send_report(report: Report, form: str, path: Path | None) -> None:
    """Write a report to standard output, or to a file that it replaces once it is whole."""
    with destination(path) as file:
        write_report(report, form, file, path is None)


def _is_long(section: Section) -> bool:
    return any(isinstance(column.values, array) for column in section.columns) and section.size > _LONG


def write_report(report: Report, form: str, file: BinaryIO, to_terminal: bool) -> None:
    """Files and pipes of data are UTF-8. A table on standard output follows the terminal's encoding."""
    if form in ("csv", "json"):
        report = report._replace(style=report.style.for_data)
    if form == "table":
        from rich.console import Console

        from premcalc.reports.formats.terminal import draw

        text = None if to_terminal else io.StringIO()
        draw(report, Console(file=text, width=None if to_terminal else _FILE_WIDTH, highlight=False))
        file.write(text.getvalue().encode(errors="replace") if text else b"")
    elif form == "xlsx":
        from premcalc.reports.formats.xlsx_writer import write_sections

        write_sections(report, file)
    elif form == "docx":
        from premcalc.reports.formats.word import write_document

        write_document(report, file)
    elif form in ("png", "svg"):
        from premcalc.reports.formats import charts

        file.write(charts.render(report.charts or charts.table_charts(report.sections[0]), form, report.style))
    elif form in ("csv", "json") and _is_long(report.sections[0]):
        from premcalc.reports.formats import long_sections

        if form == "csv":
            long_sections.write_csv(report.sections[0], file, report.style)
        else:
            long_sections.write_json(report, file)
    elif form == "csv":
        data = text_formats.to_csv(report.sections[0], report.style)
        file.write(
            data.encode("utf-8-sig" if needs_mark(file, report.style) and not data.isascii() else "utf-8", "replace")
        )
    elif form == "json":
        file.write(text_formats.to_json(report).encode(errors="replace"))
    else:
        file.write(text_formats.to_markdown(report).encode(errors="replace"))
