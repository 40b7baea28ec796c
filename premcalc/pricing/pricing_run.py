"""Pricing a book part by part under each scenario, and adding up its totals."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from premcalc.book.book import Book
from premcalc.book.fields import Key
from premcalc.book.figures import chosen_names
from premcalc.intake.book_groups import Groups
from premcalc.intake.scenarios import BASE, Scenario
from premcalc.intake.written_rows import WrittenRows
from premcalc.pricing.book_pricing import Results, price_book
from premcalc.pricing.run import Faults, Placed, Run
from premcalc.pricing.scenario_runs import under_each
from premcalc.reports.document import Report, Style
from premcalc.reports.sections.batch_totals import TOTALLED
from premcalc.reports.sections.grouped_totals import GroupedTotals, Sums, added_up

_ORDINARY_AMOUNT = 10


class PricedPart(NamedTuple):
    """`results` has the base's, and each scenario's too if their rows are wanted. `book` is the base's."""

    book: Book
    results: list[Results]
    sums: list[tuple[Groups, Sums]]
    faults: Faults
    warnings: list[str]


class PricingRun:
    """`figures` are those that `columns` names, or else all that policies with some `fields` have.

    A run that gives no `rows` works out only the figures that can be added up.
    """

    def __init__(self, run: Run, fields: Iterable[str], columns: str | Iterable[str], rows: bool = True) -> None:
        self.run, self.figures, self._rows = run, chosen_names(columns, {*fields, *run.changed_fields}), rows
        self._names = [name for name in self.figures if rows or name in (*TOTALLED, "profit_margin")]
        self._adds_up = bool(not rows or run.names or run.bases)
        if self._adds_up and "profit_margin" in self._names:
            self._names = list(dict.fromkeys([*self._names, "npv", "premiums_at_hurdle"]))
        self.totals = GroupedTotals(run.by, run.names, self.figures)

    def price(self, rows: WrittenRows) -> PricedPart:
        """Several parts may be priced at once. A row that fails in one scenario fails in all, so totals compare."""
        work, faults = partial(price_book, names=self._names, faults=rows.faults), list[tuple[Scenario, Faults]]()
        results, sums, warnings = [], [], dict[str, None]()
        for scenario, book, found in under_each(self.run.scenarios, partial(self.run.book, rows), work):
            if scenario is BASE:
                base, groups = book, rows.groups(book, self.run.by) if self._adds_up else None
            if groups:
                sums.append((self.run.under(groups, scenario), _sums(book, groups, found)))
            results += [found] if self._rows or scenario is BASE else []
            faults.append((scenario, found.faults))
            warnings |= dict.fromkeys(found.warnings)
        failed = self.run.all_faults(faults)
        if any(len(own) < len(failed) for _, own in faults):
            return self.price(rows._replace(faults=failed))
        return PricedPart(base, results, sums, failed, list(warnings))

    def add(self, part: PricedPart, placed: Placed) -> None:
        """Count each part, in order."""
        base = part.results[0]
        self.run.tally.add(part.book, base.figures, base.single, part.faults, placed)
        self.run.tally.warn(part.warnings)
        for groups, sums in part.sums:
            self.totals.add(groups.places(self.totals.known), sums)

    def finish(self) -> None:
        """After the last part."""
        self.run.tally.warn(self.totals.warnings())
        self.run.note(self.totals.in_all())

    def report(self, style: Style) -> Report:
        """The totals."""
        by, section = self.run.by, self.totals.section()
        amounts = [value for c in section.columns if c.unit == "money" and c.name != "benefit" for value in c.values]
        typical = max(section.values("net_premium") if "net_premium" in self.figures else amounts, default=0)
        headline = f"Totals by {' and '.join(by)}." if by else "Totals."
        return Report(headline, self.run.facts(), [section], style.suited_to(typical or _ORDINARY_AMOUNT))


def _sums(book: Book, groups: Groups, results: Results) -> Sums:
    failed, given = np.zeros(book.size, bool), book.columns.get(Key("premium"))
    failed[list(results.faults)] = True
    figures = results.figures | ({"premium": given.numbers_or_nan()} if given else {})
    return added_up(groups.codes, len(groups.labels), figures, book.counts(), failed, results.single)
