"""Writes a report that has a very long table as CSV or JSON, some rows at a time, so that its text is never whole."""

import json
from array import array
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
import polars as pl

from premcalc.arrays import slices
from premcalc.reports.document import Report, Section, Style
from premcalc.reports.formats import text_formats
from premcalc.reports.formats.destination import needs_mark
from premcalc.reports.formats.result_csv import as_safe_text, csv_options

_ROWS = 50_000  # that are written at once


def _frames(section: Section, decimals: int | None) -> Iterator[pl.DataFrame]:
    for rows in slices(section.size, _ROWS):
        cells = {column.name: column.values[rows] for column in section.columns}
        frame = pl.DataFrame({name: np.asarray(own) if isinstance(own, array) else own for name, own in cells.items()})
        yield frame if decimals is None else frame.with_columns(pl.col(pl.Float64).round(decimals) + 0.0)


def write_csv(section: Section, file: BinaryIO, style: Style) -> None:
    """One section, with unrounded numbers unless the style has decimals."""
    separator = text_formats.delimiter(style)
    header = text_formats.to_csv(section._replace(columns=[c._replace(values=[]) for c in section.columns]), style)
    texts = (str(cell) for column in section.columns if column.unit == "text" for cell in set(column.values))
    file.write(
        header.encode("utf-8-sig" if needs_mark(file, style) and not "".join([header, *texts]).isascii() else "utf-8")
    )
    for frame in _frames(section, style.decimals):
        safe = frame.with_columns(as_safe_text(series, separator) for series in frame)
        file.write(safe.write_csv(**csv_options(style)).encode())


def write_json(report: Report, file: BinaryIO) -> None:
    """The report's data, then each section with a row to a line."""
    file.write(b"{\n")
    for name, value in report.data.items():
        file.write(f'"{name}": {json.dumps(value, ensure_ascii=False)},\n'.encode(errors="replace"))
    for place, section in enumerate(report.sections):
        file.write((",\n" if place else "").encode() + f'"{section.name}": ['.encode())
        for number, frame in enumerate(_frames(section, report.style.decimals)):
            file.write(b",\n" if number else b"\n")
            file.write(frame.write_ndjson().encode()[:-1].replace(b"\n", b",\n"))
        file.write(b"\n]")
    file.write(b"\n}\n")
