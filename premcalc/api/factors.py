"""`premcalc.factors`: ₙp, A, ä and the other actuarial factors of some lives, alone or over a range of ages."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from premcalc.api.field_types import Fields
from premcalc.api.frames import Frame, result
from premcalc.api.keywords import in_keywords, with_field_help
from premcalc.arrays import constant
from premcalc.book.book import NUMBER, Book, FieldColumn
from premcalc.book.fields import BASIS, FIELDS, LIVES, Key
from premcalc.book.grouping import by_group
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.timing import AT_ONCE, Timings
from premcalc.engine.tables import factors as engine
from premcalc.errors import refusal
from premcalc.intake.entry import Entry
from premcalc.intake.varied_book import VariedBook
from premcalc.pricing.book_pricing import Advance, Results, default_mortality
from premcalc.readers.notation.conventions import Locale
from premcalc.rules.durations import in_years
from premcalc.rules.resolve import Resolved, resolve

FACTOR_FIELDS = (
    *(name for name, field in FIELDS.items() if field.panel in (LIVES, BASIS)),
    *("status", "order", "term", "end", "defer", "loan_rate", "start", "age_basis", "frequency"),
)
_ROWS_A_STEP = 10_000


class Factors(VariedBook):
    """The factors of each cell. `first` is the first that has them, as the rules read it."""

    def __init__(
        self, entry: Entry, vary: Iterable[tuple[str, object]], locale: Locale | None, advance: Advance | None = None
    ) -> None:
        super().__init__(entry, vary, locale)
        for key in (*entry.overrides, *(axis.key for axis in self.axes)):
            if key.field not in FACTOR_FIELDS:
                raise refusal("the factors do not depend on it. They take the lives, status, term and basis.", str(key))
        book, size = self.book, self.book.size
        if Key("states") in book.columns:
            raise refusal(
                "these factors are of lives, not of states. Use premcalc quote with a payment of 1.", "states"
            )
        names = (*engine.FACTORS, *(engine.BY_FREQUENCY if Key("frequency") in book.columns else ()))
        names += engine.OF_A_LOAN if Key("loan_rate") in book.columns else ()
        self.results = Results.blank(names, size)
        self.first: tuple[PolicyGroup, Resolved] | None = None
        for group, resolved in by_group(in_years(_as_annuity(book)), self._add, _ROWS_A_STEP):
            self.results.note(group, resolved.lives if resolved else [])
            if advance:
                advance(group.size, size)
        self.check(self.results.faults)

    def _add(self, group: PolicyGroup) -> Resolved | None:
        if (resolved := resolve(group, default_mortality())) is None:
            return None
        rows, found = np.delete(np.arange(group.size), list(group.faults)), self.results
        policies = resolved.policies.take(rows)
        often = group.choices("frequency", lambda value: value if isinstance(value, int) else 1)[rows]
        frequency = Timings.of(often)
        if group.is_("frequency", "continuous"):
            frequency = AT_ONCE.repeated(len(rows))
        for name, values in engine.factors(policies, frequency).items():
            if name in found.figures:
                found.figures[name][group.index[rows]] = values
        if self.first is None:
            own = PolicyGroup(group.book, group.index[rows[:1]])
            self.first = own, resolve(own, default_mortality()) or resolved
        return resolved


def _as_annuity(book: Book) -> Book:
    """The book with just the fields that the factors depend on, as an annuity of 1, whose term is optional.

    A loan needs a term, and so is a term insurance.
    """
    columns = {key: column for key, column in book.columns.items() if key.field in FACTOR_FIELDS}
    same, one = constant(0, book.size), constant(1.0, book.size)
    columns[Key("product")] = FieldColumn(["annuity"], same)
    if loan := columns.get(Key("loan_rate")):
        columns[Key("product")] = FieldColumn(["term"], same).where(loan.filled(), columns[Key("product")])
    columns[Key("benefit")] = FieldColumn([NUMBER], same, one)
    columns[Key("premium_term")] = FieldColumn([NUMBER], same, one)
    return Book(book.size, columns, book.lives)


@with_field_help(FACTOR_FIELDS)
@in_keywords
def factors(
    file: str | PathLike[str] | None = None,
    *,
    vary: Mapping[str, object] | None = None,
    locale: str | None = None,
    frame: Frame = False,
    **fields: Unpack[Fields],
) -> Any:
    """The factors for a benefit of 1, for life where there is no `term`, in a row for each combination in `vary`.

    Returns columns or a `frame`, as `grid` does. A factor whose sum does not converge is NaN.
    """
    found = Locale.named(locale)
    table = Factors(Entry(None if file is None else Path(file), fields, found), (vary or {}).items(), found)
    return result(table.varied() | table.results.columns(), frame)
