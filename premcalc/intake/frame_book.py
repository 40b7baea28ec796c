"""A book of policies that is already in memory: a mapping of arrays, or a Polars or pandas frame."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from premcalc.arrays import Ints
from premcalc.book.fields import FIELDS, Field, Key
from premcalc.errors import InputError, refusal
from premcalc.intake.entry import Entry
from premcalc.intake.key_values import OtherColumns
from premcalc.intake.sheet_columns import SheetColumns
from premcalc.intake.written_rows import WrittenRows
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.readers.notation.evidence import CountedCell, has_notation, survey
from premcalc.readers.policies.cell_counts import MOST_CELLS, Counts, added, stride
from premcalc.readers.policies.cells import Cells, Distinct, array_cells
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_names import FieldName
from premcalc.readers.policies.header_row import Renames, read_header, unused_renames
from premcalc.readers.policies.translations import Translations

_SAMPLE = 256  # rows
_ANY = FieldName(Key("notes"))


class FrameBook:
    """A single value in a mapping stands for every row. Raises `InputError` where the table is wrong as a whole."""

    def __init__(
        self, table: Any, entry: Entry, locale: Locale | None, renames: Renames, translations: Translations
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
        self.size, self._locale, self._entry = max(sizes, default=1), locale, entry
        self._plain: dict[str, Cells] = {}
        self.columns = SheetColumns(header, Contents(cache(self._counts), translations, Path()), entry, "")
        problems = [*entry.flag_problems(), *unused_renames(renames, header.names)]
        if problems := problems or self.columns.understood.problems:
            raise InputError(*problems)

    @property
    def fields(self) -> set[str]:
        """Those that any of its policies may have."""
        keys = (*(heading.key for heading in self.columns.header.fields.values()), *self._entry.given_values())
        return {key.field for key in keys} | self.columns.understood.product_fields()

    def _counts(self, name: str) -> Counts:
        array, step = self.arrays[name], 1
        if not self.size:
            return {}
        if _is_polars(array):
            from premcalc.readers.policies.whole_columns import series_counts

            return series_counts(array)
        if _is_array(array) and self.size > MOST_CELLS:
            different, codes = _every(array, self.size // _SAMPLE)
            step = stride(self.size, len(codes), len(different))
        different, codes = _every(array, step) if step > 1 else self.distinct(name)
        return added(zip(different, (np.bincount(codes, minlength=len(different)) * step).tolist(), strict=True))

    def _cells(self, name: str, heading: FieldName) -> Cells:
        """Polars prepares its own columns for their fields, and much text. Any other is numbered only once."""
        column = self.arrays[name]
        if _is_polars(column):
            from premcalc.readers.policies.polars_columns import series_cells

            return series_cells(column, heading)
        if name not in self._plain:
            self._plain[name] = array_cells(column) if _is_array(column) else _repeated(column, self.size)
        cells = self._plain[name]
        if heading.number and cells.numbers is None and _is_much_text((numbered := cells.distinct(None))[0]):
            import polars as pl

            from premcalc.readers.policies.polars_columns import series_cells

            return series_cells(pl.Series(numbered[0], dtype=pl.String).gather(numbered[1]), heading)
        return cells

    def distinct(self, name: str) -> Distinct:
        """A column's different cells, and which of them each row holds."""
        return self._cells(name, _ANY).distinct(None)

    def rows(self) -> WrittenRows:
        """The rows as the table has them."""
        cells = {f: self._cells(name, f) for name, f in self.columns.header.priced().items()}
        notation = Notation(self._locale, lambda: survey(_different(cells)))
        written = self.columns.read(self.size, lambda _, found: cells[found], notation)
        others = OtherColumns(list(self.arrays), self.distinct, notation)
        return WrittenRows(self._entry, self.columns.header, written, others, {}, self.size)


def _is_array(column: Any) -> bool:
    return hasattr(column, "__len__") and not isinstance(column, str) and getattr(column, "ndim", 1) > 0


def _is_polars(column: Any) -> bool:
    return type(column).__module__.startswith("polars")


def _is_much_text(cells: Sequence[object]) -> bool:
    return len(cells) > MOST_CELLS and set(map(type, cells)) <= {str, type(None)}


def _every(array: Any, step: int) -> Distinct:
    return array_cells(getattr(array, "iloc", array)[::step]).distinct(None)


def _repeated(value: Any, size: int) -> Cells:
    return Cells.coded([value.item() if isinstance(value, np.generic | np.ndarray) else value], np.zeros(size, np.int8))


def _different(cells: dict[FieldName, Cells]) -> Iterator[CountedCell]:
    for heading, column in cells.items():
        if (field := FIELDS.get(heading.key.field)) and has_notation(field):
            if column.telling:
                yield from column.telling(field)
            elif column.numbers is None:
                yield from _telling(field, *column.distinct(None))


def _telling(field: Field, cells: Sequence[object], codes: Ints) -> Iterable[CountedCell]:
    """The different cells of a column with their counts, or a few that stand for them where they are much text."""
    if _is_much_text(cells):
        import polars as pl

        from premcalc.readers.policies.text_shapes import telling_texts

        return telling_texts(pl.Series(cells, dtype=pl.String).gather(codes), field)
    counts = np.bincount(codes, minlength=len(cells)).tolist()
    return ((field, cell, count) for cell, count in zip(cells, counts, strict=True) if count)
