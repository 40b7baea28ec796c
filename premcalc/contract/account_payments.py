"""The payments of an account that has been rolled forward, so that a ledger can value them as it does any others."""

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.account import Account
from premcalc.contract.payments import ByMonth, ByYear, Lapse, Payment, Purpose, Trigger, Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.timing import YEARLY, Timing, Years, whole_months
from premcalc.year_lists import YearLists


def as_it_ends(policies: Policies, purpose: Purpose, amount: Floats) -> Payment:
    """A lump sum on the day that an account runs out, and nothing where it does not."""
    account = policies.contract.account
    assert account and account.payouts
    until, each_step = account.payouts.until, While(policies.in_force, Timing(account.periods).repeated(len(policies)))
    return Payment(purpose, each_step, account.periods * amount * account.payouts.run_out, until, _next(account, until))


def with_account(policies: Policies, account: Account, others: list[Payment]) -> list[Payment]:
    """The account's payments, and the `others` of its contract for as long as it lasts.

    The premium and the expenses of the day on which it runs out are still paid.
    """
    payouts, contract, size = account.payouts, policies.contract, len(policies)
    assert payouts
    one, zero, issue, until = constant(1.0, size), constant(0.0, size), constant(0, size), payouts.until

    def by_step(purpose: Purpose, trigger: Trigger, amounts: YearLists, level: Floats = one) -> Payment:
        factor = ByYear(issue, zero, amounts) if account.periods == 1 else ByMonth(amounts)
        return Payment(purpose, trigger, level, 0, until, (factor,))

    stop = np.where(payouts.run_out, _next(account, until), until)
    listed = [payment if payment.closing else payment.between(stop=whole_months(stop)) for payment in others]
    claim, status = Upon(policies.status.claims, contract.claims_paid), policies.status
    listed += [
        by_step("death", claim, payouts.on_claim),
        Payment("expenses", claim, policies.basis.claim_expense, 0, until),
    ]
    if out_of_order := status.exits - status.claims:
        listed.append(by_step("death", Upon(out_of_order, contract.claims_paid), payouts.balance))
    if policies.basis.lapses:
        listed.append(by_step("surrenders", Lapse(policies.in_force, contract.lapse_timings), payouts.on_lapse))
    if payouts.withdrawn.table.any():
        each_year, amounts = While(policies.in_force, YEARLY.repeated(size)), ByYear(issue, zero, payouts.withdrawn)
        listed.append(Payment("surrenders", each_year, one, 1, _next(account, until), (amounts,), closing=True))
    listed.append(last := as_it_ends(policies, "surrenders", payouts.left))
    if payouts.earned:  # income, so the opposite of the other payments
        listed.append(by_step("fund_return", last.trigger, payouts.earned, -account.periods * one))
    return listed


def _next(account: Account, time: Years) -> Years:
    return whole_months(time + 1 / account.periods)
