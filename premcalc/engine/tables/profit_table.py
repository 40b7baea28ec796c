"""One policy's profit test, year by year."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.profit.measures import returns
from premcalc.engine.profit.profit_test import ProfitTest
from premcalc.engine.valuation.horizon import years_followed
from premcalc.engine.valuation.in_force import POSSIBLE
from premcalc.errors import refusal


class ProfitTable(NamedTuple):
    """From year 0. Up to `profit`, amounts are for a policy that is in force as the year starts."""

    in_force: Floats
    premium: Floats
    commission: Floats
    expenses: Floats
    interest: Floats
    claims: Floats
    surrenders: Floats
    maturities: Floats
    reserve_increase: Floats
    profit: Floats
    signature: Floats
    partial_npv: Floats
    asset_share: Floats


def profit_table(one: Priced) -> tuple[ProfitTable, list[float]]:
    """The table, and every rate of return of its signature."""
    length = years_followed(one.policies)
    if length[0] < 0:
        raise refusal("this policy lasts too long to follow its profit year by year. Give a term.", "term")
    test, premium = ProfitTest(one, length), one.paid
    due, signature, held = test.undiscounted(), test.signature(premium), test.held(premium)

    def paid(*purposes: str) -> Floats:
        return sum((due[purpose] for purpose in purposes if purpose in due), np.zeros(signature.shape))

    income, increase = premium * paid("premiums"), np.diff(held, axis=0, prepend=0)
    commission, expenses = premium * paid("commission"), paid("expenses")
    claims, surrenders, maturities = (
        paid("death", "annuity") + premium * paid("refunds"),
        paid("surrenders"),
        paid("maturity"),
    )
    if "commission" in due:  # the first year's extra commission is moved to issue, at its value then
        commission[0] = premium * test.values["commission"][0]
    interest = signature - income + commission + expenses + claims + surrenders + maturities + increase
    interest[0] = 0
    amounts = (income, commission, expenses, interest, claims, surrenders, maturities, increase, signature)
    before, after = (np.where(c > POSSIBLE, c, np.nan) for c in (test.in_force_before, test.still_paying))
    assets = np.cumsum(test.cash_flow(premium), axis=0) + test.values.get("maturity", 0)
    partial = np.cumsum(signature * test.at_hurdle.discount, axis=0)
    columns = (test.in_force_before, *(amount / before for amount in amounts), signature, partial)
    last = int(np.flatnonzero((test.in_force_before > POSSIBLE) | (signature != 0))[-1])
    table = ProfitTable(*(column[: last + 1, 0] for column in (*columns, assets / test.ledger.discount / after)))
    return table, sorted(returns(signature, one.policies.contract.end)[1].tolist())
