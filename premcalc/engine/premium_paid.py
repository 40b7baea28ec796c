"""What decides the premium paid: the equivalence principle, surrender values, any target margin or tariff."""

import numpy as np

from premcalc.arrays import Floats, Mask
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced, price, with_benefit
from premcalc.engine.premiums.refusals import premium_refusals
from premcalc.engine.profit.measures import measures
from premcalc.engine.reserves.surrender import paid_on_lapse, with_bonuses_at
from premcalc.errors import Problem
from premcalc.roots import root
from premcalc.year_lists import YearLists, factor_in

_CLOSE = 1e-11


def price_as_paid(policies: Policies) -> Priced:
    """The calculated premiums, and the one that is paid: that given, or else that charged, or else that calculated."""
    if policies.contract.account:
        from premcalc.engine.accounts.premium import price_account

        return price_account(policies)
    premiums, margin = policies.contract.premiums, policies.request.target_margin
    if not (tariff := premiums.tariff):
        return _calculated(policies)
    frequency = np.maximum(premiums.timings.frequency, 1)
    years, calculated = max(tariff.years, len(premiums.pattern.table) if premiums.pattern else 1), None
    if tariff.rate:
        yearly = tariff.yearly_sum(policies.contract.benefit.amount, years)
    else:
        calculated = _calculated(policies)
        yearly = (calculated.gross if margin is None else calculated.paid)[None]
    pattern = factor_in(premiums.pattern, np.arange(years)[:, None])
    charged = frequency * tariff.rounded(yearly * pattern * tariff.modal_factor)
    if premiums.amount is not None:
        return (calculated or _calculated(policies))._replace(charged=charged[0])
    due = (charged > 0) & (np.arange(years)[:, None] < premiums.years)
    first = np.where(due.any(axis=0), charged[due.argmax(axis=0), np.arange(len(policies))], np.nan)
    shape = YearLists.by_policy(charged / first) if years > 1 or premiums.pattern else None
    policies = policies.with_terms(premiums=premiums.changed(amount=first, charged=shape))
    priced = _calculated(policies.asking(target_margin=None))
    target = {"target_premium": calculated.paid} if calculated and margin is not None else {}
    return priced._replace(profit={**target, **priced.profit}, charged=np.where(np.isnan(first), np.nan, charged[0]))


def refusals(priced: Priced) -> list[tuple[Mask, Problem]]:
    """Each reason why a premium has no meaning, with the policies that it refuses."""
    if not priced.policies.contract.account:
        return premium_refusals(priced)
    from premcalc.engine.accounts.premium import account_refusals

    return account_refusals(priced)


def _calculated(policies: Policies) -> Priced:
    """`price`, with the surrender values that lapses are paid, and with the profit test that finds any target premium.

    Surrender values may depend on the premium or the benefit that they help to decide. That unknown is then the root of
    (the unknown that results from a trial value) − (the trial value).
    """
    terms, request = policies.contract.surrender, policies.request
    if terms.values or not any(basis.lapses for basis in policies.bases):
        return _with_profit(price(policies))
    first = price(policies)

    def paying_values_of(trial: Priced) -> Priced:
        trial = with_bonuses_at(trial, policies.bonus, from_issue=True)
        return _with_profit(price(policies.with_terms(surrender=terms.changed(by_method=paid_on_lapse(trial)))))

    def priced_at(unknown: Floats) -> Priced:
        if request.finds_benefit:
            return paying_values_of(price(with_benefit(policies, unknown).asking(finds_benefit=False)))
        return paying_values_of(first._replace(paid=unknown))

    def unknown_of(priced: Priced) -> Floats:
        return priced.policies.contract.benefit.amount if request.finds_benefit else priced.paid

    by_premium = request.follows_premium and terms.method == "reserve" and policies.contract.premiums.amount is None
    if not request.finds_benefit and not by_premium:
        return paying_values_of(first)
    guess = unknown_of(first)
    return priced_at(root(lambda trial: unknown_of(priced_at(trial)) - trial, guess, 1.1 * guess, _CLOSE * abs(guess)))


def _with_profit(priced: Priced) -> Priced:
    policies = priced.policies
    if policies.request.hurdle_rate is None:
        return priced
    profit = measures(priced)
    if (target := profit.get("target_premium")) is not None:
        policies = policies.with_terms(premiums=policies.contract.premiums.changed(amount=target))
        priced = priced._replace(policies=policies, paid=target)
    return priced._replace(profit=profit)
