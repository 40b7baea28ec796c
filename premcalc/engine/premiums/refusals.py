"""The policies whose premiums have no meaning, and why."""

import numpy as np

from premcalc import limits
from premcalc.arrays import Mask, constant, nonzero
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.horizon import DIVERGES, LONGEST, horizon, years_followed
from premcalc.errors import Problem
from premcalc.year_lists import factor_in

_ROUNDING = 1e-9  # a share of the premiums this small is no margin at all


def premium_refusals(priced: Priced) -> list[tuple[Mask, Problem]]:
    """Each reason with the policies that it refuses. A policy is under the first reason that applies."""
    policies, values = priced.policies, priced.values
    contract, request, margin = policies.contract, policies.request, _ROUNDING * values.premiums
    benefit = contract.benefit.amount
    checks: list[tuple[Mask, Problem]] = []
    if contract.for_life and policies.bonus:
        years = years_followed(policies.asking(hurdle_rate=None))
        checks.append(((years < 0) | (years > limits.YEARS), _BONUSES_TOO_LONG))
    if contract.for_life and np.isnan(values.premiums).any():
        checks.append((horizon(policies, Position.of(policies)) == DIVERGES, _DIVERGES))
    if contract.refund:
        checks.append((values.premiums - values.refunds <= margin, _ALL_REFUNDED))
    if policies.basis.has_expenses:
        checks.append((values.premiums - values.refunds - values.commission <= margin, _ALL_COMMISSION))
    if request.finds_benefit:
        checks += [(np.isinf(benefit), _NEVER_PAYS), (benefit <= 0, _BUYS_NOTHING)]
    if nonzero(contract.benefit.step):
        ends = horizon(policies, Position.of(policies)) - 1 if contract.for_life else contract.last_period
        last = contract.benefit_in(ends)
        checks.append((last < -_ROUNDING * benefit, _NEGATIVE_BENEFIT))
    checks += [(priced.net <= 0, _NEVER_PAYS), (~np.isfinite(priced.gross), _OVERFLOWS)]
    if contract.for_life and (priced.profit or contract.surrender.by_method or request.reserve_method == "zeroized"):
        checks.append((years_followed(policies) < 0, _TOO_LONG))
    if request.target_margin is not None:
        checks.append((np.isnan(priced.paid), _NO_TARGET))
    if priced.charged is not None and (tariff := contract.premiums.tariff):
        checks.append((np.isnan(priced.charged), _CHARGES_NOTHING if tariff.rate else _ROUNDS_AWAY))
    if contract.premiums.growth is not None and contract.for_life:
        checks.append((_grows_too_long(policies), _GROWS_TOO_LONG))
    refused: list[tuple[Mask, Problem]] = []
    for rows, problem in checks:
        for earlier, _ in refused:
            rows = rows & ~earlier
        if rows.any():
            refused.append((rows, problem))
    return refused


def _grows_too_long(policies: Policies) -> Mask:
    """Where premiums still count after the years for which their growth is written out."""
    premiums, year = policies.contract.premiums, constant(limits.YEARS, len(policies))
    chance = sum(state_chances(policies, Position.of(policies), year).values())
    value = chance * policies.basis.discount(year) * factor_in(premiums.pattern, year)
    return np.asarray((value > _ROUNDING / 1000) & (premiums.years > limits.YEARS))


_GROWS_TOO_LONG = Problem(
    f"premiums grow for at most {limits.YEARS} years, and too many live longer. Give premium_term.", "premium_growth"
)
_BONUSES_TOO_LONG = Problem(
    f"bonuses are added for at most {limits.YEARS} years, and too many live longer. Give a term.", "bonus"
)
_CHARGES_NOTHING = Problem("the tariff charges nothing in any year. Check the rate, and any rounding.", "premium_rate")
_ROUNDS_AWAY = Problem("each instalment rounds to 0. Round to a smaller amount.", "premium_rounding")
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
    "this policy can never pay: under its mortality nobody lives or dies as it requires, or no payment date "
    "falls in its term. "
    "Check the ages, term and defer.",
    "product",
)
_OVERFLOWS = Problem("the present values are too large to calculate. Use milder rates or a shorter term.", "interest")
