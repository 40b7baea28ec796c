"""The loss at issue on one policy, as a function of what happens to its lives.

Two times decide it: when the policy ends, and when an earlier death stops the premiums or changes the
annuity (the switch). Neither is ever exactly a payment date.
"""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.expected_payments import premiums_paid
from premcalc.engine.premiums import Priced
from premcalc.policy.policies import CONTINUOUS, Timing

OUTCOMES = CLAIM, LAPSE, MATURITY = range(3)
"""A death claim; an end with no payment; and a maturity claim."""


class Loss(NamedTuple):
    """The loss at the premium paid, and what it falls by when that premium rises by 1."""

    amount: Floats
    income: Floats


class LossFunction:
    """Certain present values, for a policy followed over so many `years`."""

    def __init__(self, one: Priced, years: int) -> None:
        self.policies = p = one.policies
        self.premium, self.years = float(one.paid[0]), years
        self.year = year = np.arange(years + 1)
        self.force = np.broadcast_to(p.force_of_interest(year), year.shape)
        self.discount = p.discount(year)
        benefit, covered, first = p.benefit_in(year), (year >= p.defer) & (year < p.end), year == 0
        self.claim = np.where(covered & p.product.on_death, benefit + p.claim_expense, 0)
        self.kept = (year < p.premium_term) * (1 - np.where(first, p.initial_commission, p.renewal_commission))
        renewal = p.renewal_expense * (1 + p.expense_inflation) ** year + p.renewal_loading * benefit
        self.expenses = np.where(first, p.initial_expense + p.initial_loading * benefit, renewal) * (year < p.end)
        annuity = benefit * covered * p.product.annuity
        self.contingent = annuity * (year >= p.defer + p.guarantee)
        self.guaranteed = float(self._certain(annuity - self.contingent, p.annuity_timing, np.array(years + 1.0)))

    def __call__(self, switch: Floats, end: Floats, outcome: int) -> Loss:
        p = self.policies
        switch = np.minimum(switch, end)
        stops = end if p.paying == p.in_force else switch
        income = self._certain(self.kept, p.premium_timing, stops)
        outgo = self._certain(self.expenses, Timing(), end)
        if p.product.annuity:
            before, after = float(not p.product.reversionary), float(p.survivor_share[0])
            outgo = outgo + after * self._certain(self.contingent, p.annuity_timing, end)
            outgo = outgo + (before - after) * self._certain(self.contingent, p.annuity_timing, switch)
            outgo = outgo + self.guaranteed * (end > p.defer) * np.where(switch > p.defer, before, after)
        if outcome == CLAIM:
            year = np.minimum(end, self.years).astype(np.int64)
            within = end - year if p.immediately else 1
            discount = self.discount[year] * np.exp(-self.force[year] * within)
            outgo = outgo + self.claim[year] * discount
            if p.refund_premiums:
                paid = premiums_paid(p.premium_timing, p.premium_term)(stops)
                income = income - (end < p.refund_until) * paid * discount
        if outcome == MATURITY:
            outgo = outgo + (p.maturity + p.claim_expense * (p.maturity > 0)) * self.discount[self.years]
        return Loss(*np.broadcast_arrays(outgo - self.premium * income, income, switch)[:2])

    def _certain(self, yearly: Floats, timing: Timing, until: Floats) -> Floats:
        """The value at issue of the amounts a year that fall due before a time."""
        if timing.frequency != CONTINUOUS:
            within = np.exp(-self.force[:, None] * timing.dates) / timing.frequency
            running = np.append(0, np.cumsum((yearly * self.discount)[:, None] * within))
            return running[np.searchsorted((self.year[:, None] + timing.dates).ravel(), until)]

        def flowing(force: Floats, time: Floats | int) -> Floats:
            return np.where(force == 0, time, -np.expm1(-force * time) / force)

        running = np.append(0, np.cumsum(yearly * self.discount * flowing(self.force, 1)))
        year = np.minimum(until, self.years).astype(np.int64)
        part: Floats = yearly[year] * self.discount[year] * flowing(self.force[year], until - year)
        return np.asarray(running[year] + part)
