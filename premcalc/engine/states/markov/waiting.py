"""A Markov chain in which a state counts only after an unbroken stay.

The chance of having stayed from t − w to t is that of being there at t − w, times that of never leaving. A policy
that is valued in such a state, after issue, is taken to have been in it for as long as it could have.
"""

import numpy as np

from premcalc.arrays import Floats, Ints
from premcalc.contract.markov_chain import Chain
from premcalc.contract.status import Moves, States
from premcalc.contract.timing import SAME_INSTANT
from premcalc.engine.states.markov.chain_model import Markov, gathered
from premcalc.engine.states.markov.kolmogorov import Solution, chances_between
from premcalc.engine.states.quadrature import ORDER
from premcalc.engine.states.state_model import Dating, Flow, Paid, StateModel


class MarkovWithWaiting(Markov):
    """A chain that can also answer for payments that start after a stay."""

    def after_waiting(self, years: float) -> StateModel:
        return Waited(self, years)


class Waited(StateModel):
    """The same cohorts, after a stay of `waiting` years."""

    def __init__(self, model: Markov, waiting: float) -> None:
        super().__init__(model.begin, model.years)
        self.model, self.waiting = model, waiting

    def on_dates(self, states: States, dates: Floats) -> list[Flow]:
        model = self.model
        date, ahead, cohort = (axis.ravel() for axis in np.indices((len(dates), self.years, self.size)))
        time, begin = ahead + dates[date], self.begin[cohort]
        due = (time > begin - SAME_INSTANT) & (model.first[cohort] + time > self.waiting - SAME_INSTANT)
        since = np.maximum(time - self.waiting, begin)
        year = np.floor(since + SAME_INSTANT).astype(np.int64)
        part, length = np.round(np.maximum(since - year, 0), 13), np.maximum(time - since, 0)
        chain, first = model.chain.take(cohort), model.first[cohort]
        staying = _staying(chain, states, first + year, part, part + length, model.before_lapses)
        amounts = (model.chances_at(cohort, year, part) * staying).sum(axis=1) * due
        return [Flow(slice(0, self.years), dates[:, None], amounts.reshape(len(dates), self.years, self.size))]

    def time_in(self, states: States, dating: Dating) -> list[Flow]:
        amounts = self._from_later_stays(states, dating)
        if self.model.start in states:
            early = self._from_this_stay(states, dating)[:, : self.years]
            amounts[:, : early.shape[1]] += early
        return [Flow(slice(0, self.years), dating.dates[:, None], amounts)]

    def moves(self, moves: Moves, dating: Dating, paid: Paid | None = None) -> list[Flow]:
        return self.model.moves(moves, dating, paid)

    def in_arrears(self) -> StateModel:
        return Waited(self.model.in_arrears(), self.waiting)

    def _from_later_stays(self, states: States, dating: Dating) -> Floats:
        """Each instant in the states earns one `waiting` years later, if the stay lasts until then."""
        model, (whole, part) = self.model, divmod(self.waiting, 1)
        edges = [*_edges(dating), *model.cells.kinks()]
        solved = model.solved_with([np.mod(edge - part, 1) for edge in edges])
        cell, since = np.repeat(solved.pieces.owner, ORDER), solved.pieces.times.ravel()
        staying = _staying(model.cells.take(cell), states, model.cell_year[cell], since, since + self.waiting)
        by_cell = gathered(solved, solved.time_spent(staying.reshape(-1, ORDER, staying.shape[1])), dating, part, 2)
        amounts = np.zeros((len(dating.dates), self.years, self.size))
        for later in (0, 1):
            delay = min(int(whole) + later, self.years)
            amounts[:, delay:] += model.of_cohorts(by_cell[:, later])[:, : self.years - delay]
        return amounts

    def _from_this_stay(self, states: States, dating: Dating) -> Floats:
        """The first `waiting` years from the position, for those who never leave."""
        model, chain = self.model, self.model.chain.within(states)
        cuts = [*_edges(dating), np.full(1, self.waiting % 1)]
        solved = Solution(chain, model.first, self.begin, self.begin + self.waiting, cuts)
        served = model.first[solved.pieces.owner] + solved.pieces.low > self.waiting - SAME_INSTANT
        events = solved.time_spent(np.ones(len(chain.live))) * served[:, None, None]
        found = gathered(solved, events, dating, years=int(self.waiting) + 2)
        return found[..., chain.live.index(model.start)].transpose(2, 1, 0)


def _edges(dating: Dating) -> list[Floats]:
    return [np.full(1, edge / dating.periods) for edge in range(dating.periods)]


def _staying(
    chain: Chain, states: States, year: Ints, low: Floats, high: Floats, before_lapses: bool = False
) -> Floats:
    """[row, state]: the chance of never leaving the states over an interval, from each state in force."""
    staying = np.zeros((len(year), len(chain.live)))
    chances = chances_between(chain.within(states), year, low, high, before_lapses)
    staying[:, chain.marks(states) > 0] = chances.sum(axis=2)
    return staying
