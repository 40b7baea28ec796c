"""A book of policies as parsed columns, and the groups of its rows that can be priced together."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc import limits
from premcalc.arrays import Floats, Ints, Mask, Rows, constant, groups, is_constant, take
from premcalc.errors import Problem
from premcalc.policy.fields import FIELDS, RIVALS, TEXT, Key

NUMBER = "a number"
"""In a column's values: the row's value is in `numbers`."""
UNREADABLE = "unreadable"
"""In a column's values: the cell has a problem, which is in `problems`."""
_NAMING = ("order", "status", "premiums_while", "maturity_while", "alive")
_NO_NUMBER = -1e9  # stands for an empty cell, which must equal another empty cell
_EVIDENCE = ("name", "age", "born", "sex")


class FieldColumn(NamedTuple):
    """One field in every row: `values[codes[row]]`, where None is an empty cell.

    Numbers and dates are kept apart, so that rows which differ only in them have the same code.
    `currency` gives the sign that each amount was written with.
    """

    values: Sequence[Any]
    codes: NDArray[Any]
    numbers: Floats | None = None
    problems: dict[int, str] = {}  # noqa: RUF012 - never changed in place
    currency: "FieldColumn | None" = None

    def repeated(self, size: int) -> "FieldColumn":
        """A column of one row, for so many rows."""
        return self.take(constant(0, size))

    def take(self, rows: Ints) -> "FieldColumn":
        """The given rows."""
        problems = {}
        if self.problems:
            bad = np.flatnonzero(np.isin(rows, list(self.problems)))
            problems = {new: self.problems[old] for new, old in zip(bad.tolist(), rows[bad].tolist(), strict=True)}
        numbers = None if self.numbers is None else take(self.numbers, rows)
        return FieldColumn(
            self.values, take(self.codes, rows), numbers, problems, self.currency and self.currency.take(rows)
        )

    def numbers_or_nan(self) -> Floats:
        """Each row's number, or NaN where it has none."""
        return constant(np.nan, len(self.codes)) if self.numbers is None else self.numbers

    def where(self, keep: Mask, other: "FieldColumn") -> "FieldColumn":
        """This column in the rows to keep, and another in the rest."""
        values = list(dict.fromkeys([*self.values, *other.values]))
        own, others = (take(np.array([values.index(v) for v in c.values]), c.codes) for c in (self, other))
        numbers = np.where(keep, self.numbers_or_nan(), other.numbers_or_nan()) if NUMBER in values else None
        problems = {row: text for row, text in self.problems.items() if keep[row]}
        problems |= {row: text for row, text in other.problems.items() if not keep[row]}
        currency = None
        if self.currency or other.currency:
            none = FieldColumn([None], constant(0, len(keep)))
            currency = (self.currency or none).where(keep, other.currency or none)
        return FieldColumn(values, np.where(keep, own, others), numbers, problems, currency)

    def filled(self) -> Mask:
        """The rows that are not empty."""
        filled = np.array([value is not None for value in self.values])
        return constant(True, len(self.codes)) if filled.all() else take(filled, self.codes)


class Book:
    """`lives` counts each row's lives: up to the last one that has a name, age, date of birth or sex."""

    def __init__(self, size: int, columns: dict[Key, FieldColumn], lives: NDArray[Any] | None = None) -> None:
        self.size, self.columns = size, columns
        self.lives = self._count(columns, constant(1, size)) if lives is None else lives

    def _count(self, columns: dict[Key, FieldColumn], lives: NDArray[Any]) -> NDArray[Any]:
        for key, column in columns.items():
            if key.life > 1 and key.field in _EVIDENCE:
                filled = column.filled()
                if is_constant(filled) and is_constant(lives):
                    lives = constant(max(lives[0], key.life * filled[0]), self.size)
                else:
                    lives = np.maximum(lives, key.life * filled)
        return lives

    def overridden(self, columns: dict[Key, FieldColumn], adds_lives: Iterable[str] = _EVIDENCE) -> "Book":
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
        """This book with columns of one row in the cells that it leaves empty, unless a rival field is given."""
        columns = dict(self.columns)
        for key, default in defaults.items():
            same = (key.field, *RIVALS.get(key.field, ()))
            stating = [c for old, c in self.columns.items() if old.field in same and old.life in (0, key.life)]
            columns[key] = default.repeated(self.size)
            if stating:
                own = self.columns.get(key, FieldColumn([None], constant(0, self.size)))
                stated = np.any([column.filled() for column in stating], axis=0)
                columns[key] = own if stated.all() else own.where(stated, columns[key])
        aged = {key: columns[key] for key in defaults if key.field in ("age", "born")}
        return Book(self.size, columns, self._count(aged, self.lives))

    def counts(self) -> Floats | None:
        """The policies that each row stands for; None where that is 1 in all."""
        column = self.columns.get(Key("count"))
        return None if column is None or column.numbers is None else np.nan_to_num(column.numbers, nan=1)

    def take(self, rows: Ints) -> "Book":
        """The given rows."""
        columns = {key: column.take(rows) for key, column in self.columns.items()}
        return Book(len(rows), columns, take(self.lives, rows))

    def without(self, keys: Collection[Key]) -> "Book":
        """The same rows, as if they had no such columns."""
        return Book(self.size, {key: c for key, c in self.columns.items() if key not in keys}, self.lives)

    def policy_groups(self) -> Iterator["PolicyGroup"]:
        """The rows that can be priced together."""
        keys = [self.lives]
        for key, column in self.columns.items():
            if FIELDS[key.field].kind != TEXT:
                keys.append(column.codes)
            elif key.field == "name" and (used := self._names_used()):
                number = np.array([used.get(str(name).casefold(), 0) for name in column.values])
                keys.append(take(number, column.codes))
            if column.numbers is not None and (shaping := self._shaping(key.field, column.numbers)) is not None:
                keys.append(np.nan_to_num(shaping, nan=_NO_NUMBER))
        return (PolicyGroup(self, rows) for rows in groups(*keys))

    def _names_used(self) -> dict[str, int]:
        """The names that other fields refer to, numbered from 1. Any other name makes no difference."""
        words = {word.casefold() for f in _NAMING for value in self._values(f) for word in _words(value)}
        names = (word for word in words if not word.isdigit() and word not in ("any", "in-force", "all-alive"))
        return {name: number for number, name in enumerate(names, 1)}

    def _values(self, field: str) -> Iterator[Any]:
        return (v for key, c in self.columns.items() if key.field == field for v in c.values if v is not None)

    def _shaping(self, field: str, numbers: Floats) -> NDArray[Any] | None:
        """The few numbers that change a policy's mortality model or payment dates, and so its group."""
        if field in ("rating", "flat_extra", "base_year"):
            return numbers
        if field == "defer":
            return numbers > 0
        if field == "term" and any(getattr(source, "name", "") == "pareto" for source in self._values("mortality")):
            return numbers
        if field == "start" and self._follows_calendar():
            return np.nan_to_num(numbers).astype("datetime64[D]").astype("datetime64[Y]").astype(float)
        return None

    def _follows_calendar(self) -> bool:
        by_year = (getattr(source, "by_calendar_year", False) for source in self._values("mortality"))
        return any(self._values("improvement")) or any(by_year)


def _is_order(column: FieldColumn) -> bool:
    """`status: order` leaves the order itself in place."""
    return any(getattr(value, "name", "") == "order" and not value.order for value in column.values)


def _words(value: Any) -> tuple[str, ...]:
    value = getattr(value, "order", value)
    if value is UNREADABLE:
        return ()
    return (value,) if isinstance(value, str) else tuple(value)


class PolicyGroup:
    """Rows whose fields agree in all but their numbers, and what is found wrong with them.

    A life's field falls back on the value given for all lives.
    """

    def __init__(self, book: Book, rows: Rows) -> None:
        self.book, self.rows = book, rows
        self.index = np.arange(book.size)[rows] if isinstance(rows, slice) else rows
        self.size, self._first = len(self.index), int(self.index[0])
        self.lives = int(book.lives[self._first])
        self.faults: dict[int, list[Problem]] = {}
        self.warnings: list[str] = []
        for key, column in book.columns.items():
            if key.life <= self.lives and column.values[column.codes[self._first]] is UNREADABLE:
                for row, at in enumerate(self.index.tolist()):
                    self.faults.setdefault(row, []).append(Problem(column.problems[at], str(key)))

    def key(self, field: str, life: int = 0) -> Key:
        """Where a life's field is given."""
        own = Key(field, life)
        return own if not life or self._cell(own, self._first) is not None else Key(field)

    def _cell(self, key: Key, row: int) -> Any:
        column = self.book.columns.get(key)
        return None if column is None else column.values[column.codes[row]]

    def given(self, field: str, life: int = 0) -> bool:
        """Whether there is a value, readable or not."""
        return self._cell(self.key(field, life), self._first) is not None

    def unreadable(self, *fields: str, life: int = 0) -> bool:
        """Whether any of the fields failed to parse, so that rules about it would only mislead."""
        return any(self._cell(self.key(field, life), self._first) is UNREADABLE for field in fields)

    def value(self, field: str, default: Any = None, life: int = 0, row: int = 0) -> Any:
        """A field's value, which only labels differ in from row to row."""
        value = self._cell(self.key(field, life), int(self.index[row]))
        return default if value is None or value is UNREADABLE else value

    def numbers(self, field: str, life: int = 0) -> Floats | None:
        """A field's number in each row, if it has one."""
        if self.value(field, life=life) is not NUMBER:
            return None
        numbers = self.book.columns[self.key(field, life)].numbers
        assert numbers is not None
        return take(numbers, self.rows)

    def floats(self, field: str, default: float = 0, life: int = 0) -> Floats:
        """A field's numbers, or its default."""
        numbers = self.numbers(field, life)
        return constant(float(default), self.size) if numbers is None else numbers

    def years(self, field: str, default: int = 0) -> Ints:
        """A field's whole numbers, or its default."""
        numbers = self.floats(field, default)
        return constant(int(numbers[0]), self.size) if is_constant(numbers) else numbers.astype(np.int64)

    def yearly(self, field: str) -> tuple[float, ...]:
        """A field's list by year, if it is one."""
        value = self.value(field)
        return value if isinstance(value, tuple) else ()

    def refuse(self, field: object, message: str | Callable[[int], str], where: Mask | bool = True) -> None:
        """Note a problem in some rows, or all. A message may depend on the row."""
        if np.any(where):
            for row in np.flatnonzero(np.broadcast_to(where, self.size)).tolist():
                problem = Problem(message if isinstance(message, str) else message(row), str(field))
                if problem not in (found := self.faults.setdefault(row, [])):
                    found.append(problem)
