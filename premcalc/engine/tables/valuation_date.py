"""One policy on its valuation date, in the figures from which the working derives its reserve."""

from typing import NamedTuple

import numpy as np

from premcalc.contract.timing import Years
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import future_in_force
from premcalc.engine.reserves.floors import reserve_in_force
from premcalc.engine.reserves.methods import for_reserves
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.values import Values


class OnTheDate(NamedTuple):
    """All is on the reserve basis: the `chance` from issue of being in force, the `discount`, and the reserve `held`.

    `mean` is V for a policy in force in whichever state, with the basis counted from issue. `asked` is V in any known
    state, with the basis counted as the request says.
    """

    chance: float
    discount: float
    mean: Values
    asked: Values
    held: float


def on_the_date(one: Priced, time: Years) -> OnTheDate:
    """At a time since issue."""
    one = one._replace(policies=one.policies.asking(elapsed=time))
    plain, valued = one._replace(policies=one.policies.asking(alive=None, from_valuation=False)), for_reserves(one)
    chance = np.sum([*state_chances(valued.policies, Position.of(valued.policies), time).values()])
    discount = valued.policies.basis.discount(time)[0]
    return OnTheDate(chance, discount, future_in_force(plain), future_in_force(one), float(reserve_in_force(one)[0]))
