"""The reserves held in every period of a ledger, at whatever premium is paid. Arrays are [period, policy]."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.cash_flows import reserved_payments
from premcalc.contract.status import States
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.reserves.methods import Method, has_floor, initial_costs
from premcalc.engine.states.cohorts import Position
from premcalc.engine.valuation.ledger import Column, Ledger


class HeldReserves:
    """Policies on their reserve basis, followed for so many `years`, `by_state` or else in force as a whole."""

    def __init__(self, priced: Priced, years: Ints, by_state: bool, periods: int = 1) -> None:
        self.priced, self.policies, self.method = priced, priced.policies, Method(priced)
        self.by_state = by_state or (has_floor(self.policies) and len(self.policies.in_force) > 1)
        self.ledger = Ledger(self.policies, years, reserved_payments(self.policies), periods)
        self.position = Position.of(self.policies, self.ledger.time)

    @cached_property
    def columns(self) -> dict[States, Column]:
        """The columns of the ledger that the reserves are found from."""
        columns = self.ledger.by_state if self.by_state else {self.policies.in_force: self.ledger.in_force}
        return {s: c._replace(future=c.future.as_declared(self.policies, self.ledger.time)) for s, c in columns.items()}

    def shown(self, states: States) -> Floats:
        """One column's reserves as a table shows them: with any guarantee, and before the initial costs."""
        column = self.columns[states]
        if self.policies.request.is_zeroized:
            return self.for_premium(self.priced.paid)[states] + column.guarantee + column.due
        return self.method.reserve(column.held, self.position)

    def for_premium(self, premium: Floats) -> dict[States, Floats]:
        """Each column's reserves as a profit test holds them: after the initial costs, and without any guarantee.

        Where the reserve basis has nobody left in a state, its last reserve there is kept.
        """
        if not self.policies.request.follows_premium:
            return self._at_any_premium
        reserves = self._gross(premium)
        if self.policies.request.is_zeroized:
            reserves = {states: reserves[states] + excess for states, excess in self.excess(reserves).items()}
        return {states: _carried(own) for states, own in reserves.items()}

    @cached_property
    def _at_any_premium(self) -> dict[States, Floats]:
        if self.policies.request.reserve_values:
            return {self.policies.in_force: self.method.reserve(self.priced.values, self.position)}
        return {s: _carried(self.method.reserve(column.future, self.position)) for s, column in self.columns.items()}

    @cached_property
    def _initial_costs(self) -> tuple[Floats, Floats]:
        return initial_costs(self.policies)

    def _gross(self, premium: Floats) -> dict[States, Floats]:
        gross = {states: column.future.gross_loss(premium) for states, column in self.columns.items()}
        expenses, commission = self._initial_costs
        for reserves in gross.values():
            reserves[0] -= expenses + premium * commission
        return gross

    def excess(self, gross: dict[States, Floats] | None = None) -> dict[States, Floats]:
        """What zeroizing adds to the gross reserve W: Z(t) = max(−W(t), v·p·Z(t + 1))."""
        gross, periods = gross or self._gross(self.priced.paid), len(self.ledger.time)
        excess = {states: np.zeros((periods + 1, len(self.policies))) for states in gross}
        for now in reversed(range(periods)):
            for states, column in self.columns.items():
                later = (
                    np.nan_to_num(own[now]) * excess[s][now + 1] for s, own in column.onward.items() if s in excess
                )
                excess[states][now] = np.fmax(-gross[states][now], sum(later))
        return {states: added[:-1] for states, added in excess.items()}


def _carried(reserves: Floats) -> Floats:
    if np.isnan(reserves).any():
        reserves[0] = np.nan_to_num(reserves[0])
        for before, row in pairwise(reserves):
            np.copyto(row, before, where=np.isnan(row))
    return reserves
