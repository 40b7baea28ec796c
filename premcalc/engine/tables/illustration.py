"""What one policy holds at each anniversary if nothing has happened to its lives."""

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Upon, While
from premcalc.contract.status import Move
from premcalc.engine.premiums.equivalence import Priced


def death_benefits(one: Priced, years: int) -> Floats:
    """The most that one death pays at the end of each policy year, with any premiums that it returns."""
    p, on = one.policies, dict[Move, Floats]()
    ends = np.arange(1, years + 1)
    for payment in payments(p):
        if isinstance(trigger := payment.trigger, Upon) and payment.purpose in ("death", "refunds"):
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
        if payment.purpose in ("annuity", "maturity"):
            paid += amounts
    return np.cumsum(paid)
