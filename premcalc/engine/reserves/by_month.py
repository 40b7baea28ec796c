"""The reserves held in every month, which are those of a valuation on that date. Arrays are [month, policy]."""

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.status import States
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import reserve_on
from premcalc.engine.reserves.held import HeldReserves
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.values import Values


class HeldByMonth(HeldReserves):
    """V comes from a ledger by month. The methods still go by policy year, so each month is a position of its own."""

    reserve_on = staticmethod(reserve_on)

    def __init__(self, priced: Priced, years: Ints) -> None:
        super().__init__(priced, years, by_state=True, periods=12)

    def shown(self, states: States) -> Floats:
        column = self.columns[states]
        month, policy = np.nonzero(column.chance)
        each, reserves = self.priced.take(policy), np.full(column.chance.shape, np.nan)
        each = each._replace(policies=each.policies.asking(elapsed=None))
        position = Position.of(each.policies, month / 12, min(states))
        future = Values(*(part[month, policy] for part in column.held))
        reserves[month, policy] = self.reserve_on(each, future, position)
        return reserves
