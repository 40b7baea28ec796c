"""Which rows of a book are priced together: all that take the same path through the code.

Numbers, tables, sexes and frequencies ride along as arrays, so a book has few groups however mixed it is.
"""

from collections.abc import Callable, Iterator
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Mask, Rows, constant, filled, groups, slices, take
from premcalc.mortality.base import Mortality
from premcalc.mortality.life_table import ByPolicyYear
from premcalc.mortality.source import Source
from premcalc.policy.book import NUMBER, UNREADABLE, Book, FieldColumn
from premcalc.policy.death_order import SPOUSES
from premcalc.policy.fields import BASES, FIELDS, TEXT
from premcalc.policy.other_bases import changes, on_basis
from premcalc.policy.policy_group import PolicyGroup
from premcalc.policy.products import PRODUCTS

_NAMING = (
    "order",
    "status",
    "premiums_while",
    "maturity_while",
    "alive",
    "reduces_on",
    "payments",
    "transitions",
    "product",
)
_AS_LISTS = ("premium_pattern", "surrender_charge")  # one number is a list of one year
_FREQUENCIES = (None, 1, 2, 4, 12)


def policy_groups(book: Book, most_rows: int | None = None) -> Iterator[PolicyGroup]:
    """The groups of a book's rows, each of at most so many."""
    keys = _keys(book)
    for basis in BASES:
        if changes(book, basis):
            keys += _keys(on_basis(book, basis))
    return (PolicyGroup(book, part) for rows in groups(*keys) for part in _evenly(rows, most_rows))


def _evenly(rows: Rows, most: int | None) -> list[Rows]:
    """A group's rows in the fewest equal parts of at most so many."""
    size = rows.stop if isinstance(rows, slice) else len(rows)
    if not most or size <= most:
        return [rows]
    parts = slices(size, ceil(size / ceil(size / most)))
    return list(parts) if isinstance(rows, slice) else [rows[part] for part in parts]


def _keys(book: Book) -> list[NDArray[Any]]:
    """Columns in which the rows of a group agree."""
    words = {word.casefold() for field in _NAMING for value in _values(book, field) for word in _words(value)}
    names = [word for word in words if not word.isdigit() and word not in ("any", "in-force", "all-alive")]
    on_law = _on_law(book)
    keys = [book.lives]
    for key, column in book.columns.items():
        if key.field == "name" and names:  # a name that no other field refers to makes no difference
            keys.append(_numbered(column, lambda name: name if str(name).casefold() in names else None))
        elif key.field == "sex" and words & SPOUSES.keys():
            keys.append(column.codes)
        elif FIELDS[key.field].varies:
            keys.append(_numbered(column, lambda value: value if value in (None, UNREADABLE) else "given"))
        elif FIELDS[key.field].kind != TEXT:
            keys.append(_numbered(column, _path(key.field)))
        if key.field in ("defer", "lapse") and (numbers := column.numbers) is not None:
            keys.append(numbers > 0)
        if key.field in ("married_force", "widowed_force") and (numbers := column.numbers) is not None:
            keys.append(filled(numbers, 1) != 1)
        if key.field in _AS_LISTS and (numbers := column.numbers) is not None:
            keys.append(filled(numbers, -1))
        if on_law is not None:
            keys += [on_law * shaping for shaping in _shaping_laws(book, key.field, column)]
    return keys


def _path(field: str) -> Callable[[Any], Any]:
    """What counts of a field's value: those that give the same are priced together."""
    if FIELDS[field].number_by_default:
        return lambda value: None if value is NUMBER else value
    if field in ("frequency", "annuity_frequency"):
        return lambda value: None if value in _FREQUENCIES else value
    if field == "annuity_paid":
        return lambda value: value is UNREADABLE
    if field == "sex":
        return lambda value: value if value in (None, UNREADABLE) else "given"
    if field == "mortality":
        return lambda value: "a table" if isinstance(value, Source) and not _is_law(value) else value
    return lambda value: value


def _numbered(column: FieldColumn, path: Callable[[Any], Any]) -> NDArray[Any]:
    seen: dict[Any, int] = {}
    numbers = np.array([seen.setdefault(path(value), len(seen)) for value in column.values])
    if len(seen) == len(numbers):
        return column.codes
    return take(numbers.astype(column.codes.dtype), column.codes) if len(seen) > 1 else constant(0, len(column.codes))


def _is_law(value: object) -> bool:
    return isinstance(value, Source) and any(
        isinstance(model, Mortality | ByPolicyYear) for model in value.models.values()
    )


def _on_law(book: Book) -> Mask | None:
    """The rows that name a law of mortality, if any does."""
    columns = [c for key, c in book.columns.items() if key.field == "mortality" and any(map(_is_law, c.values))]
    if not columns:
        return None
    return np.asarray(np.any([np.array(list(map(_is_law, c.values))).take(c.codes) for c in columns], axis=0))


def _shaping_laws(book: Book, field: str, column: FieldColumn) -> list[NDArray[Any]]:
    """A law is exact only where nothing adjusts it, and `pareto` estimates its parameter from the term."""
    if field == "sex" and any(_values(book, "improvement")):
        return [column.codes]
    if column.stored is None:
        return []
    if field in ("rating", "flat_extra"):
        return [column.filled(), column.numbers_or_nan() == (1 if field == "rating" else 0)]
    if field == "term" and any(getattr(source, "name", "") == "pareto" for source in _values(book, "mortality")):
        return [filled(column.numbers_or_nan(), 0)]
    return []


def _values(book: Book, field: str) -> Iterator[Any]:
    return (v for key, c in book.columns.items() if key.field == field for v in c.values if v is not None)


def _words(value: Any) -> tuple[str, ...]:
    value = getattr(value, "order", getattr(value, "names", value))
    if value is UNREADABLE or (isinstance(value, str) and value in PRODUCTS):
        return ()
    return (value,) if isinstance(value, str) else tuple(value)
