"""A book of policies as parsed columns."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc import limits
from premcalc.arrays import Floats, Ints, Mask, Rows, compact, constant, distinct, filled, is_constant, take
from premcalc.book.fields import GIVES_WAY_TO, RIVALS, Key

NUMBER = "a number"
"""In a column's values: the row's value is in `numbers`."""
UNREADABLE = "unreadable"
"""In a column's values: the cell has a problem, which is in `problems`."""
PER_INSTALMENT = object()
"""Among a column's remarks: the amount is that of one instalment, not of a year."""

OF_A_LIFE = ("name", "age", "born", "sex")
"""The fields that show a life to be there."""


class FieldColumn(NamedTuple):
    """One field in every row: `values[codes[row]]`, where None is an empty cell.

    Numbers and dates are `stored` apart, so that rows which differ only in them have the same code. There is one for
    each row, unless `places` says which of a few each row has. `currency` gives the sign of each amount,
    and `remarks` any warning about how a cell was read.
    """

    values: Sequence[Any]
    codes: NDArray[Any]
    stored: Floats | None = None
    problems: dict[int, str] = {}  # noqa: RUF012 - never changed in place
    currency: "FieldColumn | None" = None
    places: NDArray[Any] | None = None
    remarks: "FieldColumn | None" = None

    @classmethod
    def empty(cls, size: int) -> "FieldColumn":
        """So many empty cells."""
        return cls([None], constant(0, size))

    @property
    def numbers(self) -> Floats | None:
        """Each row's number or date, with NaN where it has none; or None if no row has."""
        return None if self.stored is None else self.numbers_of(slice(None))

    def numbers_of(self, rows: Rows, default: float = np.nan) -> Floats:
        """The numbers of some rows, in a column that has any, with a default where a row has none."""
        assert self.stored is not None
        if self.places is None:
            return filled(take(self.stored, rows), default)
        numbers, places = filled(self.stored, default), compact(take(self.places, rows))
        return constant(numbers[places[0]], len(places)) if is_constant(places) else numbers.take(places)

    def repeated(self, size: int) -> "FieldColumn":
        """A column of one row, for so many rows."""
        return self.take(constant(0, size))

    def take(self, rows: Ints) -> "FieldColumn":
        """The given rows."""
        problems = {}
        if self.problems:
            bad = np.flatnonzero(np.isin(rows, list(self.problems)))
            problems = {new: self.problems[old] for new, old in zip(bad.tolist(), rows[bad].tolist(), strict=True)}
        stored, places = self.stored, None if self.places is None else take(self.places, rows)
        if stored is not None and places is None:
            stored = take(stored, rows)
        currency, remarks = (labels and labels.take(rows) for labels in (self.currency, self.remarks))
        return FieldColumn(self.values, take(self.codes, rows), stored, problems, currency, places, remarks)

    def numbers_or_nan(self) -> Floats:
        """Each row's number, or NaN where it has none."""
        return constant(np.nan, len(self.codes)) if self.stored is None else self.numbers_of(slice(None))

    def where(self, keep: Mask, other: "FieldColumn") -> "FieldColumn":
        """This column in the rows to keep, and another in the rest."""
        code_of = {value: code for code, value in enumerate(dict.fromkeys([*self.values, *other.values]))}
        own, others = (take(np.array([code_of[value] for value in c.values]), c.codes) for c in (self, other))
        numbers = np.where(keep, self.numbers_or_nan(), other.numbers_or_nan()) if NUMBER in code_of else None
        problems = {row: text for row, text in self.problems.items() if keep[row]}
        problems |= {row: text for row, text in other.problems.items() if not keep[row]}
        none = FieldColumn.empty(len(keep))
        currency, remarks = (
            (first or none).where(keep, second or none) if first or second else None
            for first, second in ((self.currency, other.currency), (self.remarks, other.remarks))
        )
        return FieldColumn(list(code_of), np.where(keep, own, others), numbers, problems, currency, None, remarks)

    def refused(self, rows: Mask, problem: Callable[[int], str]) -> "FieldColumn":
        """This column, with a problem in place of the cells of some rows."""
        if not rows.any():
            return self
        problems = {row: problem(row) for row in np.flatnonzero(rows).tolist()}
        return FieldColumn([UNREADABLE], constant(0, len(rows)), None, problems).where(rows, self)

    def holds(self, test: Callable[[Any], bool]) -> Mask:
        """The rows whose value passes a test."""
        passed = np.array([test(value) for value in self.values], bool)
        return (
            take(passed, self.codes) if passed.any() and not passed.all() else constant(passed.any(), len(self.codes))
        )

    def filled(self) -> Mask:
        """The rows that are not empty."""
        return self.holds(lambda value: value is not None)


def stacked(columns: Sequence[tuple[FieldColumn | None, int]]) -> FieldColumn:
    """Columns end to end. Each comes with its length, and one that is None is empty."""
    values: dict[object, int] = {}
    codes, numbers, problems, start = [], [], dict[int, str](), 0
    for given, size in columns:
        column = given or FieldColumn.empty(size)
        codes.append(np.array([values.setdefault(value, len(values)) for value in column.values])[column.codes])
        numbers.append(column.numbers_or_nan())
        problems |= {start + row: text for row, text in column.problems.items()}
        start += size
    has_numbers = any(column and column.stored is not None for column, _ in columns)
    signs = [(column.currency if column else None, size) for column, size in columns]
    currency = stacked(signs) if any(sign for sign, _ in signs) else None
    noted = [(column.remarks if column else None, size) for column, size in columns]
    remarks = stacked(noted) if any(remark for remark, _ in noted) else None
    all_numbers = np.concatenate(numbers) if has_numbers else None
    return FieldColumn(list(values), np.concatenate(codes), all_numbers, problems, currency, None, remarks)


class Book:
    """`lives` counts each row's lives: up to the last one that has a name, age, date of birth or sex."""

    def __init__(self, size: int, columns: dict[Key, FieldColumn], lives: NDArray[Any] | None = None) -> None:
        self.size, self.columns = size, columns
        self.lives = self._count(columns, constant(1, size)) if lives is None else lives

    def _count(self, columns: dict[Key, FieldColumn], lives: NDArray[Any]) -> NDArray[Any]:
        for key, column in columns.items():
            if key.life > 1 and key.field in OF_A_LIFE:
                given = column.filled()
                if is_constant(given) and is_constant(lives):
                    lives = constant(max(lives[0], key.life * given[0]), self.size)
                else:
                    lives = np.maximum(lives, key.life * given)
        return lives

    def overridden(self, columns: dict[Key, FieldColumn], adds_lives: Iterable[str] = OF_A_LIFE) -> "Book":
        """This book with other columns in place of those that say the same thing."""
        kept = dict(self.columns)
        for key, column in columns.items():
            for old in list(kept):
                same = old.field == key.field or (old.field in RIVALS.get(key.field, ()) and not _is_order(column))
                if same and key.life in (0, old.life):
                    del kept[old]
                elif same and not old.life and old.field != key.field:  # a rival for all lives stays for the others
                    rival = kept.pop(old)
                    kept |= {
                        Key(old.field, n): rival
                        for n in range(1, limits.LIVES + 1)
                        if n != key.life and Key(old.field, n) not in kept
                    }
        adding = {key: column for key, column in columns.items() if key.field in adds_lives}
        return Book(self.size, kept | columns, self._count(adding, self.lives))

    def with_defaults(self, defaults: dict[Key, FieldColumn]) -> "Book":
        """This book with other columns in the cells that it leaves empty, unless a rival field is given.

        A column of one row is for every row.
        """
        columns = dict(self.columns)
        for key, default in defaults.items():
            same = (key.field, *RIVALS.get(key.field, ()), *GIVES_WAY_TO.get(key.field, ()))
            stating = [c for old, c in self.columns.items() if old.field in same and old.life in (0, key.life)]
            columns[key] = default.repeated(self.size) if len(default.codes) == 1 else default
            if stating:
                own = self.columns.get(key, FieldColumn.empty(self.size))
                stated = np.any([column.filled() for column in stating], axis=0)
                columns[key] = own if stated.all() else own.where(stated, columns[key])
        aged = {key: columns[key] for key in defaults if key.field in ("age", "born")}
        return Book(self.size, columns, self._count(aged, self.lives))

    def counts(self) -> Floats | None:
        """The policies that each row stands for; None where that is 1 in all."""
        column = self.columns.get(Key("count"))
        return None if column is None or column.stored is None else column.numbers_of(slice(None), 1)

    def currencies(self) -> tuple[list[str], Ints]:
        """The labels of the rows' amounts, and which of them each row has: its `currency`, or an amount's sign."""
        priced = (self.columns.get(Key(field)) for field in ("benefit", "premium"))
        signs = [c for c in (self.columns.get(Key("currency")), *(a.currency for a in priced if a)) if c]
        codes, stand_ins = distinct(constant(0, self.size), *(column.codes for column in signs))
        labels = [[column.values[column.codes[row]] for column in signs] for row in stand_ins]
        return [next((sign for sign in own if sign and sign is not UNREADABLE), "") for own in labels], codes

    def take(self, rows: Ints) -> "Book":
        """The given rows."""
        columns = {key: column.take(rows) for key, column in self.columns.items()}
        return Book(len(rows), columns, take(self.lives, rows))

    def without(self, keys: Collection[Key]) -> "Book":
        """The same rows, as if they had no such columns."""
        return Book(self.size, {key: c for key, c in self.columns.items() if key not in keys}, self.lives)


def _is_order(column: FieldColumn) -> bool:
    """`status: order` leaves the order itself in place."""
    return any(getattr(value, "name", "") == "order" and not value.order for value in column.values)
