"""The terms of Thiele's differential equation for one policy on a chain, early in its first year and first state.

dV/dt = δ V + P − b − Σ μ (S + V′ − V), where P and b flow without a break, and a move at the force μ pays S and
leads to a state whose net reserve is V′.
"""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats
from premcalc.contract.cash_flows import payments
from premcalc.contract.markov_chain import Chain
from premcalc.contract.payments import Upon, While
from premcalc.contract.policies import Policies
from premcalc.contract.status import State
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.states.cohorts import Cohorts, Position
from premcalc.engine.valuation.present_values import present_values

STEP = 0.005
"""Years to each side, over which the reserve's slope is measured."""
_MID_MONTHS = (np.arange(12) + 0.5) / 12


class Exit(NamedTuple):
    """A move out of the state: its force, the value of what it pays, and the reserve that it leads to."""

    force: float
    paid: float
    reserve: float


class Thiele(NamedTuple):
    """`reserves` are those a step before the time, at it, and a step after."""

    time: float
    reserves: Floats
    interest: float
    premium: float
    annuity: float
    exits: list[Exit]

    @property
    def measured(self) -> float:
        """The slope of the reserve."""
        return float(self.reserves[2] - self.reserves[0]) / (2 * STEP)

    @property
    def slope(self) -> float:
        """What the equation says that it is."""
        held = float(self.reserves[1])
        strain = sum(move.force * (move.paid + move.reserve - held) for move in self.exits)
        return self.interest * held + self.premium - self.annuity - strain


def chain_at_issue(one: Policies) -> Chain | None:
    """The Markov chain that a policy follows, if it follows one."""
    return Cohorts(one, Position.of(one)).chain


def thiele(one: Priced) -> Thiele | None:
    """None where no force leaves the first state, or the reserve depends on more than the state and the time."""
    p, start = one.policies, one.policies.status.everyone
    chain = chain_at_issue(p)
    forces = [force for force in chain.forces if force.move[0] == start] if chain else []
    if not chain or not forces or p.contract.waits or p.contract.refund or p.contract.guarantee[0]:
        return None
    kinks = [0.0, *(float(kink[0]) for kink in chain.kinks())]
    time = next((float(t) for t in _MID_MONTHS if all(abs(t - kink) > 2 * STEP for kink in kinks)), None)
    if time is None:
        return None
    now, times = np.full(1, time), time + STEP * np.arange(-1, 2)
    amounts = [(payment, float(payment.amounts(1)[0])) for payment in payments(p)]

    def flowing(purpose: str) -> float:
        triggers = ((payment.trigger, amount) for payment, amount in amounts if payment.purpose == purpose)
        return sum(a for t, a in triggers if isinstance(t, While) and t.timings.continuous and start in t.states)

    exits = []
    for force in forces:
        paid = sum(
            amount * force.share_of(upon.moves) * float(p.basis.discount(upon.paid_at(now), now)[0])
            for payment, amount in amounts
            if isinstance(upon := payment.trigger, Upon) and payment.purpose == "death"
        )
        later = float(_reserves(one, now, force.move[1])[0]) if force.move[1] in chain.live else 0.0
        exits.append(Exit(float(force.adjusted(force.unadjusted(now[:, None]))[0, 0]), paid, later))
    interest = float(np.log(p.basis.discount(times[:1], times[2:]))[0]) / (2 * STEP)
    premium = float(one.net[0]) * flowing("premiums")
    terms = Thiele(time, _reserves(one, times, start), interest, premium, flowing("annuity"), exits)
    return terms if np.isfinite(terms.slope) else None


def _reserves(one: Priced, times: Floats, state: State) -> Floats:
    each = one.repeated(len(times))
    return present_values(each.policies, Position.of(each.policies, times, state)).net_loss(each.net)
