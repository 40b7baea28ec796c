"""The same work on one book under each scenario in turn, with the base first."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

from premcalc.book.book import Book
from premcalc.intake.scenarios import Scenario
from premcalc.pricing.kept_premiums import KeptPremiums

R_co = TypeVar("R_co", covariant=True)


class Work(Protocol[R_co]):
    """Pricing or projecting. The base notes its premiums in `sold`, and a scenario is given them as `kept`."""

    def __call__(self, book: Book, *, sold: KeptPremiums | None, kept: KeptPremiums | None) -> R_co:
        """The result for one book."""


def under_each(
    scenarios: Sequence[Scenario], book_under: Callable[[Scenario], Book], work: Work[R_co]
) -> Iterator[tuple[Scenario, Book, R_co]]:
    """A policy in force keeps the base's premium, unless the scenario gives it another."""
    base, *others = scenarios
    book = book_under(base)
    sold = KeptPremiums(book.size) if others else None
    yield base, book, work(book, sold=sold, kept=None)
    for scenario in others:
        book = book_under(scenario)
        yield scenario, book, work(book, sold=None, kept=None if scenario.gives("premium") else sold)
