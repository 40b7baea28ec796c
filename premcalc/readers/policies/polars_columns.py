"""Prepares Polars columns for parsing: plain numbers are cast in bulk, and other cells are numbered."""

from datetime import date, datetime
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from premcalc.arrays import Ints, Mask, constant
from premcalc.book.fields import DATE, FIELDS
from premcalc.book.value_types import Number
from premcalc.readers.files.text import narrow_text
from premcalc.readers.notation.numbers import cell_text
from premcalc.readers.policies.cells import Cells, Distinct, array_cells
from premcalc.readers.policies.distinct_cells import distinct_cells, sampled_cells
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.text_shapes import telling_texts, text_shapes

_FEW_TO_PARSE = 24  # so few different cells are parsed one by one, not cast
_MOST_TO_PARSE = 256  # even if the sample of a column showed only a few
_EXACT_INTEGERS = 2**53  # a float holds every whole number below this
_CALENDAR = (np.datetime64("0001-01-02"), np.datetime64("9999-12-31"))  # Python's, less a day for time zones


def series_cells(series: pl.Series, found: FieldName) -> Cells:
    """The cells of one column."""
    if isinstance(series.dtype, pl.List | pl.Array) and series.dtype.inner in (pl.Float64, pl.Int64):
        lists, codes = distinct_cells(series)
        return Cells.coded([None if cell is None else tuple(cell) for cell in lists.to_list()], codes)
    if series.dtype.is_nested() or series.dtype == pl.Object:
        return array_cells(series.to_list())
    if series.dtype == pl.Binary or beyond_calendar(series):
        series = as_text(series)
    field = FIELDS.get(found.key.field)

    def different(rows: Ints | None) -> Distinct:
        return _numbered(series if rows is None else series.gather(rows))

    if field is None or not (field.kind == DATE or isinstance(field.kind, Number)):
        return Cells(different)
    if series.dtype == pl.String:
        sample = sampled_cells(series)
        if len(sample) <= _FEW_TO_PARSE and len((numbered := _numbered(series))[0]) <= _MOST_TO_PARSE:
            return Cells.coded(*numbered)
        shapes, telling = partial(text_shapes, series), partial(telling_texts, series)
        cells = Cells(different, shapes=shapes, blank=_blank(series), telling=telling)
        return _with_plain_numbers(cells, series, sample, field.kind) if isinstance(field.kind, Number) else cells
    blank = _blank(series)
    if series.dtype in (pl.Date, pl.Datetime) and getattr(series.dtype, "time_zone", None) in (None, "UTC"):
        return Cells(different, days=series.dt.date().to_physical().cast(pl.Float64).to_numpy(), blank=blank)
    if field.kind == DATE:
        figures = series.dtype.is_numeric() and series.dtype != pl.Float32  # 19530509, or a spreadsheet's serial
        return Cells(different, shapes=partial(text_shapes, series.cast(pl.String)) if figures else None, blank=blank)
    if series.dtype == pl.Float32:
        series = series.cast(pl.String).cast(pl.Float64)  # 0.05, not 0.05000000074505806
    if series.dtype.is_numeric():
        return Cells(different, series.cast(pl.Float64).to_numpy(), blank=blank)
    return Cells(different)


def _blank(series: pl.Series) -> Mask:
    return series.is_null().to_numpy() if series.has_nulls() else np.zeros(len(series), bool)


def _with_plain_numbers(cells: Cells, series: pl.Series, sampled: list[str], kind: Number) -> Cells:
    """The cells with their text cast to numbers, if most of a sample can be."""
    sample = pl.Series(sampled, dtype=pl.String)
    if sample.str.strip_suffix("%").cast(pl.Float64, strict=False).null_count() > len(sample) // 2:
        return cells
    if kind.unit == "rate" and kind.semicolons and series.str.contains("+", literal=True).any():
        return cells  # a rating of +50% is not 50%
    percent = kind.unit == "rate" and sample.str.ends_with("%").any()
    if not percent and not sample.str.contains(".", literal=True).any():
        whole = series.cast(pl.Int64, strict=False)
        if whole.null_count() == series.null_count():
            return cells._replace(numbers=whole.cast(pl.Float64).to_numpy())
    plain = series.str.strip_suffix("%") if percent else series
    numbers = plain.cast(pl.Float64, strict=False).to_numpy()
    if kind.high > 10 and kind.unit in ("amount", "rate"):  # 100.000 may be in thousands
        pointed = plain.str.slice(-4, 1).eq_missing(".").to_numpy()
        rows = np.flatnonzero(pointed)
        pointed = pointed.copy()
        pointed[rows] = plain.gather(rows).str.contains(r"^[-+]?\d{1,3}\.\d{3}$").to_numpy()
        numbers = np.where(pointed, np.nan, numbers)
    if kind.unit == "amount":
        cells = cells._replace(pointed=plain.str.contains(".", literal=True).any())
    signed = series.str.ends_with("%").fill_null(False).to_numpy() if percent else False
    return cells._replace(numbers=numbers, percent=signed)


def holds_text(series: pl.Series) -> bool:
    """Whether a binary column is all UTF-8."""
    try:
        series.cast(pl.String)
    except pl.exceptions.PolarsError:
        return False
    return True


def beyond_calendar(series: pl.Series) -> bool:
    """Whether a column holds a date that Python cannot."""
    if series.dtype not in (pl.Date, pl.Datetime):
        return False
    moments = series.to_physical()
    ends = pl.Series([moments.min(), moments.max()], dtype=moments.dtype).cast(series.dtype)
    days = ends.drop_nulls().to_numpy().astype("datetime64[D]")
    return bool(((days < _CALENDAR[0]) | (days > _CALENDAR[1])).any())


def as_text(series: pl.Series) -> pl.Series:
    """A column of categories, bytes or dates as text, whatever it holds."""
    if series.dtype == pl.Binary and not holds_text(series):
        return pl.Series(series.name, [None if cell is None else narrow_text(cell) for cell in series], pl.String)
    if series.dtype not in (pl.Date, pl.Datetime):
        return series.cast(pl.String)
    moments = series.to_numpy()
    texts = pl.Series(series.name, np.datetime_as_string(moments, "D" if series.dtype == pl.Date else "s"))
    if getattr(series.dtype, "time_zone", None):  # NumPy gives the day in UTC, which may not be the user's
        days = moments.astype("datetime64[D]")
        rows = np.flatnonzero((days >= _CALENDAR[0]) & (days < _CALENDAR[1]))
        texts = texts.scatter(rows, series.gather(rows).dt.to_string("%Y-%m-%dT%H:%M:%S"))
    return texts.set(series.is_null(), None)


def _numbered(series: pl.Series) -> Distinct:
    if series.null_count() == len(series):
        return [None], constant(0, len(series))
    cells, codes = distinct_cells(series)
    return cells.to_list(), codes


def typed_series(name: str, cells: list[Any]) -> pl.Series:
    """A workbook's column: numbers or dates where all its cells are, else text that reads the same."""
    cells = [None if cell == "" else cell for cell in cells]
    kinds = set(map(type, cells)) - {type(None)}
    if kinds and kinds <= {int, float}:
        series = pl.Series(name, cells, pl.Float64, strict=False)
        return series.cast(pl.Int64) if ((series % 1 == 0) & (series.abs() < _EXACT_INTEGERS)).all() else series
    if kinds in ({date}, {datetime}, {bool}):
        return pl.Series(name, cells)
    return pl.Series(name, [None if cell is None else cell_text(cell) for cell in cells], pl.String)
