"""Terms that are given by an age, by a date or as "for life", turned into each row's own years."""

from functools import partial
from typing import cast

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Mask, constant, nonzero, take
from premcalc.book.book import NUMBER, UNREADABLE, Book, FieldColumn
from premcalc.book.fields import FIELDS, Key
from premcalc.book.grouping import by_group
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.value_types import Number, UntilAge
from premcalc.book.written_payments import built_in
from premcalc.contract.timing import FOR_LIFE, Years, in_months, whole_months
from premcalc.errors import counted
from premcalc.rules.ages import age_on, months_between
from premcalc.rules.life_words import MISSING

_DEFER, _TERM, _PREMIUM_TERM = _DURATIONS = Key("defer"), Key("term"), Key("premium_term")
_END = Key("end")
_SPAN = cast(Number, FIELDS["term"].kind)
_LIFELONG = 99
"""Extracts give a whole-life policy a term of so many years, or one that runs to the end of their table."""
_END_OF_TABLES = 120


def in_years(book: Book) -> Book:
    """The same book with every duration a number of years, or empty if it is for life."""
    columns = dict(book.columns)
    for key in _DURATIONS:
        if key in columns and any(isinstance(value, UntilAge) for value in columns[key].values):
            begins = issue_ages(book)
            if key == _TERM and _DEFER in columns:  # the term begins when the deferral ends
                begins = begins + np.nan_to_num(columns[_DEFER].numbers_or_nan())
            columns[key] = _from_age(columns[key], begins, shortest=0 if key == _DEFER else _SPAN.low)
    if _END in columns:
        columns |= _from_dates(book, columns)
    term, product = columns.get(_TERM), columns.get(Key("product"))
    if term and term.stored is not None and product:
        lifelong: Mask = product.holds(_is_whole_life) & term.filled()
        if lifelong.any():
            years = term.numbers_or_nan()
            lifelong &= (years >= _LIFELONG) | (issue_ages(book) + years >= _END_OF_TABLES)
            columns[_TERM] = term.where(~lifelong, FieldColumn.empty(book.size))
    return Book(book.size, columns, book.lives)


def start_and_end(group: PolicyGroup) -> tuple[Years, Years]:
    """The times since issue at which cover starts and ends. Rows in whole years are kept from those in months."""
    lengths = [group.years(field) for field in ("defer", "term", "premium_term", "guarantee")]
    if parts := [length % 1 != 0 for length in lengths if length.dtype.kind == "f"]:
        group.shared(np.logical_or.reduce(parts))
    if group.given("end") and group.numbers("start") is None and not group.unreadable("start"):
        cause = "a year is not enough." if group.given("start") else MISSING
        group.refuse("start", f"{cause} An end date needs the policy's start date, as in 2025-07-01.")
    defer, end = lengths[0], group.years("term", FOR_LIFE)
    return defer, whole_months(end + defer) if group.numbers("term") is not None and nonzero(defer) else end


def length_of(time: float) -> str:
    """A time for a message: "5 years", "18 months"."""
    return counted(round(12 * time), "month") if time % 1 else counted(time, "year")


def _from_dates(book: Book, columns: dict[Key, FieldColumn]) -> dict[Key, FieldColumn]:
    """The columns `term` and `end`, where each end date has given its row a term, or has a problem."""
    nothing = FieldColumn.empty(book.size)
    ends, term = columns[_END], columns.get(_TERM, nothing)
    start, end = columns.get(Key("start"), nothing).numbers_or_nan(), ends.numbers_or_nan()
    defer = np.nan_to_num(columns.get(_DEFER, nothing).numbers_or_nan())
    dated, months = np.isfinite(start + end), np.zeros(book.size)
    if dated.any():
        whole, exact = months_between(start[dated], np.maximum(end, start)[dated])
        months[dated] = whole + ~exact - in_months(defer[dated])
    lifelong = columns.get(Key("product"), nothing).holds(_is_whole_life)
    short, long = dated & (months <= 0), dated & (months > 12 * limits.YEARS) & ~lifelong
    differs = dated & ~short & term.filled() & (np.rint(12 * term.numbers_or_nan()) != months)

    def too_short(row: int) -> str:
        when = f"start, {np.datetime64(int(start[row]), 'D')}" if end[row] <= start[row] else "the end of defer"
        return f"{np.datetime64(int(end[row]), 'D')} is not after {when}. Check both, and the order of day and month."

    ends = ends.refused(short, too_short)
    ends = ends.refused(long, lambda _: f"it is over {limits.YEARS:,} years away. For cover for life, leave it out.")
    message = "it makes the term {}, and term says otherwise. Keep one of them."
    ends = ends.refused(differs, lambda row: message.format(length_of(months[row] / 12)))
    # A row that is refused for its dates gets some term, so that it is not refused for having none too.
    years = np.where(dated & ~short & ~long, months / 12, np.where(lifelong, _LIFELONG, 1))
    counted_years = FieldColumn([NUMBER], constant(0, book.size), years)
    return {_END: ends, _TERM: counted_years.where(ends.filled() & ~term.filled(), term)}


def _is_whole_life(product: object) -> bool:
    return built_in(product) == "whole-life"


def issue_ages(book: Book, life: int = 1) -> Floats:
    """The age of a life at issue, or NaN where the row does not give it."""
    fields = ("age", "born", "start", "age_basis")
    columns = {key: c for key, c in book.columns.items() if key.field in fields and key.life in (0, life)}
    ages = np.full(book.size, np.nan)
    for group, age in by_group(Book(book.size, columns), partial(_age_at_issue, life=life)):
        if age is not None:
            ages[group.rows] = age
    return ages


def _age_at_issue(group: PolicyGroup, life: int) -> Floats | None:
    born, start = group.numbers("born", life), group.numbers("start")
    if born is None or start is None:
        return group.numbers("age", life)
    return age_on(born, np.maximum(start, born), group.value("age_basis", "nearest"))


def _from_age(column: FieldColumn, begins: Floats, shortest: float) -> FieldColumn:
    ends = np.array([v.age if isinstance(v, UntilAge) and v.age is not None else np.nan for v in column.values])
    until = take(ends, column.codes)
    years = until - begins
    years[~np.isnan(until) & np.isnan(begins)] = 1  # the row is refused for its age, and need not be for this too
    given = ~np.isnan(years)
    wrong = given & ((years < shortest) | (years > limits.YEARS) | _SPAN.between_steps(years))
    problems = {}
    for row in np.flatnonzero(wrong).tolist():
        cause = f"from age {begins[row]:g} to {until[row]:g} is {years[row]:g} years"
        fix = "Write whole months, or use a whole age." if years[row] > 0 else "Write a later age."
        problems[row] = f"{cause}. {fix}"
    counted = FieldColumn([NUMBER, UNREADABLE], wrong.astype(np.int8), np.where(wrong, np.nan, years), problems)
    rest = column._replace(values=[None if isinstance(value, UntilAge) else value for value in column.values])
    return counted.where(given, rest)
