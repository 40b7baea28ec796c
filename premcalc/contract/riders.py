"""Riders: the items of the field `payments`, which add to a product's own benefits or stand in for them."""

from typing import NamedTuple

from premcalc.contract.status import Moves, States
from premcalc.contract.timing import FOR_LIFE, Timing


class YearRange(NamedTuple):
    """Policy years from `first` to `last`, counted from 1. With no `last`, all the later ones."""

    first: int
    last: int | None

    def __str__(self) -> str:
        return f"{self.first}..{self.last or ''}"


class WrittenPayment(NamedTuple):
    """One item as it was written, with any `problems`. `amounts` are by year, and shares if `of_benefit`."""

    name: str = ""
    states: tuple[str, ...] = ()
    upon: tuple[str, ...] = ()
    at: tuple[int, ...] = ()
    amounts: tuple[float, ...] = ()
    of_benefit: bool = False
    frequency: int | str = 1
    paid: str | None = None
    years: YearRange | None = None
    waiting: float = 0
    problems: tuple[tuple[str, str], ...] = ()
    """Each with the key that holds it, if one does."""


class Rider(NamedTuple):
    """A lump sum on the `moves`; else one `at` some anniversaries, or an annuity, while in the `states`.

    It applies in the years from `start` up to `stop`, counted from 0. `amounts` are by those years, and are shares
    of the benefit if the item is `written` so.
    """

    written: WrittenPayment
    states: States
    moves: Moves
    timing: Timing
    amounts: tuple[float, ...]
    start: int
    stop: int

    def pays_in(self, year: int) -> bool:
        """Whether it is more than 0 in a policy year, counted from 0."""
        return self.start <= year < self.stop and self.amounts[min(year, len(self.amounts) - 1)] > 0

    @property
    def settled(self) -> int:
        """The year from which it stays as it is."""
        return max(self.start, len(self.amounts), self.stop if self.stop < FOR_LIFE else 0)
