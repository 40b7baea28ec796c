"""The figures that sum a policy up, such as its premiums and its reserve, for one policy or a million."""

from collections.abc import Collection

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.engine.premiums.claim_probability import claim_probability
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.premiums.fair_interest import fair_interest
from premcalc.engine.premiums.maturity_return import maturity_return
from premcalc.engine.reserves.floors import reserve_in_force
from premcalc.engine.reserves.parts_at_date import parts_at_date


def summary_figures(priced: Priced, wanted: Collection[str]) -> dict[str, Floats]:
    """Those of some figures that these policies have. `fair_interest` is NaN where there is none."""
    p, values = priced.policies, priced.values
    if p.contract.account:
        from premcalc.engine.accounts.figures import account_figures

        return account_figures(priced, wanted)
    frequency = np.maximum(p.contract.premiums.timings.frequency, 1)
    figures = {
        "net_single_premium": priced.single_premium,
        "annuity_factor": values.premiums,
        "net_premium": priced.net,
        "gross_premium": priced.gross,
        "instalment": priced.paid / frequency,
        "benefit": p.contract.benefit.amount if p.contract.has_benefit else constant(np.nan, len(p)),
    }
    if "claim_probability" in wanted:
        figures["claim_probability"] = claim_probability(priced)
    is_given = p.contract.premiums.amount is not None and not p.request.finds_benefit
    if is_given and p.request.target_margin is None and ("expected_profit" in wanted or "fair_interest" in wanted):
        charged = priced.as_charged()
        figures["expected_profit"] = -charged.values.gross_loss(priced.paid)
        figures |= {"fair_interest": fair_interest(charged)} if "fair_interest" in wanted else {}
    if p.request.elapsed is not None:
        if "reserve" in wanted or "sum_at_risk" in wanted:
            figures["reserve"] = reserve_in_force(priced)
        figures |= parts_at_date(priced, wanted, figures.get("reserve"))
    figures |= {**priced.profit, **({} if priced.charged is None else {"charged_premium": priced.charged})}
    if p.contract.maturity and "maturity_return" in wanted:
        figures["maturity_return"] = maturity_return(priced)
    return {name: column for name, column in figures.items() if name in wanted}


def premium_parts(priced: Priced) -> dict[str, Floats]:
    """The shares of the premium paid that go to each use. They sum to 1, and are NaN where none is paid."""
    priced = priced.as_charged()
    values, paid = priced.values, priced.paid
    parts = {
        "cover": values.death + values.annuity + paid * values.refunds,
        "maturity": values.maturity,
        **({"surrenders": values.surrenders} if priced.policies.basis.lapses else {}),
        "commission": paid * values.commission,
        "expenses": values.expenses,
        "profit": np.where(
            np.isclose(paid, priced.gross, 1e-12, 0), constant(0.0, len(paid)), -values.gross_loss(paid)
        ),
    }
    income = np.where(paid > 0, paid * values.premiums, np.nan)
    return {name: value / income for name, value in parts.items()}


def premium_if_independent(priced: Priced) -> Floats:
    """The gross premium for the same benefit, if the lives did not depend on each other."""
    return priced.repriced(priced.policies.assuming(dependence=None, married=(), widowed=())).gross


def expense_figures(priced: Priced) -> dict[str, Floats]:
    """The gross premium less the net one, and likewise for the reserves on any valuation date, before any floor."""
    policies = priced.policies
    if not policies.basis.has_expenses or policies.contract.account:
        return {}
    figures = {"expense_premium": priced.gross - priced.net}
    if policies.request.elapsed is not None:
        asked = (policies.asking(reserve_method=method, reserve_values=None, floor="") for method in ("gross", "net"))
        gross, net = (reserve_in_force(priced._replace(policies=own)) for own in asked)
        figures["expense_reserve"] = gross - net
    return figures
