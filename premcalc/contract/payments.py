"""A payment: an amount that is paid while in some states or upon a move between them, in some policy years.

Triggers and factors are compared by identity, so payments that share one share the work of valuing it.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premcalc.arrays import Floats, Ints, Rows, accumulated, compact, constant, is_constant, nonzero, take
from premcalc.contract.loans import Balance
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import FOR_LIFE, SAME_INSTANT, Timing, Timings, Years, in_months
from premcalc.year_lists import YearLists, columns_of, factor_in

Columns = tuple[NDArray[Any], ...]
"""Arrays with a row for each policy. Policies that agree in all of them can share some piece of work."""
Purpose = Literal[
    "death", "maturity", "annuity", "surrenders", "expenses", "premiums", "commission", "refunds", "claim_probability",
    "early_premiums", "per_bonus", "fund_return",
]  # fmt: skip
"""What a payment counts toward. One that counts toward `claim_probability` is not discounted."""
BENEFITS = ("death", "maturity", "annuity", "surrenders")
PER_PREMIUM = {"premiums": 1, "commission": -1, "refunds": -1}
"""The purposes whose amounts are those of a premium of 1 a year, each with its sign as the insurer's income."""


@dataclass(frozen=True, repr=False, eq=False)
class ByYear(PerPolicy):
    """A factor that changes once a year from a time `origin`, and before that time is as in its first year.

    k whole years after the origin it is `listed`[k]·(1 + `growth`)^k. If it `counts` the years, it is k times that.
    """

    origin: Years
    growth: Floats
    listed: YearLists | None = None
    counts: bool = False

    def values(self, years: int, first: Ints, rows: Rows) -> Floats:
        """[year, month, row] for some rows, from the `first` policy year of each. An axis is 1 where all agree."""
        offset, growth = compact(first - take(self.origin, rows)), take(self.growth, rows)
        passed = np.arange(years)[:, None, None] + (offset[:1] if is_constant(offset) else offset)
        if passed.dtype.kind == "f":
            passed = (in_months(passed) + np.arange(12)[:, None]) // 12
        passed = np.maximum(passed, 0)
        values = self.listed.take(rows).at(passed) if self.listed else np.ones(passed.shape)
        if nonzero(growth):
            values = values * np.exp(passed * np.log1p(growth[:1] if is_constant(growth) else growth))
        return values * passed if self.counts else values

    @property
    def columns(self) -> Columns:
        """What the factor depends on in each row."""
        return self.origin, self.growth, *columns_of(self.listed)


@dataclass(frozen=True, repr=False, eq=False)
class ByMonth(PerPolicy):
    """A factor that is `listed` for each month from issue."""

    listed: YearLists

    def values(self, years: int, first: Ints, rows: Rows) -> Floats:
        """[year, month, row] for some rows, from the `first` policy year of each."""
        return self.listed.take(rows).at(np.arange(12 * years).reshape(years, 12, 1) + 12 * first)

    @property
    def columns(self) -> Columns:
        """What the factor depends on in each row."""
        return columns_of(self.listed)


@dataclass(frozen=True, repr=False, eq=False)
class While(PerPolicy):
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
class Guaranteed(PerPolicy):
    """1 a year whoever is alive, at the level of the state in which it `begins`."""

    levels: tuple[tuple[States, Floats], ...]
    begins: Years
    timings: Timings

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, before its level."""
        return tuple(self.timings)


@dataclass(frozen=True, repr=False, eq=False)
class Refund(PerPolicy):
    """The premiums of 1 a year that have been paid, each with `interest` from its date."""

    premiums: While
    years: Years
    pattern: YearLists | None
    interest: Floats

    @property
    def columns(self) -> Columns:
        """What it depends on in each row."""
        return self.premiums.timings.frequency, self.years, self.interest, *columns_of(self.pattern)

    def paid_before(self, time: NDArray[Any], rows: Rows) -> Floats:
        """The premiums due before a time, as at issue: discounted at the refund's interest. Rows run last."""
        frequency, years, interest = (take(column, rows) for column in self.columns[:3])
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

        if not self.pattern:
            return annuity(year + part)
        ahead = np.arange(int(year.max()) + 1)[:, None]
        yearly = factor_in(self.pattern and self.pattern.take(rows), ahead) * np.exp(-force * ahead)
        before = accumulated(np.concatenate([0 * yearly[:1], yearly * annuity(1)]))
        row = np.arange(len(years))
        return np.asarray(before[year, row] + yearly[year, row] * annuity(part))


@dataclass(frozen=True, repr=False, eq=False)
class Upon(PerPolicy):
    """1 on each of the moves, or a `refund` of the premiums.

    In a last year that is not whole, a claim is paid no later than the part `latest` of that year.
    """

    moves: Moves
    timing: Timing
    refund: Refund | None = None
    latest: Floats | None = None

    def paid_at(self, event: Floats, rows: Rows = slice(None)) -> Floats:
        """When in its year a claim is paid that arises at a part of the year. Rows run last."""
        paid = self.timing.paid_at(event)
        return paid if self.latest is None else np.minimum(paid, take(self.latest, rows))

    @property
    def columns(self) -> Columns:
        """What its value depends on in each row, besides the lives and the basis."""
        return (*(self.refund.columns if self.refund else ()), *(() if self.latest is None else (self.latest,)))


Trigger = While | Guaranteed | Upon
Factor = ByYear | ByMonth | Balance


class Payment(NamedTuple):
    """What the `trigger` pays, times an `amount` and any `factors`, from `start` up to `stop` years from issue.

    A `closing` payment is due at the edge of a period, and belongs to the period that ends then.
    """

    purpose: Purpose
    trigger: Trigger
    amount: Floats
    start: Years | int
    stop: Years | int
    factors: tuple[Factor, ...] = ()
    closing: bool = False

    @property
    def window(self) -> tuple[float, float]:
        """The times at which the first policy's payment starts and stops."""
        return np.ravel(self.start)[0].item(), np.ravel(self.stop)[0].item()

    @property
    def in_months(self) -> bool:
        """Whether it may start or stop between anniversaries."""
        return any(isinstance(edge, np.ndarray) and edge.dtype.kind == "f" for edge in (self.start, self.stop))

    def amounts(self, years: int, periods: int = 1) -> Floats:
        """What the first policy pays in each period of so many years from issue."""
        return self.amounts_by_policy(years, periods=periods)[:, 0]

    def amounts_by_policy(self, years: int, rows: Rows = slice(None), periods: int = 1) -> Floats:
        """[period, policy]: what some policies, or all, pay as each period starts, over so many years from issue."""
        amounts = take(self.amount, rows)
        shape = self.shape(years, constant(0, len(amounts)), rows, periods)
        return np.asarray(amounts * shape.reshape(years * periods, -1))

    def shape(self, years: int, first: Ints, rows: Rows, periods: int) -> Floats:
        """[year, period, row]: the factors of some rows from their `first` policy year; 0 outside the window."""
        time = np.arange(years * periods).reshape(years, periods, 1) + periods * first
        time = time if periods == 1 else time / periods
        start, stop = (take(edge, rows) if isinstance(edge, np.ndarray) else edge for edge in (self.start, self.stop))
        shape: Floats = ((time >= start) & (time < stop)).astype(float)
        for factor in self.factors:
            shape *= factor.values(years, first, rows)[:, :periods]
        return shape

    def between(self, start: NDArray[Any] | int = 0, stop: NDArray[Any] | int = FOR_LIFE + 1) -> "Payment":
        """The part of it that arises between two times since issue."""
        return self._replace(start=np.maximum(self.start, start), stop=np.minimum(self.stop, stop))

    @property
    def columns(self) -> Columns:
        """What the value of 1 in each year depends on, besides the lives and the basis."""
        return (*self.trigger.columns, *(column for factor in self.factors for column in factor.columns))


def rows_of(payments: list[Payment], rows: Ints) -> list[Payment]:
    """The same payments for the given policies. Those that shared a trigger or a factor still do."""
    part_of = cache(lambda part: part.take(rows))

    def edge_of(edge: Years | int) -> Years | int:
        return take(edge, rows) if isinstance(edge, np.ndarray) else edge

    return [
        Payment(
            p.purpose,
            part_of(p.trigger),
            take(p.amount, rows),
            edge_of(p.start),
            edge_of(p.stop),
            tuple(map(part_of, p.factors)),
            p.closing,
        )
        for p in payments
    ]
