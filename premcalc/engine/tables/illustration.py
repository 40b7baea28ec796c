"""What one policy holds at some times since issue, if nothing has happened to its lives."""

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.cash_flows import payments
from premcalc.contract.payments import Upon, While
from premcalc.contract.status import Move
from premcalc.contract.timing import Years, in_months, years_begun
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.tables.schedule import amounts_due


def death_benefits(one: Priced, times: Years) -> Floats:
    """The most that one death pays just before each time, with any premiums that it returns."""
    p, on, years = one.policies, dict[Move, Floats](), int(years_begun(times)[-1])
    for payment in payments(p):
        if isinstance(trigger := payment.trigger, Upon) and payment.purpose in ("death", "refunds"):
            amounts = payment.amounts(years, 12)[in_months(times) - 1]
            if refund := trigger.refund:
                paid = refund.paid_before(times, np.zeros(len(times), np.int64))
                year = years_begun(times) - 1
                paid_at = year + trigger.paid_at(np.asarray(times - year - 1 / 24)) if trigger.timing.arrears else times
                amounts = amounts * one.paid * paid * (1 + refund.interest) ** paid_at
            for move in trigger.moves & p.status.exits if p.basis.chain else trigger.moves:
                on[move] = on.get(move, 0) + amounts
    extra = p.extra_bonus(p.contract.benefit.bonuses_on_death(years_begun(times) - 1)) * p.contract.covers_death
    return np.asarray(np.max([np.zeros(len(times)), *on.values()], axis=0) + extra)


def guaranteed_benefits(one: Priced, times: Years) -> Floats:
    """What is promised just before each time: the benefit with only the bonuses added by the valuation date.

    It is what a death pays or, with no cover, what maturity does.
    """
    p, contract = one.policies, one.policies.contract
    plain = one._replace(policies=p.with_terms(benefit=contract.benefit.changed(vests="")))
    promised = (
        death_benefits(plain, times) if contract.covers_death or not contract.maturity else contract.maturity_amount
    )
    if not p.bonus or p.request.elapsed is None:
        return np.broadcast_to(promised, len(times))
    so_far = contract.benefit.bonuses_by(p.request.elapsed)
    count = np.minimum(contract.benefit.bonuses_on_death(years_begun(times) - 1), so_far)
    added, by_now = (contract.benefit.amount * p.bonus.added.at(k) + p.extra_bonus(k) for k in (count, so_far))
    return np.asarray(promised + np.minimum(added, by_now))


def benefits_paid(one: Priced, times: Years) -> Floats:
    """The annuities and staged payouts received by each time, before one that is due in advance that day."""
    p, years = one.policies, int(years_begun(times)[-1])
    paid = np.zeros(12 * years)
    for payment in payments(p):
        trigger = payment.trigger
        if isinstance(trigger, Upon) or (isinstance(trigger, While) and p.status.everyone not in trigger.states):
            continue
        if payment.purpose in ("annuity", "maturity"):
            paid += amounts_due(payment, years, 12)
    return np.asarray(np.cumsum(paid)[in_months(times) - 1])
