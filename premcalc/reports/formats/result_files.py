"""Writes many policies' results as CSV, JSON, Parquet or a workbook, a part at a time to keep memory small.

Each part is a table with a row for each policy, and a column for each input and result.
"""

import json
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

import polars as pl

from premcalc.book.fields import DATE
from premcalc.reports.document import Report, Section, Style
from premcalc.reports.formats import text_formats
from premcalc.reports.formats.result_csv import as_safe_text, write_csv
from premcalc.reports.sections.result_rows import Parsed, ResultChunk, typed_columns
from premcalc.reports.sections.summary_headings import COLUMNS

_SAMPLE_ROWS = 50  # the rows that decide the widths of a workbook's columns


def write_rows(
    parts: Iterable[ResultChunk],
    form: str,
    file: BinaryIO,
    style: Style,
    scratch: Path,
    totals: Callable[[], Report] | None = None,
) -> None:
    """Write each part as it comes. A workbook opens on any `totals`, which are asked for after the last part."""
    if style.decimals is not None:
        parts = (_rounded(rows, style.decimals) for rows in parts)
    if form == "csv":
        for number, rows in enumerate(parts):
            write_csv(rows, file, style, first=not number)
    elif form == "json":
        _json(parts, file)
    elif form == "parquet":
        _parquet(parts, file, scratch)
    else:
        _workbook(parts, file, style, scratch, totals)


def write_section(section: Section, form: str, file: BinaryIO, style: Style) -> None:
    """A small table as a JSON list of rows or as Parquet, as a batch's rows are."""
    rows = section.rows(style.decimals)
    if form == "json":
        file.write(text_formats.rows_to_json(rows).encode(errors="replace"))
    else:
        pl.DataFrame(rows, infer_schema_length=None).write_parquet(file)


def _rounded(rows: ResultChunk, decimals: int) -> ResultChunk:
    names = (name for name, kind in rows.frame.schema.items() if name in COLUMNS and kind.is_float())
    figures = (pl.col(name).round(decimals) + 0.0 for name in names)
    return rows._replace(frame=rows.frame.with_columns(figures))


def _as_numbers(series: pl.Series, parsed: Parsed) -> pl.Series:
    """A field's text as numbers, where every cell is just the number that it was read as."""
    if series.dtype != pl.String or parsed.field.kind == DATE:
        return series
    for kind in (pl.Int64, pl.Float64):
        numbers = series.cast(kind, strict=False)
        if numbers.null_count() == series.null_count() and (numbers == pl.Series(parsed.column.numbers)).all():
            return numbers
    return series


def _json(parts: Iterable[ResultChunk], file: BinaryIO) -> None:
    for number, rows in enumerate(parts):
        frame = rows.frame.with_columns(as_safe_text(series, ",") for series in rows.frame if series.dtype == pl.Binary)
        frame = frame.with_columns(_as_numbers(frame[name], parsed) for name, parsed in rows.parsed.items())
        lines = frame.write_ndjson().split("\n")[:-1]
        if rows.written is not None:
            for row in rows.written.is_not_null().arg_true():
                lines[row] = json.dumps(json.loads(lines[row]) | {"benefit": rows.written[row]}, ensure_ascii=False)
        file.write(((",\n" if number else "[\n") + ",\n".join(lines)).encode())
    file.write(b"\n]\n")


def _parquet(parts: Iterable[ResultChunk], file: BinaryIO, scratch: Path) -> None:
    """A column has one type, so a benefit that is not one number is kept in `benefit_input`."""
    paths, kept = [], False
    for number, rows in enumerate(parts):
        paths.append(scratch / f"part-{number}.arrow")
        kept |= rows.written is not None
        written = pl.lit(None, pl.String) if rows.written is None else rows.written
        rows.frame.with_columns(written.alias("\0written")).write_ipc(paths[-1], compression="lz4")
    whole = pl.scan_ipc(paths, glob=False)
    name = "benefit_input_" if "benefit_input" in whole.collect_schema() else "benefit_input"
    (whole.rename({"\0written": name}) if kept else whole.drop("\0written")).sink_parquet(scratch / "whole.parquet")
    with (scratch / "whole.parquet").open("rb") as source:
        shutil.copyfileobj(source, file)


def _workbook(
    parts: Iterable[ResultChunk], file: BinaryIO, style: Style, scratch: Path, totals: Callable[[], Report] | None
) -> None:
    from premcalc.reports.formats.summary_sheet import write_summary
    from premcalc.reports.formats.xlsx_writer import XlsxWorkbook

    with XlsxWorkbook(file, style, scratch) as book:
        table = None
        for rows in parts:
            units, columns = typed_columns(rows)
            sample = [column[:_SAMPLE_ROWS] for column in columns]
            table = table or book.table("Premiums", rows.frame.columns, sample, units)
            table.add(zip(*columns, strict=True), units)
        if totals:
            write_summary(book, totals())


def write_totals(report: Report, file: BinaryIO) -> None:
    """A workbook of totals, as a table for programs and as a summary for people."""
    from premcalc.reports.formats.summary_sheet import write_summary
    from premcalc.reports.formats.xlsx_writer import XlsxWorkbook

    with XlsxWorkbook(file, report.style) as book:
        book.section(report.sections[0], report.sections[0].name)
        write_summary(book, report)
