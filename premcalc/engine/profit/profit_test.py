"""The profit test: each year's cash flows on the experience basis, with interest, less the increase in reserves.

It reads two ledgers: that of experience for the cash flows, and that of the reserve basis for the reserves V. With
cash(t) the value at issue of year t's income less its outgo, the profit signature is

    Π(t) = (cash(t) + vᵗ⁻¹·ₜ₋₁p·V(t − 1) − vᵗ·ₜp·V(t)) / vᵗ.

Arrays are [year, policy], from year 0, which holds the initial costs. They are for each policy issued.
The profit of a last year that is not whole emerges at the end of the term.
"""

from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, constant, nonzero
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import PER_PREMIUM, Guaranteed, Payment
from premcalc.contract.status import States
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.floors import FlooredByYear
from premcalc.engine.reserves.methods import for_reserves, initial_costs
from premcalc.engine.reserves.surrender import with_bonuses_at
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.ledger import Ledger, still_to_come

_NOISE = 1e-11  # of the premiums, below which a year's profit is only rounding


class ProfitTest:
    """Policies that are each followed for so many `years`, at whatever premium they pay."""

    def __init__(self, priced: Priced, years: Ints) -> None:
        priced = with_bonuses_at(priced, (priced.policies.experience or priced.policies.basis).bonus, from_issue=True)
        self.policies, self.years = priced.policies.as_charged().on(priced.policies.experience), years
        valued = for_reserves(priced)
        # The mean reserve in force serves where both bases expect the same mix of states.
        by_state = self.policies.lapses_by_state or valued.policies.lapses_by_state
        by_state |= valued.policies.basis.lives_of != self.policies.basis.lives_of
        self.reserves = FlooredByYear(valued, years, by_state and len(self.policies.in_force) > 1)
        self.ledger = ledger = Ledger(self.policies, years, payments(self.policies))
        states = list(dict.fromkeys([self.policies.in_force, *self.reserves.for_premium(priced.paid)]))
        tables = ledger.at_issue(ledger.payments, states)
        self.chances: dict[States, Floats] = dict(zip(states, tables[len(ledger.payments) :], strict=True))
        self.values = _by_year_ended(ledger, tables[: len(ledger.payments)])
        """The value at issue of each year's payments, by purpose. Those that follow the premium are for one of 1."""

    def signature(self, premium: Floats) -> Floats:
        """Π: each year's profit, at the year's end."""
        discount = self.ledger.discount
        held, profit = self.held(premium) * discount, self.cash_flow(premium)
        profit -= held
        profit[1:] += held[:-1]
        profit[np.abs(profit) < _NOISE * (np.abs(held) + premium * discount * self.in_force_before)] = 0
        return np.asarray(profit / discount)

    def cash_flow(self, premium: Floats) -> Floats:
        """cash(t): each year's income less its outgo, valued at issue."""
        outgo, income = self._outgo_and_income
        return premium * income - outgo

    @cached_property
    def _outgo_and_income(self) -> tuple[Floats, Floats]:
        """The outgo that does not depend on the premium, and the net income from a premium of 1."""
        outgo, income = np.zeros((2, len(self.ledger.time), len(self.years)))
        for purpose, values in self.values.items():
            if purpose in PER_PREMIUM:
                income += PER_PREMIUM[purpose] * values
            else:
                outgo += values
        return outgo, income

    def undiscounted(self) -> dict[str, Floats]:
        """Each year's expected payments by purpose, with no interest."""
        ledger = self._at_rate(constant(0.0, len(self.years)))
        return _by_year_ended(ledger, ledger.at_issue(ledger.payments))

    def _at_rate(self, rate: Floats) -> Ledger:
        return Ledger(self.policies.on(self.policies.basis.at_rate(rate)), self.years, self.ledger.payments)

    def held(self, premium: Floats) -> Floats:
        """ₜp·V(t): the reserve that is expected to be held on each anniversary, after that day's payouts."""
        return self._held(premium) if self.policies.request.follows_premium else self._held_at_any_premium

    @cached_property
    def _held_at_any_premium(self) -> Floats:
        return self._held(self.reserves.priced.paid)

    def _held(self, premium: Floats) -> Floats:
        held = sum(self.chances[states] * reserves for states, reserves in self.reserves.for_premium(premium).items())
        if not self.policies.request.reserve_values:
            if "maturity" in self.values:
                held = held - self.values["maturity"] / self.ledger.discount
            if guaranteed := [p for p in self.ledger.payments if isinstance(p.trigger, Guaranteed)]:
                held = held + self._for_guarantee(guaranteed)
        return np.where(self.ledger.row < self.ledger.last, held, 0)

    def _for_guarantee(self, guaranteed: list[Payment]) -> Floats:
        """What is certain to be paid once an annuity has begun, at the interest of the reserves."""
        basis = self.reserves.policies.basis
        interest = {name: getattr(basis, name) for name in ("interest", "interest_by_year", "curve")}
        ledger = Ledger(self.policies.assuming(**interest), self.years)
        later = still_to_come(np.sum(ledger.at_issue(guaranteed), axis=0))
        return np.where(ledger.time > self.policies.contract.defer, later / ledger.discount, 0)

    @cached_property
    def still_paying(self) -> Floats:
        """The chance on each anniversary of being in force, or of being paid under a guarantee that has begun."""
        chance, contract, year = self.chances[self.policies.in_force], self.policies.contract, self.ledger.time
        if not nonzero(contract.guarantee):
            return chance
        began = sum(state_chances(self.policies, Position.of(self.policies), contract.defer).values())
        return np.where((year >= contract.defer) & (year < contract.guaranteed_until), began, chance)

    @cached_property
    def in_force_before(self) -> Floats:
        """`still_paying` as each year starts."""
        return np.concatenate([self.still_paying[:1], self.still_paying[:-1]])

    @cached_property
    def at_hurdle(self) -> Ledger:
        """The ledger at the hurdle rate. Without a hurdle rate, profits are discounted at the rate earned."""
        rate = self.policies.request.hurdle_rate
        return self.ledger if rate is None else self._at_rate(rate)

    @cached_property
    def premiums(self) -> Floats:
        """The value of premiums of 1 a year at the hurdle rate."""
        due = [payment for payment in self.ledger.payments if payment.purpose == "premiums"]
        return np.asarray(self.at_hurdle.at_issue(due)[0].sum(axis=0))

    def npv(self, premium: Floats) -> Floats:
        """The signature's value at the hurdle rate."""
        return np.asarray((self.signature(premium) * self.at_hurdle.discount).sum(axis=0))


def _by_year_ended(ledger: Ledger, tables: list[Floats]) -> dict[str, Floats]:
    """From the year that starts on each anniversary to the year that ends on it, with the initial costs in year 0."""
    values: dict[str, Floats] = {}
    for payment, table in zip(ledger.payments, tables, strict=True):
        if payment.purpose not in values:
            values[payment.purpose] = np.zeros(table.shape)
        if payment.closing:
            values[payment.purpose] += table
        else:
            values[payment.purpose][1:] += table[:-1]
    for purpose, cost in zip(("expenses", "commission"), initial_costs(ledger.policies), strict=True):
        if nonzero(cost):
            values[purpose][0] += cost
            values[purpose][1] -= cost
    return values
