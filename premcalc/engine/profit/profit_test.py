"""The profit test: each year's cash flows on the experience basis, with interest, less the increase in reserves.

Arrays are [year, policy], from year 0, which holds the initial costs. They are for each policy issued.
"""

from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, nonzero
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Guaranteed, Payment
from premcalc.contract.policies import Policies
from premcalc.contract.status import States
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.held import AnniversaryReserves
from premcalc.engine.reserves.methods import for_reserves, initial_costs
from premcalc.engine.valuation.ledger import by_year, chance_of, still_to_come

_PER_PREMIUM = {"premiums": 1, "commission": -1, "refunds": -1}
_NOISE = 1e-11  # of the premiums, below which a year's profit is only rounding


class ProfitTest:
    """Policies that are each followed for a `length` of years, at whatever premium they pay."""

    def __init__(self, priced: Priced, length: Ints) -> None:
        policies, self.length = priced.policies, length
        self.lived, self.year = policies.on(policies.experience), np.arange(int(length.max()) + 1)[:, None]
        valued = for_reserves(priced._replace(policies=policies.changed(elapsed=None)))
        # The mean reserve in force serves where both bases expect the same mix of states.
        by_state = self.lived.lapses_by_state or valued.policies.lapses_by_state
        mixed = by_state or valued.policies.basis.lives_of != self.lived.basis.lives_of
        self.reserves = AnniversaryReserves(valued, length, by_state=mixed)
        self.listed = [payment for payment in payments(self.lived) if payment.kind != "claim_probability"]
        self.discount = self.lived.basis.discount(self.year)
        watched = list(dict.fromkeys([policies.in_force, *self.reserves.at(priced.paid)]))
        found = by_year(self.lived, [*self.listed, *(chance_of(policies, states) for states in watched)], length)
        self.chances: dict[States, Floats] = dict(zip(watched, found[len(self.listed) :], strict=True))
        self.values = self._by_kind(found[: len(self.listed)], initial_costs(self.lived))
        """Each kind of payment in each year, valued at issue. Those that follow the premium are for one of 1."""

    def _by_kind(self, found: list[Floats], initial: tuple[Floats, Floats]) -> dict[str, Floats]:
        """From the years that follow each anniversary to those that end on it, with the initial costs apart."""
        values: dict[str, Floats] = {}
        for payment, own in zip(self.listed, found, strict=True):
            if payment.kind not in values:
                values[payment.kind] = np.zeros(own.shape)
            if payment.closing:
                values[payment.kind] += own
            else:
                values[payment.kind][1:] += own[:-1]
        for kind, cost in zip(("expenses", "commission"), initial, strict=True):
            if nonzero(cost):
                values[kind][0] += cost
                values[kind][1] -= cost
        return values

    def undiscounted(self) -> dict[str, Floats]:
        """The same payments as `values`, as they fall due."""
        policies = self.lived.changed(basis=self.lived.basis.at_rate(np.zeros(len(self.length))))
        return self._by_kind(by_year(policies, self.listed, self.length), initial_costs(policies))

    @cached_property
    def _fixed_and_per_premium(self) -> tuple[Floats, Floats]:
        outgo, income = np.zeros((2, len(self.year), len(self.length)))
        for kind, values in self.values.items():
            if kind in _PER_PREMIUM:
                income += _PER_PREMIUM[kind] * values
            else:
                outgo += values
        return outgo, income

    def cash_flow(self, premium: Floats) -> Floats:
        """Each year's income less its outgo, valued at issue."""
        outgo, income = self._fixed_and_per_premium
        return premium * income - outgo

    def held(self, premium: Floats) -> Floats:
        """The reserve that is expected to be held at each anniversary, after that day's payouts."""
        return self._held(premium) if self.lived.follows_premium else self._held_at_any_premium

    @cached_property
    def _held_at_any_premium(self) -> Floats:
        return self._held(self.reserves.priced.paid)

    def _held(self, premium: Floats) -> Floats:
        held = sum(self.chances[states] * reserves for states, reserves in self.reserves.at(premium).items())
        if not self.lived.reserve_values:
            if "maturity" in self.values:
                held = held - self.values["maturity"] / self.discount
            if guaranteed := [payment for payment in self.listed if isinstance(payment.trigger, Guaranteed)]:
                held = held + self._for_guarantee(guaranteed)
        return np.where(self.year < self.length, held, 0)

    def _for_guarantee(self, guaranteed: list[Payment]) -> Floats:
        """What is certain to be paid once an annuity has begun, at the interest of the reserves."""
        basis = self.reserves.policies.basis
        policies = self.lived.changed(interest=basis.interest, early_interest=basis.early_interest, curve=basis.curve)
        later = still_to_come(np.sum(by_year(policies, guaranteed, self.length), axis=0))
        return np.where(self.year > policies.defer, later / basis.discount(self.year), 0)

    def signature(self, premium: Floats) -> Floats:
        """Each year's profit, at its end."""
        held, profit = self.held(premium) * self.discount, self.cash_flow(premium)
        profit -= held
        profit[1:] += held[:-1]
        profit[np.abs(profit) < _NOISE * (np.abs(held) + premium * self.discount * self.in_force_before)] = 0
        return np.asarray(profit / self.discount)

    @cached_property
    def still_paying(self) -> Floats:
        """The chance at each anniversary of being in force, or of being paid under a guarantee that has begun."""
        chance, begins = self.chances[self.lived.in_force], self.lived.defer
        if not nonzero(self.lived.guarantee):
            return chance
        began = np.take_along_axis(chance, np.minimum(begins, len(chance) - 1)[None], axis=0)
        return np.where((self.year >= begins) & (self.year < begins + self.lived.guarantee), began, chance)

    @cached_property
    def in_force_before(self) -> Floats:
        """The same as each year starts."""
        return np.concatenate([self.still_paying[:1], self.still_paying[:-1]])

    @cached_property
    def _at_hurdle(self) -> Policies:
        """Without a hurdle rate, profits are discounted at the rate earned."""
        rate = self.lived.hurdle_rate
        return self.lived if rate is None else self.lived.changed(basis=self.lived.basis.at_rate(rate))

    @cached_property
    def hurdle_discount(self) -> Floats:
        """The value of 1 at the end of each year."""
        return self._at_hurdle.basis.discount(self.year)

    @cached_property
    def premiums(self) -> Floats:
        """The value of premiums of 1 a year at the hurdle rate."""
        due = [payment for payment in self.listed if payment.kind == "premiums"]
        return np.asarray(by_year(self._at_hurdle, due, self.length)[0].sum(axis=0))

    def npv(self, premium: Floats) -> Floats:
        """The signature's value at the hurdle rate."""
        return np.asarray((self.signature(premium) * self.hurdle_discount).sum(axis=0))
