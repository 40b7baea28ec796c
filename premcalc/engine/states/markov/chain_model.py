"""A Markov chain as a state model.

A *cell* is one policy year of one cohort. Cells that are alike, such as the years at the same ages, are solved
once, from every state. A cohort's chances are then the product of its cells.
"""

from copy import copy
from functools import cached_property

import numpy as np

from premcalc.arrays import Floats, Ints, distinct
from premcalc.contract.markov_chain import Chain
from premcalc.contract.status import Moves, State, States
from premcalc.engine.states.markov.kolmogorov import Solution, chances_between
from premcalc.engine.states.markov.pieces import SAME_EDGE
from premcalc.engine.states.quadrature import lagrange
from premcalc.engine.states.state_model import Dating, Flow, Paid, StateModel, not_before, periods_of


class Markov(StateModel):
    """The cohorts are in the state `start` at the part `begin` of their policy year `first`, counted from 0."""

    def __init__(self, chain: Chain, start: State, first: Ints, begin: Floats, years: int) -> None:
        super().__init__(begin, years)
        self.chain, self.start, self.first = chain, start, first
        cohort, ahead = np.tile(np.arange(self.size), years), np.repeat(np.arange(years), self.size)
        year, low = first[cohort] + ahead, np.where(ahead, 0.0, begin[cohort])
        number, stand_ins = distinct(low, *chain.take(cohort).columns_from(year))
        self.cell = number.reshape(years, self.size)
        self.cells, self.cell_year, self.cell_low = chain.take(cohort[stand_ins]), year[stand_ins], low[stand_ins]
        self._solved: dict[int, Solution] = {}
        self.before_lapses = False

    def solved(self, periods: int) -> Solution:
        """The cells, in pieces that end with each of so many periods."""
        if periods not in self._solved:
            self._solved[periods] = self.solved_with([np.full(1, edge / periods) for edge in range(1, periods)])
        return self._solved[periods]

    def solved_with(self, cuts: list[Floats]) -> Solution:
        """The cells, in pieces that end at some parts of the year."""
        return Solution(self.cells, self.cell_year, self.cell_low, np.ones(len(self.cell_low)), cuts)

    @cached_property
    def opening(self) -> Floats:
        """[year, cohort, state]: the chances as each year starts, and after the last."""
        whole = self.solved(next(iter(self._solved), 1)).whole
        chances = np.empty((self.years + 1, self.size, 1, len(self.chain.live)))
        chances[0] = self.chain.marks(frozenset([self.start]))
        for year, cells in enumerate(self.cell):
            np.matmul(chances[year], whole[cells], out=chances[year + 1])
        return chances[:, :, 0]

    def chances_at(self, cohort: Ints, year: Ints, part: Floats) -> Floats:
        """[row, state]: the chances of some cohorts, so far into a year since their first."""
        low = np.where(year, 0.0, self.begin[cohort])
        since = chances_between(self.chain.take(cohort), self.first[cohort] + year, low, np.maximum(part, low))
        return np.einsum("ra,rab->rb", self.opening[year, cohort], since)  # type: ignore[no-any-return]

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        periods, marks = periods_of(dates), self.chain.marks(states)
        solved = self.solved(periods)
        by_edge = not_before(np.arange(periods + 1) / periods, self.cell_low).T[:, :, None] * marks
        edge = np.round(solved.pieces.high * periods).astype(np.int64)
        ends = np.abs(solved.pieces.high - edge / periods) < 2 * SAME_EDGE
        by_edge[solved.pieces.owner[ends], edge[ends]] = (
            solved.before_lapses if self.before_lapses else solved.at_end
        )[ends] @ marks
        amounts = self.of_cohorts(by_edge[:, np.round(dates * periods).astype(np.int64)])
        return [Flow(slice(0, self.years), dates[:, None], amounts)]

    def time_in(self, states: States, dating: Dating) -> list[Flow]:
        solved = self.solved(dating.periods)
        return self._flow(solved, solved.time_spent(self.chain.marks(states)), dating)

    def moves(self, moves: Moves, dating: Dating, paid: Paid | None = None) -> list[Flow]:
        assert paid is None, "premiums that stop before a refund are refused on a chain"
        solved = self.solved(dating.periods)
        return self._flow(solved, solved.moves_made(moves), dating)

    def lapses(self, states: States) -> list[Flow]:
        if not self.chain.lapses:
            return super().lapses(states)
        periods = int(self.chain.lapses.periods.max())
        dates = np.arange(1, periods + 1) / periods
        ((before,), (after,)) = (model.on_dates(states, dates) for model in (self.in_arrears(), self))
        return [after._replace(amounts=before.amounts - after.amounts)]

    def in_arrears(self) -> "Markov":
        model = copy(self)
        model.before_lapses = True
        return model

    def of_cohorts(self, by_cell: Floats) -> Floats:
        """From [cell, date, starting state] to [date, year, cohort]."""
        return np.einsum("ycs,ycds->dyc", self.opening[:-1], by_cell[self.cell])  # type: ignore[no-any-return]

    def _flow(self, solved: Solution, events: Floats, dating: Dating) -> list[Flow]:
        by_cell = gathered(solved, events, dating)[:, 0]
        return [Flow(slice(0, self.years), dating.dates[:, None], self.of_cohorts(by_cell))]


def gathered(solved: Solution, events: Floats, dating: Dating, delay: float = 0, years: int = 1) -> Floats:
    """[interval, year, date, starting state]: the events at a solution's points, moved to the dates of a dating.

    Each is first put off by `delay`. Discounting from those dates is exact to rounding.
    """
    times = (solved.times + delay) * dating.periods
    period = np.minimum((times[:, 0] + times[:, -1]) // 2, years * dating.periods - 1).astype(np.int64)
    basis = lagrange(dating.within, times - period[:, None])
    found = np.zeros((len(solved.whole), years * dating.periods, len(dating.within), events.shape[-1]))
    np.add.at(found, (solved.pieces.owner, period), basis.transpose(1, 0, 2) @ events)
    return found.reshape(len(found), years, len(dating.dates), -1)
