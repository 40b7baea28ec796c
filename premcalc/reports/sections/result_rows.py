"""The output rows when many policies are priced: each one's input columns, then its figures and any error.

Every array has shape (rows,).
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints
from premcalc.book.book import FieldColumn
from premcalc.book.fields import DATE, Field
from premcalc.book.value_types import Number
from premcalc.reports.document import Unit
from premcalc.reports.sections.summary_headings import COLUMNS

_UNITS: dict[str, Unit] = {"amount": "money", "rate": "rate"}
_EPOCH = date(1970, 1, 1)  # dates are parsed as days since this one


Labels = Mapping[str, tuple[list[str], Ints]]
"""Columns of text, each as its different texts and the one that each row has."""


class Parsed(NamedTuple):
    """The numbers or dates that an input column was read as, and the power of ten of its unit."""

    field: Field
    column: FieldColumn
    power: int = 0


class ResultChunk(NamedTuple):
    """A part of the output. `written` is the input's benefit, in the rows where it must stay as it was.

    `inert` columns are known to hold nothing that starts like a formula.
    """

    frame: pl.DataFrame
    written: pl.Series | None = None
    parsed: dict[str, Parsed] = {}  # noqa: RUF012 - never changed in place
    progress: float = 1
    inert: Collection[str] = ()


def result_columns(figures: dict[str, Floats], labels: Labels) -> dict[str, pl.Series]:
    """The summary's columns, and then those of text."""
    columns = {name: pl.Series(name, column, nan_to_null=True) for name, column in figures.items()}
    for name, (texts, codes) in labels.items():
        columns[name] = pl.Series(name, [text or None for text in texts], pl.String).gather(codes.astype(np.uint32))
    return columns


def whole_if_all_are(amounts: pl.Series) -> pl.Series:
    """Amounts as integers, which are written without `.0`, unless one has a fraction."""
    whole = amounts.cast(pl.Int64, strict=False)
    return whole if whole.eq_missing(amounts).all() else amounts


def grid_rows(varied: dict[str, NDArray[Any]], figures: dict[str, Floats], labels: Labels, basis: str) -> ResultChunk:
    """A grid's cells and their `basis`. A varied benefit stays as given where it is a list, or its cell failed."""
    columns = {name: pl.Series(name, values) for name, values in varied.items()}
    written = columns["benefit"].cast(pl.String) if "benefit" in columns else None
    if written is not None and columns["benefit"].dtype != pl.String:
        written = written.set(pl.Series(~np.isnan(figures["benefit"])), None) if labels["error"][1].any() else None
    columns |= result_columns(figures, labels)
    columns["basis"] = pl.repeat(basis, len(columns["error"]), eager=True).alias("basis")
    columns["warning"] = columns.pop("warning")  # it is the last
    return ResultChunk(pl.DataFrame(list(columns.values())), written)


def typed_columns(rows: ResultChunk) -> tuple[list[Unit], list[list[Any]]]:
    """Each column's unit and cells, with the fields' numbers and dates in place of their text."""
    units: list[Unit] = []
    columns = []
    for series in rows.frame:
        cells, unit = series.to_list(), COLUMNS.get(series.name, ("", "text"))[1]
        if series.name == "benefit" and rows.written is not None:
            cells = [cell if text is None else text for cell, text in zip(cells, rows.written, strict=True)]
        if parsed := rows.parsed.get(series.name):
            numbers: list[Any] = (parsed.column.numbers_or_nan() / 10.0**parsed.power).tolist()
            if parsed.field.kind == DATE:
                numbers = [day if day != day else _EPOCH + timedelta(day) for day in numbers]
            elif isinstance(parsed.field.kind, Number):
                unit = "figure" if parsed.power else _UNITS.get(parsed.field.kind.unit, "figure")
            cells = [number if number == number else cell for cell, number in zip(cells, numbers, strict=True)]
        units.append(unit)
        columns.append(cells)
    return units, columns


def by_policy(chunks: Sequence[ResultChunk]) -> ResultChunk:
    """The same policies under several scenarios, with each policy's rows together."""
    first, size = chunks[0], len(chunks[0].frame)
    if len(chunks) == 1:
        return first
    order, policy = np.arange(size * len(chunks)).reshape(-1, size).T.ravel(), np.arange(size).repeat(len(chunks))
    written = None
    if any(chunk.written is not None for chunk in chunks):
        nothing = pl.repeat(None, size, dtype=pl.String, eager=True)
        written = pl.concat([nothing if chunk.written is None else chunk.written for chunk in chunks]).gather(order)
    parsed = {name: own._replace(column=own.column.take(policy)) for name, own in first.parsed.items()}
    inert = set(first.inert).intersection(*(chunk.inert for chunk in chunks))
    return ResultChunk(pl.concat([chunk.frame for chunk in chunks])[order], written, parsed, inert=inert)
