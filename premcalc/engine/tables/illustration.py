"""What one policy holds at each anniversary if nothing has happened to its lives."""

from functools import partial

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Upon, While
from premcalc.contract.status import Move
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import reserve
from premcalc.engine.reserves.surrender import for_surrender, last_surrender, surrender_refusal, surrender_value
from premcalc.engine.valuation.in_force import in_each_state
from premcalc.engine.valuation.present_values import present_values


def surrender_values(one: Priced, last_year: int) -> Floats:
    """At each anniversary up to the last, before that day's premium. NaN where there is none."""
    found = np.full(last_year + 1, np.nan)
    if surrender_refusal(one.policies):
        return found
    one = for_surrender(one)
    year = np.arange(min(last_year, last_surrender(one.policies)) + 1)
    for some in in_each_state(one.repeated(len(year)), year, one.policies.status.everyone):
        future = present_values(some.priced.policies, some.position)
        held = partial(reserve, some.priced, future, some.position)
        found[some.rows] = surrender_value(some.priced, future, some.position.since, held)
    return found


def death_benefits(one: Priced, years: int) -> Floats:
    """The most that one death pays at the end of each policy year, with any premiums that it returns."""
    p, on = one.policies, dict[Move, Floats]()
    ends = np.arange(1, years + 1)
    for payment in payments(p):
        if isinstance(trigger := payment.trigger, Upon) and payment.kind in ("death", "refunds"):
            amounts = payment.amounts(years)
            if refund := trigger.refund:
                paid = refund.paid_before(ends, np.zeros(years, np.int64))
                amounts = amounts * one.paid * paid * (1 + refund.interest) ** ends
            for move in trigger.moves & p.status.exits if p.basis.chain else trigger.moves:
                on[move] = on.get(move, 0) + amounts
    return np.asarray(np.max([np.zeros(years), *on.values()], axis=0))


def benefits_paid(one: Priced, years: int) -> Floats:
    """The annuities and staged payouts received by the end of each policy year, before one that is due that day."""
    p, paid = one.policies, np.zeros(years)
    for payment in payments(p):
        trigger, amounts = payment.trigger, payment.amounts(years)
        if isinstance(trigger, Upon) or (isinstance(trigger, While) and p.status.everyone not in trigger.states):
            continue
        if payment.kind in ("annuity", "maturity"):
            paid += amounts
    return np.cumsum(paid)
