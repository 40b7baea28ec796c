"""A policy as its list of payments: the product's benefits, the premiums, any refund, and the expenses."""

from collections.abc import Iterator

import numpy as np

from premcalc.arrays import Floats, Ints, constant, nonzero
from premcalc.policy.payments import ByYear, Guaranteed, Kind, Payment, Refund, Trigger, Upon, While
from premcalc.policy.policies import Policies
from premcalc.policy.status import States
from premcalc.policy.timing import YEAR_END, YEARLY


def payments(policies: Policies) -> list[Payment]:
    """Everything that is paid to or by the insurer, leaving out what is 0 in every row."""
    contract = _Contract(policies)
    parts = (contract.death(), contract.maturity(), contract.annuity(), contract.premiums(), contract.expenses())
    return [payment for part in parts for payment in part if nonzero(payment.amount)]


def refund(policies: Policies) -> Refund:
    """The premiums that a claim would return."""
    premiums = While(policies.paying, policies.premiums_paid)
    return Refund(premiums, policies.premium_term, (), constant(0.0, len(policies)))


def annuity_levels(policies: Policies) -> tuple[tuple[States, Floats], ...]:
    """The states in which an annuity pays, with its level in each."""
    one = constant(1.0, len(policies))
    if not policies.reduces:
        return ((policies.in_force, one),)
    everyone = frozenset([policies.status.everyone])
    reduced = (policies.in_force - everyone, policies.survivor_share)
    return (reduced,) if policies.product.reversionary else (reduced, (everyone, one))


class _Contract:
    """Builds the payments, with one trigger and one pattern for all that share them."""

    def __init__(self, policies: Policies) -> None:
        self.policies = p = policies
        self.one, self.zero, self.issue = constant(1.0, len(p)), constant(0.0, len(p)), constant(0, len(p))
        self.each_year = While(p.in_force, YEARLY.repeated(len(p)))
        self.claim = Upon(p.status.claims, p.claims_paid)
        self.shape: tuple[ByYear, ...] = ()
        if p.benefit_by_year or nonzero(p.benefit_growth):
            self.shape = (ByYear(p.defer, p.benefit_growth, p.benefit_by_year),)
        self.steps = (ByYear(p.defer, self.zero, counts=True),)

    def of_benefit(self, kind: Kind, trigger: Trigger, share: Floats, start: Ints | int, stop: Ints) -> list[Payment]:
        """A share of each year's benefit."""
        p = self.policies
        found = [Payment(kind, trigger, share if p.benefit_by_year else share * p.benefit, start, stop, self.shape)]
        if nonzero(p.benefit_step):
            found.append(Payment(kind, trigger, share * p.benefit_step, start, stop, self.steps))
        return found

    def death(self) -> Iterator[Payment]:
        p = self.policies
        if p.product.on_death:
            yield from self.of_benefit("death", self.claim, self.one, p.defer, p.end)
            yield Payment("expenses", self.claim, p.basis.claim_expense, p.defer, p.end)
            yield Payment("claim_probability", Upon(p.status.claims, YEAR_END), self.one, p.defer, p.end)

    def maturity(self) -> Iterator[Payment]:
        p = self.policies
        if p.product.at_maturity:
            due = self.each_year if p.maturing == p.in_force else While(p.maturing, self.each_year.timings)
            amount, stop = p.maturity, p.end + 1
            yield Payment("maturity", due, amount, p.end, stop)
            if nonzero(p.basis.claim_expense):
                yield Payment("expenses", due, p.basis.claim_expense * (amount > 0), p.end, stop)

    def annuity(self) -> Iterator[Payment]:
        """Certain through any guarantee, at the level at which it began; then by who is alive."""
        p = self.policies
        if not p.product.annuity:
            return
        levels, assured = annuity_levels(p), p.defer + p.guarantee
        for states, level in levels:
            yield from self.of_benefit("annuity", While(states, p.annuity_paid), level, assured, p.end)
        if nonzero(p.guarantee):
            certain = Guaranteed(levels, p.defer, p.annuity_paid)
            yield from self.of_benefit("annuity", certain, self.one, p.defer, assured)

    def premiums(self) -> Iterator[Payment]:
        p = self.policies
        returned = refund(p)
        due = self.each_year if p.paying == p.in_force and p.premiums_paid.yearly else returned.premiums
        yield Payment("premiums", due, self.one, 0, p.premium_term)
        yield Payment("commission", due, p.basis.initial_commission, 0, 1)
        yield Payment("commission", due, p.basis.renewal_commission, 1, p.premium_term)
        if p.refund_premiums:
            yield Payment("refunds", Upon(p.status.claims, p.claims_paid, returned), self.one, 0, p.refund_until)

    def expenses(self) -> Iterator[Payment]:
        """Expenses and loadings at issue, and at the start of each later year in force."""
        p, basis = self.policies, self.policies.basis
        if not basis.has_expenses:
            return
        initial = np.asarray(basis.initial_expense + basis.initial_loading * p.benefit)
        yield Payment("expenses", self.each_year, initial, 0, 1)
        inflated = (ByYear(self.issue, basis.expense_inflation),) if nonzero(basis.expense_inflation) else ()
        yield Payment("expenses", self.each_year, basis.renewal_expense, 1, p.end, inflated)
        if nonzero(basis.renewal_loading):
            yield from self.of_benefit("expenses", self.each_year, basis.renewal_loading, 1, p.end)
