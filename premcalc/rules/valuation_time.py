"""When a policy in force is valued: `elapsed`, `elapsed_months` or `valuation_date`, as years since issue."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, constant
from premcalc.book.book import Book
from premcalc.book.fields import VALUATION_TIMES
from premcalc.book.grouping import by_group
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.timing import SAME_INSTANT, Years, whole_months
from premcalc.rules.ages import age_on, months_between
from premcalc.rules.durations import in_years, length_of, start_and_end
from premcalc.rules.life_words import MISSING

_AN_HOUR = 1e-4  # in years


def time_field(group: PolicyGroup) -> str:
    """The field that gives the time."""
    return next((field for field in VALUATION_TIMES if group.given(field)), "elapsed")


def elapsed(group: PolicyGroup, end: Years, periods: Ints, unissued: bool) -> NDArray[Any] | None:
    """Whole numbers where all are. A policy's payments fall on the edges of so many `periods` a year.

    If policies may be `unissued`, the time is negative for those that are still to start.
    """
    field = time_field(group)
    for other in VALUATION_TIMES:
        if other != field and group.given(other):
            group.refuse(other, f"{field} is given too. Keep one of them.")
    years = group.numbers(field)
    if years is not None and field == "valuation_date":
        years = _since_start(group, years, periods)
    if years is None:
        return None
    if field == "elapsed_months":
        years = years / 12
        if not unissued and group.shared(years < 0):  # a book of model points counts new business so
            group.warn("elapsed_months is negative: the policy has not started, so it is priced, and has no reserve.")
            return None
    if not unissued:
        message = "the policy has not started by then. Check it, leave the policy out, or use premcalc project."
        group.refuse(field, message, years < 0)
    if not group.unreadable("defer"):
        late = years > end + SAME_INSTANT
        group.refuse(
            field,
            lambda row: f"the policy ended after {length_of(end[row])}. Check the term, or leave the policy out.",
            late,
        )
    months = np.rint(12 * years) / 12
    near = np.abs(years - months) < SAME_INSTANT
    return whole_months(months) if near.all() else np.where(near, months, years)


def _since_start(group: PolicyGroup, date: Floats, periods: Ints) -> Floats | None:
    """The share of the policy year's days that have passed, but on the calendar's side of each payment date."""
    start = group.numbers("start")
    if start is None:
        if not group.unreadable("start"):
            cause = "a year is not enough." if group.given("start") else MISSING
            group.refuse("start", f"{cause} A valuation date needs the policy's start date, as in 2025-07-01.")
        return None
    later = np.maximum(date, start)
    months, due_today = months_between(start, later)
    length = 12 // periods
    passed = months // length
    within = np.clip(age_on(start, later, "exact"), passed / periods + _AN_HOUR, (passed + 1) / periods - _AN_HOUR)
    years = np.where(due_today & (months % length == 0), passed / periods, within)
    if (early := date < start).any():
        ahead, on_the_day = months_between(np.minimum(date, start), start)
        years = np.where(
            early, -np.where(on_the_day, ahead / 12, age_on(np.minimum(date, start), start, "exact")), years
        )
    return years


def out_of_force(book: Book) -> Mask | None:
    """The rows that have ended, or not begun, at their valuation date. None where the book gives no such date."""
    if not any(key.field in VALUATION_TIMES for key in book.columns):
        return None
    fields = (*VALUATION_TIMES, "start", "end", "term", "defer")
    times = Book(book.size, {key: column for key, column in in_years(book).columns.items() if key.field in fields})
    out = np.zeros(book.size, bool)
    for group, found in by_group(times, _out_of_force):
        out[group.rows] = False if found is None else found
    return out


def _out_of_force(group: PolicyGroup) -> Mask | None:
    """A row whose times cannot be read stays, so that it fails."""
    (_, end), date, last = start_and_end(group), group.numbers("valuation_date"), group.numbers("end")
    if group.unreadable("term", "defer") or (years := elapsed(group, end, constant(12, group.size), True)) is None:
        return None
    out = (years < 0) | (years > end + SAME_INSTANT)
    return np.asarray(out if date is None or last is None else out | (date > last))
