"""The one path from a book to its figures, which quotes, batches and grids all take."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, Rows, constant, distinct, take
from premcalc.engine.full_price import full_price
from premcalc.engine.premiums import Priced, refusals
from premcalc.engine.summary import BEYOND_PREMIUMS, summary_figures
from premcalc.errors import Problem
from premcalc.mortality.source import MortalitySource
from premcalc.policy.book import Book
from premcalc.policy.contract import resolve
from premcalc.policy.durations import in_years
from premcalc.policy.fields import RIVALS
from premcalc.policy.grouping import policy_groups
from premcalc.policy.life_words import MISSING
from premcalc.policy.lives import Insured, mortality_names
from premcalc.policy.policy_group import PolicyGroup
from premcalc.policy.product_files import with_product_defaults
from premcalc.policy.valuation_time import time_field
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation.conventions import Notation

NOBODY = (
    "under this mortality the policy cannot be in force so, after so many years. Check elapsed, alive and the ages."
)
IRREGULAR = "its survival changes too abruptly to integrate exactly. Use milder parameters."
_EXCUSES = {
    "term": {"product", "states"},
    "sex": {"mortality", "product", "states"},
    "states": {"transitions"},
    "transitions": {"states"},
    "benefit": {"premium", "maturity_benefit", "payments"},
    "payments": {"product", "states"},
    "start": {"born", "improvement", "valuation_date"},
    "base_year": {"improvement"},
    "order": {"status"},
    "surrender_values": {"lapse", "reserve_lapse", "experience_lapse"},
    "hurdle_rate": {"target_margin"},
    "elapsed": {"alive"},
}

Advance = Callable[[int, int], None]
"""Is told each time that so many more rows are done, of so many in all."""
_ROWS_A_STEP = 60_000  # where progress is told, or reserves or profits are wanted: they take a kilobyte a row


class PricedGroup(NamedTuple):
    """A group, and those of its `rows` that could be priced. The others have faults in the group."""

    group: PolicyGroup
    rows: Rows
    priced: Priced | None
    lives: list[Insured]
    figures: dict[str, Floats]


class Results(NamedTuple):
    """A book's figures, NaN where a row has `faults`. `mortality[codes[row]]` names a row's tables.

    `single` marks the rows that are bought with a single premium.
    """

    figures: dict[str, Floats]
    faults: dict[int, list[Problem]]
    warnings: list[str]
    mortality: list[str]
    codes: Ints
    single: Mask

    def error(self, row: int) -> str:
        """Why a row could not be priced."""
        return " ".join(map(str, self.faults[row]))

    def columns(self) -> dict[str, NDArray[Any]]:
        """The figures, `mortality_used` and `error`, which is empty where a row was priced."""
        errors = np.empty(len(self.codes), object)
        errors.fill("")
        errors[list(self.faults)] = [self.error(row) for row in self.faults]
        return {**self.figures, "mortality_used": np.array(self.mortality, object).take(self.codes), "error": errors}


@cache
def default_mortality() -> MortalitySource:
    """The table of lives that name none."""
    return catalog.mortality(catalog.DEFAULT, Notation())


def priced_groups(book: Book, most_rows: int | None = None) -> Iterator[PricedGroup]:
    """Price each group of a book, in parts of at most so many rows."""
    for group in policy_groups(in_years(with_product_defaults(book)), most_rows):
        with np.errstate(all="ignore"):  # what overflows or has no value is refused by name afterwards
            try:
                priced = _priced(group)
            except ArithmeticError:
                group.refuse("mortality", IRREGULAR)
                priced = None
        yield priced or PricedGroup(group, slice(0), None, [], {})


def _priced(group: PolicyGroup) -> PricedGroup | None:
    resolved = resolve(group, default_mortality())
    if resolved is None:
        return None
    rows: Rows = slice(None)
    if group.faults:
        rows = np.setdiff1d(np.arange(group.size), list(group.faults))
    priced = full_price(resolved.policies.take(rows))
    for wrong, problem in refusals(priced):
        where = np.zeros(group.size, bool)
        where[rows] = wrong
        group.refuse(problem.field, problem.message, where)
    if len(group.faults) == group.size:
        return None
    if len(priced.net) + len(group.faults) > group.size:
        kept = np.flatnonzero(~np.isin(np.arange(group.size)[rows], list(group.faults)))
        priced, rows = priced.take(kept), np.arange(group.size)[rows][kept]
    figures = summary_figures(priced)
    if "reserve" in figures:
        where = np.zeros(group.size, bool)
        where[rows] = ~np.isfinite(figures["reserve"])
        group.refuse("alive" if group.given("alive") else time_field(group), NOBODY, where)
    return PricedGroup(group, rows, priced, resolved.lives, figures)


def price_book(
    book: Book, names: Sequence[str], faults: dict[int, list[Problem]] | None = None, advance: Advance | None = None
) -> Results:
    """The named figures of every row. Rows that already have `faults` keep just those."""
    known = faults or {}
    # Figures are kept group by group, and put in the book's order once: that is far quicker than scattering each.
    blank, place, done = {name: np.empty(book.size) for name in names}, np.zeros(book.size, np.int64), 0
    results = Results(blank, {}, [], [""], np.zeros(book.size, np.int64), np.zeros(book.size, bool))
    most_rows = _ROWS_A_STEP if advance or BEYOND_PREMIUMS.intersection(names) else None
    for group, rows, priced, lives, figures in priced_groups(book, most_rows):
        if advance:
            advance(group.size, book.size)
        results.faults.update({int(group.index[row]): problems for row, problems in group.faults.items()})
        results.warnings.extend(warning for warning in dict.fromkeys(group.warnings) if warning not in results.warnings)
        if priced:
            at, done = slice(done, done + len(priced.net)), done + len(priced.net)
            place[group.index[rows]] = np.arange(at.start, at.stop)
            for name, column in results.figures.items():
                column[at] = figures.get(name, np.nan)
            kind, examples = distinct(constant(0, group.size), *(life.which for life in lives if life.on_several))
            labels = ["; ".join(mortality_names(lives, row)) for row in examples]
            results.mortality.extend(label for label in dict.fromkeys(labels) if label not in results.mortality)
            results.single[at] = priced.policies.single_premium
            results.codes[at] = take(np.array([results.mortality.index(label) for label in labels]), take(kind, rows))
    ordered = {name: results.figures.pop(name).take(place) for name in list(results.figures)}
    results = results._replace(figures=ordered, codes=results.codes.take(place), single=results.single.take(place))
    results.faults.update(known)
    if results.faults:
        failed = np.fromiter(results.faults, np.int64, len(results.faults))
        results.codes[failed], results.single[failed] = 0, False
        for column in results.figures.values():
            column[failed] = np.nan
    return results


def missing_columns(book: Book, faults: dict[int, list[Problem]], whole: bool) -> list[Problem]:
    """The fields that every row needs and no column gives, which make a table wrong as a whole.

    Unless the book is the `whole` table, a field counts only if no other column could excuse a later row.
    """
    if len(faults) < book.size:
        return []
    fields = {key.field for key in book.columns}
    fields |= {rival for field in fields for rival in RIVALS.get(field, ())}
    excused = set() if whole else {needed for needed, by in _EXCUSES.items() if by & fields}
    lacking = {
        problem
        for problem in faults[0]
        if problem.message.startswith(MISSING) and problem.field.rstrip("0123456789") not in fields | excused
    }
    for problems in faults.values():
        lacking &= set(problems)
    return [problem for problem in faults[0] if problem in lacking]
