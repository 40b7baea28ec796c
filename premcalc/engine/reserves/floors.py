"""Reserves as they are held: the method's, and at least any floor of 0 or of the surrender value."""

import numpy as np

from premcalc.arrays import Floats, Ints, constant
from premcalc.contract.status import States
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.at_date import mean_in_force, reserve_on
from premcalc.engine.reserves.by_month import HeldByMonth
from premcalc.engine.reserves.held import HeldReserves
from premcalc.engine.reserves.surrender import for_surrender, has_value, surrender_at, surrender_values
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.values import Values


def reserve_in_force(priced: Priced) -> Floats:
    """Each policy's reserve on its valuation date."""
    return mean_in_force(priced, floored_on)


def floored_on(priced: Priced, future: Values, position: Position) -> Floats:
    """The reserve at a position, from V there."""
    reserve, floor = reserve_on(priced, future, position), priced.policies.request.floor
    if not floor:
        return reserve
    return np.maximum(reserve, surrender_at(priced, position) if floor == "surrender" else constant(0.0, len(reserve)))


class FlooredByYear(HeldReserves):
    """The same on every anniversary."""

    def __init__(self, priced: Priced, years: Ints, by_state: bool) -> None:
        super().__init__(priced, years, by_state)
        self._surrendered = None
        if self.policies.request.floor == "surrender":
            self._surrendered = HeldReserves(for_surrender(priced), years, self.by_state)

    def _floored(self, reserves: Floats, states: States) -> Floats:
        least: Floats | float = 0.0
        if self._surrendered and states in self._surrendered.columns:
            possible = has_value(self.policies.contract, self.ledger.time)
            least = np.nan_to_num(surrender_values(self._surrendered, states)) * possible
        return np.maximum(reserves, least) if self.policies.request.floor else reserves

    def shown(self, states: States) -> Floats:
        return self._floored(super().shown(states), states)

    def for_premium(self, premium: Floats) -> dict[States, Floats]:
        return {states: self._floored(own, states) for states, own in super().for_premium(premium).items()}


class FlooredByMonth(HeldByMonth):
    """The same in every month."""

    reserve_on = staticmethod(floored_on)
