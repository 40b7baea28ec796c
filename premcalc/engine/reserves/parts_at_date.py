"""What a valuation shows beside the reserve, on the valuation date and the reserve basis."""

from collections.abc import Collection

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Upon
from premcalc.contract.status import Move
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import future_in_force, mean_in_force
from premcalc.engine.reserves.surrender import surrender_at


def parts_at_date(priced: Priced, names: Collection[str], reserve: Floats | None) -> dict[str, Floats]:
    """The figures among some names. The sum at risk needs the `reserve`."""
    figures, policies = {}, priced.policies
    if {"benefits_value", "expenses_value", "premiums_value"}.intersection(names):
        gross = policies.asking(reserve_method="gross", reserve_values=None, floor="")
        future = future_in_force(priced._replace(policies=gross))
        figures["benefits_value"] = future.benefits + priced.paid * future.refunds
        figures["expenses_value"] = future.expenses + priced.paid * future.commission
        figures["premiums_value"] = priced.paid * future.premiums
    undefined = policies.contract.surrender.is_minimum and (policies.basis.chain or not policies.contract.has_benefit)
    if "surrender_value" in names and not undefined:
        by_state = priced._replace(policies=policies.asking(floor="zero"))  # each state's value has its own floor
        figures["surrender_value"] = mean_in_force(by_state, lambda some, _, position: surrender_at(some, position))
    if "sum_at_risk" in names and reserve is not None and policies.request.elapsed is not None:
        figures["sum_at_risk"] = np.where(
            policies.request.elapsed < policies.contract.end, _on_death(priced) - reserve, 0
        )
    return figures


def _on_death(priced: Priced) -> Floats:
    """The most that one death pays just after the valuation date, with any premiums that it returns."""
    policies, on = priced.policies.as_charged(), dict[Move, Floats]()
    time, state = policies.request.elapsed, policies.request.alive
    assert time is not None
    year, month = np.divmod(np.floor(12 * time + SAME_INSTANT).astype(np.int64), 12)
    reached = set(policies.status.states(state) if state else policies.in_force)
    for payment in payments(policies):
        if isinstance(trigger := payment.trigger, Upon) and payment.purpose in ("death", "refunds"):
            amounts = payment.amount * payment.shape(1, year, slice(None), 12)[0, month, np.arange(len(year))]
            if refund := trigger.refund:
                amounts = amounts * priced.paid * refund.paid_before(time, slice(None)) * (1 + refund.interest) ** time
            for move in trigger.moves & policies.status.exits if policies.basis.chain else trigger.moves:
                if move[0] in reached:
                    on[move] = on.get(move, 0) + amounts
    extra = policies.extra_bonus(policies.contract.benefit.bonuses_on_death(year)) * policies.contract.covers_death
    return np.asarray(np.max([np.zeros(len(year)), *on.values()], axis=0) + extra)
