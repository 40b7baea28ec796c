"""Which rows of a book are priced together: all that take the same path through the rules.

Numbers, lists, tables, sexes and frequencies ride along as arrays, so a book has few groups however mixed it is.
"""

from collections.abc import Callable, Hashable, Iterator
from math import ceil
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Rows, constant, distinct, filled, groups, slices, take
from premcalc.book.book import Book, FieldColumn
from premcalc.book.fields import FIELDS, TEXT
from premcalc.book.policy_group import PolicyGroup, RowsDifferError
from premcalc.book.value_types import Number, Shares
from premcalc.book.written_payments import as_priced
from premcalc.errors import Problem

T = TypeVar("T")

_RIDE_ALONG = ("sex", "mortality", "frequency", "annuity_frequency", "annuity_paid")
_IRREGULAR = Problem("its survival changes too abruptly to integrate exactly. Use milder parameters.", "mortality")
_TOO_LARGE = Problem("the amounts are too large to calculate. Use milder rates or a shorter term.", "interest")


def by_group(
    book: Book, work: Callable[[PolicyGroup], T], most_rows: int | None = None
) -> Iterator[tuple[PolicyGroup, T | None]]:
    """Do some work on each group of a book's rows, and yield the group with the result.

    A group is split, and the work begun again, where a rule finds that its rows differ. Where the arithmetic fails,
    the group is halved until the rows at fault stand alone. They are refused, and their result is None.
    """
    waiting = [part for rows in groups(*_first_guess(book)) for part in _evenly(rows, most_rows)][::-1]
    while waiting:
        group, result = PolicyGroup(book, waiting.pop()), None
        try:
            with np.errstate(all="ignore"):  # what overflows or has no value is refused by name afterwards
                result = work(group)
        except RowsDifferError as error:
            waiting += [group.index[rows] for rows in groups(error.answers)][::-1]
            continue
        except ArithmeticError as error:
            number, stand_ins = distinct(*_all_cells(group))
            if len(stand_ins) > 1:
                waiting += [group.index[rows] for rows in groups(2 * number < len(stand_ins))]
                continue
            problem = _TOO_LARGE if isinstance(error, OverflowError) else _IRREGULAR
            group.refuse(problem.field, problem.message)
        yield group, result


def only_policy(book: Book) -> PolicyGroup:
    """A book of one row as a group."""
    return PolicyGroup(book, slice(0, 1))


def _evenly(rows: Rows, most: int | None) -> list[Rows]:
    """A group's rows in the fewest equal parts of at most so many."""
    size = rows.stop if isinstance(rows, slice) else len(rows)
    if not most or size <= most:
        return [rows]
    parts = slices(size, ceil(size / ceil(size / most)))
    return list(parts) if isinstance(rows, slice) else [rows[part] for part in parts]


def _first_guess(book: Book) -> list[NDArray[Any]]:
    """Columns by which the rules are likely to split the rows. Splitting first saves time, and changes no figure."""
    keys = [book.lives]
    for key, column in book.columns.items():
        field = FIELDS[FIELDS[key.field].varies or key.field]
        if field.name == "product":
            keys.append(_numbered(column, as_priced))
        elif field.number_by_default:
            keys.append(_numbered(column, lambda value: isinstance(value, tuple)))
        elif isinstance(field.kind, Number):
            keys.append(_numbered(column, _form))
        elif field.name not in _RIDE_ALONG and field.kind != TEXT:
            keys.append(column.codes)
    return keys


def _form(value: Any) -> Hashable:
    return tuple if isinstance(value, tuple) else Shares if isinstance(value, Shares) else value


def _numbered(column: FieldColumn, trait: Callable[[Any], Hashable]) -> NDArray[Any]:
    seen: dict[Hashable, int] = {}
    numbers = [seen.setdefault(trait(value), len(seen)) for value in column.values]
    return take(np.array(numbers), column.codes) if len(seen) > 1 else constant(0, len(column.codes))


def _all_cells(group: PolicyGroup) -> Iterator[NDArray[Any]]:
    """Columns in which rows agree if they are the same policy."""
    yield constant(0, group.size)
    for key, column in group.book.columns.items():
        if FIELDS[key.field].kind != TEXT:
            yield take(column.codes, group.rows)
            yield filled(take(column.numbers_or_nan(), group.rows), 0)
