"""The account's recursion. In a step of h years, with q the chance of a claim and D(A) what a death pays,

    F  = A + allocation × instalment
    A′ = (F − h·fee − cover_charge × q × (D(F) − F)) × (1 + j)^h × (1 − h·fund_charge).

Each array has a row for each policy.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Ints, constant, distinct, ordered, slices
from premcalc.contract.cash_flows import count_in
from premcalc.contract.payments import Payment, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.timing import SAME_INSTANT, Timing, years_begun
from premcalc.engine.states.cohorts import Cohorts, Position
from premcalc.engine.valuation.horizon import ends_with_table, horizon
from premcalc.engine.valuation.in_force import POSSIBLE
from premcalc.engine.valuation.valuation import Valuation
from premcalc.year_lists import factor_in

SHORT = -1e-9
"""An account that is left with less than this cannot meet its charges."""
_LAST_SURVIVOR = 1e-10  # a chance of being in force at which an account for life ends, under a law of mortality
_ROWS = 8192  # that are rolled together, and then fit in the processor's cache


class Step(NamedTuple):
    """One step, in its order. `funded` is F, and `invested` is what the charges leave.

    That grows `by` a factor, and is `closing` after the fund charge. The holder then takes out what is `withdrawn`.
    """

    opening: Floats
    instalment: Floats
    funded: Floats
    fee: Floats
    q: Floats
    cover_charge: Floats
    invested: Floats
    by: Floats
    closing: Floats
    withdrawn: Floats


class Roll:
    """Some policies, each with so many `steps`. A balance that is given is known from the step `first`."""

    def __init__(self, policies: Policies) -> None:
        assert policies.contract.account
        self.policies, self.account, self.size = policies, policies.contract.account, len(policies)
        self._cohort, self._q, self.steps = _chances(policies, self.account.periods)
        elapsed = policies.request.elapsed
        time = constant(0.0, self.size) if elapsed is None else np.maximum(elapsed, 0) * self.account.periods
        self.now: Ints = np.floor(time + SAME_INSTANT).astype(np.int64)
        self.part: Floats = np.where(time - self.now > SAME_INSTANT, time - self.now, 0)
        """The valuation date is this part of the way through the step `now`."""
        self.first = constant(0, self.size) if self.account.value is None else self.now

    def forward(self, premium: Floats) -> Iterator[tuple[int, Step]]:
        """Every step at a yearly premium, and one more that opens with the last balance.

        It goes on where an account has run out or ended, so whoever reads it must know where to stop.
        """
        account, premiums, basis = self.account, self.policies.contract.premiums, self.policies.basis
        periods, value, balance = account.periods, account.value, np.zeros(self.size)
        paying, apart, nothing = premiums.years * periods - 0.5, periods // premiums.timings.frequency, np.zeros(1)
        due = [step % apart == 0 for step in range(periods)]
        for step in range(int(self.steps.max()) + 1):
            year, month = divmod(step, periods)
            if not month:
                level = premium * factor_in(premiums.pattern, year) / premiums.timings.frequency
                benefit, allocation = (
                    self.policies.contract.benefit_in(constant(year, self.size)),
                    account.allocation.at(year),
                )
                fee, kept = account.fee.at(year) / periods, 1 - account.fund_charge.at(year) / periods
                loading, rate = (
                    account.cover_charge.at(year),
                    account.fund_return.at(year) if account.fund_return else None,
                )
            if rate is None:
                by = basis.discount(step / periods, (step + 1) / periods)
            elif not month:
                by = (1 + rate) ** (1 / periods)
            if value is not None:
                balance = np.where((step == self.now) & (self.part == 0), value, balance)
            instalment, q = level * (due[month] & (step < paying)), self._q[step].take(self._cohort)
            funded = balance + allocation * instalment
            cover_charge = loading * q * (account.on_death(benefit, funded, year) - funded)
            invested = funded - fee - cover_charge
            if value is not None:
                invested = np.where((step == self.now) & (self.part > 0), value / by**self.part, invested)
            closing, withdrawn = invested * (by * kept), nothing
            if month == periods - 1:
                withdrawn = np.minimum(
                    account.withdrawals.at(year), np.where(step < self.first, np.inf, np.maximum(closing, 0))
                )
            yield step, Step(balance, instalment, funded, fee, q, cover_charge, invested, by, closing, withdrawn)
            balance = closing - withdrawn if month == periods - 1 else closing


def in_parts(policies: Policies, most: int = _ROWS) -> Iterator[Ints]:
    """The rows, in parts of about the same term."""
    order = ordered(years_begun(policies.contract.end))
    return (order[part] for part in slices(len(order), most))


def _chances(policies: Policies, periods: int) -> tuple[Ints, Floats, Ints]:
    """Each policy's cohort, q[step, cohort], and each policy's steps, which are −1 where they would be too many."""
    contract = policies.contract
    cover = contract.bare(claims_paid=Timing(periods, arrears=True))
    lives = Policies(cover, policies.basis.without_lapses().at_rate(constant(0.0, len(policies))))
    cohort, rows = distinct(constant(0, len(lives)), *Cohorts(lives, Position.of(lives)).columns)
    years, least = int(years_begun(contract.end).max()), POSSIBLE
    lives, size = lives.take(rows), len(rows)
    if contract.for_life:
        on_tables = ends_with_table(lives)
        years, least = (
            (int(horizon(lives, Position.of(lives)).max()), POSSIBLE) if on_tables else (limits.YEARS, _LAST_SURVIVOR)
        )
    lives = lives.with_terms(end=constant(years, size))
    claims = Payment("claim_probability", Upon(lives.status.claims, cover.claims_paid), constant(1.0, size), 0, years)
    listed = [count_in(lives, lives.in_force, Timing(periods)), claims]
    in_force, claimed = Valuation(lives, listed, Position.of(lives), constant(years + 1, size), periods).by_period(
        years * periods + 1
    )
    q = np.clip(np.divide(claimed, in_force, out=np.zeros_like(claimed), where=in_force > POSSIBLE), 0, 1)
    if not contract.for_life:
        return cohort, q, np.rint(contract.end * periods).astype(np.int64)
    return cohort, q, np.where(in_force[-1] > least, -1, np.count_nonzero(in_force > least, axis=0)).take(cohort)
