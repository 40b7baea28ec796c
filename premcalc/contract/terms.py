"""The parts of a contract: its benefit, maturity, annuity, premiums, refund and surrender values.

Each array has a row for each policy, and years count from issue, which is year 0.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from premcalc.arrays import Floats, Ints, Mask, constant, nonzero
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.status import States
from premcalc.contract.tariff import Tariff
from premcalc.contract.timing import SAME_INSTANT, Timing, Timings, Years
from premcalc.year_lists import YearLists


@dataclass(frozen=True, repr=False, eq=False)
class Benefit(PerPolicy):
    """The sum insured S, or an annuity's payments in a year.

    After k years of cover it is `amount`·(1 + `growth`)^k + `step`·k, unless it is listed `by_year`. With a
    `loan_rate` it is the balance of a loan of `amount`, which changes every month. A benefit with profits has bonuses,
    each of which `vests` at the start or the end of its year.
    """

    amount: Floats
    growth: Floats
    step: Floats
    by_year: YearLists | None = None
    loan_rate: Floats | None = None
    vests: Literal["", "start", "end"] = ""

    @classmethod
    def level(cls, amount: Floats) -> "Benefit":
        """The same amount in every year."""
        return cls(amount, constant(0.0, len(amount)), constant(0.0, len(amount)))

    @property
    def is_level(self) -> bool:
        """Whether it is the same throughout."""
        return not (self.is_loan or self.vests or self.by_year or nonzero(self.growth) or nonzero(self.step))

    @property
    def is_loan(self) -> bool:
        """Whether it follows a loan's balance."""
        return self.loan_rate is not None

    def bonuses_by(self, time: Floats) -> Ints:
        """How many bonuses have been added by a time since issue, before that day's premium."""
        count = np.ceil(time - SAME_INSTANT) if self.vests == "start" else np.floor(time + SAME_INSTANT)
        return np.asarray(np.maximum(count, 0).astype(np.int64))

    def bonuses_on_death(self, year: Ints) -> Ints:
        """How many bonuses a death has in a policy year, counted from 0."""
        return year + 1 if self.vests == "start" else year

    def after(self, years: Ints) -> Floats:
        """The benefit after so many whole years of cover."""
        if self.by_year:
            return np.broadcast_to(self.by_year.at(years), np.broadcast_shapes(years.shape, self.amount.shape))
        return np.asarray(self.amount * (1 + self.growth) ** years + self.step * years)


@dataclass(frozen=True, repr=False, eq=False)
class Maturity(PerPolicy):
    """A payment at the end of the term, in some `states`. With no `amount` of its own it is the last year's benefit."""

    states: States
    amount: Floats | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Annuity(PerPolicy):
    """The benefit, paid each year on the dates of the `timings`, and for certain in the years of any `guarantee`.

    It is paid in full in the `unreduced` states, and at `survivor_share` in the others. A `reversionary` annuity is
    paid only in those others.
    """

    timings: Timings
    guarantee: Years
    survivor_share: Floats
    unreduced: States
    reversionary: bool = False

    @property
    def timing(self) -> Timing:
        """When the annuity of a policy on its own is paid."""
        return self.timings.first

    @property
    def reduces(self) -> bool:
        """Whether its level changes on a death."""
        return self.reversionary or bool((self.survivor_share != 1).any())


@dataclass(frozen=True, repr=False, eq=False)
class Premiums(PerPolicy):
    """Premiums fall due for some `years`, on the dates of the `timings`, while in some `states`.

    `amount` is a year's total, where the user gives it. A `pattern` multiplies each policy year's premium, and
    has any `growth` in it. A `tariff` says what is charged. Where that changes by year, the engine writes its own
    pattern in as `charged`, and `pattern` is then that of the calculated premiums alone.
    """

    years: Years
    timings: Timings
    states: States
    amount: Floats | None = None
    pattern: YearLists | None = None
    growth: Floats | None = None
    tariff: Tariff | None = None
    charged: YearLists | None = None

    @property
    def timing(self) -> Timing:
        """When the premiums of a policy on its own fall due."""
        return self.timings.first

    @property
    def single(self) -> Mask:
        """The policies that are bought with one payment."""
        return np.asarray((self.years <= 1) & (self.timings.frequency == 1))

    @property
    def paid_up(self) -> bool:
        """Whether no premiums are paid."""
        return self.amount is not None and not self.amount[0]


@dataclass(frozen=True, repr=False, eq=False)
class RefundTerms(PerPolicy):
    """A claim in the years from `start` up to `stop` returns the premiums paid, each with `interest` from its date."""

    interest: Floats
    start: int
    stop: Years


@dataclass(frozen=True, repr=False, eq=False)
class MethodValues(PerPolicy):
    """What a surrender method pays on a lapse from some `states`, as each period of the contract opens and closes."""

    states: States
    opening: YearLists
    closing: YearLists


@dataclass(frozen=True, repr=False, eq=False)
class Surrender(PerPolicy):
    """A policy can lapse from some `states`, and is then paid the given `values` or else those of the `method`.

    The values are amounts, or else shares `of_benefit`.

    The method is the US `minimum`, or the `reserve` less a `charge`. Its values depend on the premium, so the engine
    finds them, and then writes them into the contract as `by_method`.
    """

    states: States
    values: YearLists | None = None
    method: str = "minimum"
    charge: YearLists | None = None
    by_method: tuple[MethodValues, ...] = ()
    of_benefit: bool = False

    @property
    def is_minimum(self) -> bool:
        """Whether it pays the US minimum value."""
        return self.method == "minimum" and not self.values

    def after_charge(self, year: Ints) -> Floats | float:
        """The share that the charge leaves in a policy year, counted from 0."""
        return 1 - self.charge.at(year) if self.charge else 1.0
