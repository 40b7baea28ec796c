"""Rows of a book that take the same path through the code, as the rules read them."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import ArrayT, Floats, Ints, Mask, Rows, constant, distinct, is_constant, rows_of_each, take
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

    def parts(self, *columns: NDArray[Any]) -> tuple[Ints, list["PolicyGroup"]]:
        """The rows that agree in some columns, as groups whose problems and warnings are this one's.

        With them comes the number of each row's part.
        """
        number, examples = distinct(*columns)
        split = cache(lambda: rows_of_each(number, len(examples)))
        return number, [_Part(self, at, int(example), split) for at, example in enumerate(examples)]

    def own(self, column: ArrayT) -> ArrayT:
        """In one of another group's `parts`, its rows of a column of that group."""
        return column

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
                self._note(row, Problem(message if isinstance(message, str) else message(row), str(field)))

    def _note(self, row: int, problem: Problem) -> None:
        found = self.faults.setdefault(row, [])
        if problem not in found:
            found.append(problem)


class _Part(PolicyGroup):
    """Some rows of a group. Most rules ask only about one `example`, so the others are found only when needed."""

    def __init__(self, whole: PolicyGroup, number: int, example: int, split: Callable[[], list[Rows]]) -> None:
        self._whole, self._number, self._split = whole, number, split
        self.book, self.lives, self.faults, self.warnings = whole.book, whole.lives, whole.faults, whole.warnings
        self._first = whole._cells(example)

    def own(self, column: ArrayT) -> ArrayT:
        return take(column, self._split()[self._number])

    @cached_property
    def _within(self) -> Ints:
        return self.own(np.arange(self._whole.size))

    @cached_property
    def index(self) -> Ints:  # type: ignore[override]
        return self.own(self._whole.index)

    @property
    def rows(self) -> Rows:  # type: ignore[override]
        return self.index

    @property
    def size(self) -> int:  # type: ignore[override]
        return len(self.index)

    def _note(self, row: int, problem: Problem) -> None:
        self._whole._note(int(self._within[row]), problem)
