"""Premiums by the equivalence principle, and the benefit that a given premium buys."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Rows, constant, nonzero, take
from premcalc.contract.policies import Policies
from premcalc.engine.valuation.present_values import present_values
from premcalc.engine.valuation.values import Values


class Priced(NamedTuple):
    """Policies with their values at issue, and three yearly premiums: P, G, and that which the policyholder pays.

    `profit` has the measures of a profit test, where there is a hurdle rate, and `charged` is a tariff's first
    instalment times the frequency. Each array has a row for each policy.
    """

    policies: Policies
    values: Values
    net: Floats
    gross: Floats
    paid: Floats
    profit: Mapping[str, Floats] = {}
    charged: Floats | None = None

    def take(self, rows: Rows) -> "Priced":
        """The given rows."""
        net, gross, paid = (take(premium, rows) for premium in (self.net, self.gross, self.paid))
        profit = {name: take(measure, rows) for name, measure in self.profit.items()}
        charged = None if self.charged is None else take(self.charged, rows)
        return Priced(self.policies.take(rows), self.values.take(rows), net, gross, paid, profit, charged)

    def repeated(self, times: int) -> "Priced":
        """The first policy, so many times."""
        return self.take(constant(0, times))

    def repriced(self, policies: Policies) -> "Priced":
        """The same premium paid and the same benefit, with the values of another basis or of other terms."""
        return price(policies.asking(finds_benefit=False))._replace(paid=self.paid)

    def as_charged(self) -> "Priced":
        """With the values of premiums in the pattern that is charged, which the premium paid is a multiple of."""
        policies = self.policies.as_charged()
        return self if policies is self.policies else self.repriced(policies)._replace(profit=self.profit)

    @property
    def single_premium(self) -> Floats:
        """A = B + P·R: the value of the benefits, with any refund of net premiums."""
        refunds = self.values.refunds
        return self.values.benefits + self.net * refunds if nonzero(refunds) else self.values.benefits


def price(policies: Policies) -> Priced:
    """P = B / (ä − R), and G = (B + X) / (ä − R − K)."""
    if policies.request.finds_benefit:
        policies = with_benefit(policies, _benefit_bought(policies))
    values = present_values(policies)
    benefits, annuity = values.benefits, values.premiums - values.refunds
    net = gross = benefits / annuity
    if policies.basis.has_expenses:
        gross = (benefits + values.expenses) / (annuity - values.commission)
    given = policies.contract.premiums.amount
    return Priced(policies, values, net, gross, gross if given is None else given)


def with_benefit(policies: Policies, amount: Floats) -> Policies:
    """The same policies, for another benefit in the first year."""
    return policies.with_terms(benefit=policies.contract.benefit.changed(amount=amount))


def _benefit_bought(policies: Policies) -> Floats:
    """The expected loss is linear in the benefit, so two trial benefits give the one that makes the loss zero."""
    premium = policies.contract.premiums.amount
    assert premium is not None
    trial = 10 * premium
    without, tried = (
        present_values(with_benefit(policies, benefit)).gross_loss(premium)
        for benefit in (np.full(len(policies), 1e-300), trial)  # not 0, which would pay no maturity expense
    )
    return trial * without / (without - tried)
