"""What a contract is made of: payments while in some states or upon a move between them, with amounts by year.

Triggers and patterns are compared by identity: payments that share one share the work of valuing it.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, accumulated, each_once, nonzero, take
from premcalc.policy.status import Moves, States
from premcalc.policy.timing import SAME_INSTANT, Timing, Timings

Columns = tuple[NDArray[Any], ...]
Kind = Literal["death", "maturity", "annuity", "expenses", "premiums", "commission", "refunds", "claim_probability"]
"""What a payment counts toward. Premiums, commission and refunds are those of a premium of 1 a year."""


@dataclass(frozen=True, eq=False)
class ByYear:
    """What multiplies a payment in each policy year, from the year `origin` on. Before that it is as in that year.

    It is the `listed` value, of which the last repeats, times compound `growth`. If it `counts`, it is also
    multiplied by the years since the origin.
    """

    origin: Ints
    growth: Floats
    listed: tuple[float, ...] = ()
    counts: bool = False

    def values(self, years: int, first: Ints, rows: Rows) -> Floats:
        """[year, row] for some rows, from the `first` year of each."""

        def work(offset: Ints, growth: Floats) -> Floats:
            passed = np.maximum(np.arange(years)[:, None] + offset, 0)
            values: Floats = np.array(self.listed or (1.0,)).take(passed, mode="clip")
            if nonzero(growth):
                values *= np.exp(passed * np.log1p(growth))
            return values * passed if self.counts else values

        return each_once(work, first - take(self.origin, rows), take(self.growth, rows))


@dataclass(frozen=True, eq=False)
class While:
    """1 a year while in one of the states. Paid yearly in advance for one year, it is a lump sum at a date.

    It starts only after an unbroken stay of `waiting` years in those states.
    """

    states: States
    timings: Timings
    waiting: float = 0

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, besides the lives and the basis."""
        return tuple(self.timings)


@dataclass(frozen=True, eq=False)
class Guaranteed:
    """1 a year whoever is alive, at the level of the state in which it `begins`."""

    levels: tuple[tuple[States, Floats], ...]
    begins: Ints
    timings: Timings

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, before its level."""
        return tuple(self.timings)


@dataclass(frozen=True, eq=False)
class Refund:
    """The premiums of 1 a year that have been paid, each with `interest` from its date."""

    premiums: While
    years: Ints
    pattern: tuple[float, ...]
    interest: Floats

    @property
    def columns(self) -> Columns:
        """What it depends on in each row."""
        return self.premiums.timings.frequency, self.years, self.interest

    def paid_before(self, time: NDArray[Any], rows: Rows) -> Floats:
        """The premiums due before a time, as at issue: discounted at the refund's interest. Rows run last."""
        frequency, years, interest = (take(column, rows) for column in self.columns)
        time = np.minimum(time, years)
        year = np.floor(time + SAME_INSTANT).astype(np.int64)
        part = np.maximum(time - year, 0)
        if not self.premiums.timings.continuous:
            part = np.ceil(part * frequency - SAME_INSTANT) / frequency
        if not self.pattern and not nonzero(interest):
            return np.asarray(year + part)
        force = np.log1p(interest)
        rate = force if self.premiums.timings.continuous else -frequency * np.expm1(-force / frequency)

        def annuity(length: Floats | float) -> Floats:
            return np.where(force == 0, length, -np.expm1(-force * length) / rate)

        ahead = np.arange(int(year.max()) + 1)[:, None]
        yearly = np.array(self.pattern or (1.0,)).take(ahead, mode="clip") * np.exp(-force * ahead)
        before = accumulated(np.concatenate([0 * yearly[:1], yearly * annuity(1)]))
        row = np.arange(len(years))
        return np.asarray(before[year, row] + yearly[year, row] * annuity(part))


@dataclass(frozen=True, eq=False)
class Upon:
    """1 on each of the moves, or a `refund` of the premiums."""

    moves: Moves
    timing: Timing
    refund: Refund | None = None

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, besides the lives and the basis."""
        return self.refund.columns if self.refund else ()


Trigger = While | Guaranteed | Upon


class Payment(NamedTuple):
    """An `amount` times each factor `by_year`, in the policy years from `start` up to `stop`, counted from 0."""

    kind: Kind
    trigger: Trigger
    amount: Floats
    start: Ints | int
    stop: Ints | int
    by_year: tuple[ByYear, ...] = ()

    @property
    def window(self) -> tuple[int, int]:
        """The years in which the first policy's payment starts and stops."""
        return int(np.ravel(self.start)[0]), int(np.ravel(self.stop)[0])

    def amounts(self, years: int) -> Floats:
        """What the first policy pays in each of so many years from issue."""
        (start, stop), year = self.window, np.arange(years)
        amounts = np.full(years, self.amount[0])
        for factor in self.by_year:
            amounts *= factor.values(years, np.zeros(1, np.int64), slice(0, 1))[:, 0]
        return np.where((year >= start) & (year < stop), amounts, 0)

    @property
    def columns(self) -> Columns:
        """What the value of 1 in each year depends on, besides the lives and the basis."""
        return (*self.trigger.columns, *(column for by in self.by_year for column in (by.origin, by.growth)))
