"""Rows of a book that take the same path through the code, as the rules read them."""

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, Rows, constant, groups, is_constant, take
from premcalc.errors import Problem
from premcalc.policy.book import NUMBER, UNREADABLE, Book
from premcalc.policy.fields import Key


class PolicyGroup:
    """Rows that `premcalc.policy.grouping` puts together, and what is found wrong with them.

    A life's field falls back on the value given for all lives. What may differ between the rows is read with
    `floats`, `choices` or `parts`.
    """

    def __init__(self, book: Book, rows: Rows) -> None:
        self.book, self.rows = book, rows
        self.index = np.arange(book.size)[rows] if isinstance(rows, slice) else rows
        self.size, self._first = len(self.index), self._cells(0)
        self.lives = int(book.lives[self.index[0]])
        self.faults: dict[int, list[Problem]] = {}
        self.warnings: list[str] = []
        self._within: Ints | None = None
        for key, column in book.columns.items():
            if key.life <= self.lives and self._first[key] is UNREADABLE:
                for row, at in enumerate(self.index.tolist()):
                    self.faults.setdefault(row, []).append(Problem(column.problems[at], str(key)))

    def key(self, field: str, life: int = 0) -> Key:
        """Where a life's field is given."""
        return Key(field, life if self._first.get((field, life)) is not None else 0)

    def _cells(self, row: int) -> dict[tuple[str, int], Any]:
        """One row's value under each key. The rules ask about the first row hundreds of times."""
        at = int(self.index[row])
        return {key: column.values[column.codes[at]] for key, column in self.book.columns.items()}

    def _cell(self, field: str, life: int) -> Any:
        own = self._first.get((field, life))
        return self._first.get((field, 0)) if own is None else own

    def given(self, field: str, life: int = 0) -> bool:
        """Whether there is a value, readable or not."""
        return self._cell(field, life) is not None

    def unreadable(self, *fields: str, life: int = 0) -> bool:
        """Whether any of the fields failed to parse, so that rules about it would only mislead."""
        return any(self._cell(field, life) is UNREADABLE for field in fields)

    def value(self, field: str, default: Any = None, life: int = 0, row: int = 0) -> Any:
        """A field's value in one row."""
        value = self._cells(row).get(self.key(field, life)) if row else self._cell(field, life)
        return default if value is None or value is UNREADABLE else value

    def numbers(self, field: str, life: int = 0) -> Floats | None:
        """A field's number in each row, if it has one."""
        if self.value(field, life=life) is not NUMBER:
            return None
        return self.book.columns[self.key(field, life)].numbers_of(self.rows)

    def floats(self, field: str, default: float = 0, life: int = 0) -> Floats:
        """A field's numbers, with its default in the rows that have none."""
        found: Floats = constant(float(default), self.size)
        for owner in (0, life) if life else (0,):
            if (field, owner) not in self._first:
                continue
            column = self.book.columns[Key(field, owner)]
            if isinstance(self._first[field, owner], tuple):
                found = constant(float(default), self.size)
            elif column.stored is not None and is_constant(found):
                found = column.numbers_of(self.rows, found[0])
            elif column.stored is not None:
                own = column.numbers_of(self.rows)
                found = np.where(np.isnan(own), found, own)
        return found

    def codes(self, field: str, life: int = 0) -> NDArray[Any]:
        """Numbers that are equal where the field's values are."""
        column = self.book.columns.get(self.key(field, life))
        return constant(0, self.size) if column is None else take(column.codes, self.rows)

    def choices(self, field: str, number: Callable[[Any], Any]) -> NDArray[Any]:
        """The number that stands for each row's value of a field, which is None where it is not given."""
        column = self.book.columns.get(Key(field))
        values = [None] if column is None else [None if value is UNREADABLE else value for value in column.values]
        numbers, codes = np.array([number(value) for value in values]), self.codes(field)
        return constant(numbers[codes[0]], self.size) if is_constant(codes) else numbers.take(codes)

    def parts(self, *columns: NDArray[Any]) -> Iterator[tuple[Rows, "PolicyGroup"]]:
        """The rows that agree in some columns, each as a group whose problems and warnings are this one's."""
        for rows in groups(*columns):
            part = self
            if not isinstance(rows, slice):
                part = copy(self)
                part.rows = part.index = self.index.take(rows)
                part.size, part._first = len(rows), part._cells(0)
                part._within = rows if self._within is None else self._within.take(rows)
            yield rows, part

    def years(self, field: str, default: int = 0) -> Ints:
        """A field's whole numbers, or its default."""
        numbers = self.floats(field, default)
        return constant(int(numbers[0]), self.size) if is_constant(numbers) else numbers.astype(np.int64)

    def yearly(self, field: str, life: int = 0) -> tuple[float, ...]:
        """A field's list by year, if it is one."""
        value = self.value(field, life=life)
        return value if isinstance(value, tuple) else ()

    def listed(self, field: str) -> tuple[float, ...]:
        """A field's list by year, where one number is a list of one."""
        numbers = self.numbers(field)
        return self.yearly(field) if numbers is None else (float(numbers[0]),)

    def refuse(self, field: object, message: str | Callable[[int], str], where: Mask | bool = True) -> None:
        """Note a problem in some rows, or all. A message may depend on the row."""
        if np.count_nonzero(where):
            for row in np.flatnonzero(np.broadcast_to(where, self.size)).tolist():
                problem = Problem(message if isinstance(message, str) else message(row), str(field))
                found = self.faults.setdefault(row if self._within is None else int(self._within[row]), [])
                if problem not in found:
                    found.append(problem)
