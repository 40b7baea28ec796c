"""Reserves at every anniversary of many policies, at whatever premium they pay. Arrays are [year, policy]."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.status import States
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.methods import by_formula, has_floor, initial_costs
from premcalc.engine.states.cohorts import Position, state_chances
from premcalc.engine.valuation.ledger import Future, futures, in_parts, years_followed


class AnniversaryReserves:
    """Policies on their reserve basis, each followed for a `length` of years, `by_state` or in force as a whole.

    The reserve at issue is that after the initial costs have been paid.
    """

    def __init__(self, priced: Priced, length: Ints, by_state: bool) -> None:
        self.priced, self.policies, self.length = priced, priced.policies, length
        self.by_state = by_state or has_floor(self.policies)
        self.zeroized = self.policies.reserve_method == "zeroized" and self.policies.follows_premium
        self.position = Position.of(self.policies, np.arange(int(length.max()) + 1)[:, None])

    @cached_property
    def futures(self) -> dict[States, Future]:
        """The values that the reserves are found from."""
        return futures(self.priced, self.length, self.by_state, self.zeroized)

    def at(self, premium: Floats) -> dict[States, Floats]:
        """Where the reserve basis has nobody left in a state, its last reserve there is kept."""
        if not self.policies.follows_premium:
            return self._fixed
        found = self._gross(premium)
        if self.zeroized:
            found = {states: found[states] + excess for states, excess in self.excess(found).items()}
        return {states: _carried(reserves) for states, reserves in found.items()}

    @cached_property
    def _fixed(self) -> dict[States, Floats]:
        if self.policies.reserve_values:
            return {self.policies.in_force: by_formula(self.priced, self.priced.values, self.position)}
        return {
            s: _carried(by_formula(self.priced, future.values, self.position)) for s, future in self.futures.items()
        }

    @cached_property
    def _initial_costs(self) -> tuple[Floats, Floats]:
        return initial_costs(self.policies)

    def _gross(self, premium: Floats) -> dict[States, Floats]:
        found = {states: future.values.gross_loss(premium) for states, future in self.futures.items()}
        for reserves in found.values():
            reserves[0] -= self._initial_costs[0] + premium * self._initial_costs[1]
        return found

    def excess(self, gross: dict[States, Floats] | None = None) -> dict[States, Floats]:
        """What the floor adds to the gross reserves: enough to reach 0, or to provide for next year's excess."""
        gross = gross or self._gross(self.priced.paid)
        years = len(self.position.since)
        excess = {states: np.zeros((years + 1, len(self.length))) for states in gross}
        for year in reversed(range(years)):
            for states, (_, onward) in self.futures.items():
                later = (np.nan_to_num(onward[s][year]) * excess[s][year + 1] for s in onward if s in excess)
                excess[states][year] = np.fmax(-gross[states][year], sum(later))
        return {states: added[:-1] for states, added in excess.items()}


def _carried(reserves: Floats) -> Floats:
    if np.isnan(reserves).any():
        reserves[0] = np.nan_to_num(reserves[0])
        for before, row in pairwise(reserves):
            np.copyto(row, before, where=np.isnan(row))
    return reserves


def zeroized(priced: Priced, gross: Floats, position: Position) -> Floats:
    """The reserve at any position: the gross one, and enough for the excess at the next anniversary, and at least 0."""
    policies, following = priced.policies, position.year + 1
    fixed, commission = initial_costs(policies)
    found = gross - np.where(position.since == 0, fixed + priced.paid * commission, 0)
    chances = state_chances(policies, position, following)
    discount = np.broadcast_to(policies.basis.discount(following, position.since), len(following))
    length = years_followed(policies)
    for rows in in_parts(length):
        for states, excess in AnniversaryReserves(priced.take(rows), length[rows], True).excess().items():
            later = np.where(following[rows] < len(excess), excess[following[rows] % len(excess), range(len(rows))], 0)
            found[rows] += discount[rows] * later * sum(chances[state][rows] for state in states if state in chances)
    return np.where(length < 0, np.nan, np.maximum(found, 0))
