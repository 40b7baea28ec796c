"""Any group of lifetimes as a state model, by quadrature.

Events with a density f are replaced by amounts a(d) on n dates s(d) of each period, with the same moments:
Σ a(d)·s(d)ᵏ = ∫ f(s)·sᵏ ds for every k below n. Then Σ a(d)·v^s(d) = ∫ f(s)·v^s ds, to rounding.
"""

import numpy as np

from premcalc.arrays import Floats, nonzero
from premcalc.contract.status import Moves, State, States
from premcalc.engine.states.lives.lifetimes import Lifetimes
from premcalc.engine.states.quadrature import ORDER, Mesh, gauss
from premcalc.engine.states.state_model import Dating, Flow, Paid, StateModel, not_before, periods_of


class Integrated(StateModel):
    """The `lifetimes` count time from the fraction `begin` of the first year."""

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

    def time_in(self, states: States, dating: Dating) -> list[Flow]:
        mesh = self._mesh(dating.periods)
        chance = self.lifetimes.total(self.lifetimes.chances_at_nodes(mesh), states)
        return self._on_dates_of(chance * mesh.weights, dating)

    def moves(self, moves: Moves, dating: Dating, paid: Paid | None = None) -> list[Flow]:
        if dating.nodes or paid:
            return self._on_dates_of(self.lifetimes.moves_at_nodes(self._mesh(dating.periods), moves, paid), dating)
        return self._flow(self.lifetimes.moves_between(self._edges(dating.periods), moves)[:, None], dating)

    def _edges(self, periods: int) -> Floats:
        return np.maximum(np.arange(self.years * periods + 1)[:, None] / periods - self._begin, 0)

    def _mesh(self, periods: int) -> Mesh:
        if periods not in self._meshes:
            self._meshes[periods] = self.lifetimes.mesh(self._edges(periods))
        return self._meshes[periods]

    def _on_dates_of(self, weighted: Floats, dating: Dating) -> list[Flow]:
        """From `weighted[node, piece, cohort]`, the amounts on the dating's dates that have the same moments.

        Time x runs from −1 to 1 in a period, and ξ likewise in a piece, so that x = centre + radius·ξ.
        """
        mesh, power = self._mesh(dating.periods), np.arange(len(dating.within))[:, None]
        radius = mesh.widths * dating.periods
        centre = 2 * ((mesh.low + self._begin) * dating.periods - mesh.cell) - 1 + radius
        moments = np.tensordot((2 * gauss(ORDER)[0] - 1) ** power, weighted, 1)  # Σ weighted·ξᵏ
        scale = radius
        for moment in moments[1:]:
            moment *= scale
            scale = scale * radius
        for k in range(1, len(moments)):  # Pascal's triangle turns these into Σ weighted·xᵏ
            moments[k:] += centre * moments[k - 1 : -1]
        on_dates = np.tensordot(np.linalg.inv((2 * dating.within - 1) ** power), mesh.by_cell(moments), 1)
        return self._flow(on_dates.transpose(1, 0, 2), dating)

    def _flow(self, amounts: Floats, dating: Dating) -> list[Flow]:
        """The flow of `amounts[period, date, cohort]`, whose periods run through all the years."""
        dates = dating.dates[:, None]
        return [Flow(slice(0, self.years), dates, amounts.reshape(self.years, len(dates), -1).transpose(1, 0, 2))]
