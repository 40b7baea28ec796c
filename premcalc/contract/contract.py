"""The contract: what the insurer promises, and what the policyholder pays for it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.account import Account
from premcalc.contract.loans import Balance
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.riders import Rider
from premcalc.contract.status import States, Status
from premcalc.contract.terms import Annuity, Benefit, Maturity, Premiums, RefundTerms, Surrender
from premcalc.contract.timing import CONTINUOUS, FOR_LIFE, Timing, Timings, Years, in_months, whole_months


@dataclass(frozen=True, repr=False, eq=False)
class Contract(PerPolicy):
    """Cover runs from `defer` to `end` years after issue, while the `status` lasts.

    A product is only a choice of these parts: an endowment `covers_death` and has a `maturity`. A part that the
    contract lacks is None. `cash_flows.py` turns the parts into a list of payments.
    """

    status: Status
    defer: Years
    end: Years
    benefit: Benefit
    claims_paid: Timing
    premiums: Premiums
    surrender: Surrender
    covers_death: bool = False
    maturity: Maturity | None = None
    annuity: Annuity | None = None
    refund: RefundTerms | None = None
    riders: tuple[Rider, ...] = ()
    account: Account | None = None

    def bare(self, **parts: Any) -> "Contract":
        """A new contract with this one's lives, dates and benefit, which pays nothing but the given parts."""
        premiums = Premiums(self.premiums.years, self.premiums.timings, self.premiums.states)
        surrender = Surrender(self.surrender.states)
        bare = Contract(self.status, self.defer, self.end, self.benefit, self.claims_paid, premiums, surrender)
        return bare.changed(**parts)

    def whole_life(self, amount: Floats, premium_years: int = FOR_LIFE) -> "Contract":
        """Level cover for life on the same status, with premiums on the same dates for so many years."""
        size = len(self.end)
        cover = self.bare(covers_death=True, defer=constant(0, size), end=constant(FOR_LIFE, size))
        premiums = cover.premiums.changed(years=constant(premium_years, size))
        return cover.changed(benefit=Benefit.level(amount), premiums=premiums)

    @property
    def in_force(self) -> States:
        """Every state in which the policy is in force."""
        return frozenset(self.status.states())

    @property
    def for_life(self) -> bool:
        """Whether only death ends the cover."""
        return bool(self.end[0] >= FOR_LIFE)

    @property
    def immediately(self) -> bool:
        """Whether claims are paid at the moment of death."""
        return self.claims_paid.frequency == CONTINUOUS

    @property
    def has_benefit(self) -> bool:
        """Whether it has a sum insured, as a contract of riders with amounts of their own need not."""
        follows = self.covers_death or self.maturity or self.annuity
        return bool(follows or self.benefit.by_year or self.benefit.amount.any())

    @property
    def periods(self) -> int:
        """12 where a term is not whole years or the benefit changes monthly, so that it is valued by month; else 1."""
        if self.account:
            return self.account.periods
        return 1 if self.in_whole_years and not self.benefit.is_loan else 12

    @property
    def in_whole_years(self) -> bool:
        """Whether every one of its terms is."""
        return all(time.dtype.kind == "i" for time in (self.defer, self.end, self.premiums.years, self.guarantee))

    @property
    def term(self) -> Years:
        """The length of cover."""
        return whole_months(self.end - self.defer)

    @property
    def loan(self) -> Balance | None:
        """The loan that the benefit follows."""
        rate = self.benefit.loan_rate
        return None if rate is None else Balance(rate, in_months(self.defer), in_months(self.term))

    def benefit_in(self, time: Years | int) -> Floats:
        """The benefit just after a time since issue. Before cover starts, that at its start."""
        if loan := self.loan:
            return self.benefit.amount * loan.at(in_months(time))
        passed = np.maximum(time - self.defer, 0)
        return self.benefit.after(passed if passed.dtype.kind == "i" else in_months(passed) // 12)

    @property
    def last_period(self) -> Years:
        """The time at which the last year of cover starts, or the last month where it is valued by month."""
        return self.end - 1 if self.periods == 1 else whole_months(self.end - 1 / 12)

    @property
    def maturity_amount(self) -> Floats:
        """What is paid at the end of the term."""
        if self.maturity is None:
            return constant(0.0, len(self.end))
        return self.benefit_in(self.last_period) if self.maturity.amount is None else self.maturity.amount

    @property
    def guarantee(self) -> Years:
        """The years for which an annuity is paid whoever is alive."""
        return self.annuity.guarantee if self.annuity else constant(0, len(self.end))

    @property
    def guaranteed_until(self) -> Years:
        """The time at which any guarantee ends."""
        return whole_months(self.defer + self.guarantee)

    @property
    def reversionary(self) -> bool:
        """Whether it pays an annuity only after a first death."""
        return bool(self.annuity and self.annuity.reversionary)

    @property
    def has_life_annuity(self) -> bool:
        """Whether it pays an annuity from a set date, after which the policy cannot be surrendered."""
        return bool(self.annuity and not self.annuity.reversionary)

    @property
    def waits(self) -> bool:
        """Whether a payment depends on how long a state has lasted."""
        return any(rider.written.waiting for rider in self.riders)

    @property
    def lapse_timings(self) -> Timings:
        """Lapses fall at the end of each premium period, and of each month where premiums are continuous.

        Those of an account fall at the end of each of its steps.
        """
        timings, size = self.premiums.timings, len(self.end)
        if self.account:
            return Timings.of(constant(self.account.periods, size), arrears=True)
        return Timings.of(constant(12, size) if timings.continuous else timings.frequency, arrears=True)

    @property
    def lapses_until(self) -> Years:
        """The time from which nobody lapses: maturity, or the start of an annuity."""
        return self.defer if self.has_life_annuity else self.end
