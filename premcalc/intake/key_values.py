"""What each policy of a book has for a lookup's keys, and the years for which it needs a list."""

from collections.abc import Callable, Collection, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, constant, distinct, filled
from premcalc.book.book import NUMBER, UNREADABLE, Book, FieldColumn
from premcalc.book.fields import FIELDS, Key
from premcalc.book.lookups import AGE_REACHED, ISSUE_YEAR, POLICY_YEAR, KeyValues, LookupKey
from premcalc.book.value_types import Choice, Number
from premcalc.book.written_payments import built_in
from premcalc.readers.notation.conventions import Notation, squeezed
from premcalc.readers.policies.blanks import is_blank
from premcalc.readers.policies.cells import Distinct
from premcalc.readers.policies.lookup_keys import label, number_or_label
from premcalc.rules.ages import calendar_year
from premcalc.rules.durations import in_years, issue_ages

_LENGTHS = ("term", "defer", "premium_term")
_WHO = {
    1: ("life1", "husband", "suami"),
    2: ("life2", "spouse", "partner", "joint", "wife", "pasangan", "istri", "isteri"),
}
_OF_PREMIUMS = ("premium_rate", "policy_fee", "premium_pattern", "renewal_commission")


class OtherColumns(NamedTuple):
    """A sheet's columns by their headers, whether or not they are fields, and how it writes numbers."""

    names: Sequence[str]
    cells: Callable[[str], Distinct]
    notation: Notation

    def take(self, rows: Ints) -> "OtherColumns":
        """The given rows."""

        def cells(name: str) -> Distinct:
            different, codes = self.cells(name)
            return different, codes[rows]

        return self._replace(cells=cells)


class KeysOf:
    """The keys of a book as it stands. In a life's own field, a key with no number is that `life`'s."""

    def __init__(self, book: Book, others: OtherColumns | None) -> None:
        self.book, self.others = book, others
        self._of_field, self._of_column = cache(self._field), cache(self._column)

    def values(self, key: LookupKey, life: int) -> KeyValues | None:
        """As at issue. None where the key is a column that the book lacks."""
        if key.key:
            return self._of_field(key.key.field, key.key.life or life)
        names = {squeezed(name): name for name in reversed(self.others.names)} if self.others else {}
        header = squeezed(key.header)
        own = [text for who in (str(life), *_WHO.get(life, ())) for text in (header + who, who + header)]
        # A column for all lives does not serve a later life beside one that may be its own.
        shared = life == 1 or not any(header in name and name not in (header, f"{header}1") for name in names)
        return next((self._of_column(names[name]) for name in (*own, *[header] * shared) if name in names), None)

    def holds(self, fields: Collection[str], test: Callable[[object], bool]) -> Mask:
        """The rows in which any of some fields has such a value."""
        columns = [column.holds(test) for key, column in self.book.columns.items() if key.field in fields]
        return np.asarray(np.logical_or.reduce([constant(False, self.book.size), *columns]))

    def years(self, field: str) -> tuple[Floats, Floats]:
        """The first policy year of a field's list, from 0, and the year before which it ends: NaN for life."""
        field, defer = FIELDS[field].varies or field, filled(self._length("defer"), 0)
        stop = self._premium_term if field in _OF_PREMIUMS else defer + self._length("term")
        if field == "benefit":
            return np.floor(defer), np.floor(defer) + np.ceil(self._length("term"))
        return constant(float(field.startswith("renewal")), self.book.size), np.ceil(stop - 1e-9)

    @cached_property
    def _in_years(self) -> Book:
        return in_years(self.book)

    def _length(self, field: str) -> Floats:
        return self._in_years.columns.get(Key(field), FieldColumn.empty(self.book.size)).numbers_or_nan()

    @cached_property
    def _premium_term(self) -> Floats:
        defer = filled(self._length("defer"), 0)
        annuity = self.holds(["product"], lambda value: built_in(value) == "annuity")
        usual = np.where(annuity, np.where(defer > 0, defer, 1), defer + self._length("term"))
        given = self._length("premium_term")
        return np.where(self.holds(["frequency"], lambda v: v == "single"), 1, np.where(np.isnan(given), usual, given))

    def _own(self, field: str, life: int) -> FieldColumn:
        columns = self.book.columns
        common, own = columns.get(Key(field), FieldColumn.empty(self.book.size)), columns.get(Key(field, life))
        return own.where(own.filled(), common) if own else common

    def _field(self, field: str, life: int) -> KeyValues:
        if field in ("age", AGE_REACHED):
            return KeyValues.of(issue_ages(self.book, life))
        if field == POLICY_YEAR:
            return KeyValues.of(constant(1.0, self.book.size))
        if field == ISSUE_YEAR:
            return KeyValues.of(self._issue_years())
        column, declared = self._own(field, life), FIELDS[field]
        labels = [self._labels(field, value) for value in column.values]
        numbers, which = filled(column.numbers_or_nan(), declared.default_number), column.codes.astype(np.int64)
        if field in _LENGTHS:
            numbers = (
                self._premium_term if field == "premium_term" else filled(self._length(field), declared.default_number)
            )
            which, labels = which + len(labels) * np.isnan(numbers), [*labels, *[["life"]] * len(labels)]
        elif field == "status":
            usual = len(labels) + (self.book.lives > 1)
            which, labels = np.where(column.filled(), which, usual), [*labels, ["single"], ["joint"]]
        elif isinstance(declared.kind, Number):  # a list counts as its first year's value
            first = np.array([value[0] if type(value) is tuple else np.nan for value in column.values])[which]
            numbers = np.where(np.isnan(first), numbers, first)
        return KeyValues(numbers, labels, which)

    def _labels(self, field: str, value: object) -> Collection[str]:
        if value is None and isinstance(FIELDS[field].kind, Choice) and FIELDS[field].default:
            return [label(FIELDS[field].default)]
        return () if value in (None, NUMBER, UNREADABLE) else {label(value), label(built_in(value))}

    def _issue_years(self) -> Floats:
        start = self._own("start", 0)
        years = np.array([value if isinstance(value, int) else np.nan for value in start.values])[start.codes]
        days = start.numbers_or_nan()
        if (dated := ~np.isnan(days)).any():
            years[dated] = calendar_year(days[dated])
        return np.asarray(years, float)

    def _column(self, name: str) -> KeyValues:
        assert self.others
        cells, codes = self.others.cells(name)
        found = [
            None if is_blank(cell, FIELDS["id"]) else number_or_label(cell, self.others.notation) for cell in cells
        ]
        numbers = np.array([value if isinstance(value, float) else np.nan for value in found])
        named, stand_ins = distinct(np.array([0 if not isinstance(v, str) else at + 1 for at, v in enumerate(found)]))
        labels = [[value] if isinstance(value := found[at], str) else [] for at in stand_ins]
        return KeyValues(numbers[codes], labels, named[codes])
