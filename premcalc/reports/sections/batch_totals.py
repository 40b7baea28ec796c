"""A running tally while a file of policies is priced: counts, totals by currency, problems and warnings."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from premcalc.arrays import Floats, Mask, groups
from premcalc.book.book import Book
from premcalc.book.figures import ON_REQUEST
from premcalc.errors import Problem, counted
from premcalc.reports.document import Style

_PREMIUMS = ("net_single_premium", "net_premium", "gross_premium", "target_premium", "charged_premium")
TOTALLED = (*_PREMIUMS, "benefit", "expected_profit", "reserve", "npv", *ON_REQUEST)
SHOWN = 20
_WARNINGS_SHOWN = 2 * SHOWN


class Tally:
    """`totals` are weighted by `count`.

    They are kept apart by currency, and by whether the premium is single, since such amounts cannot be added.
    """

    def __init__(self) -> None:
        self.policies = self.failed = self.mistakes = self.excluded = 0
        self.weighted = False
        self.problems: list[Problem] = []
        self.warnings: dict[str, None] = {}
        self.totals: dict[tuple[str, bool], dict[str, float]] = {}

    @property
    def rows(self) -> dict[str, int]:
        """What became of the rows that were read."""
        read = self.policies + self.excluded
        return {"read": read, "excluded": self.excluded, "failed": self.failed, "priced": self.policies - self.failed}

    @property
    def account(self) -> str:
        """The same in words."""
        return ", ".join(f"{count:,} {name}" for name, count in self.rows.items())

    def warn(self, warnings: Iterable[str]) -> None:
        """Note warnings, each once."""
        self.warnings |= dict.fromkeys(warnings)

    def add(
        self,
        book: Book,
        figures: dict[str, Floats],
        single: Mask,
        faults: dict[int, list[Problem]],
        place: Callable[[int, Problem], Problem],
    ) -> None:
        """Count one part of the batch. Each of `figures` has shape (policies,), and `faults` is keyed by row."""
        self.policies, self.failed = self.policies + book.size, self.failed + len(faults)
        self.mistakes += sum(map(len, faults.values()))
        first = sorted(faults)[: SHOWN - len(self.problems)]
        self.problems = [*self.problems, *(place(row, problem) for row in first for problem in faults[row])][:SHOWN]
        (currencies, codes), counts = book.currencies(), book.counts()
        self.weighted |= counts is not None
        for rows in groups(single, codes):
            totals = self.totals.setdefault((currencies[codes[rows][0]], bool(single[rows][0])), {})
            for name in figures.keys() & TOTALLED:
                amounts = figures[name][rows] if counts is None else figures[name][rows] * counts[rows]
                total = amounts.sum()
                totals[name] = totals.get(name, 0) + float(np.nansum(amounts) if np.isnan(total) else total)

    def labelled_totals(self) -> dict[str, dict[str, float]]:
        """The totals that are not all zero, under such labels as `Total Rp, single`."""
        totals = {kind: found for kind, found in sorted(self.totals.items()) if any(found.values())}
        mixed = len({single for _, single in totals}) > 1
        kinds = {False: ", yearly", True: ", single"} if mixed else {}
        return {f"Total {sign}".strip() + kinds.get(single, ""): found for (sign, single), found in totals.items()}

    def lines(self, style: Style, failure: str = "priced: see the column error", quiet: bool = False) -> Iterator[str]:
        """The messages for standard error. A `quiet` run accounts for its rows only if some were not priced."""
        warnings = list(self.warnings)
        yield from (f"Warning: {warning}" for warning in warnings[:_WARNINGS_SHOWN])
        if len(warnings) > _WARNINGS_SHOWN:
            yield f"... and {counted(len(warnings) - _WARNINGS_SHOWN, 'more warning')}."
        yield from map(str, self.problems)
        if self.mistakes > SHOWN:
            yield f"... and {counted(self.mistakes - SHOWN, 'more problem')}."
        if self.failed:
            policies = counted(self.policies, "policy", "policies")
            yield f"{self.failed:,} of {policies} could not be {failure}."
        if not quiet or self.excluded or self.failed:
            yield f"Rows: {self.account}."
        reserves: dict[str, float] = {}
        for (currency, _), totals in self.totals.items():
            if "reserve" in totals:
                reserves[currency] = reserves.get(currency, 0) + totals["reserve"]
        for currency, reserve in reserves.items():
            yield " ".join(filter(None, ["Total reserve:", currency, style.figure(reserve, "money")]))
