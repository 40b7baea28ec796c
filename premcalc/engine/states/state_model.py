"""What the engine asks of any model of who is in which state: expected payments of 1, before any interest."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, nonzero
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.states.quadrature import gauss


class Dating(NamedTuple):
    """How finely the events of a year must be dated, for their amounts and discount to be exact.

    The value of an event may jump between the year's equal `periods`. Inside a period the value is constant if `nodes`
    is 0, as for claims paid at its end. Otherwise it is a polynomial through so many points, as v^s is to rounding.
    """

    periods: int = 1
    nodes: int = 0

    @property
    def within(self) -> Floats:
        """The fractions of a period at which the period's events are taken to fall."""
        return gauss(self.nodes)[0] if self.nodes else np.full(1, 0.5)

    @property
    def dates(self) -> Floats:
        """The same points in every period, as fractions of the year."""
        return ((np.arange(self.periods)[:, None] + self.within) / self.periods).ravel()


class Flow(NamedTuple):
    """What is expected in some policy `years`, on `dates[date, cohort]` within each.

    With no `shares`, `amounts[date, year, cohort]` is what falls on each date. Otherwise the amounts are the terms
    of a sum, and `shares[term, date, cohort]` spreads each term over the dates. In the dates and the shares, the
    last axis is 1 where all cohorts agree.
    """

    years: slice
    dates: Floats
    amounts: Floats
    shares: Floats | None = None

    @property
    def shared(self) -> bool:
        """Whether all cohorts have the same dates and shares."""
        return self.dates.shape[1] == 1 and (self.shares is None or self.shares.shape[2] == 1)

    def by_date(self) -> Floats:
        """[date, year, cohort]: what falls on each date."""
        if self.shares is None:
            return self.amounts
        if self.shares.shape[2] == 1:
            return np.tensordot(self.shares[:, :, 0], self.amounts, (0, 0))
        return np.asarray(np.einsum("tyc,tdc->dyc", self.amounts, self.shares))


class Paid(NamedTuple):
    """Premiums that an early death stops.

    `by(t)` is the premiums due from issue up to t after the position, while in the states that are `paying`. `before`
    is the premiums that each cohort has paid, if it starts in a state in which they have stopped.
    """

    by: Callable[[Floats], Floats]
    paying: States
    before: Floats


class StateModel(ABC):
    """Cohorts that are followed for so many policy `years`, each from the fraction `begin[cohort]` of its first."""

    def __init__(self, begin: Floats, years: int) -> None:
        self.begin, self.years, self.size = begin, years, len(begin)

    @abstractmethod
    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        """The chance of being in one of the states on the same dates of each year; 0 before the beginning."""

    @abstractmethod
    def time_in(self, states: States, dating: Dating) -> list[Flow]:
        """The time that is spent in the states."""

    @abstractmethod
    def moves(self, moves: Moves, dating: Dating, paid: Paid | None = None) -> list[Flow]:
        """The number of the moves that are made; with `paid`, each times the premiums paid before it."""

    def after_waiting(self, years: float) -> "StateModel":
        """The model in which a state counts only after an unbroken stay of so many years."""
        raise TypeError("only a model with named states has waiting periods")

    def lapses(self, states: States) -> list[Flow]:
        """The number who lapse from the states, on the dates that they do."""
        return [Flow(slice(0, self.years), np.ones((1, 1)), np.zeros((1, self.years, self.size)))]

    def in_arrears(self) -> "StateModel":
        """The model for payments in arrears, which those who lapse on that very day still get."""
        return self

    def chance(self, states: States, periods: int = 1) -> Floats:
        """[period, cohort]: the chance of being in one of the states as each period starts, of so many a year."""
        chance = np.empty((self.years, periods, self.size))
        for flow in self.on_dates(states, np.arange(periods) / periods):
            chance[flow.years] = flow.by_date().transpose(1, 0, 2)
        return chance.reshape(-1, self.size)

    def spans(self) -> list[tuple[slice, Floats]]:
        """Runs of years that are alike, each with the fraction of a year at which its years begin."""
        if not nonzero(self.begin):
            return [(slice(0, self.years), np.zeros(1))]
        first = (slice(0, 1), self.begin)
        return [first, (slice(1, self.years), np.zeros(1))] if self.years > 1 else [first]


def periods_of(dates: Floats) -> int:
    """The fewest equal periods of a year that have some payment dates at their edges."""
    return next(
        periods for periods in (1, 2, 4, 12) if all(abs(x - round(x)) < 1e-8 for x in (dates * periods).tolist())
    )


def not_before(dates: Floats, begin: Floats) -> Floats:
    """[date, cohort]: 1 on the dates that are still to come, or due just now."""
    return (dates[:, None] > begin - SAME_INSTANT).astype(float)
