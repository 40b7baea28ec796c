"""`premcalc.price`: many policies priced from columns that are already in memory."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.engine.summary import summary_names
from premcalc.errors import InputError, refusal
from premcalc.policy.book import Book
from premcalc.policy.fields import FIELDS
from premcalc.pricing.book_pricing import missing_columns, price_book
from premcalc.pricing.request import Request
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import survey
from premcalc.readers.policies.field_columns import Cells, array_cells, read_columns
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import read_header


def price(columns: Any, *, locale: str | None = None, **fields: Any) -> dict[str, NDArray[Any]]:
    """Price a policy for each row of a mapping of arrays, or of a Polars or pandas frame.

    Keyword `fields`, and single values in the mapping, apply to every row. Returns the summary's columns,
    `mortality_used` and `error`. A row that cannot be priced has NaN figures and its reason in `error`,
    which is empty for the others. Raises `InputError` where the table is wrong as a whole.
    """
    if not isinstance(columns, Mapping) and not hasattr(columns, "columns"):
        raise refusal("this takes a mapping of arrays, or a Polars or pandas frame.", "columns")
    labels = list(columns if isinstance(columns, Mapping) else columns.columns)
    header = read_header([str(label) for label in labels], {}, "")
    for warning in header.warnings:
        _warn(warning.lstrip(": "))
    given = {found: columns[labels[header.names.index(name)]] for name, found in header.priced().items()}
    sizes = {len(columns[label]) for label in labels if _is_array(columns[label])}
    if len(sizes) > 1:
        raise refusal(
            f"they differ in length ({min(sizes):,} to {max(sizes):,}). Give each a value for every row.", "columns"
        )
    size, found = max(sizes, default=1), Locale.named(locale)
    request = Request(None, fields, found)
    if problems := request.flag_problems():
        raise InputError(*problems)
    names = summary_names({key.field for key in (*(heading.key for heading in given), *request.overrides)})
    if not size:
        return {name: np.zeros(0) for name in names} | {
            name: np.zeros(0, object) for name in ("mortality_used", "error")
        }
    cells = {heading: _cells(column, heading, size) for heading, column in given.items()}
    notation = Notation(found, lambda: survey(_different(cells)))
    book = request.over(Book(size, read_columns(cells, notation)))
    results = price_book(book, names)
    if problems := missing_columns(book, results.faults, whole=True):
        raise InputError(*problems)
    for warning in results.warnings:
        _warn(warning)
    return results.columns()


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=3)


def _is_array(column: Any) -> bool:
    return hasattr(column, "__len__") and not isinstance(column, str) and getattr(column, "ndim", 1) > 0


def _cells(column: Any, heading: FieldName, size: int) -> Cells:
    if not _is_array(column):
        return Cells.coded(
            [column.item() if isinstance(column, np.generic | np.ndarray) else column], np.zeros(size, np.int8)
        )
    if type(column).__module__.startswith("polars"):
        from premcalc.readers.policies.polars_columns import series_cells

        return series_cells(column, heading)
    return array_cells(column)


def _different(cells: dict[FieldName, Cells]) -> Iterator[tuple[Any, object]]:
    for heading, column in cells.items():
        if heading.key.field in FIELDS:
            yield from ((FIELDS[heading.key.field], cell) for cell in column.distinct(None)[0])
