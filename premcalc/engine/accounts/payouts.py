"""From an account to a contract of known payments, which a profit test or a projection values as it does any other."""

import numpy as np

from premcalc.contract.account import Payouts
from premcalc.contract.terms import Maturity, Surrender
from premcalc.contract.timing import whole_months
from premcalc.engine.accounts.outcome import outcome
from premcalc.engine.accounts.roll import Roll
from premcalc.engine.premiums.equivalence import Priced
from premcalc.year_lists import YearLists

PAID_OUT_ROWS = 1000
"""The policies whose every step is held at once."""


def for_profit_test(priced: Priced) -> Priced:
    """From issue, whatever the balance has since become. The reserve is the account, which earns the fund's return."""
    account = priced.policies.contract.account
    assert account
    return paid_out(priced._replace(policies=priced.policies.with_terms(account=account.changed(value=None))), True)


def paid_out(priced: Priced, earning: bool = False) -> Priced:
    """An account for life gets a term, which ends where the mortality of pricing does."""
    policies, roll = priced.policies, Roll(priced.policies)
    contract, account, found = policies.contract, roll.account, outcome(roll, priced.paid, with_history=True)
    assert found.history
    history, periods, policy = found.history, account.periods, np.arange(roll.size)
    step = np.arange(len(history.closing))[:, None]
    year, in_force = step // periods, (step >= roll.first) & (step < found.steps)
    balance, earned = np.where(in_force, history.closing, 0), None
    withdrawn = found.withdrawn
    if not earning:  # the valuation date's balance is after that day's withdrawal
        withdrawn = withdrawn * (np.arange(len(withdrawn))[:, None] * periods > roll.now)
    else:
        discount = (policies.experience or policies.basis).discount((step + 1) / periods, step / periods)
        earned = YearLists.by_policy(np.where(in_force, history.invested * (history.by * discount - 1), 0))
    payouts = Payouts(
        until=found.until,
        run_out=found.run_out,
        left=history.funded[found.steps, policy],
        on_claim=YearLists.by_policy(account.on_death(contract.benefit_in(year), balance, year)),
        balance=YearLists.by_policy(balance),
        on_lapse=YearLists.by_policy(balance * contract.surrender.after_charge(year)),
        withdrawn=YearLists.by_policy(withdrawn),
        earned=earned,
    )
    end = whole_months(roll.steps / periods)
    policies = policies.with_terms(
        end=end,
        covers_death=False,
        maturity=Maturity(policies.in_force, np.nan_to_num(np.maximum(found.final, account.guarantee))),
        premiums=contract.premiums.changed(years=whole_months(np.minimum(contract.premiums.years, end))),
        surrender=Surrender(policies.in_force),
        account=account.changed(payouts=payouts),
    )
    reserves = YearLists.by_policy(np.where(step <= found.steps, history.opening, 0)[::periods])
    policies = policies.changed(reserving=None).asking(reserve_method="net", floor="", reserve_values=reserves)
    return priced._replace(policies=policies)
