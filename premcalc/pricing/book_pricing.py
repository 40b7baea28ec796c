"""The one path from a book to its figures, which quotes, batches and grids all take."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Mask, Rows, constant, distinct, take
from premcalc.book.book import Book
from premcalc.book.fields import RIVALS
from premcalc.book.figures import BEYOND_PREMIUMS, FIGURES, OF_PROFIT, ON_REQUEST
from premcalc.book.grouping import by_group
from premcalc.book.policy_group import PolicyGroup
from premcalc.engine.premium_paid import price_as_paid, refusals
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.summary import summary_figures
from premcalc.errors import Problem
from premcalc.mortality.source import MortalitySource
from premcalc.pricing.kept_premiums import KeptPremiums
from premcalc.readers.assumptions import catalog
from premcalc.readers.notation.conventions import Notation
from premcalc.rules.durations import in_years
from premcalc.rules.life_words import MISSING
from premcalc.rules.lives import Insured, mortality_names
from premcalc.rules.resolve import resolve
from premcalc.rules.valuation_time import time_field

NOBODY = (
    "under this mortality the policy cannot be in force so, after so many years. Check elapsed, alive and the ages."
)
RAN_OUT = "by its rules the account has run out by then. If the policy is still in force, give account_value."

_EXCUSES = {
    "term": {"product", "states"},
    "sex": {"mortality", "product", "states"},
    "states": {"transitions"},
    "transitions": {"states"},
    "benefit": {"premium", "maturity_benefit", "payments"},
    "payments": {"product", "states"},
    "start": {"born", "improvement", "valuation_date", "end"},
    "base_year": {"improvement"},
    "order": {"status"},
    "surrender_values": {"lapse", "reserve_lapse", "experience_lapse"},
    "premium": {"product"},
    "hurdle_rate": {"target_margin"},
    "elapsed": {"alive"},
}

LABELS = ("mortality_used", "error", "warning")
"""The columns of text that follow a row's figures."""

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


class Labels(NamedTuple):
    """A text for each row of a book: `texts[codes[row]]`. The first text is empty."""

    texts: list[str]
    codes: Ints

    @classmethod
    def blank(cls, size: int) -> "Labels":
        """So many rows with no text."""
        return cls([""], np.zeros(size, np.int64))

    def put(self, rows: Ints, columns: Sequence[NDArray[Any]], text_of: Callable[[int], str]) -> None:
        """Give some rows their texts. The rows that agree in the `columns` share one, which is that of any of them."""
        number, stand_ins = distinct(constant(0, len(rows)), *columns)
        texts = [text_of(row) for row in stand_ins]
        self.texts.extend(text for text in dict.fromkeys(texts) if text not in self.texts)
        self.codes[rows] = take(np.array([self.texts.index(text) for text in texts]), number)

    def array(self) -> NDArray[Any]:
        """Each row's text."""
        return np.array(self.texts, object).take(self.codes)


class Results(NamedTuple):
    """A book's figures, NaN where a row has `faults`.

    `mortality` names each row's tables, `warned` has what was warned of about each row, and `warnings` has each
    warning once. `single` marks the rows that are bought with a single premium.
    """

    figures: dict[str, Floats]
    faults: dict[int, list[Problem]]
    warnings: list[str]
    mortality: Labels
    warned: Labels
    single: Mask

    @classmethod
    def blank(cls, names: Iterable[str], size: int) -> "Results":
        """Room for the named figures of so many rows."""
        figures = {name: np.full(size, np.nan) for name in names}
        return cls(figures, {}, [], Labels.blank(size), Labels.blank(size), np.zeros(size, bool))

    def note(self, group: PolicyGroup, lives: list[Insured]) -> None:
        """Keep a group's faults and warnings, and the names of the tables of its lives."""
        self.faults.update({int(group.index[row]): problems for row, problems in group.faults.items()})
        self.warnings.extend(warning for warning in group.warnings if warning not in self.warnings)
        if lives:
            tables = [life.which for life in lives if life.on_several]
            self.mortality.put(group.index, tables, lambda row: "; ".join(mortality_names(lives, row)))
        if warned := group.warnings:
            self.warned.put(group.index, [*warned.values()], lambda row: " ".join(w for w in warned if warned[w][row]))
        self.clear(group.index[list(group.faults)])

    def clear(self, rows: Ints) -> None:
        """Take the figures and labels from some rows."""
        self.mortality.codes[rows], self.warned.codes[rows], self.single[rows] = 0, 0, False
        for column in self.figures.values():
            column[rows] = np.nan

    def error(self, row: int) -> str:
        """Why a row could not be priced."""
        return " ".join(map(str, self.faults[row]))

    def labels(self) -> dict[str, Labels]:
        """The columns of text. `error` is empty where a row was priced."""
        errors = Labels(["", *map(self.error, self.faults)], np.zeros(len(self.single), np.int64))
        errors.codes[list(self.faults)] = np.arange(1, len(errors.texts))
        return dict(zip(LABELS, (self.mortality, errors, self.warned), strict=True))

    def columns(self) -> dict[str, NDArray[Any]]:
        """The figures, and then the columns of text."""
        return self.figures | {name: labels.array() for name, labels in self.labels().items()}


@cache
def default_mortality() -> MortalitySource:
    """The table of lives that name none."""
    return catalog.mortality(catalog.DEFAULT, Notation())


def priced_groups(
    book: Book, most_rows: int | None = None, names: Collection[str] = FIGURES, kept: KeptPremiums | None = None
) -> Iterator[PricedGroup]:
    """The named figures of each group of a book, in parts of at most so many rows, at any premiums that are `kept`."""
    for group, priced in by_group(in_years(book), partial(_priced, names=names, kept=kept), most_rows):
        yield priced or PricedGroup(group, slice(0), None, [], {})


def _priced(group: PolicyGroup, names: Collection[str], kept: KeptPremiums | None) -> PricedGroup | None:
    resolved = resolve(group, default_mortality())
    if resolved is None:
        return None
    rows: Rows = slice(None)
    if group.faults:
        rows = np.setdiff1d(np.arange(group.size), list(group.faults))
    policies = resolved.policies.take(rows)
    policies = kept.put_in(policies, group, rows) if kept else policies
    if policies.request.target_margin is None and set(OF_PROFIT).isdisjoint(names):
        policies = policies.asking(hurdle_rate=None)
    priced = price_as_paid(policies)
    for wrong, problem in refusals(priced):
        where = np.zeros(group.size, bool)
        where[rows] = wrong
        group.refuse(problem.field, problem.message, where)
    if len(group.faults) == group.size:
        return None
    if len(priced.net) + len(group.faults) > group.size:
        sound = np.flatnonzero(~np.isin(np.arange(group.size)[rows], list(group.faults)))
        priced, rows = priced.take(sound), np.arange(group.size)[rows][sound]
    figures = summary_figures(priced, names)
    for name in figures.keys() & {"reserve", *ON_REQUEST}:
        where = np.zeros(group.size, bool)
        where[rows] = ~np.isfinite(figures[name])
        group.refuse(
            "alive" if group.given("alive") else time_field(group),
            RAN_OUT if policies.contract.account else NOBODY,
            where,
        )
    if "account_lasts" in figures:
        where = np.zeros(group.size, bool)
        where[rows] = np.isfinite(figures["account_lasts"])
        group.warn(
            "the account runs out, and the cover then stops early. account_lasts, or --show account, says when.",
            where.copy(),
        )
        where[rows] = figures.pop("withdraws_less") > 0
        group.warn("the account is too small for some of its withdrawals, and only its balance is paid.", where.copy())
    if (tariff := policies.contract.premiums.tariff) and tariff.rate and "expected_profit" in figures:
        where, loadings = np.zeros(group.size, bool), (priced.gross - priced.net) * priced.values.premiums
        where[rows] = figures["expected_profit"] + loadings < -priced.single_premium / 2
        group.warn("the premiums pay for under half of the benefits. Check that the tariff is this product's.", where)
    return PricedGroup(group, rows, priced, resolved.lives, figures)


def price_book(
    book: Book,
    names: Sequence[str],
    faults: dict[int, list[Problem]] | None = None,
    advance: Advance | None = None,
    sold: KeptPremiums | None = None,
    kept: KeptPremiums | None = None,
) -> Results:
    """The named figures of every row. Rows that already have `faults` keep just those.

    A base run notes its premiums in `sold`, and a scenario is given them as `kept`.
    """
    results = Results.blank(names, book.size)
    most_rows = _ROWS_A_STEP if advance or BEYOND_PREMIUMS.intersection(names) else None
    for group, rows, priced, lives, figures in priced_groups(book, most_rows, names, kept):
        if advance:
            advance(group.size, book.size)
        if priced:
            at = group.index[rows]
            if sold:
                sold.note(at, priced)
            results.single[at] = priced.policies.contract.premiums.single
            for name in figures.keys() & results.figures.keys():
                results.figures[name][at] = figures[name]
        results.note(group, lives)
    if faults:
        results.faults.update(faults)
        results.clear(np.array(list(faults)))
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
