"""Any group of lifetimes as a state model, by quadrature.

What can happen at any instant is gathered on a few dates of each period, in such a way that discounting it from
there is exact to rounding: v^s is replaced by its interpolating polynomial.
"""

import numpy as np

from premcalc.arrays import Floats, nonzero
from premcalc.contract.status import Moves, State, States
from premcalc.engine.states.lives.lifetimes import Lifetimes
from premcalc.engine.states.quadrature import ORDER, Mesh, lagrange
from premcalc.engine.states.state_model import Flow, Grain, Paid, StateModel, not_before, periods_of


class Integrated(StateModel):
    """The `lifetimes` count time from the beginning."""

    def __init__(self, lifetimes: Lifetimes, begin: Floats, years: int) -> None:
        super().__init__(begin, years)
        self.lifetimes = lifetimes
        self._begin = begin if nonzero(begin) else np.zeros(1)
        self._chances: dict[int, dict[State, Floats]] = {}
        self._meshes: dict[int, Mesh] = {}

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        periods = periods_of(dates)
        if periods not in self._chances:
            self._chances[periods] = self.lifetimes.chances(self._edges(periods))
        at = np.round(dates * periods).astype(np.int64)[:, None] + periods * np.arange(self.years)
        amounts = self.lifetimes.total(self._chances[periods], states)[at]
        amounts[:, 0] *= not_before(dates, self._begin)
        return [Flow(slice(0, self.years), dates[:, None], amounts)]

    def time_in(self, states: States, grain: Grain) -> list[Flow]:
        mesh = self._mesh(grain.periods)
        chance = self.lifetimes.total(self.lifetimes.chances_at_nodes(mesh), states)
        return self._gathered(chance * mesh.weights, grain)

    def moves(self, moves: Moves, grain: Grain, paid: Paid | None = None) -> list[Flow]:
        if grain.nodes or paid:
            return self._gathered(self.lifetimes.moves_at_nodes(self._mesh(grain.periods), moves, paid), grain)
        return self._flow(self.lifetimes.moves_between(self._edges(grain.periods), moves)[:, None], grain)

    def _edges(self, periods: int) -> Floats:
        return np.maximum(np.arange(self.years * periods + 1)[:, None] / periods - self._begin, 0)

    def _mesh(self, periods: int) -> Mesh:
        if periods not in self._meshes:
            self._meshes[periods] = self.lifetimes.mesh(self._edges(periods))
        return self._meshes[periods]

    def _gathered(self, weighted: Floats, grain: Grain) -> list[Flow]:
        mesh = self._mesh(grain.periods)
        if not grain.nodes:
            return self._flow(mesh.by_cell(weighted.sum(axis=1, keepdims=True)), grain)
        if len(mesh.cell) == mesh.cell[-1] + 1 and grain.nodes == ORDER and not nonzero(self._begin):
            return self._flow(weighted, grain)  # the nodes are the dates already
        within = (mesh.times + self._begin) * grain.periods - mesh.cell[:, None, None]
        basis = lagrange(grain.within, np.clip(within, 0, 1))
        if basis.shape[-1] == 1:
            return self._flow(mesh.by_cell(basis[..., 0].transpose(1, 0, 2) @ weighted), grain)
        return self._flow(mesh.by_cell(np.einsum("dpnc,pnc->pdc", basis, weighted)), grain)

    def _flow(self, amounts: Floats, grain: Grain) -> list[Flow]:
        """From `amounts[period, date, cohort]`."""
        dates = grain.dates[:, None]
        return [Flow(slice(0, self.years), dates, amounts.reshape(self.years, len(dates), -1).transpose(1, 0, 2))]
