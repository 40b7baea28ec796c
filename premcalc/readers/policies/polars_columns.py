"""Prepares Polars columns for parsing: plain numbers are cast in bulk, and other cells are numbered."""

from datetime import date, datetime
from typing import Any

import numpy as np
import polars as pl

from premcalc.arrays import Ints, constant
from premcalc.policy.fields import FIELDS
from premcalc.policy.kinds import Number
from premcalc.readers.notation.numbers import exact_text
from premcalc.readers.policies.field_columns import Cells, Distinct, array_cells
from premcalc.readers.policies.field_names import FieldName

_SAMPLE = 256
_FEW_TO_PARSE = 16  # so few different cells are parsed one by one, not cast
_FEW_TO_COMPARE = 4  # so few are numbered by comparing the column with each
_EXACT_INTEGERS = 2**53  # a float holds every whole number below this


def series_cells(series: pl.Series, found: FieldName) -> Cells:
    """The cells of one column."""
    if series.dtype.is_nested() or series.dtype == pl.Object:
        return array_cells(series.to_list())
    field = FIELDS.get(found.key.field)

    def different(rows: Ints | None) -> Distinct:
        return _numbered(series if rows is None else series.gather(rows))

    if field is None or not isinstance(field.kind, Number):
        return Cells(different)
    if series.dtype == pl.Float32:
        series = series.cast(pl.String).cast(pl.Float64)  # 0.05, not 0.05000000074505806
    if series.dtype.is_numeric():
        return Cells(different, series.cast(pl.Float64).to_numpy())
    if series.dtype != pl.String:
        return Cells(different)
    sample = _sample(series)
    if (
        len(sample) <= _FEW_TO_PARSE
        or sample.str.strip_suffix("%").cast(pl.Float64, strict=False).null_count() > len(sample) // 2
    ):
        return Cells(different)
    percent = field.kind.unit == "rate" and sample.str.ends_with("%").any()
    if not percent and not sample.str.contains(".", literal=True).any():
        whole = series.cast(pl.Int64, strict=False)
        if whole.null_count() == series.null_count():
            return Cells(different, whole.cast(pl.Float64).to_numpy())
    numbers = (series.str.strip_suffix("%") if percent else series).cast(pl.Float64, strict=False)
    if field.kind.high > 10 and field.kind.unit in ("amount", "rate"):
        numbers = numbers.set(series.str.contains(r"^[-+]?\d{1,3}\.\d{3}%?$").fill_null(False), None)  # 100.000
    return Cells(
        different,
        numbers.to_numpy(),
        series.str.ends_with("%").fill_null(False).to_numpy() if percent else False,
    )


def _sample(series: pl.Series) -> pl.Series:
    return series.gather_every(max(len(series) // _SAMPLE, 1)).drop_nulls().unique()


def _numbered(series: pl.Series) -> Distinct:
    if series.dtype in (pl.Categorical, pl.Enum):
        physical = series.to_physical()
        cells, codes = _numbered(physical)
        examples = np.zeros(len(cells), np.int64)
        examples[codes] = np.arange(len(codes))
        return series.gather(examples).cast(pl.String).to_list(), codes
    if series.null_count() == len(series):
        return [None], constant(0, len(series))
    few = _sample(series)
    if len(few) <= _FEW_TO_COMPARE:
        codes, matched = np.zeros(len(series), np.int8), series.null_count()
        for code, cell in enumerate(few, 1):
            same = (series == cell).fill_null(False)
            codes += same.to_numpy().view(np.int8) * np.int8(code)
            matched += int(same.sum())
        if matched == len(series):
            return ([None, *few], codes) if series.null_count() else (few.to_list(), codes - 1)
    different = series.drop_nulls().unique()
    if series.dtype == pl.String:
        numbered = series.cast(pl.Enum(different)).to_physical().cast(pl.UInt32)
    else:
        numbered = series.replace_strict(different, pl.int_range(len(different), eager=True), return_dtype=pl.UInt32)
    found: list[Any] = different.to_list()
    if series.null_count():
        found.append(None)
    return found, numbered.fill_null(len(different)).to_numpy()


def typed_series(name: str, cells: list[Any]) -> pl.Series:
    """A workbook's column: numbers or dates where all its cells are, else text that reads the same."""
    cells = [None if cell == "" else cell for cell in cells]
    kinds = set(map(type, cells)) - {type(None)}
    if kinds and kinds <= {int, float}:
        series = pl.Series(name, cells, pl.Float64, strict=False)
        return series.cast(pl.Int64) if ((series % 1 == 0) & (series.abs() < _EXACT_INTEGERS)).all() else series
    if kinds in ({date}, {datetime}, {bool}):
        return pl.Series(name, cells)
    texts = [
        cell if cell is None or type(cell) is str else exact_text(cell) if type(cell) is float else str(cell)
        for cell in cells
    ]
    return pl.Series(name, texts, pl.String)
