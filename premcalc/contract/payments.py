"""What a contract is made of: payments while in some states or upon a move between them, with amounts by year.

Triggers and patterns are compared by identity: payments that share one share the work of valuing it.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, accumulated, constant, each_once, nonzero, take
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import SAME_INSTANT, Timing, Timings

Columns = tuple[NDArray[Any], ...]
Kind = Literal[
    "death", "maturity", "annuity", "surrenders", "expenses", "premiums", "commission", "refunds", "claim_probability",
    "early_premiums",
]  # fmt: skip
"""What a payment counts toward. Premiums, commission and refunds are those of a premium of 1 a year."""


@dataclass(frozen=True, repr=False, eq=False)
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

    @property
    def columns(self) -> Columns:
        """What it depends on in each row."""
        return self.origin, self.growth


@dataclass(frozen=True, repr=False, eq=False)
class ByPolicy:
    """A factor that every policy has of its own: its `column` of `table[year, column]`. The last year repeats."""

    table: Floats
    column: Ints

    def values(self, years: int, first: Ints, rows: Rows) -> Floats:
        """[year, row] for some rows, from the `first` year of each."""
        year = np.minimum(np.arange(years)[:, None] + first, len(self.table) - 1)
        return np.asarray(self.table[year, take(self.column, rows)])

    @property
    def columns(self) -> Columns:
        """What it depends on in each row."""
        return (self.column,)


Factor = ByYear | ByPolicy


class Listed(NamedTuple):
    """Amounts that a user gives: one for each row, times any list by year, of which the last repeats."""

    amount: Floats
    by_year: tuple[float, ...]

    def take(self, rows: Rows) -> "Listed":
        """The given rows."""
        return Listed(take(self.amount, rows), self.by_year)

    def at(self, place: Ints) -> Floats:
        """The entries at some places in the list, counted from 0."""
        return np.asarray(self.amount * np.take(self.by_year or (1.0,), place, mode="clip"))


class CashValues(NamedTuple):
    """What a lapse from some `states` pays as each policy year opens and closes."""

    states: States
    opening: ByPolicy
    closing: ByPolicy

    def take(self, rows: Rows) -> "CashValues":
        """The given rows."""
        opening, closing = (ByPolicy(by.table, take(by.column, rows)) for by in (self.opening, self.closing))
        return CashValues(self.states, opening, closing)


@dataclass(frozen=True, repr=False, eq=False)
class While:
    """1 a year while in one of the states. Paid yearly in advance for one year, it is a lump sum at a date.

    It starts only after an unbroken stay of `waiting` years in those states. With a yearly rate of `growth`, it
    grows within each year from the 1 that it has at the year's start.
    """

    states: States
    timings: Timings
    waiting: float = 0
    growth: Floats | None = None

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, besides the lives and the basis."""
        return tuple(self.timings) if self.growth is None else (*self.timings, self.growth)


@dataclass(frozen=True, repr=False, eq=False)
class Lapse(While):
    """1 on each lapse from the states, which falls at the end of a period of the `timings`.

    To interpolate between anniversaries, it may pay only the `part` of the year that has passed, or that is left.
    """

    part: Literal["all", "passed", "left"] = "all"


@dataclass(frozen=True, repr=False, eq=False)
class Guaranteed:
    """1 a year whoever is alive, at the level of the state in which it `begins`."""

    levels: tuple[tuple[States, Floats], ...]
    begins: Ints
    timings: Timings

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, before its level."""
        return tuple(self.timings)


@dataclass(frozen=True, repr=False, eq=False)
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


@dataclass(frozen=True, repr=False, eq=False)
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
    """An `amount` times each factor `by_year`, in the policy years from `start` up to `stop`, counted from 0.

    A `closing` one is due on an anniversary, and belongs to the year that ends then.
    """

    kind: Kind
    trigger: Trigger
    amount: Floats
    start: Ints | int
    stop: Ints | int
    by_year: tuple[Factor, ...] = ()
    closing: bool = False

    @property
    def window(self) -> tuple[int, int]:
        """The years in which the first policy's payment starts and stops."""
        return int(np.ravel(self.start)[0]), int(np.ravel(self.stop)[0])

    def amounts(self, years: int) -> Floats:
        """What the first policy pays in each of so many years from issue."""
        return self.amounts_by_policy(years)[:, 0]

    def amounts_by_policy(self, years: int) -> Floats:
        """The same for all: [year, policy]."""
        year, amounts = np.arange(years)[:, None], self.amount
        for factor in self.by_year:
            amounts = amounts * factor.values(years, constant(0, len(self.amount)), slice(None))
        return np.where((year >= self.start) & (year < self.stop), amounts, 0)

    @property
    def columns(self) -> Columns:
        """What the value of 1 in each year depends on, besides the lives and the basis."""
        return (*self.trigger.columns, *(column for by in self.by_year for column in by.columns))
