"""Terms that are given by an age, or as "for life", turned into years from each row's own age at issue."""

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Mask, take
from premcalc.book.book import NUMBER, UNREADABLE, Book, FieldColumn
from premcalc.book.fields import Key
from premcalc.book.grouping import by_group
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.value_types import UntilAge
from premcalc.rules.ages import age_on

_DEFER, _TERM, _PREMIUM_TERM = _DURATIONS = Key("defer"), Key("term"), Key("premium_term")
_LIFELONG = 99
"""Extracts give a whole-life policy a term of so many years, or one that runs to the end of their table."""
_END_OF_TABLES = 120


def in_years(book: Book) -> Book:
    """The same book with every duration a number of years, or empty if it is for life."""
    columns = dict(book.columns)
    for key in _DURATIONS:
        if key in columns and any(isinstance(value, UntilAge) for value in columns[key].values):
            begins = _first_age(book)
            if key == _TERM and _DEFER in columns:  # the term begins when the deferral ends
                begins = begins + np.nan_to_num(columns[_DEFER].numbers_or_nan())
            columns[key] = _from_age(columns[key], begins, shortest=0 if key == _DEFER else 1)
    term, product = columns.get(_TERM), columns.get(Key("product"))
    if term and term.stored is not None and product and "whole-life" in product.values:
        whole_life = product.holds(lambda value: value == "whole-life")
        lifelong: Mask = whole_life & term.filled()
        if lifelong.any():
            years = term.numbers_or_nan()
            lifelong &= (years >= _LIFELONG) | (_first_age(book) + years >= _END_OF_TABLES)
            columns[_TERM] = term.where(~lifelong, FieldColumn.empty(book.size))
    return Book(book.size, columns, book.lives)


def _first_age(book: Book) -> Floats:
    """The age of life 1 at issue, or NaN where the row does not give it."""
    fields = ("age", "born", "start", "age_basis")
    dated = Book(book.size, {key: c for key, c in book.columns.items() if key.field in fields and key.life <= 1})
    ages = np.full(book.size, np.nan)
    for group, age in by_group(dated, _age_at_issue):
        if age is not None:
            ages[group.rows] = age
    return ages


def _age_at_issue(group: PolicyGroup) -> Floats | None:
    born, start = group.numbers("born", 1), group.numbers("start")
    if born is None or start is None:
        return group.numbers("age", 1)
    return age_on(born, np.maximum(start, born), group.value("age_basis", "nearest"))


def _from_age(column: FieldColumn, begins: Floats, shortest: int) -> FieldColumn:
    ends = np.array([v.age if isinstance(v, UntilAge) and v.age is not None else np.nan for v in column.values])
    until = take(ends, column.codes)
    years = until - begins
    years[~np.isnan(until) & np.isnan(begins)] = 1  # the row is refused for its age, and need not be for this too
    given = ~np.isnan(years)
    wrong = given & ((years < shortest) | (years > limits.YEARS) | (years % 1 != 0))
    problems = {}
    for row in np.flatnonzero(wrong).tolist():
        cause = f"from age {begins[row]:g} to {until[row]:g} is {years[row]:g} years"
        fix = "Write whole years, or use a whole age." if years[row] > 0 else "Write a later age."
        problems[row] = f"{cause}. {fix}"
    counted = FieldColumn([NUMBER, UNREADABLE], wrong.astype(np.int8), np.where(wrong, np.nan, years), problems)
    rest = column._replace(values=[None if isinstance(value, UntilAge) else value for value in column.values])
    return counted.where(given, rest)
