"""Premiums by the equivalence principle, and the benefit that a given premium buys."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Mask, Rows, constant, nonzero, take
from premcalc.contract.policies import Policies
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.horizon import DIVERGES, LONGEST, horizon
from premcalc.engine.valuation.present_values import Values, present_values, values_now_and_later
from premcalc.errors import Problem

_ROUNDING = 1e-9  # a share of the premiums this small is no margin at all


class Priced(NamedTuple):
    """Policies with their values at issue and yearly premiums. `paid` is what the policyholder pays.

    `later` are the values in force at the first anniversary from `elapsed`, if they came with those at issue.
    `profit` has the measures of a profit test, where there is a hurdle rate.
    """

    policies: Policies
    values: Values
    net: Floats
    gross: Floats
    paid: Floats
    later: Values | None = None
    profit: Mapping[str, Floats] = {}

    def take(self, rows: Rows) -> "Priced":
        """The given rows."""
        net, gross, paid = (take(premium, rows) for premium in (self.net, self.gross, self.paid))
        later, profit = self.later and self.later.take(rows), {name: take(v, rows) for name, v in self.profit.items()}
        return Priced(self.policies.take(rows), self.values.take(rows), net, gross, paid, later, profit)

    def repeated(self, times: int) -> "Priced":
        """The first policy, so many times."""
        return self.take(constant(0, times))

    @property
    def single_premium(self) -> Floats:
        """A: the value of the benefits, with any refund of net premiums."""
        refunds = self.values.refunds
        return self.values.benefits + self.net * refunds if nonzero(refunds) else self.values.benefits


def price(policies: Policies) -> Priced:
    """P = B / ä, and G = (B + expenses) / (ä − commission). Refunds count against ä in both."""
    if policies.solve_benefit:
        policies = _with_benefit_bought(policies)
    if policies.elapsed is not None and policies.alive is None and not nonzero(policies.guarantee):
        values, later = values_now_and_later(policies, np.ceil(policies.elapsed).astype(np.int64))
    else:
        values, later = present_values(policies), None
    kept = values.premiums - values.refunds if policies.refund_premiums else values.premiums
    benefits = values.benefits
    net = gross = benefits / kept
    if policies.basis.has_expenses:
        gross = (benefits + values.expenses) / (kept - values.commission)
    return Priced(policies, values, net, gross, gross if policies.premium is None else policies.premium, later)


def _with_benefit_bought(policies: Policies) -> Policies:
    """The loss is linear in the benefit, so two trial benefits give the one that makes it zero."""
    assert policies.premium is not None
    trial = 10 * policies.premium
    without, tried = (
        present_values(policies.changed(benefit=benefit)).gross_loss(policies.premium)
        for benefit in (np.full(len(policies), 1e-300), trial)  # not 0, which would pay no maturity expense
    )
    return policies.changed(benefit=trial * without / (without - tried))


def refusals(priced: Priced) -> list[tuple[Mask, Problem]]:
    """The policies whose figures have no meaning, each under the first reason that applies."""
    policies, values = priced.policies, priced.values
    margin = _ROUNDING * values.premiums
    checks: list[tuple[Mask, Problem]] = []
    if policies.for_life and np.isnan(values.premiums).any():
        checks.append((horizon(policies, Position.of(policies)) == DIVERGES, _DIVERGES))
    if policies.refund_premiums:
        checks.append((values.premiums - values.refunds <= margin, _ALL_REFUNDED))
    if policies.basis.has_expenses:
        checks.append((values.premiums - values.refunds - values.commission <= margin, _ALL_COMMISSION))
    if policies.solve_benefit:
        checks += [(np.isinf(policies.benefit), _NEVER_PAYS), (policies.benefit <= 0, _BUYS_NOTHING)]
    if nonzero(policies.benefit_step):
        last = policies.benefit_in(horizon(policies, Position.of(policies)) - 1)
        checks.append((last < -_ROUNDING * policies.benefit, _NEGATIVE_BENEFIT))
    checks += [(priced.net <= 0, _NEVER_PAYS), (~np.isfinite(priced.gross), _OVERFLOWS)]
    if policies.for_life and (priced.profit or policies.cash_values or policies.reserve_method == "zeroized"):
        from premcalc.engine.valuation.ledger import years_followed

        checks.append((years_followed(policies) < 0, _TOO_LONG))
    if policies.target_margin is not None:
        checks.append((np.isnan(priced.paid), _NO_TARGET))
    found: list[tuple[Mask, Problem]] = []
    for mask, problem in checks:
        for earlier, _ in found:
            mask = mask & ~earlier
        if mask.any():
            found.append((mask, problem))
    return found


_DIVERGES = Problem(
    f"the sums for life do not converge within {LONGEST:,} years: too many live too long for this interest, "
    "less any growth. Give a term, a higher interest or another mortality.",
    "mortality",
)
_ALL_REFUNDED = Problem(
    "the refunds are worth as much as the premiums at this interest, so no premium can pay for the cover. "
    "Use a higher interest, or no refund.",
    "refund_premiums",
)
_ALL_COMMISSION = Problem(
    "commission takes the whole premium, so no premium can pay for the cover. "
    "Lower initial_commission or renewal_commission.",
    "initial_commission",
)
_BUYS_NOTHING = Problem(
    "expenses and fixed benefits take the whole premium, so it buys nothing. Raise it, or lower them.",
    "premium",
)
_NEGATIVE_BENEFIT = Problem(
    "the benefit falls below zero while the policy runs. Use a smaller step or a shorter term.",
    "benefit_step",
)
_NO_TARGET = Problem(
    "no premium reaches this margin: commission and the like leave too little of each. Lower it, or the costs.",
    "target_margin",
)
_TOO_LONG = Problem(
    "this policy lasts too long to follow year by year, as profits and surrender values need. Give a term.", "term"
)
_NEVER_PAYS = Problem(
    "this policy can never pay: under its mortality nobody lives or dies as it requires. "
    "Check the ages, term and defer.",
    "product",
)
_OVERFLOWS = Problem("the present values are too large to calculate. Use milder rates or a shorter term.", "interest")
