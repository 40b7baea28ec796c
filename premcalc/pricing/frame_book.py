"""A book of policies that is already in memory: a mapping of arrays, or a Polars or pandas frame."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from premcalc.errors import InputError, refusal
from premcalc.policy.book import Book
from premcalc.policy.fields import FIELDS, Key
from premcalc.pricing.request import Request
from premcalc.pricing.sheet_columns import SheetColumns
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import CountedCell, has_notation, survey
from premcalc.readers.policies.field_columns import Cells, Distinct, array_cells
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Renames, read_header, unused_renames
from premcalc.readers.policies.translations import Translations

_LOOKED_AT = 2_000  # rows, evenly spread, by which a column is judged


class FrameBook:
    """A single value in a mapping stands for every row. Raises `InputError` where the table is wrong as a whole."""

    def __init__(
        self, table: Any, request: Request, locale: Locale | None, renames: Renames, translations: Translations
    ) -> None:
        if not isinstance(table, Mapping) and not hasattr(table, "columns"):
            raise refusal("this takes a mapping of arrays, or a Polars or pandas frame.", "columns")
        labels = list(table if isinstance(table, Mapping) else table.columns)
        header = read_header([str(label) for label in labels], renames, "")
        self.arrays = {name: table[label] for name, label in zip(header.names, labels, strict=True)}
        sizes = {len(array) for array in self.arrays.values() if _is_array(array)}
        if len(sizes) > 1:
            cause = f"they differ in length ({min(sizes):,} to {max(sizes):,})."
            raise refusal(f"{cause} Give each a value for every row.", "columns")
        self.size, self._locale = max(sizes, default=1), locale
        self.columns = SheetColumns(header, cache(self._values), request, translations, "")
        problems = [*request.flag_problems(), *unused_renames(renames, header.names)]
        if problems := problems or self.columns.understood.problems:
            raise InputError(*problems)

    def _values(self, name: str) -> Sequence[object]:
        array = self.arrays[name]
        if not self.size:
            return []
        if _is_array(array):
            array = getattr(array, "iloc", array)[:: max(1, self.size // _LOOKED_AT)]
        return _cells(array, FieldName(Key("notes")), 1).distinct(None)[0]

    def distinct(self, name: str) -> Distinct:
        """A column's different cells, and which of them each row holds."""
        return _cells(self.arrays[name], FieldName(Key("notes")), self.size).distinct(None)

    def read(self) -> Book:
        """The rows as the table has them."""
        cells = {f: _cells(self.arrays[name], f, self.size) for name, f in self.columns.header.priced().items()}
        notation = Notation(self._locale, lambda: survey(_different(cells)))
        return self.columns.read(self.size, lambda _, found: cells[found], notation)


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


def _different(cells: dict[FieldName, Cells]) -> Iterator[CountedCell]:
    for heading, column in cells.items():
        if (field := FIELDS.get(heading.key.field)) and has_notation(field):
            if column.telling:
                yield from column.telling(field)
            elif column.numbers is None:
                texts, codes = column.distinct(None)
                counts = np.bincount(codes, minlength=len(texts)).tolist()
                yield from ((field, text, count) for text, count in zip(texts, counts, strict=True) if count)
