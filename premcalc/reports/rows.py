"""Many policies' results, written part by part as CSV, JSON, Parquet or a workbook."""

import json
import os
import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints
from premcalc.policy.fields import DATE, Field
from premcalc.policy.kinds import Number
from premcalc.reports import plain
from premcalc.reports.section import Style, Unit
from premcalc.reports.summary import COLUMNS

_UNITS: dict[str, Unit] = {"amount": "money", "rate": "rate"}


class Parsed(NamedTuple):
    """The numbers or dates that an input column was read as, and the power of ten of its unit."""

    field: Field
    numbers: Floats
    power: int = 0


class Rows(NamedTuple):
    """A part of the output. `written` is the input's benefit, in the rows where it must stay as it was.

    `inert` columns are known to hold nothing that starts like a formula, and no cell needs quotes
    in a CSV whose delimiter is `bare_under`.
    """

    frame: pl.DataFrame
    written: pl.Series | None = None
    parsed: dict[str, Parsed] = {}  # noqa: RUF012 - never changed in place
    progress: float = 1
    inert: Collection[str] = ()
    bare_under: str = ""


def result_columns(
    figures: dict[str, Floats], errors: dict[int, str], mortality: list[str], codes: Ints
) -> dict[str, pl.Series]:
    """The summary's columns, `mortality_used` and `error`."""
    columns = {name: pl.Series(name, column, nan_to_null=True) for name, column in figures.items()}
    columns["mortality_used"] = pl.Series("mortality_used", [label or None for label in mortality], pl.String).gather(
        codes
    )
    reasons = np.zeros(len(codes), np.uint32)
    reasons[list(errors)] = np.arange(1, len(errors) + 1)
    columns["error"] = pl.Series("error", [None, *errors.values()], pl.String).gather(reasons)
    return columns


def grid_rows(
    varied: dict[str, NDArray[Any]],
    figures: dict[str, Floats],
    errors: dict[int, str],
    mortality: list[str],
    codes: Ints,
) -> Rows:
    """A grid's cells. A varied benefit stays as it was given where it is a list, or its cell failed."""
    columns = {name: pl.Series(name, values) for name, values in varied.items()}
    written = columns["benefit"].cast(pl.String) if "benefit" in columns else None
    if written is not None and columns["benefit"].dtype != pl.String:
        written = written.set(pl.Series(~np.isnan(figures["benefit"])), None) if errors else None
    return Rows(pl.DataFrame(list((columns | result_columns(figures, errors, mortality, codes)).values())), written)


def write_rows(parts: Iterable[Rows], form: str, file: BinaryIO, style: Style, scratch: Path) -> None:
    """Write each part as it comes."""
    if style.decimals is not None:
        parts = (_rounded(rows, style.decimals) for rows in parts)
    if form == "csv":
        for number, rows in enumerate(parts):
            _csv(rows, file, style, first=not number)
    elif form == "json":
        _json(parts, file)
    elif form == "parquet":
        _parquet(parts, file, scratch)
    else:
        _workbook(parts, file, style, scratch)


def _rounded(rows: Rows, decimals: int) -> Rows:
    return rows._replace(
        frame=rows.frame.with_columns(pl.col(n).round(decimals) + 0.0 for n in rows.frame.columns if n in COLUMNS)
    )


def _as_text(series: pl.Series) -> pl.Series:
    """Text that no spreadsheet will run as a formula."""
    if series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration):
        cells = (
            "; ".join(map(str, cell)) if isinstance(cell, list) else cell and str(cell) for cell in series.to_list()
        )
        series = pl.Series(series.name, [cell or None for cell in cells], pl.String)
    series = series.cast(pl.String) if series.dtype in (pl.Categorical, pl.Enum) else series
    # Whatever starts a formula sorts before the letters, and all but = and @ before the digits too.
    lowest = series.min() if series.dtype == pl.String else None
    if not isinstance(lowest, str) or lowest >= "A" or (lowest >= "0" and str(series.max()) < "="):
        return series
    risky = series.str.contains(plain.FORMULA_START) & ~series.str.contains(plain.NUMBER)
    return pl.select(pl.when(risky).then("'" + series).otherwise(series).alias(series.name)).to_series()


def _with_decimal_comma(series: pl.Series, parsed: Parsed) -> pl.Series:
    """A field's decimal points as commas, unless they could be thousands."""
    if series.dtype != pl.String or not isinstance(parsed.field.kind, Number):
        return series
    changed = series.str.replace(r"^(\s*[-+]?\d*)\.(\d+(?:[eE][-+]?\d+)? ?%?\s*)$", "${1},${2}")
    grouped = series.str.contains(r"^\s*[-+]?[1-9]\d{0,2}\.\d{3}\s*$") & (parsed.field.kind.unit == "amount")
    return series.zip_with(grouped.fill_null(False), changed)


def _spelled(numbers: pl.Series, style: Style) -> pl.Series:
    return numbers.cast(pl.String).str.replace(".", style.decimal, literal=True)


def _csv(rows: Rows, file: BinaryIO, style: Style, first: bool) -> None:
    comma = style.decimal == ","
    columns = {series.name: series for series in rows.frame}
    if comma:
        columns |= {name: _with_decimal_comma(columns[name], parsed) for name, parsed in rows.parsed.items()}
    benefit = columns["benefit"]
    if (whole := benefit.cast(pl.Int64, strict=False)).eq_missing(benefit).all():
        columns["benefit"] = benefit = whole
    if rows.written is not None:
        columns["benefit"] = rows.written.fill_null(_spelled(benefit, style))
    if style.decimals is not None:  # Polars gives every float the same decimals, and inputs must keep their own
        columns |= {n: _spelled(s, style) for n, s in columns.items() if s.dtype.is_float() and n not in COLUMNS}
    frame = pl.DataFrame(
        [(s if name in rows.inert else _as_text(s)).alias(plain.as_text(name)) for name, s in columns.items()]
    )
    marked = first and style.for_excel and (rows.progress < 1 or not frame.write_csv().isascii())
    separator = plain.delimiter(style)
    try:
        if first:
            frame.clear().write_csv(file, include_bom=marked, separator=separator)
        frame.write_csv(
            file,
            include_header=False,
            separator=separator,
            quote_style="never" if rows.bare_under == separator else "necessary",
            decimal_comma=comma,
            float_precision=style.decimals,
        )
    except OSError as error:  # Polars gives the cause only in words
        code = re.search(r"os error (\d+)", str(error))
        raise OSError(int(code[1]), os.strerror(int(code[1]))) if code else error from None


def _as_numbers(series: pl.Series, parsed: Parsed) -> pl.Series:
    """A field's text as numbers, where every cell is just the number that it was read as."""
    for kind in (pl.Int64, pl.Float64) if series.dtype == pl.String and parsed.field.kind != DATE else ():
        numbers = series.cast(kind, strict=False)
        if numbers.null_count() == series.null_count() and (numbers == pl.Series(parsed.numbers)).all():
            return numbers
    return series


def _json(parts: Iterable[Rows], file: BinaryIO) -> None:
    for number, rows in enumerate(parts):
        frame = rows.frame.with_columns(_as_text(series) for series in rows.frame if series.dtype == pl.Binary)
        frame = frame.with_columns(_as_numbers(frame[name], parsed) for name, parsed in rows.parsed.items())
        lines = frame.write_ndjson().split("\n")[:-1]
        for row in rows.written.is_not_null().arg_true() if rows.written is not None else ():
            lines[row] = json.dumps(json.loads(lines[row]) | {"benefit": rows.written[row]}, ensure_ascii=False)  # type: ignore[index]
        file.write(((",\n" if number else "[\n") + ",\n".join(lines)).encode())
    file.write(b"\n]\n")


def _parquet(parts: Iterable[Rows], file: BinaryIO, scratch: Path) -> None:
    """A column has one type, so a benefit that is not one number is kept in `benefit_input`."""
    paths, kept = [], False
    for number, rows in enumerate(parts):
        paths.append(scratch / f"part-{number}.arrow")
        kept |= rows.written is not None
        written = pl.lit(None, pl.String) if rows.written is None else rows.written
        rows.frame.with_columns(written.alias("\0written")).write_ipc(paths[-1], compression="lz4")
    whole = pl.scan_ipc(paths, glob=False)
    name = "benefit_input" + "_" * ("benefit_input" in whole.collect_schema())
    (whole.rename({"\0written": name}) if kept else whole.drop("\0written")).sink_parquet(scratch / "whole.parquet")
    with (scratch / "whole.parquet").open("rb") as source:
        while block := source.read(1 << 22):
            file.write(block)


def typed_columns(rows: Rows) -> tuple[list[Unit], list[list[Any]]]:
    """Each column's unit and cells, with the fields' numbers and dates in place of their text."""
    units: list[Unit] = []
    columns = []
    for series in rows.frame:
        cells, unit = series.to_list(), COLUMNS.get(series.name, ("", "text"))[1]
        if series.name == "benefit" and rows.written is not None:
            cells = [cell if text is None else text for cell, text in zip(cells, rows.written, strict=True)]
        if parsed := rows.parsed.get(series.name):
            numbers: list[Any] = (parsed.numbers / 10.0**parsed.power).tolist()
            if parsed.field.kind == DATE:
                numbers = [day if day != day else date(1970, 1, 1) + timedelta(day) for day in numbers]
            elif isinstance(parsed.field.kind, Number):
                unit = "figure" if parsed.power else _UNITS.get(parsed.field.kind.unit, "figure")
            cells = [number if number == number else cell for cell, number in zip(cells, numbers, strict=True)]
        units.append(unit)
        columns.append(cells)
    return units, columns


def _workbook(parts: Iterable[Rows], file: BinaryIO, style: Style, scratch: Path) -> None:
    from premcalc.reports.sheets import Sheets

    with Sheets(file, style, scratch) as book:
        table = None
        for rows in parts:
            units, columns = typed_columns(rows)
            table = table or book.table("Premiums", rows.frame.columns, [column[:50] for column in columns], units)
            table.add(zip(*columns, strict=True), units)
