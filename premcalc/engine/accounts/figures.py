"""The figures that sum an account up. Those that have no meaning for one are NaN."""

from collections.abc import Collection

import numpy as np

from premcalc.arrays import Floats, constant
from premcalc.contract.payments import Payment, Upon
from premcalc.contract.policies import Policies
from premcalc.contract.timing import SAME_INSTANT, Years, years_begun
from premcalc.engine.accounts.outcome import outcome
from premcalc.engine.accounts.roll import Roll, in_parts
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.premiums.maturity_return import return_on
from premcalc.engine.valuation.present_values import totals_of

_NO_MEANING = ("net_single_premium", "annuity_factor", "net_premium", "gross_premium")


def account_figures(priced: Priced, wanted: Collection[str]) -> dict[str, Floats]:
    """Those of some figures that these policies have. The two that warn are always among them."""
    policies, size, rolled = priced.policies, len(priced.paid), dict[str, Floats]()
    for rows in in_parts(policies):
        for name, column in _rolled(policies.take(rows), priced.paid[rows], wanted).items():
            rolled.setdefault(name, np.empty(size))[rows] = column
    assert priced.charged is not None
    figures = dict.fromkeys(_NO_MEANING, constant(np.nan, size))
    figures["instalment"] = priced.paid / policies.contract.premiums.timings.frequency
    figures["benefit"] = policies.contract.benefit.amount
    figures |= {name: rolled[name] for name in ("claim_probability", "reserve") if name in rolled}
    figures |= {**priced.profit, "charged_premium": priced.charged, **rolled}
    return {name: column for name, column in figures.items() if name in (*wanted, "account_lasts", "withdraws_less")}


def _rolled(policies: Policies, premium: Floats, wanted: Collection[str]) -> dict[str, Floats]:
    roll, contract = Roll(policies), policies.contract
    found, time = outcome(roll, premium), policies.request.elapsed
    maturity = np.maximum(found.final, roll.account.guarantee)
    figures: dict[str, Floats] = {
        "account_at_maturity": constant(np.nan, roll.size) if contract.for_life else found.final,
        "account_lasts": np.where(found.run_out, found.until, np.nan),
        "withdraws_less": found.withdraws_less(roll.account).astype(np.float64),
    }
    if "claim_probability" in wanted:
        figures["claim_probability"] = _claim_probability(policies, found.until)
    if "maturity_return" in wanted and not contract.for_life and not roll.account.catches_up:
        year = np.flatnonzero(found.withdrawn.any(axis=1))

        def withdrawals(force: Floats) -> Floats:
            return np.asarray((found.withdrawn[year] * np.exp(-force * year[:, None])).sum(axis=0))

        figures["maturity_return"] = return_on(contract, premium, maturity, withdrawals)
    if time is not None:
        running, year = time < contract.end, np.floor(time + SAME_INSTANT).astype(np.int64)
        left = contract.surrender.after_charge(years_begun(time) - 1)
        on_death = roll.account.on_death(contract.benefit_in(year), found.today, year)
        figures["reserve"] = np.where(running, found.today, maturity)
        figures["surrender_value"] = np.where(running, found.today * left, maturity)
        figures["sum_at_risk"] = np.where(running, on_death - found.today, 0 * maturity)
    return figures


def _claim_probability(policies: Policies, until: Years) -> Floats:
    covered = policies.with_terms(end=until)
    claims = Upon(policies.status.claims, policies.contract.claims_paid)
    return np.clip(
        totals_of(covered, [Payment("claim_probability", claims, constant(1.0, len(until)), 0, until)])[0], 0, 1
    )
