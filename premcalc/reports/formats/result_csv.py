"""Writes a part of many policies' results as CSV, in which text stays text for a spreadsheet."""

import os
import re
import sys
from typing import Any, BinaryIO

import polars as pl

from premcalc.book.value_types import Number
from premcalc.reports.document import Style
from premcalc.reports.formats import text_formats
from premcalc.reports.formats.destination import needs_mark
from premcalc.reports.sections.result_rows import Parsed, ResultChunk, whole_if_all_are
from premcalc.reports.sections.summary_headings import COLUMNS


def as_safe_text(series: pl.Series, separator: str) -> pl.Series:
    """Text that no spreadsheet will run as a formula, wherever it splits the line."""
    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration):
        cells = (
            "; ".join(map(str, cell)) if isinstance(cell, list) else cell and str(cell) for cell in series.to_list()
        )
        series = pl.Series(series.name, [cell or None for cell in cells], pl.String)
    series = series.cast(pl.String) if series.dtype in (pl.Categorical, pl.Enum) else series
    if series.dtype != pl.String or series.null_count() == len(series):
        return series
    hidden = text_formats.hidden_formula(separator)
    if not series.str.contains(f"{text_formats.FORMULA_START}|{hidden}").any():
        return series
    cell = pl.lit(series)
    start = pl.when(cell.str.contains(text_formats.FORMULA_START)).then(pl.lit("'")).otherwise(pl.lit(""))
    safe = start + cell.str.replace_all(hidden, "${1}'${2}")
    kept = pl.when(cell.str.contains(text_formats.NUMBER)).then(cell).otherwise(safe)
    return pl.select(kept.alias(series.name)).to_series()


def _with_decimal_comma(series: pl.Series, parsed: Parsed) -> pl.Series:
    """A field's decimal points as commas, unless they could be thousands."""
    if series.dtype != pl.String or not isinstance(parsed.field.kind, Number):
        return series
    changed = series.str.replace(r"^(\s*[-+]?\d*)\.(\d+(?:[eE][-+]?\d+)? ?%?\s*)$", "${1},${2}")
    grouped = series.str.contains(r"^\s*[-+]?[1-9]\d{0,2}\.\d{3}\s*$") & (parsed.field.kind.unit == "amount")
    return series.zip_with(grouped.fill_null(False), changed)


def _spelled(numbers: pl.Series, style: Style) -> pl.Series:
    return numbers.cast(pl.String).str.replace(".", style.decimal, literal=True)


def _columns(rows: ResultChunk, style: Style) -> dict[str, pl.Series]:
    """The columns as they are to be written."""
    columns = {series.name: series for series in rows.frame}
    if style.decimal == ",":
        columns |= {name: _with_decimal_comma(columns[name], parsed) for name, parsed in rows.parsed.items()}
    if "benefit" in columns and columns["benefit"].dtype.is_float():
        columns["benefit"] = whole_if_all_are(columns["benefit"])
    if rows.written is not None:
        columns["benefit"] = rows.written.fill_null(_spelled(columns["benefit"], style))
    if style.decimals is not None:  # Polars gives every float the same decimals, and inputs must keep their own
        columns |= {n: _spelled(s, style) for n, s in columns.items() if s.dtype.is_float() and n not in COLUMNS}
    separator = text_formats.delimiter(style)
    return columns | {
        name: as_safe_text(series, separator) for name, series in columns.items() if name not in rows.inert
    }


def csv_options(style: Style) -> dict[str, Any]:
    """What Polars is told, to write rows in a style."""
    separators = {"separator": text_formats.delimiter(style), "decimal_comma": style.decimal == ","}
    return {"include_header": False, "float_precision": style.decimals, **separators}


def write_csv(rows: ResultChunk, file: BinaryIO, style: Style, first: bool) -> None:
    """One part, after the header if it is the `first`."""
    columns, separator = _columns(rows, style), text_formats.delimiter(style)
    frame = pl.DataFrame([series.alias(str(at)) for at, series in enumerate(columns.values())])
    try:
        if first:
            header = pl.DataFrame(schema=[text_formats.as_text(name, separator) for name in columns])
            marked = needs_mark(file, style) and (
                rows.progress < 1 or not "".join([*columns, frame.write_csv()]).isascii()
            )
            header.write_csv(file, include_bom=marked, separator=separator)
        frame.write_csv(file, **csv_options(style))
    except OSError as error:  # Polars gives the cause only in words
        code = re.search(r"(os error|Errno) (\d+)", str(error))
        if code is None:
            raise
        if code[1] == "os error" and sys.platform == "win32":  # the code is Windows' own, which Python translates
            raise OSError(0, str(error), None, int(code[2])) from None
        raise OSError(int(code[2]), os.strerror(int(code[2]))) from None
