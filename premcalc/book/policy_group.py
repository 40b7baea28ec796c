"""Rows of a book that take the same path through the rules, as the rules read them."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import (
    ArrayT,
    Floats,
    Ints,
    Mask,
    Rows,
    compact,
    constant,
    distinct,
    is_constant,
    rows_of_each,
    take,
)
from premcalc.book.book import NUMBER, UNREADABLE, Book, FieldColumn
from premcalc.book.fields import Key
from premcalc.contract.timing import Years, whole_months
from premcalc.errors import Problem
from premcalc.year_lists import YearLists

T = TypeVar("T", bound=Hashable)
Message = str | Callable[[int], str]
"""A text, or the text for a row."""


class RowsDifferError(Exception):
    """A rule asked for one answer, and the rows give several. Those that agree in `answers` can stay together."""

    def __init__(self, answers: NDArray[Any]) -> None:
        self.answers = answers


class PolicyGroup:
    """Some rows of a book, with the `faults` of each row and the rows that each of the `warnings` concerns.

    A rule reads a field in one of two ways. `floats`, `years`, `choices` and `yearly` give a value for each row.
    The other methods give one answer for all rows, and raise `RowsDifferError` where the rows disagree, so that no
    row is ever priced on another row's cell. A life's field falls back on the value given for all lives.
    """

    def __init__(self, book: Book, rows: Rows) -> None:
        self.book, self.rows = book, rows
        self.index = np.arange(book.size)[rows] if isinstance(rows, slice) else rows
        self.size, self.lives = len(self.index), int(book.lives[self.index[0]])
        self.faults: dict[int, list[Problem]] = {}
        self.warnings: dict[str, Mask] = {}
        self._known: dict[tuple[str, int], tuple[list[Any], NDArray[Any]]] = {}
        self._lists: dict[tuple[str, int], YearLists] = {}
        for key, column in book.columns.items():
            if key.life <= self.lives:
                self._note_cells(key, column)

    def _note_cells(self, key: Key, column: FieldColumn) -> None:
        """What reading found wrong with a column's cells, or worth a warning."""
        if column.problems:
            for row in np.flatnonzero(take(column.holds(lambda value: value is UNREADABLE), self.rows)).tolist():
                self._note(row, Problem(column.problems[int(self.index[row])], str(key)))
        if column.remarks:
            for code, remark in enumerate(column.remarks.values):
                if isinstance(remark, str):
                    self.warn(f"{key}: {remark}", take(column.remarks.codes, self.rows) == code)

    def cells(self, field: str, life: int = 0) -> tuple[list[Any], NDArray[Any]]:
        """The different values of a field in these rows, and which of them each row has."""
        if (field, life) not in self._known:
            self._known[field, life] = self._cells(field, life)
        return self._known[field, life]

    def _cells(self, field: str, life: int) -> tuple[list[Any], NDArray[Any]]:
        columns = [self.book.columns[key] for key in {Key(field, life): 0, Key(field): 0} if key in self.book.columns]
        if not columns:
            return [None], constant(0, self.size)
        codes = [take(column.codes, self.rows) for column in columns]
        number, stand_ins = distinct(*codes)
        given = ([column.values[own[row]] for column, own in zip(columns, codes, strict=True)] for row in stand_ins)
        different = [next((value for value in values if value is not None), None) for values in given]
        if len(columns) == 1 or len(different) == 1:
            return different, number
        code_of = {
            value: code for code, value in enumerate(dict.fromkeys(different))
        }  # a life's own cell hides the other
        return list(code_of), compact(take(np.array([code_of[value] for value in different]), number))

    def shared(self, column: NDArray[Any]) -> Any:
        """The one value that a column has in all the rows."""
        if not is_constant(compact(column)):
            raise RowsDifferError(self._of_whole(column))
        return column[0].item()

    def trait(self, field: str, of: Callable[[Any], T], life: int = 0) -> T:
        """Something about a field's value, which is None where it is not given, that all the rows share."""
        values, codes = self.cells(field, life)
        if len(values) == 1:
            return of(values[0])
        traits: dict[T, int] = {}
        numbers = [traits.setdefault(of(value), len(traits)) for value in values]
        if len(traits) > 1:
            raise RowsDifferError(self._of_whole(np.take(numbers, codes)))
        return next(iter(traits))

    def key(self, field: str, life: int = 0) -> Key:
        """Where a life's field is given."""
        own = self.book.columns.get(Key(field, life)) if life else None
        return Key(field, life if own and self.shared(take(own.filled(), self.rows)) else 0)

    def given(self, field: str, life: int = 0) -> bool:
        """Whether there is a value, readable or not."""
        return self.trait(field, lambda value: value is not None, life)

    def is_(self, field: str, wanted: object) -> bool:
        """Whether a field has a certain value."""
        return self.trait(field, lambda value: bool(value == wanted))

    def unreadable(self, *fields: str, life: int = 0) -> bool:
        """Whether any of the fields failed to parse, so that rules about it would only mislead."""
        return any(self.trait(field, lambda value: value is UNREADABLE, life) for field in fields)

    def value(self, field: str, default: Any = None, life: int = 0) -> Any:
        """A field's value."""
        value = self.trait(field, lambda value: value, life)
        return default if value is None or value is UNREADABLE else value

    def value_in(self, row: int, field: str, life: int = 0) -> Any:
        """A field's value in one row, for a message about that row."""
        values, codes = self.cells(field, life)
        return values[codes[row]]

    def numbers(self, field: str, life: int = 0) -> Floats | None:
        """A field's number in each row, if it has one."""
        return self.floats(field, np.nan, life) if self.trait(field, lambda value: value is NUMBER, life) else None

    def floats(self, field: str, default: float = 0, life: int = 0) -> Floats:
        """A field's numbers, with a default in the rows that have none."""

        def of(column: FieldColumn | None) -> Floats:
            if column is None or column.stored is None:
                return constant(float(default), self.size)
            return column.numbers_of(self.rows, default)

        common, own = self.book.columns.get(Key(field)), self.book.columns.get(Key(field, life)) if life else None
        if own is None or common is None:
            return of(own or common)
        return np.where(take(own.filled(), self.rows), of(own), of(common))

    def years(self, field: str, default: int = 0) -> Years:
        """A field's lengths of time, or its default."""
        numbers = self.floats(field, default)
        return constant(whole_months(numbers[:1])[0], self.size) if is_constant(numbers) else whole_months(numbers)

    def choices(self, field: str, number: Callable[[Any], Any], life: int = 0) -> NDArray[Any]:
        """The number that stands for each row's value of a field, which is None where it is not given."""
        values, codes = self.cells(field, life)
        numbers = np.array([number(None if value is UNREADABLE else value) for value in values])
        return constant(numbers[0], self.size) if (numbers == numbers[0]).all() else numbers.take(codes)

    def yearly(self, field: str, life: int = 0) -> YearLists | None:
        """Each row's list by year, where the field is given as lists."""
        if not self.trait(field, lambda value: isinstance(value, tuple), life):
            return None
        if (field, life) not in self._lists:
            self._lists[field, life] = YearLists.of(*self.cells(field, life))
        return self._lists[field, life]

    def listed(self, field: str) -> YearLists | None:
        """Each row's list by year, where one number counts as a list of one."""
        if (numbers := self.numbers(field)) is None:
            return self.yearly(field)
        which, stand_ins = distinct(numbers)
        return YearLists(numbers[stand_ins][None], constant(1, len(stand_ins)), which)

    def parts(self, *columns: NDArray[Any]) -> tuple[Ints, list["PolicyGroup"]]:
        """The number of each row's part, and the parts: rows that agree in some columns.

        The problems and warnings of a part are those of this group.
        """
        number, stand_ins = distinct(*columns)
        if len(stand_ins) == 1:
            return number, [self]
        return number, [_Part(self, np.asarray(rows)) for rows in rows_of_each(number, len(stand_ins))]

    def own(self, column: ArrayT) -> ArrayT:
        """In one of another group's `parts`, its rows of a column of that group."""
        return column

    def refuse(self, field: object, message: Message, where: Mask | bool = True) -> None:
        """Note a problem in some rows, or all."""
        if np.count_nonzero(where):
            for row in np.flatnonzero(np.broadcast_to(where, self.size)).tolist():
                self._note(row, Problem(message if isinstance(message, str) else message(row), str(field)))

    def warn(self, message: str, where: Mask | bool = True) -> None:
        """Note a warning about some rows, or all."""
        if np.count_nonzero(where):
            rows = self._of_whole(np.broadcast_to(where, self.size))
            self.warnings[message] = self.warnings[message] | rows if message in self.warnings else rows

    def _note(self, row: int, problem: Problem) -> None:
        problems = self.faults.setdefault(row, [])
        if problem not in problems:
            problems.append(problem)

    def _of_whole(self, column: NDArray[Any]) -> NDArray[Any]:
        """From a value for each of these rows, to one for each row of the group that is being priced."""
        return column


class _Part(PolicyGroup):
    """The rows `within` a group."""

    def __init__(self, whole: PolicyGroup, within: Ints) -> None:
        self._whole, self._within, self._known, self._lists = whole, within, {}, {}
        self.book, self.lives, self.faults, self.warnings = whole.book, whole.lives, whole.faults, whole.warnings
        self.size = len(within)

    @cached_property
    def rows(self) -> Rows:  # type: ignore[override]
        return self.own(self._whole.index)

    def own(self, column: ArrayT) -> ArrayT:
        return take(column, self._within)

    def _cells(self, field: str, life: int) -> tuple[list[Any], NDArray[Any]]:
        values, codes = self._whole.cells(field, life)
        number, stand_ins = distinct(codes := self.own(codes))
        return [values[codes[row]] for row in stand_ins], number

    def _note(self, row: int, problem: Problem) -> None:
        self._whole._note(int(self._within[row]), problem)

    def _of_whole(self, column: NDArray[Any]) -> NDArray[Any]:
        whole = np.zeros(self._whole.size, column.dtype)
        whole[self._within] = column
        return whole
