"""A running tally while a file of policies is priced: counts, totals by currency, problems and warnings."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from premcalc.arrays import Floats, constant, groups
from premcalc.errors import Problem, counted
from premcalc.policy.book import UNREADABLE, Book
from premcalc.policy.fields import Key
from premcalc.reports.document import Style

TOTALLED = ("net_single_premium", "net_premium", "gross_premium", "benefit", "expected_profit", "reserve")
SHOWN = 20
_WARNINGS_SHOWN = 2 * SHOWN


class Tally:
    """`totals` are kept apart by currency, since amounts in two of them cannot be added."""

    def __init__(self) -> None:
        self.policies = self.failed = self.mistakes = 0
        self.problems: list[Problem] = []
        self.warnings: dict[str, None] = {}
        self.totals: dict[str, dict[str, float]] = {}

    def warn(self, warnings: Iterable[str]) -> None:
        """Note warnings, each once."""
        self.warnings |= dict.fromkeys(warnings)

    def add(
        self,
        book: Book,
        figures: dict[str, Floats],
        faults: dict[int, list[Problem]],
        place: Callable[[int, Problem], Problem],
    ) -> None:
        """Count one part of the batch. Each of `figures` has shape (policies,), and `faults` is keyed by row."""
        self.policies, self.failed = self.policies + book.size, self.failed + len(faults)
        self.mistakes += sum(map(len, faults.values()))
        first = sorted(faults)[: SHOWN - len(self.problems)]
        self.problems = [*self.problems, *(place(row, problem) for row in first for problem in faults[row])][:SHOWN]
        amounts = (book.columns.get(Key(field)) for field in ("benefit", "premium"))
        signs = [c for c in (book.columns.get(Key("currency")), *(a.currency for a in amounts if a)) if c]
        for rows in groups(constant(0, book.size), *(column.codes for column in signs)):
            labels = (column.values[column.codes[rows][0]] for column in signs)
            totals = self.totals.setdefault(next((sign for sign in labels if sign and sign is not UNREADABLE), ""), {})
            for name in figures.keys() & TOTALLED:
                total = figures[name][rows].sum()
                totals[name] = totals.get(name, 0) + float(np.nansum(figures[name][rows]) if np.isnan(total) else total)

    def lines(self, style: Style) -> Iterator[str]:
        """The messages for standard error."""
        warnings = list(self.warnings)
        yield from (f"Warning: {warning}" for warning in warnings[:_WARNINGS_SHOWN])
        if len(warnings) > _WARNINGS_SHOWN:
            yield f"... and {counted(len(warnings) - _WARNINGS_SHOWN, 'more warning')}."
        yield from map(str, self.problems)
        if self.mistakes > SHOWN:
            yield f"... and {counted(self.mistakes - SHOWN, 'more problem')}."
        if self.failed:
            policies = counted(self.policies, "policy", "policies")
            yield f"{self.failed:,} of {policies} could not be priced: see the column error."
        for currency, totals in self.totals.items():
            if "reserve" in totals:
                yield " ".join(filter(None, ["Total reserve:", currency, style.figure(totals["reserve"], "money")]))
